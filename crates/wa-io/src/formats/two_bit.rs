//! UCSC's 2bit, read from front to back so that it may be compressed or a pipe.
//!
//! A table of names and offsets comes first. Each record then has its length, its blocks of N, its
//! blocks of lower case, and four bases a byte.

use std::io::{BufReader, Read};
use std::ops::Range;

use super::{BLOCK_LEN, Format, Records, as_name, read_exactly, require_end};
use crate::error::ensure;
use crate::read::Stream;
use crate::{Result, quoted};

/// The first word, in the byte order of all the others.
const MAGIC: u32 = 0x1a41_2743;

pub(super) fn begins(sample: &[u8]) -> bool {
    sample.starts_with(&MAGIC.to_le_bytes()) || sample.starts_with(&MAGIC.to_be_bytes())
}

pub(super) fn read_two_bit(stream: Stream<'_>, into: &mut dyn Records) -> Result<()> {
    let mut file = File { stream: BufReader::new(stream), offset: 0, is_big_endian: false };
    let mut table = file.table(into)?;
    table.sort_by_key(|&(offset, _)| offset);
    for (offset, name) in table {
        let within = || format!("record {}", quoted(name.as_bytes()));
        into.start_record(&name)?;
        file.record(offset, into).map_err(|error| error.within(within()))?;
        into.end_record()?;
    }
    require_end(&mut file.stream, Format::TwoBit)
}

struct File<R> {
    stream: R,
    offset: u64,
    is_big_endian: bool,
}

impl<R: Read> File<R> {
    /// Each record's offset and name.
    fn table(&mut self, into: &mut dyn Records) -> Result<Vec<(u64, String)>> {
        let magic = self.number(4)? as u32;
        self.is_big_endian = magic == MAGIC.swap_bytes();
        ensure!(self.is_big_endian || magic == MAGIC, Malformed, "this is not a 2bit file");
        let (version, count, _reserved) = (self.number(4)?, self.number(4)?, self.number(4)?);
        ensure!(version <= 1, Malformed, "2bit has the versions 0 and 1, but this is {version}");
        let mut table = Vec::new();
        for _ in 0..count {
            let mut name = vec![0; self.number(1)? as usize];
            self.fill(&mut name)?;
            table.push((self.number(4 << version)?, as_name(&name)?.to_owned()));
            into.hold(self.offset + 96 * table.len() as u64)?;
        }
        Ok(table)
    }

    fn record(&mut self, offset: u64, into: &mut dyn Records) -> Result<()> {
        ensure!(offset >= self.offset, Malformed, "its offset lies within what comes before it");
        while self.offset < offset {
            self.number(1)?;
        }
        let len = self.number(4)?;
        into.expect(len)?;
        let (mut unknown, mut masked) = (self.blocks(len, into)?, self.blocks(len, into)?);
        let (_reserved, len) = (self.number(4)?, len as usize);
        let mut packed = Vec::new();
        for start in (0..len).step_by(BLOCK_LEN) {
            let bases_len = BLOCK_LEN.min(len - start);
            packed.resize(bases_len.div_ceil(4), 0);
            self.fill(&mut packed)?;
            let unpack =
                |byte: &u8| [6, 4, 2, 0].map(|shift| b"TCAG"[usize::from(byte >> shift & 3)]);
            let mut bases = Vec::from_iter(packed.iter().map(unpack)).into_flattened();
            bases.truncate(bases_len);
            unknown.apply(start, &mut bases, |bases| bases.fill(b'N'));
            masked.apply(start, &mut bases, <[u8]>::make_ascii_lowercase);
            into.extend(&bases)?;
        }
        Ok(())
    }

    /// A count, then the starts, then the sizes.
    fn blocks(&mut self, len: u64, into: &mut dyn Records) -> Result<Blocks> {
        let count = self.number(4)?;
        ensure!(count <= len, Malformed, "it has {count} blocks, but only {len} bases");
        into.hold(24 * count)?;
        let starts = (0..count).map(|_| Ok(self.number(4)? as u32)).collect::<Result<Vec<_>>>()?;
        let mut blocks = Vec::with_capacity(starts.len());
        for start in starts {
            let end = u64::from(start) + self.number(4)?;
            ensure!(end <= len, Malformed, "the block {start}..{end} passes its length, {len}");
            blocks.push(start..end as u32);
        }
        blocks.sort_unstable_by_key(|block| std::cmp::Reverse(block.start));
        Ok(Blocks { ahead: blocks, covered: 0 })
    }

    fn number(&mut self, len: usize) -> Result<u64> {
        let bytes = &mut [0; 8][..len];
        self.fill(bytes)?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    fn fill(&mut self, buffer: &mut [u8]) -> Result<()> {
        self.offset += buffer.len() as u64;
        read_exactly(&mut self.stream, buffer, Format::TwoBit)
    }
}

/// Ranges of a record, which may overlap.
struct Blocks {
    /// Those that are not yet done with, the first one last.
    ahead: Vec<Range<u32>>,
    /// No base before this one is left to change.
    covered: usize,
}

impl Blocks {
    /// Changes those of `bases` that lie in a block. They begin at `start`, where the last ended.
    fn apply(&mut self, start: usize, bases: &mut [u8], change: impl Fn(&mut [u8])) {
        let end = start + bases.len();
        while let Some(block) = self.ahead.last().filter(|block| (block.start as usize) < end) {
            let part = self.covered.max(block.start as usize)..end.min(block.end as usize);
            if !part.is_empty() {
                change(&mut bases[part.start - start..part.end - start]);
                self.covered = part.end;
            }
            if block.end as usize > end {
                return;
            }
            self.ahead.pop();
        }
    }
}
