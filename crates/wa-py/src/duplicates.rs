//! The spans that occur more than once.

use pyo3::prelude::*;
use wa_core::Hit;
use wa_io::{Observer, Result};

use crate::corpus::Corpus;
use crate::queries::Ints;
use crate::tables::{Array, cell, table};
use crate::work::{Watch, in_background};

#[pyfunction]
pub(crate) fn duplicates<'py>(
    corpus: &Corpus,
    py: Python<'py>,
    min_len: usize,
    keep_first: bool,
) -> PyResult<Array<'py>> {
    let shards = corpus.all().clone();
    let rows = in_background(py, move |watch| {
        spans(shards.duplicates(min_len, keep_first, |done| watch.progress(done))?, watch)
    });
    Ok(table(py, rows?))
}

/// The start and end of each range of [`wa_core::Index::shared_with`].
#[pyfunction]
pub(crate) fn shared_with<'py>(
    corpus: &Corpus,
    other: &Bound<'py, Corpus>,
    min_len: usize,
) -> PyResult<Array<'py>> {
    let (own, theirs) = (corpus.index().clone(), other.get().all().clone());
    let shared = in_background(other.py(), move |_| {
        Ok(theirs.in_shard(0, |index| own.shared_with(index, min_len))?)
    })?;
    Ok(table(other.py(), shared.into_iter().map(|it| [it.start, it.end].map(cell)).collect()))
}

#[pyfunction]
pub(crate) fn duplicates_with<'py>(
    corpus: &Corpus,
    min_len: usize,
    keep_first: bool,
    shared: Ints<'py>,
) -> PyResult<Array<'py>> {
    let pairs = shared.as_slice()?.as_chunks().0.iter();
    let ranges = pairs.map(|&[start, end]| start as usize..end as usize).collect();
    let index = corpus.index().clone();
    let rows = in_background(shared.py(), move |watch| {
        spans(index.duplicates_with(min_len, keep_first, ranges)?, watch)
    });
    Ok(table(shared.py(), rows?))
}

/// The record, start and end of each span.
fn spans(
    all: impl Iterator<Item = Result<Hit, wa_core::Error>>,
    watch: &Watch,
) -> Result<Vec<[i64; 3]>> {
    let row = |it: Hit| [it.record, it.range.start, it.range.end].map(cell);
    all.map(|span| watch.check().and(Ok(row(span?)))).collect()
}
