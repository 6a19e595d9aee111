//! Renumbering a text's symbols densely, in linear time.

use std::sync::Mutex;

use succinct_bits::{Array, Buffer, SuccessorSet, steps};

use super::Symbol;
use crate::tasks;

const CHUNK: usize = 1 << 16;

/// The symbols that occur in a text, and each one's place among them.
pub(super) struct Numbering {
    /// In increasing order.
    pub(super) alphabet: Array<u32>,
    pub(super) has_separator: bool,
    /// The places of bytes. Wider symbols are looked up in `set`.
    of_byte: [u8; 256],
    set: SuccessorSet,
}

impl Numbering {
    /// `symbol` gives the symbol at each of `len` positions, or `None` for a separator.
    pub(super) fn new<T: Symbol>(len: usize, symbol: impl Fn(usize) -> Option<T> + Sync) -> Self {
        steps::add(2 * len);
        let (alphabet, has_separator): (Vec<usize>, _) = if size_of::<T>() == 1 {
            let seen = bytes_seen(len, |position| Some(symbol(position)?.into() as usize));
            ((0..256).filter(|&byte| seen[byte]).collect(), seen[256])
        } else {
            let symbols: Vec<u32> =
                (0..len).filter_map(|position| Some(symbol(position)?.into())).collect();
            let has_separator = symbols.len() < len;
            (distinct(symbols), has_separator)
        };
        Self {
            has_separator,
            of_byte: std::array::from_fn(|byte| alphabet.partition_point(|&it| it < byte) as u8),
            set: SuccessorSet::new(if size_of::<T>() == 1 { &[] } else { &alphabet }),
            alphabet: Buffer::from_fn(alphabet.len(), |index| alphabet[index] as u32).into(),
        }
    }

    #[inline(always)]
    pub(super) fn index<T: Symbol>(&self, symbol: Option<T>) -> Option<usize> {
        let value = symbol?.into() as usize;
        if size_of::<T>() == 1 {
            Some(self.of_byte[value % 256].into())
        } else {
            self.set.count_below(value)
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
