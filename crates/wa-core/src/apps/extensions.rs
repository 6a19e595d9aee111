//! Longest common extensions.

use succinct_bits::RangeMin;

use super::Minima;
use crate::error::Error;
use crate::index::Index;
use crate::index::width::map_width;

/// Tells in constant time how far the text reads the same from two positions.
///
/// It holds the LCP array with range minima: a word and a quarter for each symbol.
///
/// ```
/// let extensions = wa_core::Index::new(b"mississippi")?.common_extensions()?;
/// assert_eq!(extensions.longest(1, 4)?, 4); // "issi"
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CommonExtensions {
    index: Index,
    lcp: Minima,
}

impl Index {
    /// Builds [`CommonExtensions`], in linear time.
    ///
    /// # Errors
    /// If the text or the suffix array was not kept, or is damaged.
    pub fn common_extensions(&self) -> Result<CommonExtensions, Error> {
        let lcp = map_width!(self.sorted()?, suffixes => RangeMin::new(suffixes.lcp()));
        Ok(CommonExtensions { index: self.clone(), lcp })
    }
}

impl CommonExtensions {
    /// How many symbols the suffixes at two positions share. Different positions share no
    /// separator; a position shares the whole rest of the text with itself.
    ///
    /// # Errors
    /// If a position is past the terminator's, or the index is found to be damaged.
    #[inline]
    pub fn longest(&self, first: usize, second: usize) -> Result<usize, Error> {
        let (a, b) = (self.index.rank(first)?, self.index.rank(second)?);
        if first == second {
            return Ok(self.index.text_len() - first);
        }
        Ok(self.lcp.min(a.min(b) + 1..a.max(b) + 1).ok_or_else(Error::inconsistent)?.0)
    }
}
