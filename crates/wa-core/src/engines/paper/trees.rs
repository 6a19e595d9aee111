//! The trees I_p′ of all irreducible positions p′, and their weighted ancestors (Section 5).
//!
//! A position's *reach* is p + c_p, which is its weight plus p′; a root's is past the text. Its
//! parent is the last position before it that reaches further. The structures below want weights
//! that grow away from the root, so a node's *key* is its reach counted back from a root's.

use bytemuck::{Pod, Zeroable};
use succinct_bits::{
    Array, Bits, Buffer, Directories, Directory, LineRank, Sizes, SmallSets, Vectors, Word,
};
use tree_ancestors::{Forest, HeavyPaths, MarkedAncestors};

use super::position::Position;
use super::sharing::{Shared, Sharing};
use crate::engines::index_engine::sections_of;

/// The inner nodes, numbered by the slots of their heavy paths. A leaf is a path of its own and no
/// other node's ancestor, so its [`Position`] says all that is needed about it.
#[derive(Clone, Debug)]
pub(super) struct Trees<W, S> {
    /// The reach of a root.
    infinity: usize,
    nodes: Array<Node<W>>,
    keys: SmallSets<W>,
    /// Lemma 6, with the top of each heavy path marked.
    tops: MarkedAncestors<W, S>,
    /// Marks the tops of the paths that are too long for one vector compare.
    is_long: LineRank,
    long_paths: Array<LongPath<W>>,
    directories: Directories<S>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Node<W> {
    pub(super) position: W,
    /// The run that its closest irreducible neighbour starts.
    pub(super) run: W,
    /// How many branching ancestors its leaf has in the suffix tree.
    pub(super) branches: W,
    parent: W,
    /// A copy, so that a try reads one array.
    key: W,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct LongPath<W> {
    /// The array â and the sets S_d, for the reaches of the `encoded` lowest nodes less the first.
    directory: Directory,
    /// m − 2, where m nodes have a reach that a query can ask for.
    encoded: W,
    /// The slot of the lowest node (x_1).
    bottom: W,
    bottom_key: W,
}

impl<W: Word, S: Sizes> Trees<W, S> {
    /// How many ancestors are tried one by one before the search proper. Each try is one miss, and most
    /// searches end within eight; with two, some texts take half again as long.
    pub(super) const TRIES: usize = S::LANES / 4 * 2;

    /// Builds the trees, and links `positions` to them. `position_of` tells where a run's first
    /// suffix starts, and `branches_at` how many branching ancestors a position has.
    pub(super) fn new(
        positions: &mut Buffer<Position<W>>,
        position_of: &dyn Fn(usize) -> usize,
        branches_at: &dyn Fn(usize) -> usize,
        observe: &mut dyn FnMut(Shared),
    ) -> Self {
        let infinity = positions.len();
        let forest = forest(positions);
        let paths = HeavyPaths::new(&forest)
            .retain_above((0..forest.len()).filter_map(|position| forest.parent(position)));
        let keys = SmallSets::from_fn(paths.len(), |slot| W::new(key(positions, paths.node(slot))));
        let nodes = Buffer::from_fn(paths.len(), |slot| {
            let parent = paths.forest().parent(slot).map_or(W::NONE, W::new);
            Node {
                position: W::new(paths.node(slot)),
                run: positions[paths.node(slot)].run,
                branches: W::new(branches_at(paths.node(slot))),
                parent,
                key: keys.keys()[slot],
            }
        });
        for position in 0..forest.len() {
            let parent = forest.parent(position).and_then(|parent| paths.slot(parent));
            positions[position].parent = parent.map_or(W::NONE, W::new);
        }
        drop(forest);

        let mut sharing = Sharing::new(positions, &paths, position_of);
        let (mut is_long, mut long_paths) = (Bits::zeroed(paths.len()), Vec::new());
        for slots in paths.paths().filter(|slots| slots.len() > S::LANES) {
            is_long.set(slots.start);
            let bottom = slots.end - 1;
            let (directory, encoded) = sharing.directory(slots, observe);
            long_paths.push(LongPath {
                directory,
                encoded: W::new(encoded),
                bottom: W::new(bottom),
                bottom_key: keys.keys()[bottom],
            });
        }
        Self {
            infinity,
            nodes: nodes.into(),
            is_long: LineRank::new(&is_long),
            long_paths: long_paths.into(),
            directories: sharing.finish(),
            tops: MarkedAncestors::new(paths.forest(), keys.keys(), paths.tops())
                .expect("each light edge halves the subtree, so there are fewer than 64"),
            keys,
        }
    }

    /// For [`try_node`](Self::try_node).
    #[inline(always)]
    pub(super) fn prefetch(&self, slot: usize) {
        self.nodes.prefetch(slot);
    }

    /// For [`nearest_reaching`](Self::nearest_reaching).
    #[inline(always)]
    pub(super) fn prefetch_search(&self, slot: usize) {
        self.tops.prefetch(slot);
    }

    /// The keys below this are those that reach `end`.
    #[inline(always)]
    fn bound(&self, end: usize) -> W {
        W::new(self.infinity + 1 - end)
    }

    /// The node in `slot` if it reaches `end`, and otherwise its parent's slot.
    #[inline(always)]
    pub(super) fn try_node(&self, slot: usize, end: usize) -> Result<Node<W>, usize> {
        let node = self.nodes[slot];
        if { node.key } < self.bound(end) { Ok(node) } else { Err({ node.parent }.get()) }
    }

    /// The nearest ancestor of `slot`, itself included, that reaches `end`, which must be at most
    /// p′ + ℓ_p′.
    #[inline(always)]
    pub(super) fn nearest_reaching(
        &self,
        v: impl Vectors,
        slot: usize,
        end: usize,
    ) -> Option<Node<W>> {
        self.nodes.at(v.outlined(
            #[inline(always)]
            || self.search(v, slot, self.bound(end)),
        )?)
    }

    #[inline(always)]
    fn search(&self, v: impl Vectors, slot: usize, bound: W) -> Option<usize> {
        let crossing = self.tops.crossing(v, slot, bound)?.of_nodes(
            slot,
            Some,
            |top| Some({ self.nodes.at(top)?.parent }.get()),
            #[inline(always)]
            |top, slots| {
                if slots.len() < S::LANES {
                    self.keys
                        .below(v, slots.start, slots.len(), bound)
                        .map(|it| it.count_ones() as usize)
                } else {
                    self.successor(top, bound)?.checked_sub(top)
                }
            },
        );
        crossing?.above
    }

    /// The lowest node that reaches, on the long path from `top`.
    #[inline(always)]
    fn successor(&self, top: usize, bound: W) -> Option<usize> {
        let LongPath { directory, encoded, bottom, bottom_key } =
            self.long_paths.at(self.is_long.rank(top)?)?;
        let reaches = |slot: usize| self.keys.key(slot).is_some_and(|key| key < bound);
        let above_encoded = bottom.get() - encoded.get();
        if encoded.get() > 0 && reaches(above_encoded + 1) {
            let value = (bottom_key.get() + 1).saturating_sub(bound.get());
            return Some(bottom.get() - self.directories.count_below(directory, value)?);
        }
        // Two more weights can be asked for, and the one after them is beyond any query.
        (0..3).map(|up| above_encoded - up).find(|&slot| reaches(slot))
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.nodes)
            + size_of_val(self.keys.keys())
            + sections_of(&self.tops, "").size_in_bytes()
            + self.is_long.size_in_bytes()
            + size_of_val(&*self.long_paths)
            + self.directories.size_in_bytes()
    }
}

#[cfg(all(test, feature = "count-steps"))]
impl<W: Word, S: Sizes> Trees<W, S> {
    /// The most nodes on a long path, and the most steps for finding one of them in its directory.
    pub(super) fn worst_successor(&self) -> (usize, u64) {
        let tops = (0..self.nodes.len()).filter(|&top| self.is_long.rank_and_bit(top).unwrap().1);
        let each = tops.zip(&*self.long_paths).flat_map(|(top, &path)| {
            let bottom = { path.bottom }.get();
            (bottom - { path.encoded }.get()..=bottom).map(move |slot| {
                let bound = W::new(self.keys.keys()[slot].get() + 1);
                let (found, steps) = succinct_bits::steps::count(|| self.successor(top, bound));
                assert_eq!(found, Some(slot));
                (bottom - top, steps)
            })
        });
        each.fold((0, 0), |most, it| (most.0.max(it.0), most.1.max(it.1)))
    }
}

/// The key of `position`: 0 for a root.
#[inline(always)]
fn key<W: Word>(positions: &Buffer<Position<W>>, position: usize) -> usize {
    (positions.len() - position).saturating_sub({ positions[position].shared }.get())
}

/// The trees, leaves included, with positions as node numbers.
pub(super) fn forest<W: Word>(positions: &Buffer<Position<W>>) -> Forest<W> {
    // Position 0 is irreducible, so only the roots, whose key is 0, are left without a parent.
    Forest::of_previous_smaller(positions.len(), |position| key(positions, position))
        .expect("the word numbers the positions")
}
