//! The periods and the phrases of regions of one index.

use std::ops::Range;

use pyo3::prelude::*;
use wa_core::Substrings;
use wa_core::suffix_structs::tasks;
use wa_io::{Allowance, Result};

use crate::corpus::Corpus;
use crate::errors::exception;
use crate::queries::PyQueries;
use crate::tables::{Array, append, array, cell};
use crate::work::in_background;

#[pyfunction]
pub(crate) fn periods(corpus: &Corpus, regions: PyQueries<'_>) -> PyResult<Array> {
    for_each(corpus, &regions, |view, _, range, cells| append(cells, [cell(view.period(range)?)]))
}

/// Each phrase's region, start, length and source, and if a region is `given`, the source's record.
#[pyfunction]
pub(crate) fn phrases(
    corpus: &Corpus,
    regions: PyQueries<'_>,
    is_lz78: bool,
    given: Option<PyQueries<'_>>,
) -> PyResult<Array> {
    let context = given.map(|it| ranges(corpus, &it)).transpose()?.and_then(|mut all| all.pop());
    let (records, width) = (corpus.index().records().clone(), 4 + usize::from(context.is_some()));
    for_each(corpus, &regions, move |view, number, range, cells| {
        let phrases = if is_lz78 {
            view.lz78(range)?
        } else {
            view.lz77_given(range, context.clone().unwrap_or(0..0))?
        };
        phrases.into_iter().try_for_each(|phrase| {
            let start = records.place(phrase.start, 1)?.range.start;
            let source = phrase.source.map(|at| records.place(at, 1)).transpose()?;
            let [source, record] =
                source.map_or([-1; 2], |it| [it.range.start, it.record].map(cell));
            let row = [cell(number), cell(start), cell(phrase.len), source, record];
            append(cells, row.into_iter().take(width))
        })
    })
}

fn ranges(corpus: &Corpus, regions: &PyQueries<'_>) -> PyResult<Vec<Range<usize>>> {
    let batch = regions.batch()?;
    batch.regions(corpus.all(), 0..batch.len(), |it| it.range).map_err(exception)
}

/// The cells that `answer` adds for the number and the range of each of `regions`, on all threads.
fn for_each(
    corpus: &Corpus,
    regions: &PyQueries<'_>,
    answer: impl Fn(&Substrings, usize, Range<usize>, &mut Vec<i64>) -> Result<()>
    + Send
    + Sync
    + 'static,
) -> PyResult<Array> {
    let (ranges, view) = (ranges(corpus, regions)?, corpus.substrings().clone());
    let cells = in_background(move |watch| {
        let view = view.max_memory(Allowance::new(None).left_after(0));
        let size = ranges.len().div_ceil(16 * rayon::current_num_threads()).max(1);
        tasks::try_concat((0..).step_by(size).zip(ranges.chunks(size)), |(first, share)| {
            let mut cells = Vec::new();
            for (number, range) in (first..).zip(share) {
                watch.check()?;
                answer(&view, number, range.clone(), &mut cells)?;
            }
            Ok(cells)
        })
    })?;
    Ok(array(cells))
}
