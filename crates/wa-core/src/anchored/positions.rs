//! What the engine keeps for each position: all that its first cache miss brings.

use bytemuck::{Pod, Zeroable};
use succinct_bits::Word;
use suffix_structs::LcpSlot;

/// While the engine is built, the two fields hold an LCP value and whether it is irreducible.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Position<W> {
    /// The rank of the suffix here (ISA).
    word: W,
    /// No repeated substring that starts here has a length with a greater [`length_code`].
    byte: u8,
}

impl<W: Word> Position<W> {
    #[inline(always)]
    pub(super) fn rank(self) -> usize {
        { self.word }.get()
    }

    /// Whether the `len` symbols from here are known to occur once. If not, they still may.
    #[inline(always)]
    pub(super) fn is_surely_unique(self, len: usize) -> bool {
        len > LONGEST[usize::from(self.byte)]
    }

    /// Replaces the LCP value by the rank. Returns that value, and whether it is irreducible.
    #[inline(always)]
    pub(super) fn take_lcp(&mut self, rank: usize) -> (W, bool) {
        let old = std::mem::replace(self, Self { word: W::new(rank), byte: u8::MAX });
        (old.word, old.byte != 0)
    }

    #[inline(always)]
    pub(super) fn set_longest_repeat(&mut self, len: usize) {
        self.byte = length_code(len);
    }
}

impl<W: Word> LcpSlot<W> for Position<W> {
    #[inline(always)]
    fn word(&self) -> W {
        self.word
    }

    #[inline(always)]
    fn put(&mut self, word: W, new_run: bool) {
        *self = Self { word, byte: new_run.into() };
    }
}

/// A length as a one-byte float: exact up to 32, then in 16 steps to each doubling, until it
/// saturates near 2^19. A greater code means a greater length.
#[inline(always)]
fn length_code(len: usize) -> u8 {
    let exponent = (len | 16).ilog2() as usize - 4;
    (16 * exponent + (len >> exponent)).min(255) as u8
}

/// The greatest length with each code.
static LONGEST: [usize; 256] = {
    let mut longest = [usize::MAX; 256];
    let mut code = 0usize;
    while code < 255 {
        let exponent = (code / 16).saturating_sub(1);
        longest[code] = ((code - 16 * exponent + 1) << exponent) - 1;
        code += 1;
    }
    longest
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_code_ends_at_its_longest_length() {
        for code in 0..255 {
            let longest = LONGEST[usize::from(code)];
            assert_eq!([longest, longest + 1].map(length_code), [code, code + 1]);
        }
    }
}
