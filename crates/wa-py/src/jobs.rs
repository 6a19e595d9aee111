//! What strings share with the text, and the jobs that read files and write others.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use wa_core::suffix_structs::tasks;
use wa_core::{Overlap, Queries, SharedPart, Substring};
use wa_io::{DedupReport, Input, Patterns, ScreenReport, Screening, Strings};

use crate::build::{options, take};
use crate::corpus::Corpus;
use crate::errors::exception;
use crate::queries::{Ints, Owned, PyString, strings};
use crate::tables::{Array, array, cell};
use crate::work::{Watch, in_background, in_steps};

/// Strings that one thread matches at a time.
const SHARE: usize = 1 << 9;
/// The matching of fewer symbols is over before Ctrl-C could matter.
const SHORT: usize = 1 << 18;

/// For each maximal match: its string, start, end and count, and the shard and position of an occurrence.
#[pyfunction]
pub(crate) fn shared_parts(
    corpus: &Corpus,
    batch: (PyString<'_>, Ints<'_>),
    min_len: usize,
) -> PyResult<Array> {
    let shards = corpus.all().clone();
    let (all, ends) = (batch.0.into_owned()?, batch.1.as_slice()?.to_vec());
    let is_short = ends.last().is_none_or(|&end| (end as usize) < SHORT);
    let work = move |watch: &Watch| {
        tasks::try_concat((0..ends.len()).step_by(SHARE), |first| {
            watch.check()?;
            let numbers = first..ends.len().min(first + SHARE);
            let each = match &all {
                Owned::Bytes(all) => {
                    SharedPart::find(&shards, &strings(all, &ends, numbers), min_len)
                }
                Owned::Tokens(all) => {
                    SharedPart::find(&shards, &strings(all, &ends, numbers), min_len)
                }
            };
            Ok(rows_of(first, each?))
        })
    };
    if is_short { in_steps(work) } else { in_background(work) }.map(array)
}

/// The [`shared_parts`] of `count` strings in all shards, from the `rows` of each alone.
#[pyfunction]
pub(crate) fn merged_parts(rows: Ints<'_>, count: usize) -> PyResult<Array> {
    let mut all = parts_in(&rows, count)?;
    all.iter_mut().for_each(SharedPart::merge);
    Ok(array(rows_of(0, all)))
}

/// What is covered, the longest match and its document or -1, for `count` strings with these [`shared_parts`].
#[pyfunction]
pub(crate) fn overlaps(corpus: &Corpus, rows: Ints<'_>, count: usize) -> PyResult<Array> {
    let row = |parts: &Vec<_>| {
        let found = Overlap::of(corpus.all(), parts).map_err(exception)?;
        Ok([found.covered as i64, found.longest as i64, found.document.map_or(-1, |it| it as i64)])
    };
    let rows = parts_in(&rows, count)?.iter().map(row).collect::<PyResult<Vec<_>>>()?;
    Ok(array(rows.into_flattened()))
}

/// The fields of a [`ScreenReport`]. The `keywords` have those of a [`Screening`] too, and the `source` files.
/// `remote` does what [`shared_parts`] does for a batch of strings.
#[pyfunction]
pub(crate) fn screen(
    corpus: &Corpus,
    files: Vec<PathBuf>,
    keywords: &Bound<'_, PyDict>,
    remote: Option<Py<PyAny>>,
) -> PyResult<[u64; 4]> {
    let mut screening = Screening::new(take(keywords, "min_len")?);
    screening.min_covered = take(keywords, "min_covered")?;
    screening.paired = take(keywords, "paired")?;
    screening.matched = take(keywords, "matched")?;
    screening.unmatched = take(keywords, "unmatched")?;
    screening.rows = take(keywords, "rows")?;
    let source = take::<Option<PathBuf>>(keywords, "source")?.map(Input::from);
    let (corpus, options) = (corpus.corpus.clone(), options(keywords)?);
    let raised = Arc::new(OnceLock::new());
    let search = remote.map(|remote| {
        let raised = Arc::clone(&raised);
        move |batch: &Strings| {
            Python::attach(|py| ask(remote.bind(py), batch)).map_err(|error| {
                raised.get_or_init(|| error);
                wa_core::Error::Interrupted.into()
            })
        }
    });
    let report = in_background(move |watch| {
        let patterns = Patterns::new([""; 0], files.into_iter().map(Input::from))?;
        let screen = screening.begin(patterns.options(options), source.as_slice())?;
        screen.run(&corpus, search.as_ref().map(|it| it as _), &mut io::sink(), watch)
    });
    let ScreenReport { strings: count, matched, symbols, covered, .. } =
        report.map_err(|error| raised.get().map_or(error, |it| it.clone_ref(keywords.py())))?;
    Ok([count, matched, symbols, covered])
}

fn ask(remote: &Bound<'_, PyAny>, batch: &Strings) -> PyResult<Vec<Vec<SharedPart>>> {
    let py = remote.py();
    let symbols = batch.with_queries(0..batch.len(), |queries| match queries {
        Queries::Tokens(all) => all.concat().into_pyarray(py).into_any(),
        _ => PyBytes::new(py, &Vec::from_iter((0..batch.len()).map(|at| batch.text(at))).concat())
            .into_any(),
    });
    let ends = (0..batch.len()).scan(0, |end, at| {
        *end += batch.symbol_count(at) as i64;
        Some(*end)
    });
    parts_in(&remote.call1(((symbols, array(ends.collect())),))?.extract()?, batch.len())
}

fn rows_of(first: usize, all: Vec<Vec<SharedPart>>) -> Vec<i64> {
    let numbered = (first..).zip(all).flat_map(|(at, own)| own.into_iter().map(move |it| (at, it)));
    let rows = numbered.flat_map(|(string, SharedPart { range, count, occurrence })| {
        [string, range.start, range.end, count, occurrence.shard, occurrence.range.start]
    });
    rows.map(cell).collect()
}

fn parts_in(rows: &Ints<'_>, string_count: usize) -> PyResult<Vec<Vec<SharedPart>>> {
    let mut all = vec![Vec::new(); string_count];
    for row in rows.as_slice()?.as_chunks::<6>().0 {
        let [string, start, end, count, shard, position] = row.map(|cell| cell as usize);
        let occurrence = Substring { shard, range: position..position + (end - start) };
        let parts =
            all.get_mut(string).ok_or_else(|| PyValueError::new_err("there is no such string"))?;
        parts.push(SharedPart { range: start..end, count, occurrence });
    }
    Ok(all)
}

/// A corpus on its way to a file without repeats.
#[pyclass(frozen)]
pub(crate) struct Dedup(wa_io::Dedup);

#[pymethods]
impl Dedup {
    /// The `keywords` have its own fields too.
    #[new]
    fn new(files: Vec<PathBuf>, output: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut job = wa_io::Dedup::new(files, output, take(keywords, "min_len")?);
        job.drop_empty = take(keywords, "drop_empty")?;
        job.drop_above = take(keywords, "drop_above")?;
        job.annotate = take(keywords, "annotate")?;
        job.shard_size = take(keywords, "shard_size")?;
        job.options = options(keywords)?;
        Ok(Self(job))
    }

    fn run(&self) -> PyResult<[u64; 6]> {
        let job = self.0.clone();
        in_background(move |watch| job.run(watch).map(figures))
    }

    fn check(&self) -> PyResult<String> {
        let job = self.0.clone();
        in_background(move |watch| Ok(job.check(watch)?.to_string()))
    }

    /// `spans` has the record, start and end of each.
    fn write(&self, corpus: &Corpus, spans: Ints<'_>) -> PyResult<[u64; 6]> {
        let (job, shards, cells) =
            (self.0.clone(), corpus.all().clone(), spans.as_slice()?.to_vec());
        in_background(move |watch| {
            let rows = cells.as_chunks::<3>().0.iter().map(|row| row.map(|cell| cell as usize));
            let mut spans = rows.map(|[record, start, end]| Ok((record, start..end)));
            job.write(&shards, &mut spans, watch).map(figures)
        })
    }
}

fn figures(report: DedupReport) -> [u64; 6] {
    let DedupReport { documents, with_repeats, dropped, symbols, repeated, removed, .. } = report;
    [documents, with_repeats, dropped, symbols, repeated, removed]
}
