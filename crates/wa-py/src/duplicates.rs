//! Duplicates: all at once, or as the steps that Dask hands to its workers.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wa_core::{Hit, Shuffle};
use wa_io::{Observer, Result};

use crate::build::options;
use crate::corpus::Corpus;
use crate::errors::exception;
use crate::tables::{Array, cell, table};
use crate::work::{Watch, in_background};

#[pyfunction]
pub(crate) fn duplicates<'py>(
    corpus: &Corpus,
    min_len: usize,
    keep_first: bool,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Array<'py>> {
    let (shards, options) = (corpus.all().clone(), options(keywords)?);
    let rows = in_background(keywords.py(), move |watch| {
        let (plan, folder) = (options.shuffle(&shards, min_len, keep_first)?, options.temp_dir);
        spans(plan.run(&shards, folder.as_deref(), &mut |done| watch.progress(done))?, watch)
    });
    Ok(table(keywords.py(), rows?))
}

/// The plan of a shuffle, and its numbers of rounds and buckets.
#[pyfunction]
pub(crate) fn plan_shuffle(
    corpus: &Corpus,
    min_len: usize,
    keep_first: bool,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<(String, usize, usize)> {
    let (shards, options) = (corpus.all().clone(), options(keywords)?);
    in_background(keywords.py(), move |_| {
        let plan = options.shuffle(&shards, min_len, keep_first)?;
        Ok((plan.to_string(), Shuffle::ROUNDS, plan.buckets()))
    })
}

/// The steps of a [`Shuffle`]. A shard comes as its number, and opened alone.
#[pyclass(frozen)]
#[derive(Clone)]
pub(crate) struct Steps {
    plan: Shuffle,
    folder: PathBuf,
}

#[pymethods]
impl Steps {
    #[new]
    fn new(plan: &str, folder: PathBuf) -> PyResult<Self> {
        Ok(Self { plan: plan.parse().map_err(exception)?, folder })
    }

    fn check_disk(&self, py: Python<'_>, round: usize) -> PyResult<()> {
        let Self { plan, folder } = self.clone();
        in_background(py, move |_| Ok(plan.check_disk(round, &folder)?))
    }

    fn scatter(&self, py: Python<'_>, round: usize, number: usize, shard: &Corpus) -> PyResult<()> {
        let (Self { plan, folder }, shard) = (self.clone(), shard.all().clone());
        in_background(py, move |_| {
            Ok(shard.in_shard(0, |it| plan.scatter(round, number, it, &folder))?)
        })
    }

    fn compare(&self, py: Python<'_>, round: usize, first: usize, end: usize) -> PyResult<()> {
        let Self { plan, folder } = self.clone();
        in_background(py, move |_| Ok(plan.compare(round, first..end, &folder)?))
    }

    fn spans<'py>(&self, py: Python<'py>, number: usize, shard: &Corpus) -> PyResult<Array<'py>> {
        let (Self { plan, folder }, shard) = (self.clone(), shard.all().clone());
        let rows = in_background(py, move |watch| {
            spans(
                shard.in_shard(0, |it| plan.spans(number, it, &folder))?.into_iter().map(Ok),
                watch,
            )
        });
        Ok(table(py, rows?))
    }
}

/// The record, start and end of each span.
fn spans(
    all: impl Iterator<Item = Result<Hit, wa_core::Error>>,
    watch: &Watch,
) -> Result<Vec<[i64; 3]>> {
    let row = |it: Hit| [it.record, it.range.start, it.range.end].map(cell);
    all.map(|span| watch.check().and(Ok(row(span?)))).collect()
}
