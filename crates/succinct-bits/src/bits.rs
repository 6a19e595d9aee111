//! A growable bit vector.

use crate::{low_bits, steps};

/// A bit vector under construction, from which the rank structures are made.
///
/// ```
/// use succinct_bits::Bits;
///
/// let mut bits = Bits::zeroed(3);
/// bits.set(1);
/// bits.append(&[0b101], 3);
/// assert_eq!((bits.len(), bits.words()), (6, &[0b101_010][..]));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits {
    /// The bits past `len` are zero.
    words: Vec<u64>,
    len: usize,
}

impl Bits {
    /// A vector of `len` zeros.
    pub fn zeroed(len: usize) -> Self {
        let mut bits = Self::default();
        bits.grow(len);
        bits
    }

    /// Computes `len` bits from their indices, in order.
    pub fn from_fn(len: usize, mut bit: impl FnMut(usize) -> bool) -> Self {
        steps::add(len);
        let word = |first: usize| {
            (first..len.min(first + 64))
                .fold(0, |word, index| word | u64::from(bit(index)) << (index - first))
        };
        Self { words: (0..len).step_by(64).map(word).collect(), len }
    }

    /// The indices of the ones, in increasing order.
    pub fn ones(&self) -> impl Iterator<Item = usize> {
        steps::add(self.words.len());
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)))
                .take_while(|&word| word != 0)
                .map(move |word| 64 * index + word.trailing_zeros() as usize)
        })
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bits, 64 to a word, lowest first.
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Whether the bit at `index` is one. Bits past the end read as zero.
    #[inline]
    pub fn get(&self, index: usize) -> bool {
        steps::add(1);
        self.words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    /// Sets the bit at `index` to one.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    #[inline]
    pub fn set(&mut self, index: usize) {
        *self.word_of(index) |= 1 << (index % 64);
    }

    /// Sets the bit at `index` to zero.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    #[inline]
    pub fn unset(&mut self, index: usize) {
        *self.word_of(index) &= !(1 << (index % 64));
    }

    /// Appends `count` zeros.
    pub fn grow(&mut self, count: usize) {
        steps::add(1 + count / 64);
        self.len += count;
        self.words.resize(self.len.div_ceil(64), 0);
    }

    /// Appends the first `count` bits of `words`, a word at a time.
    ///
    /// # Panics
    /// If `words` holds fewer bits.
    pub fn append(&mut self, words: &[u64], count: usize) {
        let (first, shift) = (self.len / 64, self.len % 64);
        let words = &words[..count.div_ceil(64)];
        self.grow(count);
        for (index, &word) in words.iter().enumerate() {
            let word = word & low_bits(count - 64 * index);
            self.words[first + index] |= word << shift;
            let spill = word >> 1 >> (63 - shift);
            if spill != 0 {
                self.words[first + index + 1] = spill;
            }
        }
    }

    #[inline]
    fn word_of(&mut self, index: usize) -> &mut u64 {
        steps::add(1);
        assert!(index < self.len, "bit {index} of {}", self.len);
        &mut self.words[index / 64]
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(flags: I) -> Self {
        let mut bits = Self::default();
        for flag in flags {
            bits.append(&[u64::from(flag)], 1);
        }
        bits
    }
}
