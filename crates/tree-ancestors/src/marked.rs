//! Searching among a node's marked ancestors.

use succinct_bits::{Array, Bits, Buffer, Sizes, Standard, Vectors, Word, stored};

use crate::shallow::{ShallowForest, contract};
use crate::{Crossing, Error, Forest, HeavyPaths};

/// Searches the marked ancestors of a node by weight in constant time, if no node has more than 64.
///
/// This is Lemma 6 of *Weighted Ancestors in Suffix Trees Revisited*, which cites it without
/// proof. The forest of marked nodes is cut into micro trees and the lists above them, so that a
/// query is at most two [`SmallSets`](succinct_bits::SmallSets) searches. Construction is linear.
/// It keeps a word for each node and at most eight for each marked one.
///
/// ```
/// use tree_ancestors::succinct_bits::Portable;
/// use tree_ancestors::{Forest, MarkedAncestors};
///
/// let chain = Forest::from_parents([None, Some(0), Some(1), Some(2)])?;
/// let marked = [true, false, true, false].into_iter().collect();
/// let ancestors: MarkedAncestors = MarkedAncestors::new(&chain, &[0, 10, 20, 30], &marked)?;
/// let crossing = ancestors.crossing(Portable, 3, 5).unwrap();
/// assert_eq!((crossing.above, crossing.below), (Some(0), Some(2)));
/// # Ok::<(), tree_ancestors::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MarkedAncestors<W = u32, S = Standard> {
    /// For each node, the number of its nearest marked ancestor, which may be itself.
    nearest: Array<W>,
    /// The marked nodes, by number.
    nodes: Array<W>,
    marked: ShallowForest<W, S>,
}

impl<W: Word, S: Sizes> MarkedAncestors<W, S> {
    /// Indexes the `marked` nodes of `forest`. Weights must not decrease away from the roots.
    ///
    /// # Errors
    /// If the weights or marks do not fit the forest, or a node has over 64 marked ancestors.
    pub fn new(forest: &Forest<W>, weights: &[W], marked: &Bits) -> Result<Self, Error> {
        forest.check_weights(weights)?;
        forest.check_len(marked.len())?;
        let preorder = HeavyPaths::new(forest);
        let (contracted, nearest) =
            contract(preorder.forest(), |slot| marked.get(preorder.node(slot)));
        let nodes: Vec<W> =
            preorder.nodes.iter().copied().filter(|node| marked.get(node.get())).collect();
        let marked =
            ShallowForest::new(&contracted, nodes.iter().map(|node| weights[node.get()]).collect())
                .map_err(|number| Error::TooManyMarks { node: nodes[number].get() })?;
        let nearest = Buffer::from_fn(forest.len(), |node| nearest[preorder.slots[node].get()]);
        Ok(Self { nearest: nearest.into(), nodes: nodes.into(), marked })
    }

    /// Starts loading what a query from `node` reads first.
    #[inline(always)]
    pub fn prefetch(&self, node: usize) {
        self.nearest.prefetch(node);
    }

    /// Where the marked ancestors of `node`, itself included, reach `weight`; `None` if it is no node.
    #[inline(always)]
    pub fn crossing<V: Vectors>(&self, v: V, node: usize, weight: W) -> Option<Crossing> {
        let Some(nearest) = self.nearest.at(node)?.some() else { return Some(Crossing::default()) };
        self.marked.crossing(v, nearest, weight)?.renamed(|number| self.nodes.at(number)?.some())
    }
}

stored!(MarkedAncestors<W: Word, S: Sizes> { nearest: "nearest", nodes: "nodes", marked: "" });
