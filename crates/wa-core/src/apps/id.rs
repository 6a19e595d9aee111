//! Names for substrings.

use std::ops::Range;

use crate::error::Error;
use crate::index::Index;

/// Stands for a substring's symbols: two ids from one index are equal exactly if their substrings
/// are, and they sort as their substrings do.
///
/// It is the first rank of the substring's interval and the length, so nothing is hashed and
/// nothing can collide. The same text gives the same ids with any engine and width. Ids from
/// different texts have nothing to do with each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SubstringId {
    rank: usize,
    len: usize,
}

impl Index {
    /// The id of the substring at `range`, in constant time.
    ///
    /// A substring that holds a separator equals no other, and a reverse complement has its own id.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// assert_eq!(index.substring_id(1..5)?, index.substring_id(4..8)?);
    /// assert!(index.substring_id(4..9)? < index.substring_id(1..6)?); // "issip" < "issis"
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`interval`](Self::interval).
    #[inline]
    pub fn substring_id(&self, range: Range<usize>) -> Result<SubstringId, Error> {
        Ok(SubstringId { len: range.len(), rank: self.interval(range)?.start })
    }
}
