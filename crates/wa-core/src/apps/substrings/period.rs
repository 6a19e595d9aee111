//! The shortest period, from the longest border: a proper prefix that is a suffix too.
//!
//! A border of 2^k symbols or more, but fewer than twice that, starts with the prefix of 2^k. Where it
//! can start, the occurrences of that prefix all overlap, so they are evenly spaced. The first two then
//! tell which one can be a border (Kociumaka, Radoszewski, Rytter and Waleń, 2012).

use std::ops::Range;

use super::Substrings;
use crate::error::Error;

impl Substrings {
    /// The least shift under which the substring at `range` agrees with itself. That is its length if no
    /// shorter one does, and 0 if it is empty. A separator agrees with nothing.
    ///
    /// # Errors
    /// If the range is reversed or passes the end, or the text or the suffix array was not kept or is
    /// found to be damaged.
    pub fn period(&self, range: Range<usize>) -> Result<usize, Error> {
        Error::check_range(&range, self.index.text_len())?;
        for power in (0..usize::BITS - range.len().leading_zeros()).rev() {
            if let Some(start) = self.longest_border(range.clone(), 1 << power)? {
                return Ok(start - range.start);
            }
        }
        Ok(range.len())
    }

    /// Where the longest border starts, of those with at least `len` symbols and fewer than twice that.
    fn longest_border(
        &self,
        Range { start, end }: Range<usize>,
        len: usize,
    ) -> Result<Option<usize>, Error> {
        let ranks = self.index.interval(start..start + len)?;
        let next = |from: usize| self.in_window(ranks.clone(), len, from..end).first();
        let is_border = |at: usize| Ok::<_, Error>(self.shared(start, at, end - at)? == end - at);

        let Some(first) = next((start + 1).max((end + 1).saturating_sub(2 * len)))? else {
            return Ok(None);
        };
        if is_border(first)? {
            return Ok(Some(first));
        }
        let Some(second) = next(first + 1)? else { return Ok(None) };
        // Their distance is a period of so long a prefix, and of the text from `first` up to `reach`.
        let step = second - first;
        let periodic = step + self.shared(start, start + step, end - start - step)?;
        let reach = second + self.shared(first, second, end - second)?;
        // A border that started earlier would keep that period for longer than the prefix does.
        match next(second.max(reach.saturating_sub(periodic)))? {
            Some(at) if is_border(at)? => Ok(Some(at)),
            _ => Ok(None),
        }
    }
}
