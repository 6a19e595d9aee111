//! What only one index answers: the matching statistics, repeats and tracks.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wa_core::{Hit, Locus, Matches, Structure};
use wa_io::{Allowance, Result};

use crate::corpus::Corpus;
use crate::errors::exception;
use crate::queries::{Owned, PyString, whole_record};
use crate::tables::{Array, cell, filled, table};
use crate::work::{in_background, in_steps};

#[pyfunction]
pub(crate) fn match_lengths<'py>(
    py: Python<'py>,
    corpus: &Corpus,
    string: PyString<'py>,
) -> PyResult<Array<'py>> {
    let (index, string) = (corpus.index().clone(), string.into_owned()?);
    let lengths = in_background(py, move |_| {
        let matches: Matches = match string {
            Owned::Bytes(bytes) => index.par_matches_of_each(&[&bytes[..]])?.remove(0),
            Owned::Tokens(tokens) => index.par_matches_of_each(&[tokens])?.remove(0),
        };
        (0..matches.string_len())
            .map(|at| Ok(cell(matches.longest(at)?)))
            .collect::<Result<Vec<_>>>()
    });
    Ok(lengths?.into_pyarray(py))
}

/// The record, start and end of each maximal repeat's first occurrence, and its count.
#[pyfunction]
pub(crate) fn repeats<'py>(
    py: Python<'py>,
    corpus: &Corpus,
    min_len: usize,
    min_count: usize,
) -> PyResult<Array<'py>> {
    let index = corpus.index().clone();
    let rows = in_background(py, move |watch| {
        let needed = index.memory_estimate(Structure::MaximalRepeats { min_len });
        Allowance::new(None).check(needed as u64, "finding repeats")?;
        let row = |(it, locus): (Hit, Locus)| {
            [it.record, it.range.start, it.range.end, locus.ranks.len()].map(cell)
        };
        let repeats = index.placed_repeats(min_len, min_count);
        repeats.map(|repeat| watch.check().and(Ok(row(repeat?)))).collect()
    });
    Ok(table(py, rows?))
}

#[pyfunction]
pub(crate) fn track<'py>(
    corpus: &Corpus,
    py: Python<'py>,
    kind: &str,
    parameter: usize,
    record: i64,
) -> PyResult<Array<'py>> {
    let (index, whole) = (corpus.index(), whole_record(corpus.all(), record).map_err(exception)?);
    let track = match kind {
        "window_counts" => index.window_count_track(parameter),
        "unique_cover" => index.unique_cover_track(parameter),
        "longest_frequent" => Ok(index.longest_frequent_track(parameter)),
        "shortest_unique" => Ok(index.shortest_unique_track()),
        _ => return Err(PyValueError::new_err(format!("there is no track {kind}"))),
    };
    filled(py, whole.range.len(), |values| {
        in_steps(py, |watch| {
            for run in track?.within(whole.range)? {
                let run = watch.check().and(Ok(run?))?;
                values[run.range].fill(cell(run.value));
            }
            Ok(())
        })
    })
}
