//! Files without structure: bytes, lines and tokens.

use std::io::Read;

use super::{BLOCK_LEN, Records};
use crate::Result;
use crate::error::ensure;
use crate::read::{Lines, Stream};

/// Reads one record of all the bytes. Returns whether a line end stands before any of the others.
pub(super) fn read_bytes(stream: Stream<'_>, name: &str, into: &mut dyn Records) -> Result<bool> {
    into.start_record(name)?;
    let (mut past_line_end, mut has_lines) = (false, false);
    for_each_block(stream, |block| {
        let from = if past_line_end { Some(0) } else { memchr::memchr2(b'\n', b'\r', block) };
        past_line_end = from.is_some();
        has_lines = has_lines || from.is_some_and(|from| !block[from..].trim_ascii().is_empty());
        into.extend(block)
    })?;
    into.end_record()?;
    Ok(has_lines)
}

pub(super) fn read_lines(lines: Lines<'_>, into: &mut dyn Records) -> Result<()> {
    lines.for_each(|piece| {
        if piece.starts_line {
            into.start_record(itoa::Buffer::new().format(piece.number))?;
        }
        into.keep(piece.written)?;
        into.extend(piece.bytes)?;
        if piece.ends_line { into.end_record() } else { Ok(()) }
    })
}

/// Reads one record of little-endian tokens of `LEN` bytes.
pub(super) fn read_tokens<const LEN: usize>(
    stream: Stream<'_>,
    name: &str,
    into: &mut Parted<'_>,
) -> Result<()> {
    into.start_record(name)?;
    let mut size = 0;
    for_each_block(stream, |block| {
        let (whole, rest) = block.as_chunks::<LEN>();
        size += block.len();
        ensure!(rest.is_empty(), Malformed, "the size, {size} bytes, is not a multiple of {LEN}");
        let token =
            |bytes: &[u8; LEN]| bytes.iter().rfold(0, |token, &byte| token << 8 | u32::from(byte));
        into.extend_tokens(&Vec::from_iter(whole.iter().map(token)))
    })?;
    into.end_record()
}

/// Parts records of tokens at each separator, if there is one. The parts that are not empty are the
/// records then, numbered from 1.
pub(super) struct Parted<'a> {
    pub(super) records: &'a mut dyn Records,
    separator: Option<u32>,
    has_parted: bool,
    parts: u64,
    in_record: bool,
}

impl<'a> Parted<'a> {
    pub(super) fn new(records: &'a mut dyn Records, separator: Option<u32>) -> Self {
        Self { records, separator, has_parted: false, parts: 0, in_record: false }
    }

    pub(super) fn unseen_separator(&self) -> Option<u32> {
        self.separator.filter(|_| !self.has_parted && self.parts > 0)
    }

    pub(super) fn start_record(&mut self, name: &str) -> Result<()> {
        self.in_record = self.separator.is_none();
        if self.in_record { self.records.start_record(name) } else { Ok(()) }
    }

    pub(super) fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        let Some(separator) = self.separator else { return self.records.extend_tokens(tokens) };
        for (number, part) in tokens.split(|&token| token == separator).enumerate() {
            if number > 0 {
                self.has_parted = true;
                self.end_record()?;
                self.records.separate(separator)?;
            }
            if !part.is_empty() {
                if !std::mem::replace(&mut self.in_record, true) {
                    self.parts += 1;
                    self.records.start_record(itoa::Buffer::new().format(self.parts))?;
                }
                self.records.extend_tokens(part)?;
            }
        }
        Ok(())
    }

    pub(super) fn end_record(&mut self) -> Result<()> {
        if std::mem::take(&mut self.in_record) { self.records.end_record() } else { Ok(()) }
    }
}

/// Hands over `stream` in blocks, all but the last of [`BLOCK_LEN`] bytes.
fn for_each_block(mut stream: Stream<'_>, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let mut block = Vec::with_capacity(BLOCK_LEN);
    loop {
        block.clear();
        stream.by_ref().take(BLOCK_LEN as u64).read_to_end(&mut block)?;
        take(&block)?;
        if block.len() < BLOCK_LEN {
            return Ok(());
        }
    }
}
