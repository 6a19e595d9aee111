//! Renumbering a text's symbols densely, in linear time.

use std::sync::Mutex;

use succinct_bits::{Array, Buffer, steps};

use super::Symbol;
use crate::tasks;

const CHUNK: usize = 1 << 16;

/// The symbols that occur in a text, and each one's place among them.
pub(super) struct Numbering {
    /// In increasing order.
    pub(super) alphabet: Array<u32>,
    pub(super) has_separator: bool,
    /// The places of bytes.
    of_byte: [u8; 256],
    /// For wider symbols: where those with each value of the bits from `shift` up start in the alphabet.
    /// At most 2^16 share a value, so a search among them takes at most 16 steps.
    starts: Vec<u32>,
    shift: u32,
}

impl Numbering {
    /// `symbol` gives the symbol at each of `len` positions, or `None` for a separator.
    pub(super) fn new<T: Symbol>(len: usize, symbol: impl Fn(usize) -> Option<T> + Sync) -> Self {
        steps::add(2 * len);
        let (alphabet, has_separator): (Array<u32>, _) = if size_of::<T>() == 1 {
            let seen = bytes_seen(len, |position| Some(symbol(position)?.into() as usize));
            (Vec::from_iter((0..256).filter(|&byte| seen[byte as usize])).into(), seen[256])
        } else {
            // Unlike a vector's memory, a buffer's is sure to go back to the system.
            let mut symbols = Buffer::zeroed(len);
            let given = (0..len).filter_map(&symbol).zip(symbols.iter_mut());
            let count = given.map(|(symbol, slot)| *slot = symbol.into()).count();
            (distinct(&mut symbols[..count]), count < len)
        };
        let bits = |number: usize| usize::BITS - number.leading_zeros();
        let largest = alphabet.last().map_or(0, |&last| last as usize);
        let shift = bits(largest).saturating_sub(bits(alphabet.len()).min(20));
        let mut starts = vec![0; (largest >> shift) + 2];
        alphabet.iter().for_each(|&symbol| starts[(symbol >> shift) as usize + 1] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let place = |byte| alphabet.partition_point(|&it| it < byte as u32) as u8;
        let of_byte = std::array::from_fn(place);
        Self { alphabet, has_separator, of_byte, starts, shift }
    }

    #[inline(always)]
    pub(super) fn index<T: Symbol>(&self, symbol: Option<T>) -> Option<usize> {
        let value = symbol?.into() as usize;
        if size_of::<T>() == 1 {
            Some(self.of_byte[value % 256].into())
        } else {
            let [start, end] = [0, 1].map(|at| self.starts[(value >> self.shift) + at] as usize);
            let below = self.alphabet[start..end].partition_point(|&it| (it as usize) < value);
            Some(start + below)
        }
    }
}

/// Which bytes occur, and last whether a separator does.
fn bytes_seen(len: usize, byte: impl Fn(usize) -> Option<usize> + Sync) -> [bool; 257] {
    let all = Mutex::new([false; 257]);
    tasks::map((0..len).step_by(CHUNK), |start| {
        let mut seen = [false; 257];
        (start..len.min(start + CHUNK))
            .for_each(|position| seen[byte(position).unwrap_or(256)] = true);
        let mut all = all.lock().expect("nothing panics under the lock");
        all.iter_mut().zip(seen).for_each(|(any, here)| *any |= here);
    });
    all.into_inner().expect("nothing panics under the lock")
}

/// The different values in increasing order, by radix sort.
fn distinct(values: &mut [u32]) -> Array<u32> {
    steps::add(8 * values.len());
    let mut spare = Buffer::zeroed(values.len());
    let (mut from, mut to) = (&mut *values, &mut *spare);
    for shift in [0, 8, 16, 24] {
        let digit = |value: u32| usize::from((value >> shift) as u8);
        let mut starts = [0; 257];
        from.iter().for_each(|&value| starts[digit(value) + 1] += 1);
        (1..256).for_each(|digit| starts[digit] += starts[digit - 1]);
        for &value in &*from {
            to[starts[digit(value)]] = value;
            starts[digit(value)] += 1;
        }
        std::mem::swap(&mut from, &mut to);
    }
    drop(spare);
    let mut runs = values.chunk_by(u32::eq);
    Buffer::from_fn(runs.clone().count(), |_| runs.next().map_or(0, |run| run[0])).into()
}
