//! The spans that occur more than once in all shards, and those that one index shares with another.

use std::iter;
use std::ops::{ControlFlow, Range};

use rayon::iter::Either;

use suffix_structs::tasks;

use super::{Shards, Shuffle};
use crate::error::Error;
use crate::index::Index;
use crate::records::Hit;

/// The windows of one index that a thread looks for in another at a time.
const SHARE: usize = 1 << 19;

impl Shards {
    /// What [`Index::duplicates`] gives for one index of all shards.
    ///
    /// Several shards take one [`Shuffle`], which can also be given a limit of memory and a folder for its
    /// scratch file. Now and then, `progress` is told the share that is done.
    ///
    /// # Errors
    /// As for [`Index::duplicates`]. An item is an error for the reasons of [`Shuffle::run`], and is then
    /// the last.
    pub fn duplicates<P: FnMut(f64) -> ControlFlow<()>>(
        &self,
        min_len: usize,
        keep_first: bool,
        mut progress: P,
    ) -> Result<impl Iterator<Item = Result<Hit, Error>> + use<'_, P>, Error> {
        if self.folder().is_none() {
            return Ok(Either::Left(self.indexes()[0].duplicates(min_len, keep_first)?));
        }
        let plan = Shuffle::new(self, min_len, keep_first, usize::MAX)?;
        Ok(Either::Right(match plan.run(self, None, &mut progress) {
            Ok(spans) => Either::Left(spans),
            Err(error) => Either::Right(iter::once(Err(error))),
        }))
    }

    /// The shards in which a copy makes a substring of `shard` a duplicate.
    pub fn rivals(&self, shard: usize, keep_first: bool) -> impl Iterator<Item = usize> + use<> {
        let end = if keep_first { shard } else { self.indexes().len() };
        (0..end).filter(move |&other| other != shard)
    }
}

impl Index {
    /// The ranges of the forward strand that are covered by substrings of `min_len` symbols that `other`
    /// has too, merged and in order. It is one pass of [`maximal_matches`](Self::maximal_matches) over
    /// this text, on rayon's threads.
    ///
    /// # Errors
    /// If `min_len` is zero, this text was not kept, or as for [`find`](Self::find) on `other`.
    pub fn shared_with(&self, other: &Self, min_len: usize) -> Result<Vec<Range<usize>>, Error> {
        let overlap = min_len.checked_sub(1).ok_or(Error::EmptyWindow)?;
        let (text, len) = (self.text_symbols()?, self.records().forward_len());
        self.will_read(usize::MAX);
        let step = SHARE.max(min_len);
        let in_share = |first: usize| {
            let end = len.min(first + step + overlap);
            let (mut symbols, mut starts) = (Vec::with_capacity(end - first), vec![0]);
            symbols.extend((0..end - first).map(|at| {
                text.get(first + at).unwrap_or_else(|| {
                    starts.push(at + 1);
                    0
                })
            }));
            starts.push(symbols.len() + 1);
            let parts = starts.array_windows().map(|&[start, next]| start..next - 1);
            let parts = Vec::from_iter(parts.filter(|part| part.len() >= min_len));
            let strings = Vec::from_iter(parts.iter().map(|part| &symbols[part.clone()]));
            let found = parts.iter().zip(other.maximal_matches(&strings, min_len)?);
            let ranges = found.flat_map(|(part, matches)| {
                let offset = first + part.start;
                matches.into_iter().map(move |it| offset + it.range.start..offset + it.range.end)
            });
            Ok(merged(ranges.collect()))
        };
        tasks::try_concat((0..len.saturating_sub(overlap)).step_by(step), in_share).map(merged)
    }

    /// Like [`duplicates`](Self::duplicates), but the `shared` ranges count too. They are what
    /// [`shared_with`](Self::shared_with) gave for any other indexes, in any order.
    ///
    /// # Errors
    /// As for [`duplicates`](Self::duplicates), or if a range does not lie within one record.
    pub fn duplicates_with(
        &self,
        min_len: usize,
        keep_first: bool,
        shared: Vec<Range<usize>>,
    ) -> Result<impl Iterator<Item = Result<Hit, Error>> + use<'_>, Error> {
        for range in &shared {
            Error::check_range(range, self.records().forward_len())?;
            self.records().place(range.start, range.len())?;
        }
        let mut own = self.duplicate_windows(min_len, keep_first)?.peekable();
        let mut shared = merged(shared).into_iter().peekable();
        self.spans(iter::from_fn(move || {
            let next_own = own.peek().map_or(usize::MAX, |it| it.as_ref().map_or(0, |it| it.start));
            shared.next_if(|range| range.start < next_own).map(Ok).or_else(|| own.next())
        }))
    }
}

/// `ranges` in order, and joined where they overlap or touch.
fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    // The stable sort takes linear time on two sorted runs.
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, last| {
        let is_joined = next.start <= last.end;
        if is_joined {
            last.end = last.end.max(next.end);
        }
        is_joined
    });
    ranges
}
