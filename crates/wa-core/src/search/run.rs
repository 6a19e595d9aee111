//! The one value between what is sought and the answers.

use std::ops::Range;

/// Some occurrences of one query in one shard, all with the same number of mismatches.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) query: usize,
    pub(super) shard: u32,
    pub(super) mismatches: u32,
    pub(super) places: Places,
}

/// Where they are.
#[derive(Clone, Debug)]
pub(super) enum Places {
    Ranks(Range<usize>),
    Position(usize),
}

impl Run {
    #[inline]
    pub(super) fn exact(query: usize, shard: usize, ranks: Range<usize>) -> Self {
        Self { query, shard: shard as u32, mismatches: 0, places: Places::Ranks(ranks) }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        if let Places::Ranks(ranks) = &self.places { ranks.len() } else { 1 }
    }

    /// Its ranks, of which it has none if it is a position.
    #[inline]
    pub(super) fn ranks(&self) -> Range<usize> {
        if let Places::Ranks(ranks) = &self.places { ranks.clone() } else { 0..0 }
    }

    /// Its occurrence at `position`.
    #[inline]
    pub(super) fn at(&self, position: usize) -> Self {
        Self { places: Places::Position(position), ..*self }
    }
}
