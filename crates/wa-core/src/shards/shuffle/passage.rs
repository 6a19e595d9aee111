//! Consecutive windows with one minimizer, as they lie in a scratch file.
//!
//! A passage carries its own symbols, so a bucket is searched without a random read of any shard.

use bytemuck::{Pod, Zeroable};

/// What precedes a passage's symbols.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Header {
    /// Of its first window.
    pub(super) place: u64,
    /// Its symbols.
    pub(super) len: u64,
    /// Some bits of the minimizer.
    pub(super) key: u32,
    /// The bytes in a symbol.
    pub(super) width: u8,
    /// 1 if it has its minimizer more than once, as it must if two of its own windows are the same.
    pub(super) has_ties: u8,
}

/// The bytes that hold any symbol up to the `largest`.
pub(super) fn width_for(largest: u32) -> u8 {
    (largest | 1).ilog2() as u8 / 8 + 1
}

pub(super) fn write(header: Header, symbols: &[u32], bytes: &mut Vec<u8>) {
    bytes.extend(bytemuck::bytes_of(&header));
    // One plane of bytes after another, so that every width takes the same simple loop.
    for plane in 0..header.width {
        bytes.extend(symbols.iter().map(|symbol| (symbol >> (8 * plane)) as u8));
    }
}

/// Each passage of a `chunk`, and the bytes that [`decode`] takes.
pub(super) fn all_in(mut chunk: &[u8]) -> impl Iterator<Item = (Header, &[u8])> {
    std::iter::from_fn(move || {
        let header: Header = bytemuck::pod_read_unaligned(chunk.split_off(..size_of::<Header>())?);
        Some((header, chunk.split_off(..header.len as usize * usize::from(header.width))?))
    })
}

/// Appends a passage's symbols.
pub(super) fn decode(header: Header, bytes: &[u8], symbols: &mut Vec<u32>) {
    let start = symbols.len();
    symbols.resize(start + header.len as usize, 0);
    for (plane, bytes) in bytes.chunks(header.len as usize).enumerate() {
        let each = symbols[start..].iter_mut().zip(bytes);
        each.for_each(|(symbol, &byte)| *symbol |= u32::from(byte) << (8 * plane));
    }
}
