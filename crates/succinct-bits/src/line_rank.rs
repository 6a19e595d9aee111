//! Rank from one cache line.

use crate::{Array, Bits, Buffer, low_bits, stored};

const WORDS: usize = 7;
const BITS: usize = 64 * WORDS;

/// Counts the ones before any bit in constant time, with one cache miss.
///
/// Each 64-byte line holds 448 bits after a word of counters: 37 bits for the ones before the
/// line, and 9 bits each for the ones in its first 2, 4 and 6 words. That is 1.14 bits a bit.
/// It is the rank structure of Lemma 3 in *Weighted Ancestors in Suffix Trees Revisited*, with the
/// processor's bit count in place of a table.
///
/// ```
/// use succinct_bits::{Bits, LineRank};
///
/// let bits: Bits = [true, false, true, true].into_iter().collect();
/// let rank = LineRank::new(&bits);
/// assert_eq!(rank.rank(3), Some(2));
/// assert_eq!(rank.rank_and_bit(1), Some((1, false)));
/// ```
#[derive(Clone, Debug)]
pub struct LineRank {
    lines: Array<[u64; 1 + WORDS]>,
}

impl LineRank {
    /// Indexes `bits`, in time by their number of words.
    ///
    /// # Panics
    /// If 2^37 or more bits are ones.
    pub fn new(bits: &Bits) -> Self {
        let mut before = 0;
        let lines = Buffer::from_fn(bits.len() / BITS + 1, |index| {
            assert!(before < 1 << 37, "too many ones");
            let mut line = [before << 27, 0, 0, 0, 0, 0, 0, 0];
            let mut within = 0;
            for offset in 0..WORDS {
                let word = bits.words().get(index * WORDS + offset).copied().unwrap_or(0);
                line[1 + offset] = word;
                within += u64::from(word.count_ones());
                if offset % 2 == 1 {
                    line[0] |= within << (offset / 2 * 9);
                }
            }
            before += within;
            line
        });
        Self { lines: lines.into() }
    }

    /// The number of ones before `index`.
    ///
    /// The vector counts as padded with zeros to the end of a line; past that the result is `None`.
    #[inline(always)]
    pub fn rank(&self, index: usize) -> Option<usize> {
        Some(self.rank_and_bit(index)?.0)
    }

    /// [`rank`](Self::rank), and whether the bit at `index` is one.
    #[inline(always)]
    pub fn rank_and_bit(&self, index: usize) -> Option<(usize, bool)> {
        let [line] = self.lines.window(index / BITS)?;
        let offset = index / 64 % WORDS;
        let word = line[1 + offset];
        let pairs = (line[0] << 9) >> (offset / 2 * 9) & 511;
        let odd = line[offset] & (offset as u64 & 1).wrapping_neg();
        let ones = odd.count_ones() + (word & low_bits(index % 64)).count_ones();
        let rank = (line[0] >> 27) + pairs + u64::from(ones);
        Some((rank as usize, word >> (index % 64) & 1 == 1))
    }

    /// Starts loading the line that a query at `index` reads.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        self.lines.prefetch(index / BITS);
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.lines)
    }
}

stored!(LineRank { lines: "" });
