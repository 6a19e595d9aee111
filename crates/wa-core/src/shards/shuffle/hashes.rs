//! Hashing each window of a string in constant time.

use crate::records::complement;

const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
const INVERSE: u64 = 0xf1de_83e1_9937_733d;
const _: () = assert!(BASE.wrapping_mul(INVERSE) == 1);

/// Which substrings are compared, and when two are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Windows {
    pub(super) len: usize,
    /// Whether a window of DNA is the same as its reverse complement.
    pub(super) both_strands: bool,
}

impl Windows {
    /// Puts the hash of each window of `symbols`, which have at least one, in `hashes`.
    pub(super) fn hash(self, symbols: &[u32], hashes: &mut Vec<u64>) {
        let (first, rest) = symbols.split_at(self.len - 1);
        let highest = first.iter().fold(1, |power: u64, _| power.wrapping_mul(BASE));
        let push = |sum: u64, symbol: u32| sum.wrapping_mul(BASE).wrapping_add(symbol.into());

        // Each sum is of a window without its last symbol, until that enters.
        let mut sum = first.iter().copied().fold(0, push);
        hashes.clear();
        hashes.extend(rest.iter().zip(symbols).map(|(&entering, &leaving)| {
            let whole = push(sum, entering);
            sum = whole.wrapping_sub(highest.wrapping_mul(leaving.into()));
            whole
        }));
        if self.both_strands {
            let mut sum = first.iter().rev().copied().map(partner).fold(0, push);
            for ((&entering, &leaving), hash) in rest.iter().zip(symbols).zip(&mut *hashes) {
                let whole = sum.wrapping_add(highest.wrapping_mul(partner(entering).into()));
                sum = whole.wrapping_sub(partner(leaving).into()).wrapping_mul(INVERSE);
                *hash = whole.min(*hash);
            }
        }
        hashes.iter_mut().for_each(|hash| *hash = mixed(*hash));
    }
}

/// The base on the other strand.
#[inline]
pub(super) fn partner(base: u32) -> u32 {
    complement(base as u8).into()
}

/// Spreads each bit over all others.
#[inline]
pub(super) fn mixed(hash: u64) -> u64 {
    let product = u128::from(hash ^ INVERSE) * u128::from(BASE);
    (product >> 64) as u64 ^ product as u64
}
