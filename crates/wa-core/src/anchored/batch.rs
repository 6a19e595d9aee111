//! Many queries at once, as a pipeline. Each stage asks for the memory that the next will read, so
//! that the cache misses of different queries overlap with each other and with the work.

use std::ops::Range;

use succinct_bits::{Sizes, Vectors, Word};

use super::long::{Anchor, Lead, Prefix};
use super::short::Ends;
use super::{AnchoredEngine, Answer};
use crate::{Engine, Error};

/// Queries that enter the pipeline at each tick.
const TICK: usize = 64;
/// The ticks that a query can take.
const STAGES: usize = 10;
/// Up to four stages feed one list.
const ROOM: usize = 4 * TICK;

/// The queries that wait for one stage, each with what is known of it.
///
/// It takes a query or not without a branch, which would often be mispredicted.
struct List<T> {
    items: [(Open, T); ROOM],
    len: usize,
}

#[derive(Clone, Copy, Default)]
struct Open {
    /// The query's place in the batch.
    index: usize,
    rank: usize,
    len: usize,
}

impl<T: Copy + Default> Default for List<T> {
    fn default() -> Self {
        Self { items: [Default::default(); ROOM], len: 0 }
    }
}

/// Fills a [`List`]. It is apart from it so that its length can stay in a register.
struct Filler<'a, T> {
    list: &'a mut List<T>,
    len: usize,
}

impl<T> List<T> {
    #[inline(always)]
    fn fill(&mut self) -> Filler<'_, T> {
        Filler { len: self.len, list: self }
    }

    #[inline(always)]
    fn take(&mut self) -> &[(Open, T)] {
        &self.items[..std::mem::take(&mut self.len)]
    }
}

impl<T> Filler<'_, T> {
    #[inline(always)]
    fn push_if(&mut self, wanted: bool, query: Open, known: T) {
        self.list.items[self.len % ROOM] = (query, known);
        self.len += usize::from(wanted);
    }
}

impl<T> Drop for Filler<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.list.len = self.len;
    }
}

/// What waits for each stage, in the order of the stages.
#[derive(Default)]
struct Lists {
    line: List<()>,
    group: List<Ends>,
    end_lines: List<Ends>,
    depths: List<()>,
    marks: List<()>,
    tails: List<usize>,
    anchors: List<Lead>,
    repeats: List<Anchor>,
    shifts: List<Prefix>,
}

impl<W: Word, S: Sizes> AnchoredEngine<W, S> {
    #[inline(always)]
    pub(super) fn batch<A: Answer, V: Vectors>(
        &self,
        v: V,
        ranges: &[Range<usize>],
        out: &mut [A],
    ) -> Result<(), Error> {
        Error::check_batch(ranges.len(), out.len())?;
        let lists = &mut Lists::default();
        let entering =
            |tick: usize| ranges.len().min(tick * TICK)..ranges.len().min((tick + 1) * TICK);
        for tick in 0..ranges.len().div_ceil(TICK) + STAGES {
            // The last stage goes first, so that each finds what was asked for a whole tick ago.
            let long = v.outlined(
                #[inline(always)]
                || self.long_stages(v, ranges, lists, out),
            );
            let short = v.outlined(
                #[inline(always)]
                || self.short_stages(v, ranges, lists, out),
            );
            v.outlined(
                #[inline(always)]
                || self.first_stage(entering(tick), ranges, lists, out),
            )?;
            let done = &out[tick.checked_sub(STAGES).map_or(0..0, entering)];
            let sound =
                done.iter().fold(true, |sound, answer| sound & self.is_sound(answer.ranks()));
            if short.and(long).is_none() || !sound {
                return Err(Error::inconsistent());
            }
        }
        Ok(())
    }

    /// Answers every query with its leaf, and lists those that may have another locus.
    #[inline(always)]
    fn first_stage<A: Answer>(
        &self,
        entering: Range<usize>,
        ranges: &[Range<usize>],
        lists: &mut Lists,
        out: &mut [A],
    ) -> Result<(), Error> {
        let (mut short, mut long) = (lists.line.fill(), lists.marks.fill());
        let queries = ranges[entering.clone()].iter().zip(&mut out[entering.clone()]);
        for (index, (range, answer)) in entering.zip(queries) {
            if let Some(ahead) = ranges.get(index + TICK) {
                self.positions.prefetch(ahead.start);
            }
            if range.is_empty() || range.end >= self.positions.len() {
                *answer = A::from_locus(self.root_or_error(range.clone())?);
                continue;
            }
            let (start, len) = (range.start, range.end - range.start);
            let position = self.positions[start];
            let (rank, open) = (position.rank(), !position.is_surely_unique(len));
            *answer = A::from_locus(self.leaf(start, rank));
            if len <= S::CAP.into() {
                self.short.prefetch_line(rank * usize::from(open));
                short.push_if(open, Open { index, rank, len }, ());
            } else {
                self.long.prefetch_marks(start * usize::from(open));
                long.push_if(open, Open { index, rank, len }, ());
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn short_stages<A: Answer, V: Vectors>(
        &self,
        v: V,
        ranges: &[Range<usize>],
        lists: &mut Lists,
        out: &mut [A],
    ) -> Option<()> {
        let mut deep = lists.marks.fill();
        for &(query, ()) in lists.depths.take() {
            let start = ranges[query.index].start;
            let open = !self.add_depth(v, start, query.len as u8, out[query.index].as_locus()?)?;
            self.long.prefetch_marks(start * usize::from(open));
            deep.push_if(open, Open { len: S::CAP.into(), ..query }, ());
        }

        let mut depths = lists.depths.fill();
        let mut note = |query: Open, ends: Ends| {
            out[query.index] = A::from_locus(ends.locus());
            if A::WITH_DEPTH {
                depths.push_if(ends.are_exact(), query, ());
            }
            !ends.are_exact()
        };
        for &(query, ends) in lists.end_lines.take() {
            note(query, self.short.in_end_lines(v, query.len as u8, ends)?);
        }

        let mut next = lists.end_lines.fill();
        for &(query, ends) in lists.group.take() {
            let ends = self.short.in_group(v, query.rank, query.len as u8, ends)?;
            let open = note(query, ends);
            self.short.prefetch_end_lines(&ends, open | (A::WITH_DEPTH && ends.locus().depth == 0));
            next.push_if(open, query, ends);
        }

        let mut next = lists.group.fill();
        for &(query, ()) in lists.line.take() {
            let ends = self.short.in_line(v, query.rank, query.len as u8)?;
            let open = note(query, ends);
            self.short.prefetch_group(query.rank * usize::from(open), query.len as u8);
            next.push_if(open, query, ends);
        }
        Some(())
    }

    #[inline(always)]
    fn long_stages<A: Answer, V: Vectors>(
        &self,
        v: V,
        ranges: &[Range<usize>],
        lists: &mut Lists,
        out: &mut [A],
    ) -> Option<()> {
        let tail =
            |query: Open| self.text_len().wrapping_sub(ranges[query.index].start + query.len);
        for &(query, prefix) in lists.shifts.take() {
            out[query.index] = A::from_locus(self.long.shifted(prefix, query.len, query.rank)?);
        }

        let mut next = lists.shifts.fill();
        for &(query, anchor) in lists.repeats.take() {
            next.push_if(true, query, self.long.prefix(v, anchor)?);
        }

        let mut next = lists.repeats.fill();
        for &(query, lead) in lists.anchors.take() {
            next.push_if(true, query, self.long.anchor(v, lead, tail(query))??);
        }

        let mut next = lists.anchors.fill();
        for &(query, count) in lists.tails.take() {
            let lead = self.long.lead(v, count, tail(query))?;
            next.push_if(!matches!(lead, Lead::Unique), query, lead);
        }

        let mut next = lists.tails.fill();
        for &(query, ()) in lists.marks.take() {
            next.push_if(true, query, self.long.anchors_up_to(ranges[query.index].start)?);
        }
        Some(())
    }
}
