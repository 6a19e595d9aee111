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
        length_code(len) > self.byte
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
