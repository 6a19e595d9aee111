//! Lowest common ancestors.

use succinct_bits::{Buffer, RangeMin, Word};

use crate::Forest;
use crate::preorder::Preorder;

/// Finds the lowest common ancestor of two nodes in constant time, after linear construction.
///
/// In preorder, it is the least parent of the nodes after the first, up to the second: one
/// [`RangeMin`] query. That takes a word and about a byte a node, and two cache misses that
/// overlap. A forest that is not numbered in preorder costs two more words and two more misses.
///
/// ```
/// use tree_ancestors::{Forest, LowestCommonAncestors};
///
/// let forest = Forest::<u32>::from_parents([None, Some(0), Some(1), Some(1), None])?;
/// let common = LowestCommonAncestors::new(&forest);
/// assert_eq!((common.of(2, 3), common.of(2, 4)), (Some(1), None));
/// # Ok::<(), tree_ancestors::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LowestCommonAncestors<W = u32> {
    preorder: Preorder<W>,
    /// One more than each node's parent, and 0 for a root.
    parents: RangeMin<W>,
}

impl<W: Word> LowestCommonAncestors<W> {
    /// Indexes `forest`.
    pub fn new(forest: &Forest<W>) -> Self {
        let (preorder, forest) = Preorder::new(forest);
        let parents = Buffer::from_fn(forest.len(), |node| {
            W::new(forest.parent(node).map_or(0, |parent| parent + 1))
        });
        Self { preorder, parents: RangeMin::new(parents.into()) }
    }

    /// The deepest node that is an ancestor of both, where a node counts as its own ancestor.
    ///
    /// `None` if they lie in different trees, or one is no node.
    #[inline]
    pub fn of(&self, first: usize, second: usize) -> Option<usize> {
        let (a, b) = (self.preorder.number(first)?, self.preorder.number(second)?);
        if a.max(b) >= self.parents.values().len() {
            return None;
        }
        match self.parents.min(a.min(b) + 1..a.max(b) + 1) {
            Some((parent, _)) => self.preorder.node(parent.get().checked_sub(1)?),
            None => Some(first),
        }
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        self.preorder.size_in_bytes() + self.parents.size_in_bytes()
    }
}
