//! The windows that have the same block at the same place.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use succinct_bits::low_bits;

use super::planes::{Planes, borders, funnel};
use super::seeds::{MIXER, Seed, Seeds};
use super::sieve::Sketch;

/// How many seeds ahead the text is fetched, and for how many the cache can keep it.
pub(super) const AHEAD: usize = 16;
pub(super) const CACHED: usize = 512;
/// With more blocks, their masks would take more memory than they are worth.
const MOST_BLOCKS: usize = 256;

/// Where a window has its blocks. Two windows within the mismatches agree on at least one of them.
///
/// They lie as they would in the reversed window, so that both strands are served at once.
#[derive(Debug)]
pub(super) struct Blocks {
    pub(super) window_len: usize,
    pub(super) mismatches: usize,
    /// The length of each, at most 64. If there is no room for them, there is one empty block.
    pub(super) len: usize,
    pub(super) starts: Vec<usize>,
    /// For each block, those of each word of a window.
    masks: Vec<Masks>,
}

/// The columns of all blocks in one word, as one block sees them.
#[derive(Clone, Copy, Debug, Default)]
struct Masks {
    /// All but the last of each. Adding these carries any mismatch in a block into its last column.
    inner: u64,
    /// The last of the earlier blocks, of this one, and of the later ones.
    earlier: u64,
    own: u64,
    later: u64,
}

impl Blocks {
    pub(super) fn new(window_len: usize, mismatches: usize) -> Self {
        let most =
            if mismatches < MOST_BLOCKS { (window_len / (mismatches + 1)).min(64) } else { 0 };
        // A block in the middle needs as much on either side.
        let is_off_centre = mismatches.is_multiple_of(2) && (window_len - most) % 2 == 1;
        let len = most.saturating_sub(is_off_centre.into());
        let start = |block: usize| match (2 * block).cmp(&mismatches) {
            Ordering::Less => block * len,
            Ordering::Equal => (window_len - len) / 2,
            Ordering::Greater => window_len - (mismatches + 1 - block) * len,
        };
        let starts = if len == 0 { vec![0] } else { Vec::from_iter((0..=mismatches).map(start)) };
        let words = window_len.div_ceil(64);
        let mut masks = vec![Masks::default(); starts.len() * words];
        for (block, masks) in masks.chunks_mut(words).enumerate() {
            for (other, &start) in starts.iter().enumerate() {
                for column in start..start + len {
                    let Masks { inner, earlier, own, later } = &mut masks[column / 64];
                    *match other.cmp(&block) {
                        _ if column + 1 < start + len => inner,
                        Ordering::Less => earlier,
                        Ordering::Equal => own,
                        Ordering::Greater => later,
                    } |= 1 << (column % 64);
                }
            }
        }
        Self { window_len, mismatches, len, starts, masks }
    }
}

/// One window of a group.
#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    /// Where it lies on the forward strand.
    pub(super) start: usize,
    /// The number of its string among those of the group.
    pub(super) row: u32,
    /// Whether the group has its reverse complement.
    pub(super) is_reverse: bool,
    /// Whether it is only the other strand of a member, and so gets no credit.
    pub(super) is_echo: bool,
}

/// Two rows that are within the mismatches, or one that is paired with itself.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pair {
    pub(super) rows: [u32; 2],
    /// Whether the pair counts in this group for a forward member, and for a reverse one: that is, if
    /// the group's block is the first or the last that the two agree on.
    pub(super) counts: [bool; 2],
}

/// Windows, of which equal ones share a row. Rows are laid out as the chunks of [`Planes`] are.
///
/// If `WORDS` is not zero, windows take so many chunks of two planes, and the loops are unrolled.
pub(super) struct Group<'a, const WORDS: usize> {
    planes: &'a Planes,
    blocks: &'a Blocks,
    block: usize,
    pub(super) members: Vec<Member>,
    /// One for each row.
    pub(super) sketches: Vec<Sketch>,
    rows: Vec<u64>,
    /// A hash table of the rows' numbers.
    slots: Vec<u32>,
}

impl<'a, const WORDS: usize> Group<'a, WORDS> {
    pub(super) fn new(planes: &'a Planes, blocks: &'a Blocks) -> Self {
        let (members, sketches, rows, slots) = Default::default();
        Self { planes, blocks, block: 0, members, sketches, rows, slots }
    }

    /// Gathers the windows that have one of `list` as their `block`th block. It gives up, and returns
    /// false, at more than `most_rows`.
    #[inline(always)]
    pub(super) fn gather(
        &mut self,
        seeds: &Seeds<'_>,
        list: &[Seed],
        block: usize,
        most_rows: usize,
    ) -> bool {
        let (len, offset) = (self.blocks.window_len, self.blocks.starts[block]);
        self.block = block;
        self.members.clear();
        self.sketches.clear();
        self.rows.clear();
        self.slots.clear();
        self.slots.resize(4 * list.len().min(most_rows) + 2, u32::MAX);
        let later = if list.len() > CACHED { &list[AHEAD..] } else { &[] };
        for (at, &seed) in list.iter().enumerate() {
            if let Some(&later) = later.get(at) {
                self.planes.prefetch(seeds.position(later).saturating_sub(offset), len);
            }
            let Some(start) = seeds.position(seed).checked_sub(offset) else { continue };
            let Some(row) = self.row_at(start) else { continue };
            if self.sketches.len() > most_rows {
                return false;
            }
            let is_reverse = start >= 64 * self.planes.layout().chunks;
            let start = select_unpredictable(is_reverse, self.planes.opposite(start, len), start);
            self.members.push(Member { start, row, is_reverse, is_echo: seeds.is_echo(seed) });
        }
        true
    }

    /// Those of the `candidates` that are within the mismatches and count here, written into `pairs`.
    #[inline(always)]
    pub(super) fn verify<'p>(
        &self,
        candidates: &[[u32; 2]],
        pairs: &'p mut Vec<Pair>,
    ) -> &'p [Pair] {
        let ((words, height), mut kept) = (self.shape(), 0);
        let masks = &self.blocks.masks[self.block * words..][..words];
        pairs.resize(candidates.len().max(pairs.len()), Pair::default());
        for &rows in candidates {
            let (first, second) = (self.row(rows[0]), self.row(rows[1]));
            let (mut distance, mut carry, mut faults) = (0, false, [0; 2]);
            for (word, &Masks { inner, earlier, own, later }) in masks.iter().enumerate() {
                let (first, second) = (&first[word * height..], &second[word * height..]);
                let mut differing = first[height - 1] | second[height - 1];
                for plane in 0..height - 1 {
                    differing |= first[plane] ^ second[plane];
                }
                distance += differing.count_ones() as usize;
                let carried;
                (carried, carry) = (differing & inner).carrying_add(inner, carry);
                faults[0] |= ((carried | differing) ^ earlier) & (earlier | own);
                faults[1] |= ((carried | differing) ^ later) & (later | own);
            }
            let counts = faults.map(|faults| faults == 0);
            pairs[kept] = Pair { rows, counts };
            kept += usize::from((distance <= self.blocks.mismatches) & (counts[0] | counts[1]));
        }
        &pairs[..kept]
    }

    /// The row of the window at `start`, unless it passes a border or has too many ambiguous letters.
    #[inline(always)]
    fn row_at(&mut self, start: usize) -> Option<u32> {
        let ((words, height), done) = (self.shape(), self.rows.len());
        let text = self.planes.chunks(start, words + 1, height);
        self.rows.resize(done + words * height, 0);
        let (earlier, new) = self.rows.split_at_mut(done);
        let (mut folded, mut hash, mut passed, mut ambiguous) = ([0; 2], 0u64, 0, 0);
        for word in 0..words {
            let columns = if word + 1 < words { 64 } else { self.blocks.window_len - 64 * word };
            let chunk = &mut new[word * height..][..height];
            for (plane, bits) in chunk.iter_mut().enumerate() {
                let at = word * height + plane;
                *bits = funnel(text[at], text[at + height], start % 64) & low_bits(columns);
                hash = hash.rotate_left(21) ^ bits.wrapping_mul(MIXER);
            }
            for plane in 0..height - 1 {
                folded[plane % 2] ^= chunk[plane];
            }
            passed |= borders(chunk);
            ambiguous += chunk[height - 1].count_ones() as usize;
        }
        if passed != 0 || ambiguous > self.blocks.mismatches {
            self.rows.truncate(done);
            return None;
        }
        let mut slot =
            ((u128::from(hash.wrapping_mul(MIXER)) * self.slots.len() as u128) >> 64) as usize;
        while self.slots[slot] != u32::MAX {
            let row = self.slots[slot];
            let other = &earlier[row as usize * words * height..][..words * height];
            if (0..words * height).fold(0, |differing, at| differing | (other[at] ^ new[at])) == 0 {
                self.rows.truncate(done);
                return Some(row);
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        let row = self.sketches.len() as u32;
        self.slots[slot] = row;
        self.sketches.push(Sketch { bits: folded.map(|bits| (bits ^ bits >> 32) as u32), row });
        Some(row)
    }

    #[inline(always)]
    fn row(&self, row: u32) -> &[u64] {
        let (words, height) = self.shape();
        &self.rows[row as usize * words * height..][..words * height]
    }

    /// The chunks in a row, and the words in a chunk.
    #[inline(always)]
    fn shape(&self) -> (usize, usize) {
        if const { WORDS > 0 } {
            (WORDS, 3)
        } else {
            (self.blocks.window_len.div_ceil(64), self.planes.layout().height)
        }
    }
}
