//! Range minima.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::{Array, Buffer, Word, low_bits, steps};

const BLOCK: usize = 16;
/// Blocks in a group.
const GROUP: usize = 32;

/// Finds the minimum of any range of an array in constant time, after linear construction.
///
/// A block of 16 values keeps its minimum and masks of its prefix and suffix minima. A group of
/// 32 blocks keeps, for each block, a mask of the blocks that are minimal up to it. A sparse table
/// covers the groups; with 512 values to a group it is linear for any array that 64 bits can
/// address. All this adds about one byte to each 32-bit value, so a query has two cache misses in
/// the values and a few in much smaller arrays. Only a range inside one block is scanned.
///
/// ```
/// use succinct_bits::RangeMin;
///
/// let minima = RangeMin::<u32>::new(vec![5, 2, 8, 2, 9].into());
/// assert_eq!(minima.min(1..5), Some((2, 1))); // the value, and its first index
/// assert_eq!(minima.min(3..3), None);
/// ```
#[derive(Clone, Debug)]
pub struct RangeMin<W> {
    values: Array<W>,
    minima: Array<W>,
    masks: Array<Masks>,
    /// Row `k` has, for each group, the minimum of the 2^k groups from it on, and its block.
    table: Array<[W; 2]>,
    groups: usize,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Masks {
    /// The values that are smaller than all before them in the block.
    prefix: u16,
    /// The values that are no larger than any after them in the block.
    suffix: u16,
    /// The blocks of the group that are no larger than any after them, up to this one.
    blocks: u32,
}

impl<W: Word> RangeMin<W> {
    /// Indexes `values`, whose memory it shares.
    pub fn new(values: Array<W>) -> Self {
        steps::add(values.len());
        let blocks = values.len().div_ceil(BLOCK);
        let mut minima = Buffer::<W>::zeroed(blocks);
        let mut masks = Buffer::<Masks>::zeroed(blocks);
        let mut stack = 0u32;
        for (block, values) in values.chunks(BLOCK).enumerate() {
            let (mut prefix, mut suffix) = (1, 0);
            let (mut least, mut least_after) = (values[0], W::NONE);
            for (ahead, back) in (0..values.len()).zip((0..values.len()).rev()) {
                prefix |= u16::from(values[ahead] < least) << ahead;
                least = least.min(values[ahead]);
                suffix |= u16::from(values[back] <= least_after) << back;
                least_after = least_after.min(values[back]);
            }
            let offset = block % GROUP;
            stack &= low_bits(offset) as u32;
            while stack != 0 && minima[block - offset + stack.ilog2() as usize] > least {
                stack ^= 1 << stack.ilog2();
            }
            stack |= 1 << offset;
            minima[block] = least;
            masks[block] = Masks { prefix, suffix, blocks: stack };
        }

        let groups = blocks / GROUP;
        let rows = groups.checked_ilog2().map_or(0, |log| log as usize + 1);
        let mut table = Buffer::<[W; 2]>::zeroed(rows * groups);
        for group in 0..groups {
            let first = group * GROUP;
            let block = first + masks[first + GROUP - 1].blocks.trailing_zeros() as usize;
            table[group] = [minima[block], W::new(block)];
        }
        for row in 1..rows {
            for group in 0..=groups - (1 << row) {
                let above = (row - 1) * groups + group;
                table[above + groups] = table[above].min(table[above + (1 << (row - 1))]);
            }
        }
        Self { values, minima: minima.into(), masks: masks.into(), table: table.into(), groups }
    }

    /// The array.
    pub fn values(&self) -> &Array<W> {
        &self.values
    }

    /// The least value in `range` and the first index that has it, unless the range is empty or
    /// out of bounds.
    #[inline]
    pub fn min(&self, range: Range<usize>) -> Option<(W, usize)> {
        if range.start >= range.end || range.end > self.values.len() {
            return None;
        }
        let (first, last) = (range.start, range.end - 1);
        let (left, right) = (first / BLOCK, last / BLOCK);
        let entry = |index: usize| (self.values[index], index);
        if left == right {
            return self.values[range.clone()].iter().copied().zip(range).reduce(leftmost);
        }
        // The masks say which value to read; this overlaps the two misses.
        self.values.prefetch(first);
        self.values.prefetch(last);
        let mut best = entry(self.suffix_min(first));
        if left + 1 < right {
            let (value, block) = self.block_min(left + 1, right - 1);
            best = leftmost(best, (value, self.suffix_min(block * BLOCK)));
        }
        let prefix = u64::from(self.masks[right].prefix) & low_bits(last % BLOCK + 1);
        Some(leftmost(best, entry(right * BLOCK + (prefix | 1).ilog2() as usize)))
    }

    /// The bytes that this takes, with the values.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.values)
            + size_of_val(&*self.minima)
            + size_of_val(&*self.masks)
            + size_of_val(&*self.table)
    }

    /// The index of the minimum from `index` to the end of its block.
    #[inline]
    fn suffix_min(&self, index: usize) -> usize {
        index + (self.masks[index / BLOCK].suffix >> (index % BLOCK)).trailing_zeros() as usize
    }

    /// The minimum of the blocks `first..=last`, and its block.
    #[inline]
    fn block_min(&self, first: usize, last: usize) -> (W, usize) {
        let within_group = |first: usize, last: usize| {
            let block =
                first + (self.masks[last].blocks >> (first % GROUP)).trailing_zeros() as usize;
            (self.minima[block], block)
        };
        let (left, right) = (first / GROUP, last / GROUP);
        if left == right {
            return within_group(first, last);
        }
        let mut best = within_group(first, left * GROUP + GROUP - 1);
        if left + 1 < right {
            let row = (right - left - 1).ilog2() as usize;
            for group in [left + 1, right - (1 << row)] {
                let [value, block] = self.table[row * self.groups + group];
                best = leftmost(best, (value, block.get()));
            }
        }
        leftmost(best, within_group(right * GROUP, last))
    }
}

#[inline(always)]
fn leftmost<W: Word>(left: (W, usize), right: (W, usize)) -> (W, usize) {
    std::hint::select_unpredictable(right.0 < left.0, right, left)
}
