//! Duplicates: all at once, or as the steps that Dask hands to its workers.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wa_core::Shuffle;
use wa_io::Observer;

use crate::build::options;
use crate::corpus::Corpus;
use crate::errors::exception;
use crate::tables::{Array, spans, table};
use crate::work::in_background;

#[pyfunction]
pub(crate) fn duplicates(
    corpus: &Corpus,
    min_len: usize,
    keep_first: bool,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Array> {
    let (shards, options) = (corpus.all().clone(), options(keywords)?);
    table(move |watch, rows| {
        let (plan, folder) = (options.shuffle(&shards, min_len, keep_first)?, options.temp_dir);
        spans(plan.run(&shards, folder.as_deref(), &mut |done| watch.progress(done))?, rows)
    })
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
    in_background(move |_| {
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

    fn check_disk(&self, round: usize) -> PyResult<()> {
        let Self { plan, folder } = self.clone();
        in_background(move |_| Ok(plan.check_disk(round, &folder)?))
    }

    fn scatter(&self, round: usize, number: usize, shard: &Corpus) -> PyResult<()> {
        let (Self { plan, folder }, shard) = (self.clone(), shard.all().clone());
        in_background(
            move |_| Ok(shard.in_shard(0, |it| plan.scatter(round, number, it, &folder))?),
        )
    }

    fn compare(&self, round: usize, first: usize, end: usize) -> PyResult<()> {
        let Self { plan, folder } = self.clone();
        in_background(move |_| Ok(plan.compare(round, first..end, &folder)?))
    }

    fn spans(&self, number: usize, shard: &Corpus) -> PyResult<Array> {
        let (Self { plan, folder }, shard) = (self.clone(), shard.all().clone());
        table(move |_, rows| {
            let all = shard.in_shard(0, |it| plan.spans(number, it, &folder))?;
            spans(all.into_iter().map(Ok), rows)
        })
    }
}
