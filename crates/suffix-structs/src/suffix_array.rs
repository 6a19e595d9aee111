//! The suffix array, and the arrays that follow from it directly.

use succinct_bits::{Array, Buffer, Word};

use crate::{Error, Text, sort, tasks};

/// A text with its suffixes in sorted order.
///
/// A text of `n` symbols has `n + 1` ranks: the terminator's suffix, at position `n`, has rank 0.
/// Sorting is by libsais, in linear time. The array is always a permutation of `0..=n`.
///
/// ```
/// use suffix_structs::{SuffixArray, Text};
///
/// let suffixes = SuffixArray::<u32>::new(Text::new(b"banana"))?;
/// assert_eq!(**suffixes.positions(), [6, 5, 3, 1, 0, 4, 2]);
/// assert_eq!(*suffixes.inverse(), [4, 3, 6, 2, 5, 1, 0]);
/// assert_eq!(*suffixes.lcp(), [0, 0, 1, 3, 0, 0, 2]);
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SuffixArray<W = u32> {
    text: Text,
    positions: Array<W>,
}

impl<W: Word> SuffixArray<W> {
    /// The longest text that `W` can index.
    pub const MAX_LEN: usize =
        if size_of::<W>() == 4 { u32::MAX as usize - 256 } else { usize::MAX >> 8 };

    /// Sorts the suffixes of `text`. A stored text is copied first, since the sorter trusts what was checked.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_LEN`](Self::MAX_LEN) or damaged, or the sorter runs out of memory.
    pub fn new(text: Text) -> Result<Self, Error> {
        let text = text.into_own();
        Self::check_text(&text)?;
        Ok(Self { positions: sort::sort(&text)?, text })
    }

    /// Takes a suffix array that was made elsewhere, and checks it in linear time.
    ///
    /// The terminator's entry may be left out, as most sorters do.
    ///
    /// # Errors
    /// If `positions` is not the suffix array of `text`.
    pub fn from_positions(text: Text, positions: impl Into<Array<W>>) -> Result<Self, Error> {
        Self::check_text(&text)?;
        let (len, mut positions) = (text.len(), positions.into());
        if positions.len() == len {
            let with_terminator =
                |rank: usize| rank.checked_sub(1).map_or(W::new(len), |at| positions[at]);
            positions = Buffer::from_fn(len + 1, with_terminator).into();
        }
        if positions.len() != len + 1 {
            return Err(Error::WrongLength { found: positions.len(), len });
        }
        let mut ranks = Buffer::filled(len + 1, W::NONE);
        for rank in 0..=len {
            match ranks.get_mut(positions[rank].get()) {
                Some(slot) if *slot == W::NONE => *slot = W::new(rank),
                _ => return Err(Error::NotAPermutation { rank }),
            }
        }
        // A suffix sorts by its first symbol, then as the suffix after it does.
        let key = |rank: usize| {
            let position = positions[rank].get();
            text.code(position).map(|code| (code, ranks[position + 1]))
        };
        tasks::try_map((1..len + 1).step_by(Self::CHUNK), |first| {
            let mut ranks = first..(len + 1).min(first + Self::CHUNK);
            let fault = ranks.find(|&rank| key(rank - 1) >= key(rank));
            fault.map_or(Ok(()), |rank| Err(Error::NotSorted { rank }))
        })?;
        Ok(Self { text, positions })
    }

    fn check_text(text: &Text) -> Result<(), Error> {
        if text.len() > Self::MAX_LEN {
            return Err(Error::TooLong { len: text.len(), bits: 8 * size_of::<W>() });
        }
        if text.is_consistent() { Ok(()) } else { Err(Error::DamagedText) }
    }

    /// The text.
    pub fn text(&self) -> &Text {
        &self.text
    }

    /// The position of the suffix at each rank (SA).
    pub fn positions(&self) -> &Array<W> {
        &self.positions
    }

    /// Computes the rank of the suffix at each position (ISA).
    pub fn inverse(&self) -> Array<W> {
        let mut ranks = Buffer::zeroed(self.positions.len());
        tasks::map(self.rank_chunks(&mut ranks), |chunk| {
            chunk.for_each(|(rank, slot)| *slot = W::new(rank))
        });
        ranks.into()
    }

    /// The symbol before the suffix at `rank` (BWT); `None` for a separator or the terminator.
    ///
    /// # Panics
    /// If there is no such rank.
    #[inline]
    pub fn bwt(&self, rank: usize) -> Option<u32> {
        self.text.symbol(self.positions[rank].get().checked_sub(1)?)
    }
}
