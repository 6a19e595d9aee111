//! Weighted ancestors in any forest.

use succinct_bits::{Array, Cpu, Word, with_vectors};

use crate::{Crossing, Error, Forest, HeavyPaths, WeightedPaths};

/// Finds where a node's ancestors reach a weight, in any forest whose weights do not decrease
/// away from the roots.
///
/// Construction takes linear time and space. A query takes **O(log `n`) in the worst case**: with
/// arbitrary weights the problem includes predecessor search, which linear space cannot make
/// constant. It takes constant time unless it ends on a long heavy path whose weights repeat or
/// lie more than 4096 apart on average. [`WeightedPaths`] has the method, and a form that pays
/// space for constant time always.
///
/// ```
/// use tree_ancestors::{Forest, WeightedAncestors};
///
/// let forest = Forest::<u32>::from_parents([None, Some(0), Some(1), Some(1)])?;
/// let ancestors = WeightedAncestors::new(&forest, &[0, 4, 9, 6])?;
/// let crossing = ancestors.crossing(2, 3).unwrap();
/// assert_eq!((crossing.above, crossing.below), (Some(0), Some(1)));
/// # Ok::<(), tree_ancestors::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WeightedAncestors<W = u32> {
    slots: Array<W>,
    nodes: Array<W>,
    paths: WeightedPaths<W>,
    cpu: Cpu,
}

impl<W: Word> WeightedAncestors<W> {
    /// Indexes `forest`, with one weight for each node.
    ///
    /// # Errors
    /// If the weights do not fit the forest, or decrease away from a root.
    pub fn new(forest: &Forest<W>, weights: &[W]) -> Result<Self, Error> {
        let layout = HeavyPaths::new(forest);
        let paths = WeightedPaths::new(&layout, weights)?;
        Ok(Self { slots: layout.slots, nodes: layout.nodes, paths, cpu: Cpu::detect() })
    }

    /// Where the ancestors of `node`, itself included, reach `weight`; `None` if it is no node.
    pub fn crossing(&self, node: usize, weight: W) -> Option<Crossing> {
        let slot = self.slots.at(node)?.get();
        with_vectors!(self.cpu, v => self.paths.crossing(v, slot, weight))?
            .renamed(|slot| self.nodes.at(slot)?.some())
    }
}
