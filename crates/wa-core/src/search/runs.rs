//! The occurrences of a batch of queries: as they are found, in order, and as positions.

use std::ops::Range;

use super::{Places, Queries, Run, Search, near};
use crate::apps::shares_of;
use crate::error::Error;

/// Queries that are sought together, if exactly and if not.
const EXACT_SHARE: usize = 1 << 13;
const NEAR_SHARE: usize = 1 << 8;
/// Queries are sought together until they have so many symbols, unless they are exact.
const SHARE_SYMBOLS: usize = 1 << 20;
/// The most runs that are kept for sorting.
const KEPT: usize = if cfg!(test) { 8 } else { 1 << 20 };
/// Ranks that are located side by side.
const ROUND: usize = 512;

/// What is told of runs, some at a time.
pub(super) type Sink<'a> = dyn FnMut(&[Run]) -> Result<(), Error> + 'a;

impl Search {
    /// Checks `queries`, and cuts their numbers into the shares that are sought together.
    pub(super) fn shares(&self, queries: Queries<'_>) -> Result<Vec<Range<usize>>, Error> {
        self.check(queries)?;
        Ok(match self.is_exact(queries) {
            true => shares_of(queries.len(), EXACT_SHARE, 1, |_| 0),
            false => shares_of(queries.len(), NEAR_SHARE, SHARE_SYMBOLS, |at| queries.len_of(at)),
        })
    }

    /// Tells `sink` the runs of a `share` of `queries`, in no order and not yet cut to the scope.
    pub(super) fn find(
        &self,
        queries: Queries<'_>,
        share: Range<usize>,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        let (first, part) = (share.start, queries.part(share));
        for shard in self.shards_in_scope() {
            if !self.is_exact(queries) {
                self.near(shard, part, first, false, sink)?;
                continue;
            }
            let found = (first..).zip(self.intervals(shard, part)?).filter(|it| !it.1.is_empty());
            self.go_on()?;
            sink(&Vec::from_iter(found.map(|(query, ranks)| Run::exact(query, shard, ranks))))?;
        }
        Ok(())
    }

    /// Tells `sink` the runs in scope, up to `limit` occurrences of each query, by query and then by shard.
    ///
    /// All runs of a query come at once. If they are too many for that, the text is read through in
    /// their place, and they come as positions in the order of the hits.
    pub(super) fn in_order(
        &self,
        queries: Queries<'_>,
        limit: usize,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        let mut shares = self.shares(queries)?;
        shares.reverse();
        while let Some(share) = shares.pop() {
            if let Some(runs) = self.sorted(queries, share.clone(), limit)? {
                sink(&runs)?;
            } else if share.len() > 1 {
                let step = share.len().div_ceil(16);
                shares.extend(
                    share.clone().step_by(step).rev().map(|at| at..share.end.min(at + step)),
                );
            } else {
                let mut in_scope = |runs: &[Run]| {
                    let mut kept = Vec::new();
                    self.keep_in_scope(queries, runs, Some(limit), &mut |run| {
                        kept.push(run);
                        Ok(())
                    })?;
                    sink(&kept)
                };
                for shard in self.shards_in_scope() {
                    self.near(
                        shard,
                        queries.part(share.clone()),
                        share.start,
                        true,
                        &mut in_scope,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// The runs for [`in_order`](Self::in_order), unless they take too much memory.
    fn sorted(
        &self,
        queries: Queries<'_>,
        share: Range<usize>,
        limit: usize,
    ) -> Result<Option<Vec<Run>>, Error> {
        let (mut all, mut room, mut is_too_much) = (Vec::new(), KEPT, false);
        let found = self.find(queries, share.clone(), &mut |runs| {
            self.keep_in_scope(queries, runs, Some(limit), &mut |run| {
                all.push(run);
                if all.len() > room && limit < usize::MAX {
                    self.keep_best(&mut all, limit)?;
                    // One query keeps what was asked for, however much that is.
                    is_too_much = 2 * all.len() > room && share.len() > 1;
                    room = room.max(2 * all.len());
                }
                is_too_much |= all.len() > room;
                if is_too_much { Err(Error::Interrupted) } else { Ok(()) }
            })
        });
        if is_too_much {
            return Ok(None);
        }
        found.and_then(|()| self.keep_best(&mut all, limit))?;
        // A hit takes a quarter of a run's memory while it is sorted.
        let is_frequent = |runs: &[Run]| runs.iter().map(Run::len).sum::<usize>() > 4 * KEPT;
        let may_scan = limit == usize::MAX && !self.is_exact(queries);
        let must_scan = may_scan && all.chunk_by(|a, b| a.query == b.query).any(is_frequent);
        Ok((!must_scan).then_some(all))
    }

    /// Sorts `runs`, which came shard by shard, by query, and leaves each query the `limit` best occurrences.
    fn keep_best(&self, runs: &mut Vec<Run>, limit: usize) -> Result<(), Error> {
        runs.sort_by_key(|run| run.query);
        for own in runs.chunk_by_mut(|a, b| a.query == b.query) {
            if own.iter().map(Run::len).sum::<usize>() <= limit {
                continue;
            }
            let mut ranked = Vec::with_capacity(own.len());
            for run in &*own {
                let rank = match run.places {
                    Places::Ranks(Range { start, .. }) => start,
                    Places::Position(at) => {
                        self.shards.in_shard(run.shard as usize, |it| it.rank(at))?
                    }
                };
                ranked.push(((run.mismatches, run.shard, rank), run.clone()));
            }
            ranked.sort_unstable_by_key(|(order, _)| *order);
            let mut room = limit;
            for (slot, ((.., rank), mut run)) in own.iter_mut().zip(ranked) {
                if run.len() > room {
                    run.places = Places::Ranks(rank..rank + room);
                }
                room -= run.len();
                *slot = run;
            }
            own.sort_by_key(|run| run.shard);
        }
        runs.retain(|run| run.len() > 0);
        Ok(())
    }

    /// Tells `visit` the position of each occurrence of `runs`, in their order. The compact engine walks
    /// to some hundreds of them side by side.
    pub(super) fn locate(
        &self,
        runs: &[Run],
        visit: &mut dyn FnMut(&Run, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for runs in runs.chunk_by(|a, b| a.shard == b.shard) {
            let (mut ranks, mut round, mut next) =
                (runs.iter().flat_map(Run::ranks), Vec::new(), 0);
            for run in runs {
                if let Places::Position(position) = run.places {
                    visit(run, position)?;
                }
                for _ in run.ranks() {
                    if next == round.len() {
                        round.clear();
                        round.extend(ranks.by_ref().take(ROUND));
                        self.go_on()?;
                        self.shards
                            .in_shard(run.shard as usize, |index| index.locate(&mut round))?;
                        next = 0;
                    }
                    visit(run, round[next])?;
                    next += 1;
                }
            }
        }
        Ok(())
    }

    /// Finds `queries` in `shard`, by a pass over its text if `is_scan`, and numbers them from `first`.
    fn near(
        &self,
        shard: usize,
        queries: Queries<'_>,
        first: usize,
        is_scan: bool,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        let patterns = self.patterns(shard, queries)?;
        // An error of the sink's is no fault of this shard.
        with_own_error(|aside| {
            self.shards.in_shard(shard, |index| {
                near::find(index, &patterns, self.nearness, is_scan, &mut |runs| {
                    runs.iter_mut()
                        .for_each(|run| (run.query, run.shard) = (first + run.query, shard as u32));
                    self.go_on().and_then(|()| sink(runs)).map_err(&mut *aside)
                })
            })
        })
    }
}

/// Gives `work` a way to set aside an error that is not its own, and to end in its place. That error is returned.
pub(super) fn with_own_error<E: From<Error>>(
    work: impl FnOnce(&mut dyn FnMut(E) -> Error) -> Result<(), Error>,
) -> Result<(), E> {
    let mut failure = None;
    let done = work(&mut |error| {
        failure = Some(error);
        Error::Interrupted
    });
    failure.map_or(done.map_err(E::from), Err)
}
