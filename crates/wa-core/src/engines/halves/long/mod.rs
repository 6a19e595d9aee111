//! Substrings of 255 symbols or more.
//!
//! 1. Find the last anchor, at or before the substring, whose repeat reaches the substring's end.
//!    Without one the substring is unique.
//! 2. Among the prefixes of that repeat that are repeats, find the shortest that reaches the end.
//! 3. Every occurrence of the substring continues to the left as it does here, up to the anchor.
//!    So its locus is that repeat's node, shifted.

mod batch;
mod lookback;
mod query;

use irreducible_lcp::{Anchors, MaximalRepeats};
use succinct_bits::{Array, Buffer, Sizes, Word, stored};
use tree_ancestors::{HeavyPaths, WeightedPaths};

pub(in crate::engines) use self::batch::AnchorCounts;
pub(super) use self::batch::LongRoom;
use self::lookback::Lookback;

/// The most words that one anchor was seen to take while the long half is built.
pub(in crate::engines) const WORDS_PER_ANCHOR: usize = 16;

#[derive(Clone, Debug)]
pub(in crate::engines) struct Long<W, S> {
    anchors: Lookback<W, S>,
    /// The repeats' forest, with their depths as weights.
    repeats: WeightedPaths<W, S>,
    /// The first rank and the number of ranks of the repeat in each slot.
    repeat_ranks: Array<[W; 2]>,
}

impl<W: Word, S: Sizes> Long<W, S> {
    /// Builds one part after another, and frees what each has used: a text can have `n` anchors.
    pub(in crate::engines) fn new(repeats: MaximalRepeats<W>, anchors: Anchors<W>) -> Self {
        let (forest, depths, ranks) = repeats.into_parts();
        let groups = Lookback::groups(&anchors);
        let layout = HeavyPaths::new(&forest);
        drop(forest);
        let repeats = WeightedPaths::with_directories(&layout, &depths, |_| None)
            .expect("a repeat is longer than its parent");
        drop(depths);
        let repeat_ranks = Buffer::from_fn(layout.len(), |slot| {
            let [start, end] = ranks[layout.node(slot)];
            [start, W::new(end.get() - start.get())]
        });
        drop(ranks);
        let slots = Buffer::from_fn(layout.len(), |repeat| {
            W::new(layout.slot(repeat).expect("a repeat has a slot"))
        });
        drop(layout);
        let anchors = Lookback::new(&anchors, groups, &slots);
        Self { anchors, repeats, repeat_ranks: repeat_ranks.into() }
    }

    /// For a lone query: asks for what step 1 reads, by a `guess` at the number of anchors.
    #[inline(always)]
    pub(in crate::engines) fn prefetch_anchors(&self, guess: usize) {
        let search = Lookback::<W, S>::search(guess.wrapping_add(8), 1);
        self.anchors.prefetch_minima(&search);
        self.anchors.prefetch_lines(&search, 7);
    }
}

stored!(Long<W: Word, S: Sizes> {
    anchors: "anchors",
    repeats: "repeats",
    repeat_ranks: "repeats.ranks",
});
