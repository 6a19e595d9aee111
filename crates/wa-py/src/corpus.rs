//! The class that answers queries, on one index or on shards. A table is its rows one after another.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, dtype};
use pyo3::exceptions::{PyFileExistsError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyBytes;
use rayon::prelude::*;
use wa_core::{Alphabet, Hit, Index, Matches, Shard, Shards, Strand};
use wa_io::{Catalog, Fault, Input, Observer, Result};

use crate::errors::{at_path, exception};
use crate::queries::{Batch, Clear, Ints, Owned, Queries, Share, Symbols, whole_record};
use crate::work::{Watch, in_background, in_steps, warn};

/// The regions of one index that a thread takes at a time. For other queries, each takes much longer.
const SHARE: usize = 1 << 13;
const SLOW_SHARE: usize = 1 << 9;

type Array<'py> = Bound<'py, PyArray1<i64>>;

self_cell::self_cell!(
    struct Named {
        owner: Arc<wa_io::Corpus>,
        #[covariant]
        dependent: Catalog,
    }
);

#[pyclass(frozen)]
pub(crate) struct Corpus {
    corpus: Arc<wa_io::Corpus>,
    named: OnceLock<Named>,
    clear: OnceLock<Clear>,
    is_quiet: bool,
}

#[pymethods]
impl Corpus {
    #[getter]
    fn alphabet(&self) -> String {
        self.all().options().alphabet.to_string()
    }

    #[getter]
    fn record_count(&self) -> usize {
        self.all().record_starts()[self.all().indexes().len()]
    }

    fn summary(&self) -> String {
        let count = self.record_count();
        format!("{count} record{} of {}", if count == 1 { "" } else { "s" }, self.alphabet())
    }

    fn shards(&self) -> Vec<String> {
        self.all().shards().iter().map(Shard::to_string).collect()
    }

    fn rivals(&self, shard: usize, keep_first: bool) -> Vec<usize> {
        self.all().rivals(shard, keep_first).collect()
    }

    fn record_starts(&self) -> &[usize] {
        self.all().record_starts()
    }

    fn document_starts(&self) -> &[usize] {
        self.all().document_starts()
    }

    fn record_names(&self, py: Python<'_>) -> PyResult<Vec<&str>> {
        Ok(self.catalog(py)?.records().iter().map(|&(name, _)| name).collect())
    }

    fn record_lengths<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Ok(PyArray1::from_iter(py, self.catalog(py)?.records().iter().map(|it| it.1 as i64)))
    }

    fn document_names(&self, py: Python<'_>) -> PyResult<Vec<&str>> {
        self.catalog(py)?;
        self.corpus.document_names().map_err(exception)
    }

    fn find_records<'py>(&self, py: Python<'py>, names: Vec<String>) -> PyResult<Array<'py>> {
        let catalog = self.catalog(py)?;
        let records = names.iter().map(|name| Ok(catalog.record(name)? as i64));
        Ok(records.collect::<Result<Vec<_>>>().map_err(exception)?.into_pyarray(py))
    }

    /// The record, start and end of each region.
    fn parse<'py>(&self, py: Python<'py>, regions: Vec<String>) -> PyResult<Array<'py>> {
        let catalog = self.catalog(py)?;
        let parsed = regions.iter().map(|text| {
            catalog.parse(text).map(|it| [it.record, it.range.start, it.range.end].map(cell))
        });
        Ok(table(py, parsed.collect::<Result<_>>().map_err(exception)?))
    }

    fn count<'py>(&self, py: Python<'py>, queries: Queries<'py>) -> PyResult<Array<'py>> {
        self.row_for_each(py, queries.batch()?, true, |share| {
            Ok(share.counts()?.into_iter().map(|count| [cell(count)]))
        })
    }

    fn loci<'py>(&self, py: Python<'py>, queries: Queries<'py>) -> PyResult<Array<'py>> {
        self.row_for_each(py, queries.batch()?, true, |share| {
            Ok(share.loci()?.into_iter().map(|locus| match locus.ranks.len() {
                0 => [-1, 0, -1],
                count => [locus.ranks.start, count, locus.depth].map(cell),
            }))
        })
    }

    /// The two parts of [`wa_core::SubstringId`].
    fn ids<'py>(&self, py: Python<'py>, queries: Queries<'py>) -> PyResult<Array<'py>> {
        self.row_for_each(py, queries.batch()?, false, |share| {
            let ranks = share.all_intervals(0)?.into_iter().enumerate();
            Ok(Vec::from_iter(ranks.map(|(at, it)| [it.start, share.len_of(at)].map(cell))))
        })
    }

    fn locate<'py>(
        &self,
        py: Python<'py>,
        queries: Queries<'py>,
        limit: Option<usize>,
    ) -> PyResult<Array<'py>> {
        self.rows(py, queries.batch()?, |share, watch| {
            let (mut rows, mut room) = (Vec::new(), Vec::new());
            for shard in 0..self.all().indexes().len() {
                let intervals = share.intervals(shard)?;
                room.resize(intervals.len(), limit.unwrap_or(usize::MAX));
                for (at, ranks) in intervals.into_iter().enumerate() {
                    let hits = self.all().hits(shard, ranks, share.len_of(at))?.take(room[at]);
                    room[at] -= hits.len();
                    reserve(&mut rows, hits.len())?;
                    for hit in hits {
                        let Hit { record, range, strand, .. } = watch.check().and(Ok(hit?))?;
                        let [query, record, start, end] =
                            [share.first + at, record, range.start, range.end].map(cell);
                        let strand = if strand == Strand::Forward { 1 } else { -1 };
                        rows.push([query, record, start, end, strand]);
                    }
                }
            }
            rows.sort_unstable_by_key(|row| (row[0], row[1], row[2], -row[4]));
            Ok(rows)
        })
    }

    fn documents<'py>(&self, py: Python<'py>, queries: Queries<'py>) -> PyResult<Array<'py>> {
        self.rows(py, queries.batch()?, |share, watch| {
            let mut rows = Vec::new();
            for shard in 0..self.all().indexes().len() {
                for (query, ranks) in (share.first..).zip(share.intervals(shard)?) {
                    watch.check()?;
                    let holding = self.all().holding(shard, ranks)?;
                    reserve(&mut rows, holding.len())?;
                    rows.extend(holding.into_iter().map(|it| [query, it.0, it.1].map(cell)));
                }
            }
            rows.sort_unstable();
            Ok(rows)
        })
    }

    /// The regions' symbols one after another, and where each region ends.
    fn spell<'py>(
        &self,
        py: Python<'py>,
        queries: Queries<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, Array<'py>)> {
        let (batch, alphabet) = (queries.batch()?, self.all().options().alphabet);
        let unknown = u32::from(if alphabet == Alphabet::Dna { b'N' } else { b'X' });
        let (mut bytes, mut tokens, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        in_steps(py, |watch| {
            for it in batch.share(self.all(), &Clear::default(), 0..batch.len())?.substrings() {
                watch.check()?;
                let symbols = self.all().in_shard(it.shard, |index| index.symbols(it.range))?;
                let symbols = symbols.map(|symbol| symbol.unwrap_or(unknown));
                if alphabet == Alphabet::Tokens {
                    reserve(&mut tokens, symbols.len()).map(|()| tokens.extend(symbols))?;
                } else {
                    reserve(&mut bytes, symbols.len())?;
                    bytes.extend(symbols.map(|symbol| symbol as u8));
                }
                ends.push(cell(bytes.len() + tokens.len()));
            }
            Ok(())
        })?;
        let symbols = match alphabet {
            Alphabet::Tokens => tokens.into_pyarray(py).into_any(),
            _ => PyBytes::new(py, &bytes).into_any(),
        };
        Ok((symbols, ends.into_pyarray(py)))
    }

    /// Checks the queries and warns of those that cannot match, but asks nothing.
    fn check<'py>(&self, py: Python<'py>, queries: Queries<'py>) -> PyResult<()> {
        self.rows::<1>(py, queries.batch()?, |_, _| Ok(Vec::new())).map(drop)
    }

    fn duplicates<'py>(
        &self,
        py: Python<'py>,
        min_len: usize,
        keep_first: bool,
    ) -> PyResult<Array<'py>> {
        let shards = self.all().clone();
        let rows = in_background(py, move |watch| {
            spans(shards.duplicates(min_len, keep_first, |done| watch.progress(done))?, watch)
        });
        Ok(table(py, rows?))
    }

    /// The start and end of each range of [`Index::shared_with`].
    fn shared_with<'py>(&self, other: &Bound<'py, Self>, min_len: usize) -> PyResult<Array<'py>> {
        let (own, theirs) = (self.index().clone(), other.get().all().clone());
        let shared = in_background(other.py(), move |_| {
            Ok(theirs.in_shard(0, |index| own.shared_with(index, min_len))?)
        })?;
        Ok(table(other.py(), shared.into_iter().map(|it| [it.start, it.end].map(cell)).collect()))
    }

    fn duplicates_with<'py>(
        &self,
        min_len: usize,
        keep_first: bool,
        shared: Ints<'py>,
    ) -> PyResult<Array<'py>> {
        let pairs = shared.as_slice()?.as_chunks().0.iter();
        let ranges = pairs.map(|&[start, end]| start as usize..end as usize).collect();
        let index = self.index().clone();
        let rows = in_background(shared.py(), move |watch| {
            spans(index.duplicates_with(min_len, keep_first, ranges)?, watch)
        });
        Ok(table(shared.py(), rows?))
    }

    fn matches<'py>(
        &self,
        py: Python<'py>,
        string: Symbols<'py>,
        min_len: usize,
    ) -> PyResult<Array<'py>> {
        let (index, string) = (self.index().clone(), string.into_owned()?);
        let rows = in_background(py, move |_| {
            let mut each = match string {
                Owned::Bytes(bytes) => index.par_maximal_matches(&[&bytes[..]], min_len)?,
                Owned::Tokens(tokens) => index.par_maximal_matches(&[tokens], min_len)?,
            };
            let found = each.remove(0);
            let mut counts = vec![0; found.len()];
            index
                .par_counts(&Vec::from_iter(found.iter().map(|it| it.text_range())), &mut counts)?;
            let rows = found.iter().zip(counts);
            Ok(rows.map(|(it, count)| [it.range.start, it.range.end, count].map(cell)).collect())
        });
        Ok(table(py, rows?))
    }

    fn match_lengths<'py>(&self, py: Python<'py>, string: Symbols<'py>) -> PyResult<Array<'py>> {
        let (index, string) = (self.index().clone(), string.into_owned()?);
        let rows = in_background(py, move |_| {
            let matches: Matches = match string {
                Owned::Bytes(bytes) => index.par_matches_of_each(&[&bytes[..]])?.remove(0),
                Owned::Tokens(tokens) => index.par_matches_of_each(&[tokens])?.remove(0),
            };
            (0..matches.string_len()).map(|at| Ok([cell(matches.longest(at)?)])).collect()
        });
        Ok(table(py, rows?))
    }

    fn track<'py>(
        &self,
        py: Python<'py>,
        kind: &str,
        parameter: usize,
        record: i64,
    ) -> PyResult<Array<'py>> {
        let (index, whole) = (self.index(), whole_record(self.all(), record).map_err(exception)?);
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

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let earlier = Input::from(&path);
        if earlier.size().is_some_and(|size| size > 0) && !earlier.is_index() {
            let message = format!("{earlier} is not an index; remove it first if it may be lost");
            return Err(PyFileExistsError::new_err(message));
        }
        let index = self.index().clone();
        in_background(py, move |_| index.save(&path).map_err(at_path(&path)))
    }
}

impl Corpus {
    pub(crate) fn new(corpus: impl Into<wa_io::Corpus>) -> Self {
        let (named, clear) = Default::default();
        Self { corpus: Arc::new(corpus.into()), named, clear, is_quiet: false }
    }

    pub(crate) fn quiet(self) -> Self {
        Self { is_quiet: true, ..self }
    }

    fn all(&self) -> &Shards {
        self.corpus.shards()
    }

    /// For what the Python half asks only of one index.
    fn index(&self) -> &Index {
        &self.all().indexes()[0]
    }

    fn catalog(&self, py: Python<'_>) -> PyResult<&Catalog<'_>> {
        if let Some(named) = self.named.get() {
            return Ok(named.borrow_dependent());
        }
        let corpus = self.corpus.clone();
        let named = in_background(py, move |_| Named::try_new(corpus, |corpus| corpus.catalog()))?;
        Ok(self.named.get_or_init(|| named).borrow_dependent())
    }

    /// A table with one row for each query.
    fn row_for_each<'py, const K: usize, R: IntoIterator<Item = [i64; K]>>(
        &self,
        py: Python<'py>,
        batch: Batch<'_>,
        warns: bool,
        answer: impl Fn(&Share<'_>) -> Result<R> + Sync,
    ) -> PyResult<Array<'py>> {
        let is_quick = batch.has_regions() && self.all().indexes().len() == 1;
        let (size, void) = (if is_quick { SHARE } else { SLOW_SHARE }, AtomicUsize::new(0));
        let fill = |clear: &Clear, first: usize, rows: &mut [[i64; K]]| {
            let share = batch.share(self.all(), clear, first..first + rows.len())?;
            rows.iter_mut().zip(answer(&share)?).for_each(|(row, cells)| *row = cells);
            void.fetch_add(share.void.len(), Ordering::Relaxed);
            Ok(())
        };
        let table = filled(py, K * batch.len(), |cells| {
            let (rows, unknown) = (cells.as_chunks_mut().0, &Clear::default());
            // So few take less time than it does to wake another thread.
            if is_quick && rows.len() <= SHARE {
                return py.detach(|| fill(unknown, 0, rows)).map_err(exception);
            }
            in_steps(py, |watch| {
                let clear = is_quick.then(|| self.clear.get_or_init(|| Clear::of(self.index())));
                let shares = rows.par_chunks_mut(size).enumerate().with_max_len(1);
                let failure = shares.find_map_first(|(number, rows)| {
                    let clear = clear.unwrap_or(unknown);
                    watch.check().and_then(|()| fill(clear, number * size, rows)).err()
                });
                failure.map_or(Ok(()), Err)
            })
        })?;
        self.warn_of(py, if warns { void.into_inner() } else { 0 }).map(|()| table)
    }

    /// A table with any rows for each query.
    fn rows<'py, const K: usize>(
        &self,
        py: Python<'py>,
        batch: Batch<'_>,
        answer: impl Fn(&Share<'_>, &Watch) -> Result<Vec<[i64; K]>> + Sync,
    ) -> PyResult<Array<'py>> {
        let (mut all, mut void) = (Vec::new(), 0);
        in_steps(py, |watch| {
            let shares = (0..batch.len()).into_par_iter().step_by(SLOW_SHARE).map(|first| {
                watch.check()?;
                let numbers = first..batch.len().min(first + SLOW_SHARE);
                let share = batch.share(self.all(), &Clear::default(), numbers)?;
                Ok((answer(&share, watch)?, share.void.len()))
            });
            for share in shares.collect::<Vec<Result<_>>>() {
                let (rows, more) = share?;
                reserve(&mut all, rows.len())?;
                all.extend(rows);
                void += more;
            }
            Ok(())
        })?;
        self.warn_of(py, void).map(|()| table(py, all))
    }

    fn warn_of(&self, py: Python<'_>, void: usize) -> PyResult<()> {
        if void == 0 || self.is_quiet {
            return Ok(());
        }
        let queries = if void == 1 { "1 query".into() } else { format!("{void} queries") };
        warn(
            py,
            &format!("count 0 for {queries} that cannot match: empty, or with an ambiguous letter"),
        )
    }
}

fn cell(number: usize) -> i64 {
    number as i64
}

fn table<const K: usize>(py: Python<'_>, rows: Vec<[i64; K]>) -> Array<'_> {
    rows.into_flattened().into_pyarray(py)
}

/// An array that NumPy allocates, which asks for huge pages and raises `MemoryError`.
fn filled<'py>(
    py: Python<'py>,
    len: usize,
    fill: impl FnOnce(&mut [i64]) -> PyResult<()>,
) -> PyResult<Array<'py>> {
    static ZEROS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let array: Array<'py> =
        ZEROS.import(py, "numpy", "zeros")?.call1((len, dtype::<i64>(py)))?.cast_into()?;
    fill(array.readwrite().as_slice_mut()?)?;
    Ok(array)
}

/// Makes a result that is too large a `MemoryError`, where pushing to it would end the process.
fn reserve<T>(result: &mut Vec<T>, more: usize) -> Result<()> {
    let refused = |_| Fault::Memory(format!("not enough memory for {more} more results")).into();
    result.try_reserve(more).map_err(refused)
}

/// The record, start and end of each span.
fn spans(
    all: impl Iterator<Item = Result<Hit, wa_core::Error>>,
    watch: &Watch,
) -> Result<Vec<[i64; 3]>> {
    let row = |it: Hit| [it.record, it.range.start, it.range.end].map(cell);
    all.map(|span| watch.check().and(Ok(row(span?)))).collect()
}
