//! Counts, hits and documents, each from the runs of the queries.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::ops::Range;

use super::runs::with_own_error;
use super::scope::Scope;
use super::{Places, Queries, Run, Search};
use crate::error::Error;
use crate::records::{Hit, Strand};
use crate::shards::{Shards, Substring};

/// The bits of a hit's key that hold its mismatches. Its strand and its position are above them.
const MISMATCH_BITS: u32 = 16;

/// One occurrence of a query.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// The query's number.
    pub query: usize,
    /// Its place in a record, by the record's number in all shards.
    pub hit: Hit,
    /// Its place in a shard's text, where it reads as the query does.
    pub substring: Substring,
    /// In how many symbols it differs from the query.
    pub mismatches: usize,
}

/// For each document and number of mismatches, how many occurrences one query has.
type Tally = BTreeMap<(usize, u32), usize>;

/// What is told a query, a document that holds it, and its counts there.
type Holder<'a> = dyn FnMut(usize, usize, &[usize]) -> Result<(), Error> + 'a;

impl Search {
    /// How often each query occurs, overlaps and both strands of DNA included.
    ///
    /// # Errors
    /// If a query fails the [`check`](Self::check), a range is reversed or passes the end, or a
    /// shard lacks a part that is needed or is found to be damaged. With mismatches, also if a range does
    /// not lie within one record.
    ///
    /// # Panics
    /// If a substring's shard does not exist.
    pub fn counts(&self, queries: Queries<'_>) -> Result<Vec<usize>, Error> {
        let counts = self.counts_by_mismatches(queries)?;
        Ok(match self.nearness.mismatches {
            0 => counts,
            most => counts.chunks(most.saturating_add(1)).map(|own| own.iter().sum()).collect(),
        })
    }

    /// For one query after another, its count with 0 mismatches, with 1, and so on up to the most allowed.
    ///
    /// # Errors
    /// As for [`counts`](Self::counts).
    pub fn counts_by_mismatches(&self, queries: Queries<'_>) -> Result<Vec<usize>, Error> {
        let has_regions = matches!(queries, Queries::Ranges(_) | Queries::Substrings(_));
        if has_regions && self.is_exact(queries) && matches!(self.scope, Scope::All) {
            return self.region_counts(queries);
        }
        let (shares, columns) = (self.shares(queries)?, self.nearness.mismatches.saturating_add(1));
        let mut counts = vec![0; queries.len() * columns];
        for share in shares {
            self.find(queries, share, &mut |runs| {
                self.keep_in_scope(queries, runs, None, &mut |run| {
                    counts[run.query * columns + run.mismatches as usize] += run.len();
                    Ok(())
                })
            })?;
        }
        Ok(counts)
    }

    /// Tells `visit` each occurrence, sorted by query, record, start and strand.
    ///
    /// An exact query's hits take eight bytes each while they are sorted. Any other query takes bounded
    /// memory: if it has millions of hits, they come from a pass over the text.
    ///
    /// # Errors
    /// The first of `visit`, or as for [`counts`](Self::counts).
    pub fn hits<E: From<Error>>(
        &self,
        queries: Queries<'_>,
        mut visit: impl FnMut(Occurrence) -> Result<(), E>,
    ) -> Result<(), E> {
        with_own_error(|aside| self.each_hit(queries, &mut |it| visit(it).map_err(&mut *aside)))
    }

    /// Tells `visit` each query's number, each document that holds it, in order, and its
    /// [counts by mismatches](Self::counts_by_mismatches) there.
    ///
    /// # Errors
    /// The first of `visit`, or as for [`counts`](Self::counts).
    pub fn documents<E: From<Error>>(
        &self,
        queries: Queries<'_>,
        mut visit: impl FnMut(usize, usize, &[usize]) -> Result<(), E>,
    ) -> Result<(), E> {
        with_own_error(|aside| {
            self.each_document(queries, &mut |query, document, counts| {
                visit(query, document, counts).map_err(&mut *aside)
            })
        })
    }

    fn each_hit(
        &self,
        queries: Queries<'_>,
        visit: &mut dyn FnMut(Occurrence) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (indexes, mut keys) = (self.shards.indexes(), Vec::<u64>::new());
        self.in_order(queries, self.limit, &mut |runs| {
            let mut groups = runs.chunk_by(|a, b| (a.query, a.shard) == (b.query, b.shard));
            let mut count = 0;
            self.locate(runs, &mut |run, position| {
                if keys.is_empty() {
                    count = groups.next().unwrap_or_default().iter().map(Run::len).sum();
                    let cause = || format!("not enough memory to sort {count} hits");
                    keys.try_reserve(count)
                        .map_err(|_| io::Error::new(ErrorKind::OutOfMemory, cause()))?;
                }
                let (shard, len) = (run.shard as usize, queries.len_of(run.query));
                let records = indexes[shard].records();
                let place = match records.opposite(position..position + len) {
                    Some(opposite) if opposite.start < position => (opposite.start as u64) << 1 | 1,
                    _ => (position as u64) << 1,
                };
                keys.push(place << MISMATCH_BITS | u64::from(run.mismatches));
                if keys.len() < count {
                    return Ok(());
                }
                keys.sort_unstable();
                keys.drain(..)
                    .try_for_each(|key| visit(self.occurrence(run.query, shard, len, key)?))
            })
        })
    }

    #[inline]
    fn occurrence(
        &self,
        query: usize,
        shard: usize,
        len: usize,
        key: u64,
    ) -> Result<Occurrence, Error> {
        let start = (key >> (MISMATCH_BITS + 1)) as usize;
        let (mut hit, mut range) = (self.shards.hit(shard, start, len)?, start..start + len);
        if key >> MISMATCH_BITS & 1 == 1 {
            let opposite = self.shards.indexes()[shard].records().opposite(range);
            (hit.strand, range) = (Strand::Reverse, opposite.ok_or_else(Error::inconsistent)?);
        }
        let mismatches = (key % (1 << MISMATCH_BITS)) as usize;
        Ok(Occurrence { query, hit, substring: Substring { shard, range }, mismatches })
    }

    fn each_document(&self, queries: Queries<'_>, visit: &mut Holder<'_>) -> Result<(), Error> {
        let mut finish = |query: usize, tally: Tally| {
            let cells = Vec::from_iter(tally);
            cells.chunk_by(|a, b| a.0.0 == b.0.0).try_for_each(|own| {
                let mut counts = vec![0; self.nearness.mismatches + 1];
                own.iter()
                    .for_each(|&((_, mismatches), count)| counts[mismatches as usize] = count);
                visit(query, own[0].0.0, &counts)
            })
        };
        let (mut query, mut tally) = (0, Tally::new());
        self.in_order(queries, usize::MAX, &mut |runs| {
            self.holders(runs, &mut |run, document, count| {
                if run.query != query {
                    finish(std::mem::replace(&mut query, run.query), std::mem::take(&mut tally))?;
                }
                *tally.entry((document, run.mismatches)).or_default() += count;
                Ok(())
            })
        })?;
        finish(query, tally)
    }

    /// Tells `holder` the documents of each of `runs` and how many occurrences they have, possibly in parts.
    fn holders(
        &self,
        runs: &[Run],
        holder: &mut dyn FnMut(&Run, usize, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (shards, starts) = (&self.shards, self.shards.document_starts());
        let Some(listings) = self.listings(runs) else {
            return self.locate(runs, &mut |run, position| {
                holder(run, shards.document_at(run.shard as usize, position)?, 1)
            });
        };
        for run in runs {
            let (shard, listing) = (run.shard as usize, &listings[run.shard as usize]);
            self.go_on()?;
            match &run.places {
                &Places::Position(position) => {
                    holder(run, shards.document_at(shard, position)?, 1)?
                }
                Places::Ranks(ranks) => {
                    for own in shards.in_shard(shard, |_| listing.holding(ranks.clone()))? {
                        holder(run, starts[shard] + own, listing.get(own)?.count(ranks.clone())?)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Shards {
    /// The documents that have any of these `ranks` of `shard`, in order, each with how many. It takes
    /// time by the ranks and builds nothing, unlike [`Index::documents`](crate::Index::documents).
    ///
    /// # Errors
    /// As for [`hits`](Self::hits).
    pub fn holding(&self, shard: usize, ranks: Range<usize>) -> Result<Vec<(usize, usize)>, Error> {
        Error::check_range(&ranks, self.indexes()[shard].text_len() + 1)?;
        let run = Run::exact(0, shard, ranks);
        let mut counts = BTreeMap::new();
        self.search().max_memory(0).holders(&[run], &mut |_, document, count| {
            *counts.entry(document).or_default() += count;
            Ok(())
        })?;
        Ok(counts.into_iter().collect())
    }
}
