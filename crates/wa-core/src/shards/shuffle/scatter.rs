//! Step 1: cutting a shard's text into passages, and dealing them into buckets.

use std::ops::Range;

use super::hashes::{Windows, mixed};
use super::passage::{self, Header};
use super::scratch::{Scratch, Step};
use super::{Piece, Shuffle};
use crate::error::Error;
use crate::index::Index;

/// The windows that are read at a time, unless they are long. No passage has more.
const BLOCK: usize = 1 << 13;

/// The substrings whose least hash is a window's minimizer. Longer ones are shared by fewer passages,
/// and shorter ones change less often. One of odd length is never its own reverse complement.
fn seeds_of(windows: Windows) -> Windows {
    Windows { len: (windows.len / 2).min(31) | 1, ..windows }
}

/// What a window takes in the scratch files on average, with `width` bytes in a symbol.
pub(super) fn bytes_a_window(windows: Windows, width: u8) -> f64 {
    let together = (windows.len - seeds_of(windows).len + 2) as f64 / 2.0;
    let symbols = together + windows.len as f64 - 1.0;
    // At worst, a range of places comes back for each.
    ((size_of::<Header>() + 16) as f64 + symbols * f64::from(width)) / together
}

impl Shuffle {
    pub(super) fn scatter_piece(
        &self,
        number: usize,
        piece: &Piece,
        index: &Index,
        scratch: &Scratch,
        memory: usize,
    ) -> Result<(), Error> {
        let (len, seeds, buckets) = (self.windows.len, seeds_of(self.windows), self.buckets());
        let width = passage::width_for(index.text_symbols()?.alphabet().last().map_or(0, |it| *it));
        let mut out = scratch.writer(Step::Scatter, number, buckets, memory)?;
        let (mut symbols, mut hashes) = (Vec::new(), Vec::new());
        let block = BLOCK.max(4 * len);
        index.will_read(usize::MAX);
        for first in piece.positions.clone().step_by(block) {
            let mut text =
                index.symbols(first..piece.positions.end.min(first + block) + len - 1)?;
            let mut place = self.starts[piece.shard] + first;
            while text.len() > 0 {
                // Up to the next separator, which no window holds.
                symbols.clear();
                symbols.extend(text.by_ref().map_while(|symbol| symbol));
                if symbols.len() >= len {
                    seeds.hash(&symbols, &mut hashes);
                    for (starts, minimizer) in minimizers(&hashes, len - seeds.len + 1) {
                        let own = &hashes[starts.start..starts.end + len - seeds.len];
                        let (symbols, hash) =
                            (&symbols[starts.start..starts.end + len - 1], mixed(minimizer));
                        let header = Header {
                            place: (place + starts.start) as u64,
                            len: symbols.len() as u64,
                            key: hash as u32,
                            width,
                            has_ties: (own.iter().filter(|&&it| it == minimizer).count() > 1)
                                .into(),
                        };
                        let bucket = (hash >> 32) as usize % buckets;
                        out.write(bucket, |bytes| passage::write(header, symbols, bytes))?;
                    }
                }
                place += symbols.len() + 1;
            }
        }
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
