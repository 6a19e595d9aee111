//! For each position of a substring's prefix, the two earlier ones whose suffixes sort next to its own.
//!
//! It takes a sort of the prefix's ranks. Where phrases are short, that is less than asking for each.

use std::ops::Range;

use crate::error::Error;
use crate::index::Index;

/// The longest prefix. Each of its symbols takes 24 bytes.
pub(super) const LONGEST: usize = 1 << 22;
const NONE: u32 = u32::MAX;

pub(super) struct Neighbours {
    substring: Range<usize>,
    /// The rank and the offset of each position, sorted.
    order: Vec<(usize, u32)>,
    /// By offset, the offsets before and after it in that order, among the smaller ones.
    nearest: Vec<[u32; 2]>,
}

impl Neighbours {
    pub(super) fn new(substring: Range<usize>) -> Self {
        Self { substring, order: Vec::new(), nearest: Vec::new() }
    }

    /// The neighbours of `position`, if the prefix has that.
    pub(super) fn of(&self, position: usize) -> Option<[Option<usize>; 2]> {
        let offsets = self.nearest.get(position - self.substring.start)?;
        Some(offsets.map(|offset| (offset != NONE).then(|| self.substring.start + offset as usize)))
    }

    /// Lengthens the prefix to `len` symbols, or as far as it can.
    pub(super) fn grow(&mut self, index: &Index, len: usize) -> Result<(), Error> {
        let (known, len) = (self.order.len(), len.min(self.substring.len()).min(LONGEST));
        if len <= known {
            return Ok(());
        }
        for offset in known..len {
            self.order.push((index.rank(self.substring.start + offset)?, offset as u32));
        }
        self.order.sort_by_key(|&(rank, _)| rank);
        self.nearest = vec![[NONE; 2]; len];
        let mut rising = Vec::new();
        for &(_, offset) in &self.order {
            while let Some(later) = rising.pop_if(|last| *last > offset) {
                self.nearest[later as usize][1] = offset;
            }
            self.nearest[offset as usize][0] = rising.last().copied().unwrap_or(NONE);
            rising.push(offset);
        }
        Ok(())
    }
}
