//! What comes of comparing all windows: mappability and markers.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wa_core::{Run, Windows};
use wa_io::{Allowance, Cover, Result};

use crate::build::options;
use crate::corpus::Corpus;
use crate::tables::{Array, Rows, spans, table};

/// The length of the windows, their mismatches, and the keywords that limit the work.
type Terms<'py> = (usize, usize, Bound<'py, PyDict>);

/// The record, start, end and value of each run.
#[pyfunction]
pub(crate) fn mappability(
    corpus: &Corpus,
    terms: Terms<'_>,
    regions: Option<Vec<String>>,
    multi_read: bool,
    count_documents: bool,
) -> PyResult<Array> {
    let named = corpus.corpus.clone();
    compare(corpus, terms, move |windows, rows| {
        let windows = if count_documents { windows.by_documents() } else { windows };
        let mut track = if multi_read { windows.unique_cover() } else { windows.counts() }?;
        if let Some(regions) = regions {
            let (catalog, mut cover) = (named.catalog()?, Cover::default());
            regions.iter().try_for_each(|text| catalog.parse(text).map(|it| cover.add(it)))?;
            let parts = cover.into_regions().into_iter().map(|it| (it.record, it.range));
            track = track.within_records(parts)?;
        }
        track.try_for_each(|run| {
            let Run { record, range, value, .. } = run?;
            rows(&[record, range.start, range.end, value])
        })
    })
}

/// The record, start and end of each run of markers.
#[pyfunction]
pub(crate) fn markers(
    corpus: &Corpus,
    terms: Terms<'_>,
    present: Vec<usize>,
    absent: Option<Vec<usize>>,
    min_present: Option<usize>,
) -> PyResult<Array> {
    compare(corpus, terms, move |windows, rows| {
        spans(windows.markers(&present, absent.as_deref(), min_present)?, rows)
    })
}

fn compare(
    corpus: &Corpus,
    (len, mismatches, keywords): Terms<'_>,
    work: impl FnOnce(Windows<'_>, &mut Rows<'_>) -> Result<()> + Send + 'static,
) -> PyResult<Array> {
    let (shards, options) = (corpus.all().clone(), options(&keywords)?);
    table(move |watch, rows| {
        let room = Allowance::new(options.max_memory).left_after(0);
        work(options.windows(&shards, len, mismatches, room, watch)?, rows)
    })
}
