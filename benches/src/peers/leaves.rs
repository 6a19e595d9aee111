//! Each position's rank, and beside it the byte that settles most unique substrings.

use std::ops::Range;

use succinct_bits::{Array, Buffer};

use crate::{Arrays, Drawable};

/// Positions in a cache line, as in the anchored engine.
const PER_LINE: usize = 12;

/// The lengths that a byte can stand for: all up to 32, then 16 to each doubling.
static BOUNDS: [u32; 256] = {
    let (mut bounds, mut code) = ([u32::MAX; 256], 1);
    bounds[0] = 0;
    while code < 255 {
        bounds[code] = bounds[code - 1] + (1 << (code / 16).saturating_sub(1));
        code += 1;
    }
    bounds
};

/// A line has twelve ranks, then twelve bytes that each bound the longest repeat at a position.
#[derive(Debug)]
pub(super) struct Leaves(Array<[u32; 16]>);

impl Leaves {
    pub(super) fn new(arrays: &Arrays) -> Self {
        let mut lines = Buffer::<[u32; 16]>::zeroed(arrays.ranks.len().div_ceil(PER_LINE));
        for (number, (line, ranks)) in
            lines.iter_mut().zip(arrays.ranks.chunks(PER_LINE)).enumerate()
        {
            line[..ranks.len()].copy_from_slice(ranks);
            let codes: &mut [u8] = bytemuck::cast_slice_mut(&mut line[PER_LINE..]);
            for (code, position) in codes[..ranks.len()].iter_mut().zip(number * PER_LINE..) {
                arrays.lcp.prefetch(arrays.ranks.at(position + 32).unwrap_or(0) as usize);
                let longest = arrays.longest_repeat(position) as u32;
                *code = BOUNDS.partition_point(|&bound| bound < longest) as u8;
            }
        }
        Self(lines.into())
    }

    /// The rank at the start of `query`, and whether the substring may occur again.
    #[inline(always)]
    pub(super) fn at(&self, query: &Range<usize>) -> (usize, bool) {
        let (line, lane) = (&self.0[query.start / PER_LINE], query.start % PER_LINE);
        let code = bytemuck::cast_slice::<_, u8>(&line[PER_LINE..])[lane];
        (line[lane] as usize, query.end - query.start <= BOUNDS[usize::from(code)] as usize)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, position: usize) {
        self.0.prefetch(position / PER_LINE);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}
