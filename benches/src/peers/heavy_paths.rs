//! Heavy paths: hop from path to path, then search the last one.

use std::iter::successors;
use std::ops::Range;

use succinct_bits::{Array, Buffer};

use super::SuffixTree;
use super::climber::{Ladder, Place};

/// The paths one after another. A path has a head, with the depth and the place of its top's
/// parent, and then each node's depth and interval, so that a short path is one cache line.
/// A place is the index of a head and of a node.
pub(crate) struct HeavyPaths(Array<[u32; 3]>);

impl HeavyPaths {
    pub(crate) fn new(tree: &SuffixTree) -> (Self, Buffer<Place>) {
        let nodes = &tree.nodes;
        let leaves = |node: usize| nodes[node].end - nodes[node].first;
        // The root is nobody's child, so 0 stands for none.
        let mut heavy = Buffer::<u32>::zeroed(nodes.len());
        for (child, node) in nodes.iter().enumerate().skip(1) {
            let best = &mut heavy[node.parent as usize];
            if *best == 0 || leaves(child) > leaves(*best as usize) {
                *best = child as u32;
            }
        }
        let paths = heavy.iter().filter(|&&child| child == 0).count();
        let mut entries = Buffer::zeroed(nodes.len() + paths);
        let (mut places, mut next) = (Buffer::<Place>::zeroed(nodes.len()), 0);
        for &top in &tree.top_down {
            let parent = nodes[top as usize].parent as usize;
            if top != 0 && heavy[parent] == top {
                continue;
            }
            let head = next;
            entries[head] = [nodes[parent].depth, places[parent][0], places[parent][1]];
            next += 1;
            let below = |&node: &usize| Some(heavy[node] as usize).filter(|&child| child != 0);
            for node in successors(Some(top as usize), below) {
                entries[next] = [nodes[node].depth, nodes[node].first, nodes[node].end];
                places[node] = [head as u32, next as u32];
                next += 1;
            }
        }
        (Self(entries.into()), places)
    }
}

impl Ladder for HeavyPaths {
    #[inline(always)]
    fn step(&self, [head, _]: Place, len: u32) -> (Place, bool) {
        let [depth, head, node] = self.0[head as usize];
        ([head, node], depth >= len)
    }

    #[inline(always)]
    fn finish(&self, [head, node]: Place, len: u32) -> Range<usize> {
        let path = &self.0[head as usize + 1..node as usize + 1];
        let [_, first, end] = path[path[..path.len() - 1].partition_point(|node| node[0] < len)];
        first as usize..end as usize
    }

    #[inline(always)]
    fn prefetch(&self, [head, node]: Place) {
        self.0.prefetch(head as usize);
        self.0.prefetch(node as usize);
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}
