//! The positions at which a maximal repeat starts.

use std::cmp::Reverse;

use succinct_bits::{Array, Bits, Buffer, LineRank, Word};
use suffix_structs::SuffixArray;
use tree_ancestors::Forest;

use crate::MaximalRepeats;

/// The positions at which one of some [`MaximalRepeats`] starts, numbered from left to right.
///
/// Take a substring `p..q` that occurs twice or more and is as long as the repeats' least depth.
/// Widen it to the left while all its occurrences agree: that ends at the last anchor at or
/// before `p` whose repeat reaches `q`. If there is no such anchor, the substring occurs once.
///
/// ```
/// use irreducible_lcp::{Anchors, MaximalRepeats};
/// use suffix_structs::{SuffixArray, Text};
///
/// let suffixes = SuffixArray::<u32>::new(Text::new(b"mississippi"))?;
/// let anchors = Anchors::new(&suffixes, &MaximalRepeats::new(&suffixes, &suffixes.lcp(), 2));
/// assert_eq!(anchors.ends(), [5, 8]); // "issi" at 1..5 and at 4..8
/// assert_eq!(anchors.marks().rank(3), Some(1)); // one anchor lies before position 3
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Anchors<W = u32> {
    marks: LineRank,
    /// The rank of each anchor's suffix, and its repeat.
    leaves: Array<[W; 2]>,
    ends: Array<W>,
}

impl<W: Word> Anchors<W> {
    /// Lists the anchors of `repeats`, which were found in `suffixes`, in linear time.
    ///
    /// # Panics
    /// If the repeats are another text's, possibly.
    pub fn new(suffixes: &SuffixArray<W>, repeats: &MaximalRepeats<W>) -> Self {
        let positions = suffixes.positions();
        Self::with_positions(positions.len(), |rank| positions[rank].get(), repeats)
    }

    /// The same without a suffix array. `position_at` is asked only about the ranks of the repeats.
    ///
    /// # Panics
    /// If the repeats are another text's, possibly.
    pub fn with_positions(
        rank_count: usize,
        position_at: impl Fn(usize) -> usize,
        repeats: &MaximalRepeats<W>,
    ) -> Self {
        let mut marks = Bits::zeroed(rank_count);
        repeats.leaves.iter().for_each(|[rank, _]| marks.set(position_at(rank.get())));
        let marks = LineRank::new(&marks);
        let mut leaves = Buffer::zeroed(repeats.leaves.len());
        let mut ends = Buffer::zeroed(repeats.leaves.len());
        for &[rank, repeat] in &repeats.leaves {
            let position = position_at(rank.get());
            let anchor = marks.rank(position).expect("it was just marked");
            leaves[anchor] = [rank, repeat];
            ends[anchor] = W::new(position + repeats.depths()[repeat.get()].get());
        }
        Self { marks, leaves: leaves.into(), ends: ends.into() }
    }

    /// The number of anchors.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// One bit for each position, set at the anchors. Its rank numbers them.
    pub fn marks(&self) -> &LineRank {
        &self.marks
    }

    /// The rank of the suffix at `anchor`.
    ///
    /// # Panics
    /// If there is no such anchor.
    pub fn rank(&self, anchor: usize) -> usize {
        self.leaves[anchor][0].get()
    }

    /// The number of the longest repeat that starts at `anchor`.
    ///
    /// # Panics
    /// If there is no such anchor.
    pub fn repeat(&self, anchor: usize) -> usize {
        self.leaves[anchor][1].get()
    }

    /// The position at which each anchor's repeat ends.
    pub fn ends(&self) -> &[W] {
        &self.ends
    }

    /// Builds the forest in which an anchor's parent is the last one before it that ends later.
    ///
    /// An anchor's subtree, with ends counted from the anchor, depends on its repeat alone.
    pub fn forest(&self) -> Forest<W> {
        Forest::of_previous_smaller(self.len(), |anchor| Reverse(self.ends[anchor]))
            .expect("anchors are positions")
    }
}
