//! The queries that go through the steps together, and what the steps tell each other.

use std::ops::Range;

use succinct_bits::{Sizes, Vectors, Word};

use super::list::List;
use crate::engines::answer::Answer;
use crate::engines::engine::Locus;

/// What a search came to, in a form that takes no branch.
#[derive(Clone, Copy)]
pub(in crate::engines) struct Candidate<T> {
    pub(in crate::engines) value: T,
    /// If not, `value` means nothing.
    pub(in crate::engines) is_found: bool,
}

impl<T> Candidate<T> {
    #[inline(always)]
    pub(super) fn or(self, otherwise: T) -> T {
        if self.is_found { self.value } else { otherwise }
    }
}

/// The two sides of a rank, as indices and as parameters.
pub(in crate::engines) const LEFT: usize = 0;
pub(in crate::engines) const RIGHT: usize = 1;

/// Of the lanes in `mask`, the one that a search towards `side` meets first.
#[inline(always)]
pub(in crate::engines) fn nearest(mask: u64, side: usize) -> usize {
    (if side == LEFT { (mask | 1).ilog2() } else { mask.trailing_zeros() }) as usize
}

/// What an engine knows of the suffix at a position.
#[derive(Clone, Copy)]
pub(in crate::engines) struct Suffix {
    pub(in crate::engines) rank: usize,
    /// Its prefixes of a greater length occur once. Shorter ones may, too.
    pub(in crate::engines) longest_repeat: usize,
}

/// What must be right of an interval.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::engines) enum Wanted {
    Ranks,
    /// Only their number. Then the suffix of a query that is unique or long may have any rank.
    Count,
}

/// Up to `N` queries, by their *places* in the round.
pub(in crate::engines) struct Round<'a, W, const N: usize> {
    /// They go on into the later rounds.
    pub(in crate::engines) ranges: &'a [Range<usize>],
    pub(in crate::engines) wanted: Wanted,
    /// One more than the text's length.
    rank_count: usize,
    /// The greatest length that goes to the cuts first.
    shortest: usize,
    ranks: [W; N],
    lens: [W; N],
}

/// The queries that are not known to be unique, by the steps that they need.
pub(in crate::engines) struct Open<const N: usize>(pub(super) [List<N>; 3]);

impl<const N: usize> Open<N> {
    pub(super) const EMPTY: Self = Self([List::EMPTY; 3]);
}

impl<'a, W: Word, const N: usize> Round<'a, W, N> {
    #[inline(always)]
    pub(super) fn new(
        ranges: &'a [Range<usize>],
        wanted: Wanted,
        rank_count: usize,
        shortest: usize,
    ) -> Self {
        Self { ranges, wanted, rank_count, shortest, ranks: [W::new(0); N], lens: [W::new(0); N] }
    }

    /// Whether `range` lies within the text and is not empty.
    #[inline(always)]
    pub(in crate::engines) fn is_proper(&self, range: &Range<usize>) -> bool {
        range.start < range.end && range.end < self.rank_count
    }

    /// The answer for a range that is not proper: the root, or none if it is no range of the text.
    #[inline(always)]
    pub(in crate::engines) fn root<A: Answer>(&self, range: &Range<usize>) -> Option<A> {
        std::hint::cold_path();
        (range.start == range.end && range.end < self.rank_count)
            .then(|| A::from_locus(Locus { ranks: 0..self.rank_count, depth: 0 }))
    }

    /// Gives the leaf of a proper `range`, and lists its `place` if it may have another locus.
    #[inline(always)]
    pub(in crate::engines) fn enter<S: Sizes, A: Answer>(
        &mut self,
        Open(open): &mut Open<N>,
        place: usize,
        range: &Range<usize>,
        suffix: Suffix,
    ) -> Option<A> {
        let rank = Some(suffix.rank).filter(|&rank| rank < self.rank_count)?;
        let len = range.end - range.start;
        (self.ranks[place], self.lens[place]) = (W::new(rank), W::new(len));
        let kind = usize::from(len > self.shortest) + usize::from(len > S::CAP.into());
        let is_open = len <= suffix.longest_repeat;
        if const { N > 1 } {
            open[kind].push_if(is_open, place);
        } else if is_open {
            // Fixed indices keep the lists in registers.
            (0..3).for_each(|list| open[list].push_if(list == kind, place));
        }
        Some(A::from_locus(Locus { ranks: rank..rank + 1, depth: self.leaf_depth(range.start) }))
    }

    #[inline(always)]
    pub(super) fn leaf_depth(&self, start: usize) -> usize {
        self.rank_count.wrapping_sub(start)
    }

    #[inline(always)]
    pub(in crate::engines) fn rank(&self, place: usize) -> usize {
        self.ranks[place].get()
    }

    #[inline(always)]
    pub(super) fn len(&self, place: usize) -> usize {
        self.lens[place].get()
    }

    /// Makes a query ask for `len` symbols instead, which must have the same locus.
    #[inline(always)]
    pub(super) fn set_len(&mut self, place: usize, len: usize) {
        self.lens[place] = W::new(len);
    }

    /// Where a query starts, for a prefetch.
    #[inline(always)]
    pub(super) fn start(&self, place: usize) -> usize {
        self.ranges.get(place).map_or(0, |range| range.start)
    }

    #[inline(always)]
    pub(in crate::engines) fn range(&self, place: usize) -> Option<Range<usize>> {
        let start = self.ranges.get(place)?.start;
        Some(start..start.wrapping_add(self.len(place)))
    }

    /// The rank and the length of a short query.
    #[inline(always)]
    pub(super) fn short(&self, place: usize) -> (usize, u8) {
        (self.rank(place), self.len(place) as u8)
    }

    /// Keeps an interval's end within the ranks.
    #[inline(always)]
    pub(super) fn clamped(&self, end: usize) -> usize {
        end.min(self.rank_count)
    }

    /// Whether `ranks` can be an interval. Callers rely on that even if the arrays are damaged.
    #[inline(always)]
    pub(in crate::engines) fn is_sound(&self, ranks: &Range<usize>) -> bool {
        (ranks.start < ranks.end) & (ranks.end <= self.rank_count)
    }

    /// Puts a finished answer in `out`.
    #[inline(always)]
    pub(in crate::engines) fn put<A: Answer>(
        &self,
        out: &mut [A],
        place: usize,
        locus: Locus,
    ) -> Option<()> {
        put_draft(out, place, self.is_sound(&locus.ranks).then_some(locus)?)
    }
}

/// Puts an answer in `out` that a later step may have to correct.
#[inline(always)]
pub(in crate::engines) fn put_draft<A: Answer>(
    out: &mut [A],
    place: usize,
    locus: Locus,
) -> Option<()> {
    *out.get_mut(place)? = A::from_locus(locus);
    Some(())
}

/// Takes a step. For a round of many it gets a function, and so the registers, to itself.
#[inline(always)]
pub(in crate::engines) fn staged<const N: usize, R>(
    v: impl Vectors,
    step: impl FnOnce() -> R,
) -> R {
    if const { N == 1 } { step() } else { v.outlined(step) }
}

/// [`staged`], where `N` is the size of the round.
macro_rules! stage {
    ($v:ident, $step:expr) => {
        $crate::engines::halves::staged::<N, _>(
            $v,
            #[inline(always)]
            || $step,
        )
    };
}

pub(in crate::engines) use stage;
