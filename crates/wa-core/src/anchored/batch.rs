//! Many queries at once. Each stage asks for the memory that the next will read, so that the cache
//! misses of different queries overlap.

use std::ops::Range;

use succinct_bits::{Sizes, Vectors, Word};

use super::long::{Anchor, Lead, Prefix};
use super::{AnchoredEngine, Answer};
use crate::Error;

/// Queries that go through the stages together.
const ROUND: usize = 256;
/// How far the first stage looks ahead.
const AHEAD: usize = 32;

/// A query that the stages so far have not settled.
#[derive(Clone, Copy, Default)]
struct Open {
    index: usize,
    start: usize,
    len: usize,
    rank: usize,
}

/// A list that takes an item or not without a branch, which would often be mispredicted.
struct List<T> {
    items: [T; ROUND],
    len: usize,
}

impl<T: Copy> List<T> {
    fn new(blank: T) -> Self {
        Self { items: [blank; ROUND], len: 0 }
    }

    #[inline(always)]
    fn push_if(&mut self, wanted: bool, item: T) {
        self.items[self.len % ROUND] = item;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    fn take(&mut self) -> &[T] {
        &self.items[..std::mem::take(&mut self.len)]
    }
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
        let (mut short, mut long) = (List::new(Open::default()), List::new(Open::default()));
        for (round, out) in out.chunks_mut(ROUND).enumerate() {
            let ranges = &ranges[round * ROUND..];
            for (index, (range, answer)) in ranges.iter().zip(&mut *out).enumerate() {
                if let Some(ahead) = ranges.get(index + AHEAD) {
                    self.positions.prefetch(ahead.start);
                }
                if range.is_empty() || range.end >= self.positions.len() {
                    *answer = A::from_locus(self.root_or_error(range.clone())?);
                    continue;
                }
                let (start, len) = (range.start, range.end - range.start);
                let position = self.positions[start];
                let (rank, open) = (position.rank(), !position.is_surely_unique(len));
                *answer = A::from_locus(
                    self.checked(self.leaf(start, rank)).ok_or_else(Error::inconsistent)?,
                );
                if len <= S::CAP.into() {
                    self.short.prefetch(rank * usize::from(open));
                    short.push_if(open, Open { index, start, len, rank });
                } else {
                    self.long.prefetch_marks(start * usize::from(open));
                    long.push_if(open, Open { index, start, len, rank });
                }
            }
            self.short_stages(v, short.take(), &mut long, out).ok_or_else(Error::inconsistent)?;
            if long.len > 0 {
                self.long_stages(v, long.take(), out).ok_or_else(Error::inconsistent)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn short_stages<A: Answer, V: Vectors>(
        &self,
        v: V,
        queries: &[Open],
        long: &mut List<Open>,
        out: &mut [A],
    ) -> Option<()> {
        for query in queries {
            self.short.prefetch_ends(self.short.around(v, query.rank, query.len as u8)?);
        }
        for &query in queries {
            let len = query.len as u8;
            let mut locus =
                self.short.finish(v, query.rank, len, self.short.around(v, query.rank, len)?)?;
            if A::WITH_DEPTH && !self.add_depth(v, query.start, len, &mut locus)? {
                self.long.prefetch_marks(query.start);
                long.push_if(true, Open { len: S::CAP.into(), ..query });
            }
            out[query.index] = A::from_locus(self.checked(locus)?);
        }
        Some(())
    }

    #[inline(always)]
    fn long_stages<A: Answer, V: Vectors>(
        &self,
        v: V,
        queries: &[Open],
        out: &mut [A],
    ) -> Option<()> {
        let tail = |query: &Open| self.long.text_len().wrapping_sub(query.start + query.len);
        let mut counts = [0; ROUND];
        for (query, count) in queries.iter().zip(&mut counts) {
            *count = self.long.anchors_up_to(query.start)?;
        }
        let mut leads = [Lead::Unique; ROUND];
        for ((query, &count), lead) in queries.iter().zip(&counts).zip(&mut leads) {
            *lead = self.long.lead(v, count, tail(query))?;
        }
        let mut anchors = List::new((0, Anchor::default()));
        for (at, (query, &lead)) in queries.iter().zip(&leads).enumerate() {
            if let Some(anchor) = self.long.anchor(v, lead, tail(query))? {
                anchors.push_if(true, (at, anchor));
            }
        }
        let mut prefixes = List::new((0, Prefix::default()));
        for &(at, anchor) in anchors.take() {
            prefixes.push_if(true, (at, self.long.prefix(v, anchor)?));
        }
        for &(at, prefix) in prefixes.take() {
            let query = queries[at];
            out[query.index] =
                A::from_locus(self.checked(self.long.shifted(prefix, query.len, query.rank)?)?);
        }
        Some(())
    }
}
