//! Which array â a long heavy path uses (the end of Section 5).
//!
//! Every array belongs to a child of the root of some tree I_r. It covers the heavy path from that
//! child down, as far as a query in I_r can ask, and is made when it is first needed. By Lemma 9
//! only O(log n) children of one root ever are, so by Lemma 2 the arrays are linear in all.

use std::ops::Range;

use succinct_bits::{
    Buffer, Directories, DirectoriesBuilder, Directory, Occupancy, Sizes, Word, steps,
};
use tree_ancestors::HeavyPaths;

use super::position::Position;

/// Where the array of a path x_1 → … → x_k comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// x_k is a root, and the array is that of its heavy child.
    Root,
    /// From the image of x_{k−1} in the tree of x_k's neighbour r, where it is the heavy child.
    HeavyEdge,
    /// Likewise, where it is a light child.
    LightEdge,
    /// ℓ_r is too small: from the image of x_{k−2} in the tree of x_{k−1}'s neighbour.
    SmallLcp,
}

/// What an observer is told of each long path that has a directory. Only tests read it.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(test), expect(dead_code))]
pub(super) struct Shared {
    pub(super) source: Source,
    /// The slot of the root whose child has the array.
    pub(super) root: Option<usize>,
    pub(super) directory: Directory,
}

pub(super) struct Sharing<'a, W, S> {
    positions: &'a Buffer<Position<W>>,
    paths: &'a HeavyPaths<W>,
    position_of: &'a dyn Fn(usize) -> usize,
    /// For the slot of a root's child, one more than the index of its array, once it has one.
    owned: Buffer<W>,
    arrays: Vec<Occupancy>,
    pool: DirectoriesBuilder<S>,
}

impl<'a, W: Word, S: Sizes> Sharing<'a, W, S> {
    pub(super) fn new(
        positions: &'a Buffer<Position<W>>,
        paths: &'a HeavyPaths<W>,
        position_of: &'a dyn Fn(usize) -> usize,
    ) -> Self {
        let (owned, pool) = (Buffer::zeroed(paths.len()), DirectoriesBuilder::default());
        Self { positions, paths, position_of, owned, arrays: Vec::new(), pool }
    }

    /// The directory of a path of three or more nodes, and how many of them it encodes.
    pub(super) fn directory(
        &mut self,
        slots: Range<usize>,
        observe: &mut dyn FnMut(Shared),
    ) -> (Directory, usize) {
        let mut reaches = self.reaches(slots.clone());
        reaches.truncate(reaches.len().saturating_sub(2));
        let Some(&last) = reaches.last() else { return (Directory::default(), 0) };

        let top = slots.start;
        let (source, child, len) = if self.paths.forest().parent(top).is_none() {
            (Source::Root, top + 1, slots.len() - 1)
        } else if let Some(child) = self.image_below(top, last) {
            let is_light = self.paths.tops().get(child);
            (if is_light { Source::LightEdge } else { Source::HeavyEdge }, child, slots.len() - 1)
        } else {
            let child = self.image_below(top + 1, last).expect("then the next ℓ_r is large");
            (Source::SmallLcp, child, slots.len() - 2)
        };
        let array = self.array_of(child..child + len);
        let directory = self.pool.push_buckets(array, offsets(&reaches));
        observe(Shared { source, root: self.paths.forest().parent(child), directory });
        (directory, reaches.len())
    }

    pub(super) fn finish(self) -> Directories<S> {
        self.pool.finish()
    }

    /// Lemma 8 maps `slot` to the root of its neighbour's tree. This is the image of its heavy
    /// child, if the arrays of that tree are long enough to hold the image of `reach`.
    fn image_below(&self, slot: usize, reach: usize) -> Option<usize> {
        let position = self.paths.node(slot);
        let neighbour = (self.position_of)({ self.positions[position].run }.get());
        if position + { self.positions[neighbour].lcp }.get() < reach {
            return None;
        }
        let image = neighbour + (self.paths.node(slot + 1) - position);
        Some(self.paths.slot(image).expect("an inner node's image is one"))
    }

    /// The array for `slots`, which run from a root's child to the end of its path.
    fn array_of(&mut self, slots: Range<usize>) -> Occupancy {
        let child = slots.start;
        if self.owned[child].get() == 0 {
            let reaches = self.reaches(slots);
            self.arrays.push(self.pool.push_occupancy(offsets(&reaches)));
            self.owned[child] = W::new(self.arrays.len());
        }
        self.arrays[self.owned[child].get() - 1]
    }

    /// The reaches on a path, from its bottom up, as far as a query can ask: to p′ + ℓ_p′.
    fn reaches(&self, slots: Range<usize>) -> Vec<usize> {
        steps::add(slots.len());
        let within_lcp = |slot| {
            let position = self.paths.node(slot);
            let Position { shared, lcp, .. } = self.positions[position];
            (shared <= lcp).then(|| position + shared.get())
        };
        slots.rev().map_while(within_lcp).collect()
    }
}

fn offsets(reaches: &[usize]) -> impl Iterator<Item = usize> {
    reaches.iter().map(|reach| reach - reaches[0])
}
