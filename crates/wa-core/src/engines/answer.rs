//! The two forms of an answer, so that one query code gives either.

use std::ops::Range;

use super::engine::Locus;

/// What a query returns: an interval alone, or a whole locus.
pub(super) trait Answer: Default {
    const WITH_DEPTH: bool;

    fn from_locus(locus: Locus) -> Self;

    /// The depth is 0 if there is none.
    fn to_locus(&self) -> Locus;

    fn ranks_mut(&mut self) -> &mut Range<usize>;
}

impl Answer for Range<usize> {
    const WITH_DEPTH: bool = false;

    #[inline(always)]
    fn from_locus(locus: Locus) -> Self {
        locus.ranks
    }

    #[inline(always)]
    fn to_locus(&self) -> Locus {
        Locus { ranks: self.clone(), depth: 0 }
    }

    #[inline(always)]
    fn ranks_mut(&mut self) -> &mut Range<usize> {
        self
    }
}

impl Answer for Locus {
    const WITH_DEPTH: bool = true;

    #[inline(always)]
    fn from_locus(locus: Locus) -> Self {
        locus
    }

    #[inline(always)]
    fn to_locus(&self) -> Locus {
        self.clone()
    }

    #[inline(always)]
    fn ranks_mut(&mut self) -> &mut Range<usize> {
        &mut self.ranks
    }
}
