//! A search with its options, and its answers as tables.

use std::sync::atomic::{AtomicUsize, Ordering};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wa_core::suffix_structs::tasks;
use wa_core::{Locus, Queries, Strand};
use wa_io::{Allowance, Observer, Result, Table};

use crate::corpus::Corpus;
use crate::errors::exception;
use crate::queries::{Batch, Ints, PyQueries};
use crate::tables::{Array, append, array, cell, filled};
use crate::work::{Watch, in_steps, warn};

/// The exact regions of one index that a thread takes at a time, and the most of other queries.
const SHARE: usize = 1 << 13;
const SLOW_SHARE: usize = 1 << 9;

#[pyclass(frozen)]
pub(crate) struct Search {
    search: wa_core::Search,
    mismatches: Option<usize>,
    /// A region takes constant time.
    is_quick: bool,
    /// It may build a structure.
    needs_room: bool,
    /// It is one shard's part of a search: it gives no warning.
    is_part: bool,
    /// Such a part with a limit also gives each hit's rank, by which the best of all shards are chosen.
    has_ranks: bool,
}

#[pymethods]
impl Search {
    #[new]
    fn new(corpus: &Corpus, options: &Bound<'_, PyDict>, is_part: bool) -> PyResult<Self> {
        let number = |key: &str| options.get_item(key)?.map(|it| it.extract::<usize>()).transpose();
        let (mismatches, document) = (number("mismatches")?, number("document")?);
        let window = number("record")?.zip(number("start")?).zip(number("end")?);
        let search = match window {
            Some(((record, start), end)) => {
                corpus.lasting_search().within(record, start..end).map_err(exception)?
            }
            None => corpus.all().search(),
        };
        let mut search = search
            .mismatches(mismatches.unwrap_or(0))
            .exact_start(number("exact_start")?.unwrap_or(0))
            .exact_end(number("exact_end")?.unwrap_or(0))
            .limit(number("limit")?.unwrap_or(usize::MAX));
        if number("degenerate")?.is_some_and(|it| it > 0) {
            search = search.degenerate();
        }
        if let Some(document) = document {
            search = search.in_document(document).map_err(exception)?;
        }
        search.check(Queries::Ranges(&[])).map_err(exception)?;
        let is_quick = options.is_empty() && corpus.all().indexes().len() == 1;
        let needs_room = document.is_some() || window.is_some();
        let has_ranks = is_part && options.contains("limit")?;
        Ok(Self { search, mismatches, is_quick, needs_room, is_part, has_ranks })
    }

    /// Each query's count, and if mismatches are allowed, that for each number of them.
    fn counts(&self, queries: PyQueries<'_>) -> PyResult<Array> {
        let (width, columns) = self.mismatches.map_or((1, 1), |most| (most + 2, most + 1));
        self.row_for_each(queries, width, &|search, queries, cells| {
            let counts = search.counts_by_mismatches(queries)?;
            if width == 1 {
                cells.iter_mut().zip(counts).for_each(|(slot, count)| *slot = cell(count));
            } else {
                let rows = counts.chunks(columns).flat_map(|own| self.count_cells(own));
                cells.iter_mut().zip(rows).for_each(|(slot, count)| *slot = count);
            }
            Ok(unmatchable(search, queries, |at| cells[at * width] > 0))
        })
    }

    /// Each query's first rank, count and depth, in the only shard.
    fn loci(&self, queries: PyQueries<'_>) -> PyResult<Array> {
        self.row_for_each(queries, 3, &|search, queries, cells| {
            let loci = search.shards().indexes()[0].loci_of(queries)?;
            let row = |it: &Locus| [it.ranks.start, it.ranks.len(), it.depth].map(cell);
            for (slot, locus) in cells.as_chunks_mut().0.iter_mut().zip(&loci) {
                *slot = locus.as_ref().map_or([-1, 0, -1], row);
            }
            Ok(unmatchable(search, queries, |at| loci[at].is_some()))
        })
    }

    /// The two parts of each region's [`wa_core::SubstringId`], in the only shard.
    fn ids(&self, queries: PyQueries<'_>) -> PyResult<Array> {
        self.row_for_each(queries, 2, &|search, queries, cells| {
            let Queries::Ranges(ranges) = queries else { return Ok(0) };
            let mut intervals = vec![0..0; ranges.len()];
            search.shards().indexes()[0].intervals(ranges, &mut intervals)?;
            let ids = intervals.iter().zip(ranges).map(|(ranks, range)| [ranks.start, range.len()]);
            cells.as_chunks_mut().0.iter_mut().zip(ids).for_each(|(slot, id)| *slot = id.map(cell));
            Ok(0)
        })
    }

    /// Each hit's query, record, start, end and strand, and its mismatches if any are allowed.
    fn hits(&self, queries: PyQueries<'_>) -> PyResult<Array> {
        self.rows(queries, self.needs_room, &|search, queries, row| {
            let first = &search.shards().indexes()[0];
            search.hits(queries, |it| {
                let [record, start, end] =
                    [it.hit.record, it.hit.range.start, it.hit.range.end].map(cell);
                let strand = if it.hit.strand == Strand::Forward { 1 } else { -1 };
                let rank = self.has_ranks.then(|| first.rank(it.substring.range.start));
                let more =
                    self.mismatches.map(|_| it.mismatches).into_iter().chain(rank.transpose()?);
                row(it.query, &mut [record, start, end, strand].into_iter().chain(more.map(cell)))
            })
        })
    }

    /// A row for each query and document that holds it, with its counts there.
    fn documents(&self, queries: PyQueries<'_>) -> PyResult<Array> {
        self.rows(queries, true, &|search, queries, row| {
            search.documents(queries, |query, document, counts| {
                row(query, &mut [cell(document)].into_iter().chain(self.count_cells(counts)))
            })
        })
    }

    /// A row for each query and symbol that follows it, with the count of that.
    fn next_symbols(&self, queries: PyQueries<'_>) -> PyResult<Array> {
        self.rows(queries, self.needs_room, &|search, queries, row| {
            for (query, next) in search.next_symbols(queries)?.into_iter().enumerate() {
                next.into_iter().try_for_each(|(symbol, count)| {
                    row(query, &mut [symbol.into(), cell(count)].into_iter())
                })?;
            }
            Ok(())
        })
    }

    /// Checks the queries and warns of those that cannot match, but asks nothing.
    fn check(&self, queries: PyQueries<'_>) -> PyResult<()> {
        self.rows(queries, false, &|search, queries, _| Ok(search.check(queries)?)).map(drop)
    }

    /// The text of each of the `hits`, marked where it differs from the query with its number.
    fn marked(
        &self,
        queries: PyQueries<'_>,
        numbers: Ints<'_>,
        hits: PyQueries<'_>,
    ) -> PyResult<Vec<Vec<u8>>> {
        let (numbers, queries, hits) = (numbers.as_slice()?, queries.batch()?, hits.batch()?);
        let shards = self.search.shards();
        in_steps(|watch| {
            let hits = hits.regions(shards, 0..hits.len(), |it| it)?;
            queries.with(shards, 0..queries.len(), |queries| {
                let text = |(&number, hit)| {
                    let mut text = Vec::new();
                    let mut table = Table::new(&mut text);
                    table.marked(&self.search, queries, number as usize, hit, false)?.flush()?;
                    watch.check().map(|()| text)
                };
                numbers.iter().zip(&hits).map(text).collect()
            })
        })
    }
}

/// Adds a row: a query's number in its share, and further cells.
type Row<'a> = dyn FnMut(usize, &mut dyn Iterator<Item = i64>) -> Result<()> + 'a;
/// Answers a share of the queries.
type Answer<'a, Out, T> = dyn Fn(&wa_core::Search, Queries<'_>, &mut Out) -> Result<T> + Sync + 'a;
type RowsAnswer<'a> = dyn Fn(&wa_core::Search, Queries<'_>, &mut Row<'_>) -> Result<()> + Sync + 'a;

impl Search {
    fn count_cells(&self, counts: &[usize]) -> impl Iterator<Item = i64> {
        let each = counts.iter().take(self.mismatches.map_or(0, |most| most + 1));
        [counts.iter().sum()].into_iter().chain(each.copied()).map(cell)
    }

    /// A table with `width` cells for each query. `answer` returns how many could not match.
    fn row_for_each(
        &self,
        queries: PyQueries<'_>,
        width: usize,
        answer: &Answer<'_, [i64], usize>,
    ) -> PyResult<Array> {
        let (py, batch) = (queries.py(), queries.batch()?);
        let (is_quick, mut void) = (self.is_quick && batch.has_regions(), 0);
        let fill = |search: &wa_core::Search, first: usize, cells: &mut [i64]| {
            let numbers = first..first + cells.len() / width;
            batch.with(search.shards(), numbers, |queries| answer(search, queries, cells))
        };
        let table = filled(py, width * batch.len(), |cells| {
            // So few take less time than it does to wake another thread.
            void = if is_quick && batch.len() <= SHARE {
                py.detach(|| fill(&self.search, 0, cells)).map_err(exception)?
            } else {
                self.run(self.needs_room, |search, watch| {
                    let size = if is_quick { SHARE } else { slow_share(batch) };
                    let shares = (0..).step_by(size).zip(cells.chunks_mut(size * width));
                    let share =
                        |(first, cells)| watch.check().and_then(|()| fill(search, first, cells));
                    Ok(tasks::try_map(shares, share)?.into_iter().sum())
                })?
            };
            Ok(())
        })?;
        self.warn_of(void).map(|()| table)
    }

    /// A table with any rows for each query.
    fn rows(
        &self,
        queries: PyQueries<'_>,
        needs_room: bool,
        answer: &RowsAnswer<'_>,
    ) -> PyResult<Array> {
        let (batch, void) = (queries.batch()?, AtomicUsize::new(0));
        let all = self.run(needs_room, |search, watch| {
            let size = slow_share(batch);
            let shares = tasks::try_map((0..batch.len()).step_by(size), |first| {
                watch.check()?;
                batch.with(search.shards(), first..batch.len().min(first + size), |queries| {
                    let (mut cells, mut found) = (Vec::new(), vec![false; queries.len()]);
                    answer(search, queries, &mut |query, more| {
                        found[query] = true;
                        append(&mut cells, [cell(first + query)].into_iter().chain(more))
                    })?;
                    void.fetch_add(unmatchable(search, queries, |at| found[at]), Ordering::Relaxed);
                    Ok(cells)
                })
            })?;
            let mut all = Vec::new();
            shares.into_iter().try_for_each(|cells| append(&mut all, cells)).map(|()| all)
        })?;
        self.warn_of(void.into_inner()).map(|()| array(all))
    }

    /// Does `work` on all threads, with a search that Ctrl-C stops.
    fn run<T: Send>(
        &self,
        needs_room: bool,
        work: impl FnOnce(&wa_core::Search, &Watch) -> Result<T> + Send,
    ) -> PyResult<T> {
        in_steps(|watch| {
            let (theirs, room) =
                (watch.clone(), needs_room.then(|| Allowance::new(None).left_after(0)));
            let search = self.search.clone().max_memory(room.unwrap_or(0));
            work(&search.watch(move || theirs.progress(0.0)), watch)
        })
    }

    fn warn_of(&self, void: usize) -> PyResult<()> {
        if void == 0 || self.is_part {
            return Ok(());
        }
        warn(&wa_io::cannot_match(void as u64, "query", None))
    }
}

/// So many queries to a share that a few slow ones reach all threads.
fn slow_share(batch: Batch<'_>) -> usize {
    (batch.len() / (8 * rayon::current_num_threads())).clamp(16, SLOW_SHARE)
}

/// How many of the `queries` that were not `found` could not match.
fn unmatchable(
    search: &wa_core::Search,
    queries: Queries<'_>,
    found: impl Fn(usize) -> bool,
) -> usize {
    (0..queries.len()).filter(|&at| !found(at) && !search.can_match(queries, at)).count()
}
