//! The tree of left-branching ancestors (Lemma 1).

use succinct_bits::Word;
use tree_ancestors::{Forest, LevelAncestors};

use crate::Order;

/// Finds any of the ancestors of a suffix-tree node that branch to its left, in constant time.
///
/// This is Lemma 1 of *Weighted Ancestors in Suffix Trees Revisited*. Built on a mirrored
/// [`Order`], it finds those that branch to the right. The root always counts as branching.
///
/// An ancestor is named by the place at which the way leaves it: the first place of the child that
/// the way goes through. The LCP value there is the ancestor's depth, and
/// [`SuffixTree::fork`](crate::SuffixTree::fork) of its [`boundary`](Order::boundary) is the node.
/// The next branching ancestor is then the nearest earlier place with a smaller value, so the tree
/// has one node a place and is in preorder. Construction is linear; the space is that of
/// [`LevelAncestors`].
///
/// An inner node has the left-branching ancestors of its first leaf.
///
/// ```
/// use suffix_structs::{BranchingAncestors, Order, SuffixArray, Text};
///
/// let order = Order::sorted(SuffixArray::<u32>::new(Text::new(b"mississippi"))?.lcp());
/// let left = BranchingAncestors::new(&order);
/// // Above "ississippi" these are "issi", "i" and the root.
/// let depths = [0, 1, 2].map(|skipped| order.lcp(left.nth(4, skipped).unwrap()));
/// assert_eq!((left.count(4), depths), (Some(3), [4, 1, 0]));
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BranchingAncestors<W = u32>(LevelAncestors<W>);

impl<W: Word> BranchingAncestors<W> {
    /// Builds the tree for the left side of `order`.
    ///
    /// # Panics
    /// If `W` cannot number the places.
    pub fn new(order: &Order<W>) -> Self {
        let forest = Forest::of_previous_smaller(order.place_count(), |place| order.lcp(place));
        Self(LevelAncestors::new(&forest.expect("too many places")))
    }

    /// How many branching ancestors the leaf at `place` has; `None` if there is no such place.
    #[inline(always)]
    pub fn count(&self, place: usize) -> Option<usize> {
        Some(self.0.level(place)? + 1)
    }

    /// The branching ancestor of the leaf at `place` that has `skipped` others below it.
    #[inline(always)]
    pub fn nth(&self, place: usize, skipped: usize) -> Option<usize> {
        self.0.ancestor(place, skipped)
    }

    /// The tree itself, with places as nodes, for taking queries in stages.
    #[inline(always)]
    pub fn levels(&self) -> &LevelAncestors<W> {
        &self.0
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        self.0.size_in_bytes()
    }
}
