//! Maximal repeats, as a forest.

use std::ops::Range;

use succinct_bits::{Word, steps};
use suffix_structs::SuffixArray;
use tree_ancestors::Forest;

use crate::{LongValues, is_irreducible};

/// A substring whose occurrences agree neither in the symbol before nor in the one after.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeat {
    /// The ranks of the suffixes that start with it.
    pub ranks: Range<usize>,
    /// Its length.
    pub depth: usize,
}

/// The maximal repeats of at least some length, found in linear time.
///
/// They are the suffix-tree nodes whose ranks span an irreducible LCP value. Such a node's parent
/// is one too, if it is deep enough, so they form a forest, numbered here in postorder. The depth of
/// each leaf of that forest is an irreducible value of its own, so by Lemma 2 of *Weighted
/// Ancestors in Suffix Trees Revisited* its edges add up to O(`n` log `n`) symbols.
///
/// ```
/// use irreducible_lcp::MaximalRepeats;
/// use suffix_structs::{SuffixArray, Text};
///
/// let suffixes = SuffixArray::<u32>::new(Text::new(b"mississippi"))?;
/// let repeats = MaximalRepeats::new(&suffixes, &suffixes.lcp(), 2);
/// let issi = repeats.get(0).unwrap();
/// assert_eq!((repeats.len(), issi.ranks, issi.depth), (1, 3..5, 4));
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MaximalRepeats<W = u32> {
    depths: Vec<W>,
    /// The first rank of each, and one past the last.
    ranks: Vec<[W; 2]>,
    forest: Forest<W>,
    /// Each rank that lies under a repeat, with the deepest such repeat.
    pub(crate) leaves: Vec<[W; 2]>,
}

impl<W: Word> MaximalRepeats<W> {
    /// Finds the repeats of `min_depth` or more symbols. `lcp` is the LCP array of `suffixes`.
    ///
    /// # Panics
    /// If `lcp` is not that array, possibly.
    pub fn new(suffixes: &SuffixArray<W>, lcp: &[W], min_depth: usize) -> Self {
        let mut values = LongValues::new(min_depth, 0);
        for (rank, &value) in lcp.iter().enumerate() {
            values.push(value, value.get() >= min_depth && is_irreducible(suffixes, rank));
        }
        Self::from_stretches([values])
    }

    /// Finds the repeats from stretches that cover an LCP array, in order.
    ///
    /// # Panics
    /// If they do not come from an LCP array, possibly.
    pub fn from_stretches(stretches: impl IntoIterator<Item = LongValues<W>>) -> Self {
        let mut walk = Walk::default();
        let mut next_rank = 0;
        for stretch in stretches {
            stretch.for_each_kept(|rank, value, irreducible| {
                if rank != next_rank {
                    walk.end_block(next_rank);
                }
                walk.step(rank, value, irreducible);
                next_rank = rank + 1;
            });
        }
        walk.end_block(next_rank);
        // Moved, so that the stacks are freed first.
        let Walk { depths, ranks, parents, leaves, .. } = { walk };
        Self { depths, ranks, forest: Forest::new(parents).expect("parents come later"), leaves }
    }

    /// The number of repeats.
    pub fn len(&self) -> usize {
        self.depths.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.depths.is_empty()
    }

    /// The repeat with this number, if there is one.
    #[inline]
    pub fn get(&self, repeat: usize) -> Option<Repeat> {
        let [start, end] = *self.ranks.get(repeat)?;
        Some(Repeat { ranks: start.get()..end.get(), depth: self.depths[repeat].get() })
    }

    /// The length of each repeat.
    pub fn depths(&self) -> &[W] {
        &self.depths
    }

    /// The forest in which a repeat's parent is its longest proper prefix among the repeats.
    pub fn forest(&self) -> &Forest<W> {
        &self.forest
    }

    /// The [`forest`](Self::forest), the [`depths`](Self::depths), and the start and end of each
    /// repeat's ranks, so that each can be dropped once it has served.
    pub fn into_parts(self) -> (Forest<W>, Vec<W>, Vec<[W; 2]>) {
        (self.forest, self.depths, self.ranks)
    }
}

/// A bottom-up walk over the suffix tree's deep nodes.
#[derive(Default)]
struct Walk<W> {
    open: Vec<OpenNode<W>>,
    /// The last rank with an irreducible value.
    last_irreducible: usize,
    /// Ranks and repeats that wait for the next repeat above them, in the order of their ranks.
    loose_ranks: Vec<W>,
    loose_repeats: Vec<W>,
    depths: Vec<W>,
    ranks: Vec<[W; 2]>,
    parents: Vec<W>,
    leaves: Vec<[W; 2]>,
}

struct OpenNode<W> {
    depth: W,
    first: W,
}

impl<W: Word> Walk<W> {
    /// Passes from the suffix before `rank` to the one at it, which share `value` symbols.
    fn step(&mut self, rank: usize, value: usize, irreducible: bool) {
        steps::add(1);
        self.loose_ranks.push(W::new(rank - 1));
        let mut first = W::new(rank - 1);
        while let Some(node) = self.open.pop_if(|node| node.depth.get() > value) {
            first = node.first;
            if self.last_irreducible > first.get() {
                self.add_repeat(node, rank);
            }
        }
        if value > self.open.last().map_or(0, |node| node.depth.get()) {
            self.open.push(OpenNode { depth: W::new(value), first });
        }
        if irreducible {
            self.last_irreducible = rank;
        }
    }

    fn add_repeat(&mut self, node: OpenNode<W>, end: usize) {
        let repeat = W::new(self.depths.len());
        while let Some(rank) = self.loose_ranks.pop_if(|rank| *rank >= node.first) {
            steps::add(1);
            self.leaves.push([rank, repeat]);
        }
        while let Some(child) =
            self.loose_repeats.pop_if(|child| self.ranks[child.get()][0] >= node.first)
        {
            steps::add(1);
            self.parents[child.get()] = repeat;
        }
        self.loose_repeats.push(repeat);
        self.depths.push(node.depth);
        self.ranks.push([node.first, W::new(end)]);
        self.parents.push(W::NONE);
    }

    fn end_block(&mut self, end: usize) {
        if !self.open.is_empty() {
            self.step(end, 0, false);
        }
        self.loose_ranks.clear();
        self.loose_repeats.clear();
    }
}
