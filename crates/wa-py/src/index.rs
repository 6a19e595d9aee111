//! What only one index answers: matches of strings from outside, repeats and tracks.

use std::ops::Range;

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wa_core::suffix_structs::tasks;
use wa_core::{Index, Match, Matches, Structure};
use wa_io::{Allowance, Result};

use crate::corpus::Corpus;
use crate::errors::exception;
use crate::queries::{Ints, Owned, PyString, strings, whole_record};
use crate::tables::{Array, cell, filled, table};
use crate::work::{Watch, in_background, in_steps};

/// Strings that one thread matches at a time.
const SHARE: usize = 1 << 9;
/// The matching of fewer symbols is over before Ctrl-C could matter.
const SHORT: usize = 1 << 18;

/// For each maximal match of the strings with these `ends`: its string, start, end and count.
#[pyfunction]
pub(crate) fn matches<'py>(
    corpus: &Corpus,
    all: PyString<'py>,
    ends: Ints<'py>,
    min_len: usize,
) -> PyResult<Array<'py>> {
    let (py, index, all, ends) =
        (ends.py(), corpus.index().clone(), all.into_owned()?, ends.as_slice()?.to_vec());
    let is_short = ends.last().is_none_or(|&end| (end as usize) < SHORT);
    let work = move |watch: &Watch| {
        tasks::try_concat((0..ends.len()).step_by(SHARE), |first| {
            watch.check()?;
            let numbers = first..ends.len().min(first + SHARE);
            let each = match &all {
                Owned::Bytes(all) => {
                    index.par_maximal_matches(&strings(all, &ends, numbers), min_len)?
                }
                Owned::Tokens(all) => {
                    index.par_maximal_matches(&strings(all, &ends, numbers), min_len)?
                }
            };
            counted(&index, first, &each)
        })
    };
    Ok(table(py, if is_short { in_steps(py, work) } else { in_background(py, work) }?))
}

fn counted(index: &Index, first: usize, each: &[Vec<Match>]) -> Result<Vec<[i64; 4]>> {
    let ranges: Vec<Range<usize>> = each.iter().flatten().map(Match::text_range).collect();
    let mut counts = vec![0; ranges.len()];
    index.par_counts(&ranges, &mut counts)?;
    let found =
        (first..).zip(each).flat_map(|(number, own)| own.iter().map(move |it| (number, &it.range)));
    Ok(found
        .zip(counts)
        .map(|((number, it), count)| [number, it.start, it.end, count].map(cell))
        .collect())
}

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
    let repeats = in_background(py, move |_| {
        let structures = [Structure::Leftmost, Structure::MaximalRepeats { min_len }];
        let needed: usize = structures.map(|it| index.memory_estimate(it)).into_iter().sum();
        Allowance::new(None).check(needed as u64, "finding repeats")?;
        Ok(index.placed_repeats(min_len, min_count)?)
    })?;
    let rows = repeats
        .into_iter()
        .map(|(it, locus)| [it.record, it.range.start, it.range.end, locus.ranks.len()]);
    Ok(table(py, rows.map(|row| row.map(cell)).collect()))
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
