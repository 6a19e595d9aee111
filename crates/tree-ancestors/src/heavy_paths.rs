//! The heavy-path decomposition.

use std::ops::Range;

use succinct_bits::{Array, Bits, Buffer, Word};

use crate::Forest;

/// A forest cut into heavy paths, and renumbered so that each path is a run of numbers.
///
/// A child is heavy if its subtree holds more than half of its parent's, as in Section 5 of
/// *Weighted Ancestors in Suffix Trees Revisited*; a node may have no heavy child. The way from
/// any node to its root meets at most log₂ `n` + 1 paths. The new numbers, called *slots*, are a
/// preorder that visits the heavy child first. Construction is linear and keeps three words a node.
///
/// ```
/// use tree_ancestors::{Forest, HeavyPaths};
///
/// let forest = Forest::<u32>::from_parents([None, Some(0), Some(0), Some(2), Some(3)])?;
/// let paths = HeavyPaths::new(&forest);
/// let nodes: Vec<Vec<usize>> =
///     paths.paths().map(|slots| slots.map(|slot| paths.node(slot)).collect()).collect();
/// assert_eq!(nodes, [vec![0, 2, 3], vec![4], vec![1]]);
/// # Ok::<(), tree_ancestors::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct HeavyPaths<W = u32> {
    pub(crate) slots: Array<W>,
    pub(crate) nodes: Array<W>,
    /// The forest on the slots.
    forest: Forest<W>,
    tops: Bits,
}

impl<W: Word> HeavyPaths<W> {
    /// Decomposes `forest`.
    pub fn new(forest: &Forest<W>) -> Self {
        let len = forest.len();
        let sizes = forest.subtree_sizes();
        let is_heavy = |node: usize, parent: usize| sizes[node].get() > sizes[parent].get() / 2;
        // First the room that the heavy child takes, then the next slot for a light one.
        let mut next_free = Buffer::<W>::zeroed(len);
        for node in 0..len {
            if let Some(parent) = forest.parent(node).filter(|&parent| is_heavy(node, parent)) {
                next_free[parent] = sizes[node];
            }
        }
        let mut slots = Buffer::<W>::zeroed(len);
        let mut tops = Bits::zeroed(len);
        let mut next_root = W::new(0);
        for node in forest.top_down() {
            let slot = match forest.parent(node) {
                Some(parent) if is_heavy(node, parent) => slots[parent].get() + 1,
                parent => {
                    let free = parent.map_or(&mut next_root, |parent| &mut next_free[parent]);
                    let slot = free.get();
                    *free = W::new(slot + sizes[node].get());
                    tops.set(slot);
                    slot
                }
            };
            slots[node] = W::new(slot);
            next_free[node] = W::new(slot + 1 + next_free[node].get());
        }
        drop((sizes, next_free));
        Self::from_slots(slots, tops, |node| forest.parent(node))
    }

    /// Drops each path that holds no ancestor of a node in `sources`, and closes up the slots.
    ///
    /// The other paths stay whole, so queries from those nodes go as before.
    ///
    /// # Panics
    /// If a source has no slot.
    #[must_use]
    pub fn retain_above(self, sources: impl IntoIterator<Item = usize>) -> Self {
        let mut needed = Bits::zeroed(self.len());
        for source in sources {
            let mut next = Some(self.slot(source).expect("a source has a slot"));
            while let Some(slot) = next.filter(|&slot| !needed.get(slot)) {
                needed.set(slot);
                next = self.forest.parent(slot);
            }
        }
        let mut slots = Buffer::filled(self.slots.len(), W::NONE);
        let mut tops = Bits::default();
        for path in self.paths().filter(|path| needed.get(path.start)) {
            let top = tops.len();
            tops.grow(path.len());
            tops.set(top);
            path.zip(top..).for_each(|(old, new)| slots[self.node(old)] = W::new(new));
        }
        Self::from_slots(slots, tops, |node| Some(self.node(self.forest.parent(self.slot(node)?)?)))
    }

    fn from_slots(slots: Buffer<W>, tops: Bits, parent: impl Fn(usize) -> Option<usize>) -> Self {
        let mut nodes = Buffer::zeroed(tops.len());
        let mut parents = Buffer::zeroed(tops.len());
        for node in 0..slots.len() {
            if let Some(slot) = slots[node].some() {
                nodes[slot] = W::new(node);
                parents[slot] = parent(node).map_or(W::NONE, |parent| slots[parent]);
            }
        }
        let forest = Forest::new(parents).expect("a renumbered forest is a forest");
        Self { slots: slots.into(), nodes: nodes.into(), forest, tops }
    }

    /// The number of slots.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether there are no slots.
    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The slot of `node`, if it has one.
    #[inline]
    pub fn slot(&self, node: usize) -> Option<usize> {
        self.slots.at(node)?.some()
    }

    /// The node in `slot`.
    ///
    /// # Panics
    /// If there is no such slot.
    #[inline]
    pub fn node(&self, slot: usize) -> usize {
        self.nodes[slot].get()
    }

    /// The forest, with slots as its node numbers.
    pub fn forest(&self) -> &Forest<W> {
        &self.forest
    }

    /// Which slots are the top of a path.
    pub fn tops(&self) -> &Bits {
        &self.tops
    }

    /// The slots of each path, from its top down.
    pub fn paths(&self) -> impl Iterator<Item = Range<usize>> {
        let ends = (1..=self.len()).filter(|&slot| slot == self.len() || self.tops.get(slot));
        ends.scan(0, |top, end| Some(std::mem::replace(top, end)..end))
    }
}
