//! Consecutive windows with one minimizer, as they lie in a scratch file of the second round.
//!
//! A passage carries its own symbols, so a bucket is searched without a random read of any shard.

/// The place of its first window, and the number of its symbols.
type Header = [u64; 2];

/// The bytes that hold any symbol up to the `largest`.
pub(super) fn width_for(largest: u32) -> usize {
    (largest | 1).ilog2() as usize / 8 + 1
}

/// What one of `len` symbols takes, with the range of places that is likely to come back for it.
pub(super) fn size(len: usize, width: usize) -> usize {
    2 * size_of::<Header>() + len * width
}

pub(super) fn write(place: usize, symbols: &[u32], width: usize, bytes: &mut Vec<u8>) {
    bytes.extend(bytemuck::bytes_of(&[place, symbols.len()].map(|number| number as u64)));
    // One plane of bytes after another, so that every width takes the same simple loop.
    for plane in 0..width {
        bytes.extend(symbols.iter().map(|symbol| (symbol >> (8 * plane)) as u8));
    }
}

/// The place of each passage of a `chunk`, and the bytes that [`decode`] takes.
pub(super) fn all_in(mut chunk: &[u8], width: usize) -> impl Iterator<Item = (u64, &[u8])> {
    std::iter::from_fn(move || {
        let [place, len]: Header =
            bytemuck::pod_read_unaligned(chunk.split_off(..size_of::<Header>())?);
        Some((place, chunk.split_off(..len as usize * width)?))
    })
}

/// Appends a passage's symbols.
pub(super) fn decode(bytes: &[u8], width: usize, symbols: &mut Vec<u32>) {
    let (start, len) = (symbols.len(), bytes.len() / width);
    symbols.resize(start + len, 0);
    for (plane, bytes) in bytes.chunks(len).enumerate() {
        let each = symbols[start..].iter_mut().zip(bytes);
        each.for_each(|(symbol, &byte)| *symbol |= u32::from(byte) << (8 * plane));
    }
}
