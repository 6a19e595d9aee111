//! What comes of comparing all windows: mappability and markers.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wa_core::{Run, Windows};
use wa_io::{Allowance, Cover, Result};

use crate::build::options;
use crate::corpus::Corpus;
use crate::tables::{Array, append, cell, table};
use crate::work::in_background;

/// The length of the windows, their mismatches, and the keywords that limit the work.
type Terms<'py> = (usize, usize, Bound<'py, PyDict>);

/// Takes the rows of a result, until the caller is interrupted.
type Rows<'a, const K: usize> = &'a mut dyn FnMut([usize; K]) -> Result<()>;

/// The record, start, end and value of each run.
#[pyfunction]
pub(crate) fn mappability<'py>(
    corpus: &Corpus,
    terms: Terms<'py>,
    regions: Option<Vec<String>>,
    multi_read: bool,
    count_documents: bool,
) -> PyResult<Array<'py>> {
    let named = corpus.corpus.clone();
    compare(corpus, terms, move |windows, rows| {
        let windows = if count_documents { windows.by_documents() } else { windows };
        let mut track = if multi_read { windows.unique_cover() } else { windows.counts() }?;
        if let Some(regions) = regions {
            let (catalog, mut cover) = (named.catalog()?, Cover::default());
            regions.iter().try_for_each(|text| catalog.parse(text).map(|it| cover.add(it)))?;
            track = track
                .within_records(cover.into_regions().into_iter().map(|it| (it.record, it.range)))?;
        }
        track.try_for_each(|run| {
            let Run { record, range, value, .. } = run?;
            rows([record, range.start, range.end, value])
        })
    })
}

/// The record, start and end of each run of markers.
#[pyfunction]
pub(crate) fn markers<'py>(
    corpus: &Corpus,
    terms: Terms<'py>,
    present: Vec<usize>,
    absent: Option<Vec<usize>>,
    min_present: Option<usize>,
) -> PyResult<Array<'py>> {
    compare(corpus, terms, move |windows, rows| {
        for run in windows.markers(&present, absent.as_deref(), min_present)? {
            let run = run?;
            rows([run.record, run.range.start, run.range.end])?;
        }
        Ok(())
    })
}

fn compare<'py, const K: usize>(
    corpus: &Corpus,
    (len, mismatches, keywords): Terms<'py>,
    work: impl FnOnce(Windows<'_>, Rows<'_, K>) -> Result<()> + Send + 'static,
) -> PyResult<Array<'py>> {
    let (shards, options) = (corpus.all().clone(), options(&keywords)?);
    let rows = in_background(keywords.py(), move |watch| {
        let (room, mut rows) = (Allowance::new(options.max_memory).left_after(0), Vec::new());
        let windows = options.windows(&shards, len, mismatches, room, watch)?;
        work(windows, &mut |row| watch.check().and_then(|()| append(&mut rows, [row.map(cell)])))?;
        Ok(rows)
    });
    Ok(table(keywords.py(), rows?))
}
