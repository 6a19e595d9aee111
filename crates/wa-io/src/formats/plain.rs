//! Files without structure: bytes, lines and tokens.

use std::io::Read;

use super::{BLOCK_LEN, BoundedRecords, Records};
use crate::Result;
use crate::error::ensure;
use crate::read::{Lines, Stream};

/// Reads one record of all the bytes. Returns whether a line end stands before any of the others.
pub(crate) fn read_bytes(stream: Stream<'_>, name: &str, into: &mut impl Records) -> Result<bool> {
    into.start_record(name)?;
    let (mut past_line_end, mut has_lines) = (false, false);
    for_each_block(stream, |block| {
        let from = if past_line_end { Some(0) } else { memchr::memchr2(b'\n', b'\r', block) };
        past_line_end = from.is_some();
        has_lines = has_lines || from.is_some_and(|from| !block[from..].trim_ascii().is_empty());
        into.extend(block)
    })?;
    Ok(has_lines)
}

pub(crate) fn read_lines(lines: &mut Lines<'_>, into: &mut impl Records) -> Result<()> {
    while let Some(piece) = lines.next_piece()? {
        if piece.starts_line {
            into.start_record(itoa::Buffer::new().format(piece.number))?;
        }
        into.extend(piece.bytes)?;
    }
    Ok(())
}

pub(crate) fn read_tokens<const LEN: usize>(
    stream: Stream<'_>,
    name: &str,
    into: &mut impl BoundedRecords,
    value: impl Fn([u8; LEN]) -> u32,
) -> Result<()> {
    into.start_record(name)?;
    let mut size = 0;
    for_each_block(stream, |block| {
        let (whole, rest) = block.as_chunks();
        size += block.len();
        ensure!(rest.is_empty(), Malformed, "the size, {size} bytes, is not a multiple of {LEN}");
        into.extend_tokens(&whole.iter().copied().map(&value).collect::<Vec<_>>())
    })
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
