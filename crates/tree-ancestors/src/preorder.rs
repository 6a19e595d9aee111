//! Renumbering a forest in preorder, unless it already is.

use succinct_bits::{Array, Word};

use crate::{Forest, HeavyPaths};

/// Translates between a forest's node numbers and a preorder.
#[derive(Clone, Debug)]
pub(crate) struct Preorder<W> {
    /// The number of each node and the node of each number; `None` if they are the same.
    maps: Option<[Array<W>; 2]>,
}

impl<W: Word> Preorder<W> {
    /// Also returns the forest on the new numbers.
    pub(crate) fn new(forest: &Forest<W>) -> (Self, Forest<W>) {
        if is_preorder(forest) {
            return (Self { maps: None }, forest.clone());
        }
        let paths = HeavyPaths::new(forest);
        (Self { maps: Some([paths.slots.clone(), paths.nodes.clone()]) }, paths.forest().clone())
    }

    #[inline(always)]
    pub(crate) fn number(&self, node: usize) -> Option<usize> {
        self.maps.as_ref().map_or(Some(node), |[numbers, _]| numbers.at(node).map(W::get))
    }

    #[inline(always)]
    pub(crate) fn node(&self, number: usize) -> Option<usize> {
        self.maps.as_ref().map_or(Some(number), |[_, nodes]| nodes.at(number).map(W::get))
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.maps.iter().flatten().map(|map| size_of_val(&**map)).sum()
    }
}

/// In preorder, a node's parent is an ancestor of the node before it. Linear in all: until the
/// check fails, a node that was climbed past is never met again.
fn is_preorder<W: Word>(forest: &Forest<W>) -> bool {
    (0..forest.len()).all(|node| {
        let Some(parent) = forest.parent(node) else { return true };
        std::iter::successors(node.checked_sub(1), |&above| forest.parent(above))
            .any(|above| above == parent)
    })
}
