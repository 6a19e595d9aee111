//! The long half's three steps, each for one query. `batch` takes them for a round of queries.

use succinct_bits::{Sizes, Vectors, Word};

use super::Long;
use super::lookback::{Anchor, Search};
use crate::engines::engine::Locus;
use crate::engines::halves::round::Candidate;

/// A repeat that starts at an anchor and reaches the substring's end.
#[derive(Clone, Copy, Default)]
pub(super) struct Cover<W> {
    anchor_rank: W,
    /// Its slot in the repeats' forest.
    pub(super) repeat: W,
    /// How far it runs past that end.
    excess: W,
}

impl<W: Word, S: Sizes> Long<W, S> {
    /// Step 1: the repeat of the last anchor, in the line that `search` has come to, that reaches
    /// the substring's end.
    ///
    /// The search begins in the line of the last anchor up to the substring. If that has none, one
    /// earlier line is tried, which the minima name. If that has none either, the substring is unique.
    #[inline(always)]
    pub(super) fn longest_cover<V: Vectors>(
        &self,
        v: V,
        search: Search<W>,
    ) -> Option<Candidate<Cover<W>>> {
        let Candidate { value: anchor, is_found } = self.anchors.in_line(v, search)?;
        let Anchor { rank: anchor_rank, repeat, excess } = anchor;
        Some(Candidate { value: Cover { anchor_rank, repeat, excess }, is_found })
    }

    /// Step 2: the shortest prefix of that repeat that is a repeat too, and still reaches the end.
    #[inline(always)]
    pub(super) fn shortest_cover<V: Vectors>(&self, v: V, longest: Cover<W>) -> Option<Cover<W>> {
        let depth = self.repeats.weight(longest.repeat.get())?.get();
        let needed = depth.checked_sub(longest.excess.get())?;
        let repeat = self.repeats.crossing(v, longest.repeat.get(), W::new(needed))?.below?;
        let excess = W::new(self.repeats.weight(repeat)?.get().checked_sub(needed)?);
        Some(Cover { repeat: W::saturating(repeat), excess, ..longest })
    }

    /// Step 3: that repeat's node, shifted to the substring of `len` symbols. Without the
    /// substring's `rank`, only the number of ranks is right.
    #[inline(always)]
    pub(super) fn shifted(
        &self,
        cover: Cover<W>,
        len: usize,
        rank: Option<usize>,
    ) -> Option<Locus> {
        let [first, count] = self.repeat_ranks.at(cover.repeat.get())?.map(W::get);
        let offset = cover.anchor_rank.get().wrapping_sub(first);
        let start = rank.map_or(first, |rank| rank.wrapping_sub(offset));
        Some(Locus {
            ranks: start..start.wrapping_add(count),
            depth: len.wrapping_add(cover.excess.get()),
        })
    }
}
