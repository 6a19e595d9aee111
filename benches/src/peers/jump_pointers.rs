//! Binary lifting: every node points to its ancestors 1, 2, 4, … levels up.

use std::ops::Range;

use succinct_bits::{Array, Buffer};

use super::SuffixTree;
use super::climber::{Ladder, Place};

/// A row for each node: its interval, then each jump's depth and row, ending with a jump to the
/// root. Only a jump that is taken costs a cache miss. A place is a row and its number of jumps
/// that may still be deep enough.
pub(crate) struct JumpPointers(Array<[u32; 2]>);

/// The jumps of a node with `level` ancestors.
fn jumps(level: u32) -> usize {
    level.next_power_of_two().ilog2() as usize + 1
}

impl JumpPointers {
    /// Builds the rows, unless they would take more than `limit` bytes.
    pub(crate) fn new(tree: &SuffixTree, limit: usize) -> Option<(Self, Buffer<Place>)> {
        let (nodes, top_down) = (&tree.nodes, tree.top_down.iter().map(|&node| node as usize));
        let mut levels = Buffer::<u32>::zeroed(nodes.len());
        for node in top_down.clone().skip(1) {
            levels[node] = levels[nodes[node].parent as usize] + 1;
        }
        let total: usize = levels.iter().map(|&level| 1 + jumps(level)).sum();
        if total > (limit / 8).min(u32::MAX as usize) {
            return None;
        }
        let mut rows = Buffer::<[u32; 2]>::zeroed(total);
        let (mut places, mut row) = (Buffer::<Place>::zeroed(nodes.len()), 0);
        for node in top_down {
            let (parent, count) = (nodes[node].parent as usize, jumps(levels[node]));
            places[node] = [row as u32, count as u32 - 1];
            rows[row] = [nodes[node].first, nodes[node].end];
            rows[row + 1] = [nodes[parent].depth, places[parent][0]];
            for jump in 1..count {
                let halfway = rows[row + jump][1] as usize;
                rows[row + jump + 1] =
                    rows[halfway + jump.min(jumps(levels[node] - (1 << (jump - 1))))];
            }
            row += 1 + count;
        }
        Some((Self(rows.into()), places))
    }
}

impl Ladder for JumpPointers {
    #[inline(always)]
    fn step(&self, [row, open]: Place, len: u32) -> (Place, bool) {
        let row = &self.0[row as usize..];
        // The jump to the root ends this scan before the row does.
        let deep = row[1..].iter().take(open as usize).take_while(|jump| jump[0] >= len).count();
        ([row[deep][1], (deep as u32).wrapping_sub(1)], deep > 0)
    }

    #[inline(always)]
    fn finish(&self, [row, _]: Place, _: u32) -> Range<usize> {
        let [first, end] = self.0[row as usize];
        first as usize..end as usize
    }

    #[inline(always)]
    fn prefetch(&self, [row, open]: Place) {
        self.0.prefetch(row as usize);
        self.0.prefetch(row as usize + open.min(8) as usize);
    }

    fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}
