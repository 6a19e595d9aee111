//! A substring's occurrences as places in records.

use std::ops::Range;

use succinct_bits::RangeMin;

use super::Minima;
use crate::error::Error;
use crate::index::Index;
use crate::index::width::map_width;
use crate::records::Hit;

/// Finds a substring's first occurrence in constant time.
///
/// It adds range minima to the index's suffix array: a quarter of a word for each symbol.
///
/// ```
/// let leftmost = wa_core::Index::new(b"mississippi")?.leftmost()?;
/// assert_eq!(leftmost.occurrence(5..8)?.range, 2..5); // "ssi"
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Leftmost {
    index: Index,
    positions: Minima,
}

impl Index {
    /// The occurrences of the substring at `range`, itself among them, in the order of their ranks
    /// and in constant time each.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// let hits: Vec<_> = index.occurrences(1..5)?.collect::<Result<_, _>>()?;
    /// assert_eq!((hits[0].range.start, hits[1].range.start), (4, 1));
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range does not lie within one record, or the suffix array was not kept. An item is an
    /// error only if the index is damaged.
    pub fn occurrences(
        &self,
        range: Range<usize>,
    ) -> Result<impl ExactSizeIterator<Item = Result<Hit, Error>> + Clone + use<'_>, Error> {
        let len = self.len_in_record(&range)?;
        Ok(self.positions(self.interval(range)?)?.map(move |position| self.hit(position, len)))
    }

    /// Builds [`Leftmost`], in one pass over the suffix array.
    ///
    /// # Errors
    /// If the suffix array was not kept.
    pub fn leftmost(&self) -> Result<Leftmost, Error> {
        self.will_read(usize::MAX);
        let positions = map_width!(self.suffix_positions()?.to_plain()?, all => RangeMin::new(all));
        Ok(Leftmost { index: self.clone(), positions })
    }

    fn len_in_record(&self, range: &Range<usize>) -> Result<usize, Error> {
        Error::check_range(range, self.text_len())?;
        Ok(self.records().place(range.start, range.len())?.range.len())
    }

    /// The place of something that the index itself says is within a record.
    #[inline]
    pub(crate) fn hit(&self, position: usize, len: usize) -> Result<Hit, Error> {
        self.records().place(position, len).map_err(|_| Error::inconsistent())
    }
}

impl Leftmost {
    /// The occurrence of the substring at `range` that starts first in the first record that has
    /// one. Both strands are compared in forward coordinates, and the forward one wins a tie.
    ///
    /// # Errors
    /// If the range does not lie within one record, or the index is found to be damaged.
    pub fn occurrence(&self, range: Range<usize>) -> Result<Hit, Error> {
        let (index, records) = (&self.index, self.index.records());
        let len = index.len_in_record(&range)?;
        let first = |range| -> Result<usize, Error> {
            Ok(self.positions.min(index.interval(range)?).ok_or_else(Error::inconsistent)?.0)
        };
        let mut position = first(range.clone())?;
        // Where the reverse complement lies on the forward strand, this lies on the reverse one.
        if let Some(opposite) = records.opposite(range) {
            let start = first(opposite)?;
            if start < position {
                let mirrored = records.opposite(start..start.saturating_add(len));
                position = mirrored.ok_or_else(Error::inconsistent)?.start;
            }
        }
        index.hit(position, len)
    }
}
