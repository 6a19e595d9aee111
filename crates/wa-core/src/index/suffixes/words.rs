//! Comparing strings a word at a time.

use succinct_bits::low_bits;
use suffix_structs::{PackedText, Text};

/// A string whose codes can be read a word at a time, the earliest in the lowest bits.
///
/// What a word has beyond a separator or an end of the string is unspecified.
pub(crate) trait Words {
    fn len(&self) -> usize;

    /// The bytes in a code.
    fn code_size(&self) -> usize;

    /// The codes that start at `position`.
    fn after(&self, position: usize) -> u64;

    /// The codes that end at `position`.
    #[inline(always)]
    fn before(&self, position: usize) -> u64 {
        let start = position.saturating_sub(8 >> self.code_size().trailing_zeros());
        self.after(start).unbounded_shl((64 - 8 * self.code_size() * (position - start)) as u32)
    }

    #[inline(always)]
    fn code(&self, position: usize) -> u32 {
        (self.after(position) & low_bits(8 * self.code_size())) as u32
    }

    /// In how many codes, up to `most`, this from `start` on agrees with `text` from `position` on.
    #[inline(always)]
    fn agree_after(&self, start: usize, text: &impl Words, position: usize, most: usize) -> usize {
        let most = most.min(text.len().saturating_sub(position));
        agreed(
            self.code_size(),
            most,
            #[inline(always)]
            |done| (self.after(start + done) ^ text.after(position + done)).trailing_zeros(),
        )
    }

    /// Likewise backwards, from `end` and `position`.
    #[inline(always)]
    fn agree_before(&self, end: usize, text: &impl Words, position: usize, most: usize) -> usize {
        agreed(
            self.code_size(),
            most.min(position),
            #[inline(always)]
            |done| (self.before(end - done) ^ text.before(position - done)).leading_zeros(),
        )
    }
}

/// Adds up the `equal_bits` of one word after another, as codes.
#[inline(always)]
fn agreed(code_size: usize, most: usize, equal_bits: impl Fn(usize) -> u32) -> usize {
    let (shift, mut done) = (3 + code_size.trailing_zeros(), 0);
    while done < most {
        let bits = equal_bits(done);
        if bits < 64 {
            return most.min(done + (bits >> shift) as usize);
        }
        done += 64 >> shift;
    }
    most
}

macro_rules! words {
    ($($text:ty),*) => {$(
        impl Words for $text {
            #[inline(always)]
            fn len(&self) -> usize {
                self.len()
            }

            #[inline(always)]
            fn code_size(&self) -> usize {
                self.code_size()
            }

            #[inline(always)]
            fn after(&self, position: usize) -> u64 {
                self.word(position)
            }
        }
    )*};
}

words!(Text, PackedText);

/// Turns eight codes of DNA into those of the other strand.
///
/// Both strands together have each base's partner, so within either case the complement reverses the
/// order of the codes.
#[derive(Debug)]
pub(super) struct Strands {
    upper_case: u64,
    letters: u64,
}

impl Strands {
    pub(super) fn new(alphabet: &[u32]) -> Self {
        let bases = &alphabet[..alphabet.len().min(8)];
        let upper_case = bases.iter().filter(|&&base| base < b'a'.into()).count() as u64;
        Self { upper_case, letters: bases.len() as u64 }
    }

    #[inline(always)]
    pub(super) fn opposite(&self, word: u64) -> u64 {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let above = |code: u64| word.wrapping_add((0x7f - code) * ONES) >> 7 & ONES;
        let sums = above(0) * (self.upper_case + 1) + above(self.upper_case) * self.letters;
        sums.wrapping_sub(word).swap_bytes()
    }
}
