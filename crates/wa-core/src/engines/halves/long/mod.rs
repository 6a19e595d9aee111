//! Substrings of 255 symbols or more.
//!
//! 1. Find the last anchor, at or before the substring, whose repeat reaches the substring's end.
//!    Without one the substring is unique.
//! 2. Among the prefixes of that repeat that are repeats, find the shortest that reaches the end.
//! 3. Every occurrence of the substring continues to the left as it does here, up to the anchor.
//!    So its locus is that repeat's node, shifted.

mod lookback;
mod query;

use irreducible_lcp::{Anchors, MaximalRepeats};
use succinct_bits::{Array, Buffer, Sizes, Vectors, Word, stored};
use tree_ancestors::{HeavyPaths, WeightedPaths};

use self::lookback::{Anchor, Lookback, Slot};
pub(super) use self::query::LongRoom;
use crate::engines::engine::Locus;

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

/// A repeat that starts at an anchor and reaches the substring's end.
#[derive(Clone, Copy, Default)]
struct Shift<W> {
    anchor_rank: W,
    repeat: W,
    /// How far it runs past that end.
    excess: W,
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

    /// The repeat of the `anchor` that step 1 has found.
    #[inline(always)]
    fn longest_repeat(&self, anchor: Slot, end: usize) -> Option<Shift<W>> {
        let Anchor { end: reach, rank, repeat } = self.anchors.anchor(anchor)?;
        Some(Shift { anchor_rank: rank, repeat, excess: W::saturating(reach.wrapping_sub(end)) })
    }

    #[inline(always)]
    fn prefetch_prefixes(&self, longest: &Shift<W>) {
        self.repeats.prefetch(longest.repeat.get());
    }

    /// Step 2.
    #[inline(always)]
    fn shortest_prefix<V: Vectors>(&self, v: V, longest: Shift<W>) -> Option<Shift<W>> {
        let needed =
            self.repeats.weight(longest.repeat.get())?.get().checked_sub(longest.excess.get())?;
        let repeat = self.repeats.crossing(v, longest.repeat.get(), W::new(needed))?.below?;
        let excess = W::new(self.repeats.weight(repeat)?.get().checked_sub(needed)?);
        Some(Shift { repeat: W::saturating(repeat), excess, ..longest })
    }

    /// For step 3, on the repeat that lies `back` slots before this one.
    #[inline(always)]
    fn prefetch_ranks(&self, shift: &Shift<W>, back: usize) {
        self.repeat_ranks.prefetch(shift.repeat.get().wrapping_sub(back));
    }

    /// Step 3. Without the substring's `rank`, only the number of ranks is right.
    #[inline(always)]
    fn shifted(&self, prefix: Shift<W>, len: usize, rank: Option<usize>) -> Option<Locus> {
        let [first, count] = self.repeat_ranks.at(prefix.repeat.get())?.map(W::get);
        let offset = prefix.anchor_rank.get().wrapping_sub(first);
        let start = rank.map_or(first, |rank| rank.wrapping_sub(offset));
        Some(Locus {
            ranks: start..start.wrapping_add(count),
            depth: len.wrapping_add(prefix.excess.get()),
        })
    }
}

stored!(Long<W: Word, S: Sizes> {
    anchors: "anchors",
    repeats: "repeats",
    repeat_ranks: "repeats.ranks",
});
