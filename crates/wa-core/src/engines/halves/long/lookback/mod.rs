//! The anchors, searched from right to left for the first whose repeat reaches some position.
//!
//! A *line* holds five whole anchors, so the line that ends a search also holds its result. With
//! 32-bit words it is one cache line.
//!
//! Above the lines are the least key of each line and of each *block* of 16 lines, which are small
//! enough to stay in the cache. One compare of each looks back over a *group* of 16 blocks. Beyond
//! that, a weighted-ancestor query names the group.

mod groups;
mod minima;

use irreducible_lcp::Anchors;
use succinct_bits::{Array, Buffer, Sizes, Vectors, Word, low_bits, steps, stored};

use self::groups::Groups;
use self::minima::{Minima, WINDOW};
use crate::engines::halves::round::Candidate;

/// An anchor's key is its end, [`inverted`]. So it grows away from the roots of the anchors' forest,
/// as a weight must.
#[derive(Clone, Debug)]
pub(super) struct Lookback<W, S> {
    /// Each line has its anchors' keys, then their ranks, then their repeats. Line 0 has no anchors.
    words: Array<W>,
    lines: Minima<W, S>,
    blocks: Minima<W, S>,
    groups: Groups<W, S>,
}

/// A search between its steps.
#[derive(Clone, Copy, Default)]
pub(super) struct Search<W> {
    /// The last line in question.
    line: W,
    /// The keys below this are those that reach.
    bound: W,
    /// Which anchors of that line are in question.
    lanes: u32,
}

/// What a search finds out about an anchor.
pub(super) struct Anchor<W> {
    pub(super) rank: W,
    pub(super) repeat: W,
    /// How far its repeat runs past the end that was asked for.
    pub(super) excess: W,
}

/// Turns the order of positions around. It is its own inverse.
#[inline(always)]
fn inverted<W: Word>(position: usize) -> usize {
    W::NONE.get().wrapping_sub(position)
}

fn key<W: Word>(anchors: &Anchors<W>, anchor: usize) -> W {
    W::new(inverted::<W>(anchors.ends()[anchor].get()))
}

impl<W: Word, S: Sizes> Lookback<W, S> {
    /// As many as fit, unless the sizes are shrunk to a smaller cap.
    const PER_LINE: usize = if S::CAP < 5 { S::CAP as usize } else { 5 };
    const STRIDE: usize = if Self::PER_LINE == 5 { WINDOW } else { 3 * Self::PER_LINE };
    const GROUP: usize = Self::PER_LINE * S::LANES * S::LANES;

    /// The part that takes the most memory to build, apart from the others.
    pub(super) fn groups(anchors: &Anchors<W>) -> Groups<W, S> {
        Groups::new(anchors, |anchor| key(anchors, anchor), Self::GROUP)
    }

    /// `names` has the number by which [`in_line`](Self::in_line) will call each repeat.
    pub(super) fn new(anchors: &Anchors<W>, groups: Groups<W, S>, names: &[W]) -> Self {
        let (words, lines) = Self::fill_lines(anchors, names);
        let blocks = Minima::above(&lines);
        Self { words: words.into(), lines: Minima::new(&lines), blocks, groups }
    }

    /// The words, and the least key of each line from line 1 on.
    fn fill_lines(anchors: &Anchors<W>, names: &[W]) -> (Buffer<W>, Vec<W>) {
        steps::add(anchors.len());
        let count = anchors.len().div_ceil(Self::PER_LINE);
        let mut words = Buffer::zeroed((1 + count) * Self::STRIDE + WINDOW);
        let (empty, lines) = words.split_at_mut(Self::STRIDE);
        empty.fill(W::NONE);
        let least = lines.chunks_mut(Self::STRIDE).take(count).enumerate().map(|(number, line)| {
            let mut least = W::NONE;
            for (lane, anchor) in (0..Self::PER_LINE).zip(number * Self::PER_LINE..anchors.len()) {
                line[lane] = key(anchors, anchor);
                line[Self::PER_LINE + lane] = W::new(anchors.rank(anchor));
                line[2 * Self::PER_LINE + lane] = names[anchors.repeat(anchor)];
                least = least.min(line[lane]);
            }
            least
        });
        let least = least.collect();
        (words, least)
    }

    /// Begins a search for the last of the first `count` anchors that ends at `end` or later.
    #[inline(always)]
    pub(super) fn search(count: usize, end: usize) -> Search<W> {
        let last = count.wrapping_add(Self::PER_LINE - 1);
        let (line, lane) = (last / Self::PER_LINE, last % Self::PER_LINE);
        let bound = W::saturating(inverted::<W>(end - 1));
        Search { line: W::saturating(line), bound, lanes: (2 << lane) - 1 }
    }

    /// For [`in_line`](Self::in_line), asks for `count` lines up to that of `search`.
    #[inline(always)]
    pub(super) fn prefetch_lines(&self, search: &Search<W>, count: usize) {
        for back in 0..count {
            let first = search.line.get().wrapping_sub(back).wrapping_mul(Self::STRIDE);
            self.words.prefetch(first);
            if size_of::<W>() == 8 {
                self.words.prefetch(first.wrapping_add(Self::STRIDE / 2));
            }
        }
    }

    /// The anchor that `search` asks for, if its line holds that.
    #[inline(always)]
    pub(super) fn in_line<V: Vectors>(
        &self,
        v: V,
        search: Search<W>,
    ) -> Option<Candidate<Anchor<W>>> {
        let first = search.line.get().wrapping_mul(Self::STRIDE);
        let line: &[W; WINDOW] = self.words.window(first)?;
        let below = v.keys_below(line, search.bound);
        let below = below & low_bits(Self::PER_LINE) & u64::from(search.lanes);
        let lane = (below | 1).ilog2() as usize;
        let anchor = Anchor {
            rank: line[Self::PER_LINE + lane],
            repeat: line[2 * Self::PER_LINE + lane],
            excess: W::saturating(
                search.bound.get().wrapping_sub(line[lane].get()).wrapping_sub(1),
            ),
        };
        Some(Candidate { value: anchor, is_found: below != 0 })
    }

    /// For [`earlier_line`](Self::earlier_line).
    #[inline(always)]
    pub(super) fn prefetch_minima(&self, search: &Search<W>) {
        self.lines.prefetch(search.line.get().wrapping_sub(1));
    }

    /// Moves `search` to the last line before its own with a key below the bound, or to line 0.
    #[inline(always)]
    pub(super) fn earlier_line<V: Vectors>(&self, v: V, search: Search<W>) -> Option<Search<W>> {
        let (last, bound) = (search.line.get().saturating_sub(1), search.bound);
        let Candidate { value: mut line, is_found } = self.lines.last_below(v, last, bound)?;
        if !is_found {
            std::hint::cold_path();
            line = self.far_line(v, last, bound)?;
        }
        Some(Search { line: W::saturating(line), bound, lanes: u32::MAX })
    }

    /// Goes on from the 16 lines up to `last`. Each step rounds up, into keys known to be too great.
    #[inline(always)]
    fn far_line<V: Vectors>(&self, v: V, last: usize, bound: W) -> Option<usize> {
        let blocks = last.saturating_sub(1) / S::LANES;
        let mut block = self.blocks.last_below(v, blocks, bound)?;
        if !block.is_found {
            let groups = blocks.saturating_sub(1) / S::LANES;
            let group = v.outlined(
                #[inline(always)]
                move || self.groups.last_below(v, groups, bound),
            )?;
            block = self.blocks.last_below(v, group.checked_mul(S::LANES)?, bound)?;
        }
        let line = self.lines.last_below(v, block.or(0).checked_mul(S::LANES)?, bound)?;
        Some(line.or(0))
    }
}

stored!(Lookback<W: Word, S: Sizes> {
    words: "records",
    lines: "lines",
    blocks: "blocks",
    groups: "forest",
});
