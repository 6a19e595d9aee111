//! Trees of LCP minima: the nearest smaller value on each side of a rank bounds its interval.

use std::hint::select_unpredictable;
use std::ops::Range;

use succinct_bits::{Array, Buffer, Cpu, Vectors, prefetch, with_vectors};
use wa_core::Locus;

use super::leaves::Leaves;
use super::{GROUP, Peer, Pending, look_ahead, pipeline};
use crate::Arrays;

const LEFT: bool = false;
const RIGHT: bool = true;

/// The LCP array under a tree whose nodes hold the minima of `FAN` children.
///
/// With 16, a node is a cache line and is searched by one vector compare. With 2, it is the
/// classic segment tree. A query climbs from its rank until it sees a smaller value, then descends.
/// A byte beside the rank spares most unique substrings all of that.
#[derive(Debug)]
pub struct MinimaTree<const FAN: usize> {
    leaves: Leaves,
    positions: Array<u32>,
    /// All levels, the LCP values first. Each is padded with zeros to whole cache lines.
    nodes: Array<[u32; FAN]>,
    /// Each level's first node.
    levels: [usize; 32],
}

/// One side of a query in a batch, at an entry of some level.
#[derive(Clone, Copy, Default)]
struct Side {
    query: u32,
    len: u32,
    entry: u32,
}

impl<const FAN: usize> MinimaTree<FAN> {
    /// Builds the tree.
    pub fn new(arrays: &Arrays) -> Self {
        let (mut levels, mut height, mut entries) = ([0; 32], 0, arrays.lcp.len());
        let mut total = 0;
        while entries > 1 {
            levels[height] = total;
            total += entries.next_multiple_of(16) / FAN;
            (height, entries) = (height + 1, entries.div_ceil(FAN));
        }
        let mut nodes = Buffer::<[u32; FAN]>::zeroed(total);
        nodes.as_flattened_mut()[..arrays.lcp.len()].copy_from_slice(&arrays.lcp);
        for level in 1..height {
            let (lower, upper) = nodes.split_at_mut(levels[level]);
            for (entry, node) in
                upper.as_flattened_mut().iter_mut().zip(&lower[levels[level - 1]..])
            {
                *entry = node.iter().copied().fold(u32::MAX, u32::min);
            }
        }
        let (leaves, positions) = (Leaves::new(arrays), arrays.positions.clone());
        Self { leaves, positions, nodes: nodes.into(), levels }
    }

    /// The locus of `query`, to check others against. This is never timed.
    pub fn locus(&self, query: Range<usize>) -> Locus {
        let ranks = with_vectors!(Cpu::detect(), v => self.interval(v, query));
        if ranks.len() == 1 {
            let depth = self.positions.len() - self.positions[ranks.start] as usize;
            return Locus { ranks, depth };
        }
        let (mut start, mut end, mut depth) = (ranks.start + 1, ranks.end, u32::MAX);
        for &first in &self.levels {
            let entries = self.nodes[first..].as_flattened();
            let inner_start = start.next_multiple_of(FAN).min(end);
            let inner_end = (end / FAN * FAN).max(inner_start);
            let ends = entries[start..inner_start].iter().chain(&entries[inner_end..end]);
            depth = ends.copied().fold(depth, u32::min);
            (start, end) = (inner_start / FAN, inner_end / FAN);
            if start == end {
                break;
            }
        }
        Locus { ranks, depth: depth as usize }
    }

    #[inline(always)]
    fn prefetch(&self, level: usize, node: usize) {
        prefetch(self.nodes.as_ptr().wrapping_add(self.levels[level % 32].wrapping_add(node)));
    }

    /// Which entries of a node are less than `len`.
    #[inline(always)]
    fn below<V: Vectors>(&self, v: V, level: usize, node: usize, len: u32) -> u32 {
        let node = &self.nodes[self.levels[level % 32] + node];
        match node.first_chunk::<16>() {
            Some(line) => v.keys_below(line, len) as u32,
            None => u32::from(node[0] < len) | u32::from(node[1] < len) << 1,
        }
    }

    /// Those of `mask` that lie on `SIDE` of `entry`.
    #[inline(always)]
    fn beside<const SIDE: bool>(mask: u32, entry: usize) -> u32 {
        mask & if SIDE == RIGHT { !1 << (entry % FAN) } else { (1 << (entry % FAN)) - 1 }
    }

    /// The entry of `mask` in `node` that a search towards `SIDE` meets first.
    #[inline(always)]
    fn nearest<const SIDE: bool>(mask: u32, node: usize) -> usize {
        let lane = if SIDE == RIGHT { mask.trailing_zeros() } else { (mask | 1).ilog2() };
        node * FAN + lane as usize
    }

    /// The smaller values in the node of `rank`: those up to it, and those after it.
    #[inline(always)]
    fn around<V: Vectors>(&self, v: V, rank: usize, len: u32) -> (u32, u32) {
        let mask = self.below(v, 0, rank / FAN, len);
        let right = Self::beside::<RIGHT>(mask, rank);
        (mask ^ right, right)
    }

    /// Finishes one side, given its part of [`around`](Self::around).
    #[inline(always)]
    fn search<const SIDE: bool, V: Vectors>(
        &self,
        v: V,
        rank: usize,
        len: u32,
        mask: u32,
    ) -> usize {
        let (mut level, mut node, mut mask) = (0, rank / FAN, mask);
        while mask == 0 {
            level += 1;
            mask = Self::beside::<SIDE>(self.below(v, level, node / FAN, len), node);
            node /= FAN;
        }
        let mut entry = Self::nearest::<SIDE>(mask, node);
        for level in (0..level).rev() {
            if FAN == 2 && level >= 3 {
                // All 16 candidates of three levels down share a line.
                self.prefetch(level - 3, entry * 8);
            }
            entry = Self::nearest::<SIDE>(self.below(v, level, entry, len), entry);
        }
        entry
    }

    /// Finishes one side of a group's queries a level at a time, each step prefetching its next.
    #[inline(always)]
    fn search_all<const SIDE: bool, V: Vectors>(
        &self,
        v: V,
        climbing: &mut Pending<Side>,
        turned: &mut Pending<Side>,
        out: &mut [Range<usize>],
    ) {
        // Sides join `turned` by the level that they turn at, so a suffix of it is descending.
        let (mut level, mut first_turned) = (0, [0; 32]);
        while climbing.len > 0 {
            level += 1;
            first_turned[level] = turned.len;
            climbing.retain(
                #[inline(always)]
                |side| {
                    let (entry, node) = (side.entry as usize, side.entry as usize / FAN);
                    let mask = Self::beside::<SIDE>(self.below(v, level, node, side.len), entry);
                    let (found, next) = (mask != 0, Self::nearest::<SIDE>(mask, node));
                    let (up, down) = ((level + 1, node / FAN), (level - 1, next));
                    let (next_level, next_node) = select_unpredictable(found, down, up);
                    self.prefetch(next_level, next_node);
                    turned.push_if(found, Side { entry: next as u32, ..*side });
                    side.entry = node as u32;
                    !found
                },
            );
        }
        let turned = &mut turned.items[..std::mem::take(&mut turned.len)];
        for level in (1..level).rev() {
            for side in &mut turned[first_turned[level + 1]..] {
                let node = side.entry as usize;
                let next = Self::nearest::<SIDE>(self.below(v, level, node, side.len), node);
                self.prefetch(level - 1, next);
                side.entry = next as u32;
            }
        }
        for side in turned {
            let (node, ranks) = (side.entry as usize, &mut out[side.query as usize]);
            let end = if SIDE == RIGHT { &mut ranks.end } else { &mut ranks.start };
            *end = Self::nearest::<SIDE>(self.below(v, 0, node, side.len), node);
        }
    }
}

impl<const FAN: usize> Peer for MinimaTree<FAN> {
    #[inline(always)]
    fn interval<V: Vectors>(&self, v: V, query: Range<usize>) -> Range<usize> {
        let ((rank, may_repeat), len) = (self.leaves.at(&query), (query.end - query.start) as u32);
        if !may_repeat {
            return rank..rank + 1;
        }
        // The way up is known from the rank alone, and a narrow interval ends in a line next door.
        for level in 1..if FAN == 2 { 7 } else { 3 } {
            self.prefetch(level, rank >> (FAN.ilog2() as usize * (level + 1)));
        }
        self.prefetch(0, (rank / FAN).wrapping_sub(16 / FAN));
        self.prefetch(0, (rank + 16) / FAN);
        let (left, right) = self.around(v, rank, len);
        self.search::<LEFT, V>(v, rank, len, left)..self.search::<RIGHT, V>(v, rank, len, right)
    }

    #[inline(always)]
    fn intervals<V: Vectors>(&self, v: V, queries: &[Range<usize>], out: &mut [Range<usize>]) {
        let [mut open, mut lefts, mut rights, mut turned] = [(); 4].map(|()| Pending::new());
        for (group, out) in out.chunks_mut(GROUP).enumerate() {
            let rest = &queries[group * GROUP..];
            pipeline(
                rest,
                out.len(),
                |start| self.leaves.prefetch(start),
                |_| (),
                #[inline(always)]
                |index, query| {
                    look_ahead(rest, out, index);
                    let (rank, may_repeat) = self.leaves.at(query);
                    out[index] = rank..rank + 1;
                    self.prefetch(0, select_unpredictable(may_repeat, rank / FAN, 0));
                    let len = (query.end - query.start) as u32;
                    open.push_if(may_repeat, Side { query: index as u32, len, entry: rank as u32 });
                },
            );
            for side in &open.items[..std::mem::take(&mut open.len)] {
                let (rank, node) = (side.entry as usize, side.entry as usize / FAN);
                let (left, right) = self.around(v, rank, side.len);
                out[side.query as usize] =
                    Self::nearest::<LEFT>(left, node)..Self::nearest::<RIGHT>(right, node);
                self.prefetch(1, select_unpredictable(left.min(right) == 0, node / FAN, 0));
                let side = Side { entry: node as u32, ..*side };
                lefts.push_if(left == 0, side);
                rights.push_if(right == 0, side);
            }
            self.search_all::<LEFT, V>(v, &mut lefts, &mut turned, out);
            self.search_all::<RIGHT, V>(v, &mut rights, &mut turned, out);
        }
    }

    fn bytes(&self) -> usize {
        self.leaves.bytes() + size_of_val(&*self.nodes)
    }
}
