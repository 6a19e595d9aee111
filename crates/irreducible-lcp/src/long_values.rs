//! The part of an LCP array that long maximal repeats depend on.

use succinct_bits::{Word, steps};

/// Keeps, from a stretch of an LCP array, only what [`MaximalRepeats`](crate::MaximalRepeats) needs.
///
/// A *block* is a maximal run of values that reach the least depth. It holds a maximal repeat only
/// if one of its values is irreducible; other blocks are dropped as they end. So the whole LCP
/// array never has to exist, and stretches can be collected on different threads.
#[derive(Clone, Debug)]
pub struct LongValues<W> {
    min_depth: usize,
    next_rank: usize,
    /// The values of the blocks, one after another.
    values: Vec<W>,
    irreducible: Vec<bool>,
    /// The first rank of each finished block, and where it ends in `values`.
    blocks: Vec<(usize, usize)>,
    /// How many values the open block has.
    open: usize,
    /// Whether the open block must be kept. The first one must: it may have begun earlier.
    keep: bool,
}

impl<W: Word> LongValues<W> {
    /// Starts a stretch at `first_rank`, for repeats of `min_depth` or more symbols, and at least one.
    pub fn new(min_depth: usize, first_rank: usize) -> Self {
        Self {
            min_depth: min_depth.max(1),
            next_rank: first_rank,
            values: Vec::new(),
            irreducible: Vec::new(),
            blocks: Vec::new(),
            open: 0,
            keep: true,
        }
    }

    /// Takes the LCP value of the next rank.
    #[inline(always)]
    pub fn push(&mut self, value: W, irreducible: bool) {
        if value.get() >= self.min_depth {
            self.values.push(value);
            self.irreducible.push(irreducible);
            self.open += 1;
            self.keep |= irreducible;
        } else if self.open > 0 {
            self.close_block();
        }
        self.next_rank += 1;
    }

    /// How many values are kept so far. There will be about as many [`Anchors`](crate::Anchors).
    pub fn kept(&self) -> usize {
        self.values.len()
    }

    fn close_block(&mut self) {
        if self.keep {
            self.blocks.push((self.next_rank - self.open, self.values.len()));
        } else {
            self.values.truncate(self.values.len() - self.open);
            self.irreducible.truncate(self.values.len());
        }
        (self.open, self.keep) = (0, false);
    }

    /// Calls `visit` with the rank, value and irreducibility of all that is kept, in order. That includes
    /// a block that has not ended, since it may go on in the next stretch.
    pub fn for_each_kept(&self, mut visit: impl FnMut(usize, usize, bool)) {
        steps::add(self.values.len());
        let (open, mut start) = ((self.next_rank - self.open, self.values.len()), 0);
        for &(first_rank, end) in self.blocks.iter().chain([&open]) {
            for (rank, index) in (first_rank..).zip(start..end) {
                visit(rank, self.values[index].get(), self.irreducible[index]);
            }
            start = end;
        }
    }
}
