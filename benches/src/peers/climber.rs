//! What the peers on the explicit suffix tree share: the start at a leaf, and the stages of a batch.

use std::hint::select_unpredictable;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use succinct_bits::{Array, Buffer, Vectors};

use super::{GROUP, Peer, Pending, SuffixTree, look_ahead, pipeline};
use crate::Arrays;

/// Where a climb stands: two words that only its [`Ladder`] understands. All zeros must be valid.
pub(super) type Place = [u32; 2];

/// A way up through the internal nodes, to the highest one that is at least `len` deep.
pub(crate) trait Ladder: Sync {
    /// The next place up, and whether it is still deep enough.
    fn step(&self, place: Place, len: u32) -> (Place, bool);

    /// The answer, from a place with no step left.
    fn finish(&self, place: Place, len: u32) -> Range<usize>;

    fn prefetch(&self, place: Place);

    fn bytes(&self) -> usize;
}

/// Kept by position, so that a unique substring is settled by one cache miss.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Leaf {
    rank: u32,
    parent_depth: u32,
    parent: Place,
}

pub(crate) struct Climber<L> {
    leaves: Array<Leaf>,
    ladder: L,
}

impl<L> Climber<L> {
    /// Takes a ladder with the place of each internal node.
    pub(crate) fn new(arrays: &Arrays, tree: &SuffixTree, built: (L, Buffer<Place>)) -> Self {
        let (ladder, places) = built;
        let mut leaves = Buffer::zeroed(arrays.ranks.len());
        for (rank, &position) in arrays.positions.iter().enumerate() {
            let parent = tree.leaf_parents[rank] as usize;
            let parent_depth = tree.nodes[parent].depth;
            leaves[position as usize] =
                Leaf { rank: rank as u32, parent_depth, parent: places[parent] };
        }
        Self { leaves: leaves.into(), ladder }
    }
}

impl<L: Ladder> Peer for Climber<L> {
    #[inline(always)]
    fn interval<V: Vectors>(&self, _: V, query: Range<usize>) -> Range<usize> {
        let (leaf, len) = (self.leaves[query.start], (query.end - query.start) as u32);
        if len > leaf.parent_depth {
            return leaf.rank as usize..leaf.rank as usize + 1;
        }
        let mut place = leaf.parent;
        while let (next, true) = self.ladder.step(place, len) {
            place = next;
        }
        self.ladder.finish(place, len)
    }

    #[inline(always)]
    fn intervals<V: Vectors>(&self, _: V, queries: &[Range<usize>], out: &mut [Range<usize>]) {
        let [mut climbing, mut arrived] = [(); 2].map(|()| Pending::<(u32, u32, Place)>::new());
        for (group, out) in out.chunks_mut(GROUP).enumerate() {
            let (rest, far) = (&queries[group * GROUP..], |start| self.leaves.prefetch(start));
            pipeline(
                rest,
                out.len(),
                far,
                |_| (),
                #[inline(always)]
                |index, query| {
                    look_ahead(rest, out, index);
                    let (leaf, len) = (self.leaves[query.start], (query.end - query.start) as u32);
                    let repeated = len <= leaf.parent_depth;
                    out[index] = leaf.rank as usize..leaf.rank as usize + 1;
                    self.ladder.prefetch(select_unpredictable(repeated, leaf.parent, [0; 2]));
                    climbing.push_if(repeated, (index as u32, len, leaf.parent));
                },
            );
            while climbing.len > 0 {
                climbing.retain(
                    #[inline(always)]
                    |climb| {
                        let (next, deep) = self.ladder.step(climb.2, climb.1);
                        arrived.push_if(!deep, *climb);
                        climb.2 = select_unpredictable(deep, next, climb.2);
                        self.ladder.prefetch(climb.2);
                        deep
                    },
                );
            }
            for &(index, len, place) in &arrived.items[..std::mem::take(&mut arrived.len)] {
                out[index as usize] = self.ladder.finish(place, len);
            }
        }
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.leaves) + self.ladder.bytes()
    }
}
