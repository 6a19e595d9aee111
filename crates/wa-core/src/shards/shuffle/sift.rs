//! The first round: which passages have a minimizer that occurs again.
//!
//! Only those can hold a repeated window. So in this round a passage travels without its symbols.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use succinct_bits::Bits;

use super::hashes::{Windows, mixed};
use super::scratch::{Step, Task};
use super::{Piece, Shuffle, passage};
use crate::error::Error;
use crate::index::Index;

/// The windows that are read at a time, unless they are long. No passage has more.
const BLOCK: usize = 1 << 13;

/// A passage without its symbols.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Stub {
    /// Some bits of its minimizer. The lowest is set if it has that more than once, as it must if two of its
    /// own windows are the same.
    key: u32,
    /// Of its first window, within its piece.
    pub(super) start: u32,
    pub(super) windows: u32,
}

/// The substrings whose least hash is a window's minimizer. Longer ones are shared by fewer passages,
/// and shorter ones change less often. One of odd length is never its own reverse complement.
fn seeds_of(windows: Windows) -> Windows {
    Windows { len: (windows.len / 2).min(31) | 1, ..windows }
}

impl Shuffle {
    /// What this round is likely to write, if every stub is sent back.
    pub(super) fn size_of_stubs(&self) -> usize {
        let passages = 2 * (self.total() / (self.windows.len - seeds_of(self.windows).len + 2));
        passages.saturating_mul(2 * size_of::<Stub>())
    }

    /// Cuts a `piece` into passages, and deals their stubs into buckets.
    pub(super) fn cut(&self, piece: &Piece, index: &Index, task: Task<'_>) -> Result<(), Error> {
        let (len, seeds, buckets) = (self.windows.len, seeds_of(self.windows), self.buckets());
        let mut out = task.writer(Step::Cut, buckets)?;
        let (mut symbols, mut hashes) = (Vec::new(), Vec::new());
        let block = BLOCK.max(4 * len);
        for first in piece.positions.clone().step_by(block) {
            let mut text =
                index.symbols(first..piece.positions.end.min(first + block) + len - 1)?;
            let mut offset = first - piece.positions.start;
            while text.len() > 0 {
                // Up to the next separator, which no window holds.
                symbols.clear();
                symbols.extend(text.by_ref().map_while(|symbol| symbol));
                if symbols.len() >= len {
                    seeds.hash(&symbols, &mut hashes);
                    for (starts, minimizer) in minimizers(&hashes, len - seeds.len + 1) {
                        let own = &hashes[starts.start..starts.end + len - seeds.len];
                        let has_ties = own.iter().filter(|&&it| it == minimizer).count() > 1;
                        let hash = mixed(minimizer);
                        let stub = Stub {
                            key: (hash as u32) << 1 | u32::from(has_ties),
                            start: (offset + starts.start) as u32,
                            windows: starts.len() as u32,
                        };
                        out.push((hash >> 32) as usize % buckets, stub)?;
                    }
                }
                offset += symbols.len() + 1;
            }
        }
        out.finish()
    }

    /// Sends each piece back those of its stubs in a bucket that are not alone with their minimizer. A part
    /// after the pieces' tells what they will take in the second round.
    pub(super) fn sift(&self, task: Task<'_>) -> Result<(), Error> {
        let (pieces, keys) = (self.pieces().count(), 4 * self.share);
        let key = |stub: Stub| (stub.key >> 1) as usize % keys;
        let (mut seen, mut shared) = (Bits::zeroed(keys), Bits::zeroed(keys));
        task.each(Step::Cut, pieces, |_, stub: Stub| {
            if seen.get(key(stub)) || stub.key & 1 == 1 {
                shared.set(key(stub));
            }
            seen.set(key(stub));
            Ok(())
        })?;
        let (mut out, mut size) = (task.writer(Step::Sift, pieces + 1)?, 0);
        task.each(Step::Cut, pieces, |piece, stub: Stub| {
            if shared.get(key(stub)) {
                size += passage::size(stub.windows as usize + self.windows.len - 1, self.width);
                out.push(piece, stub)?;
            }
            Ok(())
        })?;
        out.push(pieces, size as u64)?;
        out.finish()
    }
}

/// The longest ranges of starts from which the least of the next `count` hashes is the same, each with that.
fn minimizers(hashes: &[u64], count: usize) -> impl Iterator<Item = (Range<usize>, u64)> {
    let (mut start, end) = (0, hashes.len() + 1 - count);
    std::iter::from_fn(move || {
        let (first, window) = (start, hashes.get(start..start + count)?);
        let least = *window.iter().min()?;
        let mut last = start + window.iter().rposition(|&hash| hash == least)?;
        start += 1;
        while start < end {
            let entering = hashes[start + count - 1];
            if entering == least {
                last = start + count - 1;
            } else if entering < least || last < start {
                break;
            }
            start += 1;
        }
        Some((first..start, least))
    })
}
