//! Renumbering a text's symbols densely, in linear time.

use bytemuck::Pod;
use rayon::prelude::*;
use succinct_bits::{Buffer, SuccessorSet, steps};

use super::{PADDING, Symbol, Text};

const CHUNK: usize = 1 << 16;

impl Text {
    /// Makes a text of `len` positions; `symbol` gives the symbol at each, or `None` for a separator.
    ///
    /// It is called twice for each position, from several threads, and must answer the same.
    pub fn from_fn<T: Symbol>(len: usize, symbol: impl Fn(usize) -> Option<T> + Sync) -> Self {
        steps::add(2 * len);
        let value = |position| symbol(position).map(|symbol| symbol.into() as usize);
        if size_of::<T>() == 1 {
            let seen = bytes_seen(len, value);
            let alphabet: Vec<usize> = (0..256).filter(|&byte| seen[byte]).collect();
            let below: [usize; 256] =
                std::array::from_fn(|byte| alphabet.partition_point(|&s| s < byte));
            Self::encode(len, &alphabet, seen[256], |position| Some(below[value(position)? % 256]))
        } else {
            let symbols: Vec<u32> =
                (0..len).filter_map(|position| Some(symbol(position)?.into())).collect();
            let separated = symbols.len() < len;
            let alphabet = distinct(symbols);
            let set = SuccessorSet::new(&alphabet);
            Self::encode(len, &alphabet, separated, |position| set.count_below(value(position)?))
        }
    }

    /// `index` gives the place in `alphabet` of the symbol at a position.
    fn encode(
        len: usize,
        alphabet: &[usize],
        separated: bool,
        index: impl Fn(usize) -> Option<usize> + Sync,
    ) -> Self {
        let shift = Self::shift_for(alphabet.len(), separated);
        let mut codes = Buffer::zeroed((len << shift) + PADDING);
        let bytes = &mut codes[..len << shift];
        let code = |position| index(position).map_or(0, |index| index + usize::from(separated));
        match shift {
            0 => fill(bytes, |position| code(position) as u8),
            1 => fill(bytes, |position| code(position) as u16),
            _ => fill(bytes, |position| code(position) as u32),
        }
        let alphabet = Buffer::from_fn(alphabet.len(), |index| alphabet[index] as u32);
        Self { codes: codes.into(), alphabet: alphabet.into(), separated, shift, len }
    }
}

fn fill<C: Pod + Send>(bytes: &mut [u8], code: impl Fn(usize) -> C + Sync) {
    bytemuck::cast_slice_mut(bytes).par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, codes)| {
        codes.iter_mut().zip(chunk * CHUNK..).for_each(|(slot, position)| *slot = code(position));
    });
}

/// Which bytes occur, and last whether a separator does.
fn bytes_seen(len: usize, byte: impl Fn(usize) -> Option<usize> + Sync) -> [bool; 257] {
    let in_chunk = |start: usize| {
        let mut seen = [false; 257];
        (start..len.min(start + CHUNK))
            .for_each(|position| seen[byte(position).unwrap_or(256)] = true);
        seen
    };
    let chunks = (0..len).into_par_iter().step_by(CHUNK);
    chunks
        .map(in_chunk)
        .reduce(|| [false; 257], |a, b| std::array::from_fn(|byte| a[byte] | b[byte]))
}

/// The different values in increasing order, by radix sort.
fn distinct(mut values: Vec<u32>) -> Vec<usize> {
    steps::add(8 * values.len());
    let mut sorted = vec![0; values.len()];
    for shift in [0, 8, 16, 24] {
        let digit = |value: u32| usize::from((value >> shift) as u8);
        let mut starts = [0; 257];
        values.iter().for_each(|&value| starts[digit(value) + 1] += 1);
        (1..256).for_each(|digit| starts[digit] += starts[digit - 1]);
        for &value in &values {
            sorted[starts[digit(value)]] = value;
            starts[digit(value)] += 1;
        }
        std::mem::swap(&mut values, &mut sorted);
    }
    values.dedup();
    values.into_iter().map(|value| value as usize).collect()
}
