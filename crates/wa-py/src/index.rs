//! What only one index answers: the matching statistics, repeats and tracks.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wa_core::Structure;
use wa_io::Allowance;

use crate::corpus::Corpus;
use crate::errors::exception;
use crate::queries::{Owned, PyString, whole_record};
use crate::tables::{Array, array, cell, filled, table};
use crate::work::{in_background, in_steps};

#[pyfunction]
pub(crate) fn match_lengths(corpus: &Corpus, string: PyString<'_>) -> PyResult<Array> {
    let (index, string) = (corpus.index().clone(), string.into_owned()?);
    let lengths = in_background(move |_| {
        let matches = match string {
            Owned::Bytes(bytes) => index.par_matches_of_each(&[&bytes[..]])?.remove(0),
            Owned::Tokens(tokens) => index.par_matches_of_each(&[tokens])?.remove(0),
        };
        (0..matches.string_len()).map(|at| Ok(cell(matches.longest(at)?))).collect()
    });
    lengths.map(array)
}

/// The record, start and end of each maximal repeat's first occurrence, and its count.
#[pyfunction]
pub(crate) fn repeats(corpus: &Corpus, min_len: usize, min_count: usize) -> PyResult<Array> {
    let index = corpus.index().clone();
    table(move |_, rows| {
        let needed = index.memory_estimate(Structure::MaximalRepeats { min_len });
        Allowance::new(None).check(needed as u64, "finding repeats")?;
        for repeat in index.placed_repeats(min_len, min_count) {
            let (first, locus) = repeat?;
            rows(&[first.record, first.range.start, first.range.end, locus.ranks.len()])?;
        }
        Ok(())
    })
}

#[pyfunction]
pub(crate) fn track(
    corpus: &Bound<'_, Corpus>,
    kind: &str,
    parameter: usize,
    record: i64,
) -> PyResult<Array> {
    let (py, corpus) = (corpus.py(), corpus.get());
    let (index, whole) = (corpus.index(), whole_record(corpus.all(), record).map_err(exception)?);
    let track = match kind {
        "window_counts" => index.window_count_track(parameter),
        "unique_cover" => index.unique_cover_track(parameter),
        "longest_frequent" => Ok(index.longest_frequent_track(parameter)),
        "shortest_unique" => Ok(index.shortest_unique_track()),
        _ => return Err(PyValueError::new_err(format!("there is no track {kind}"))),
    };
    filled(py, whole.range.len(), |values| {
        in_steps(|watch| {
            for run in track?.within(whole.range)? {
                let run = watch.check().and(Ok(run?))?;
                values[run.range].fill(cell(run.value));
            }
            Ok(())
        })
    })
}
