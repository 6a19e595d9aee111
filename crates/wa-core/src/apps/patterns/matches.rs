//! The matching statistics of a string.

use std::ops::Range;
use std::sync::Arc;

use succinct_bits::SuccessorSet;
use suffix_structs::Symbol;

use super::{Match, Threads};
use crate::engines::Locus;
use crate::error::Error;
use crate::index::Index;

/// What a string from outside shares with an index: its *matching statistics*.
///
/// Any substring of it is then either absent or a range of the text, so its count, interval and locus
/// take one query, whatever its length. Only the maximal matches are kept, since the longest match
/// from a position is the rest of the last one that has started. It shares the index's memory.
///
/// ```
/// let matches = wa_core::Index::new(b"mississippi")?.matches(b"kissing")?;
/// assert_eq!((matches.longest(0)?, matches.longest(1)?), (0, 4));
/// assert_eq!(matches.count(1..4)?, 2); // "iss"
/// assert_eq!(matches.locus(1..4)?.map(|locus| locus.depth), Some(4));
/// assert_eq!(matches.count(3..6)?, 0); // "sin"
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matches {
    index: Arc<Index>,
    len: usize,
    maximal: Vec<Match>,
    starts: SuccessorSet,
}

impl Index {
    /// Computes the [`Matches`] of `string`, which is read as in [`find`](Self::find). `m` symbols take
    /// O(`m` log `n`) time at worst.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn matches<T: Symbol>(&self, string: &[T]) -> Result<Matches, Error> {
        Ok(self.matches_of_each(&[string])?.remove(0))
    }

    /// The [`matches`](Self::matches) of each of `strings`, on this thread. For short strings it is
    /// several times as fast as asking one by one.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn matches_of_each<T: Symbol>(
        &self,
        strings: &[impl AsRef<[T]> + Sync],
    ) -> Result<Vec<Matches>, Error> {
        self.matches_on(Threads::One, strings)
    }

    /// [`matches_of_each`](Self::matches_of_each) on rayon's threads, which also share one long string.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn par_matches_of_each<T: Symbol>(
        &self,
        strings: &[impl AsRef<[T]> + Sync],
    ) -> Result<Vec<Matches>, Error> {
        self.matches_on(Threads::All, strings)
    }

    fn matches_on<T: Symbol>(
        &self,
        threads: Threads,
        strings: &[impl AsRef<[T]> + Sync],
    ) -> Result<Vec<Matches>, Error> {
        let index = Arc::new(self.clone());
        let all = self.maximal_on(threads, strings, 1)?.into_iter().zip(strings);
        let matches = all.map(|(maximal, string)| {
            let starts = Vec::from_iter(maximal.iter().map(|found| found.range.start));
            let (len, starts) = (string.as_ref().len(), SuccessorSet::new(&starts));
            Matches { index: index.clone(), len, maximal, starts }
        });
        Ok(matches.collect())
    }
}

impl Matches {
    /// The length of the string.
    pub fn string_len(&self) -> usize {
        self.len
    }

    /// The matches that lie in no longer one, from left to right.
    pub fn maximal(&self) -> &[Match] {
        &self.maximal
    }

    /// How many symbols from `position` on occur in the text, in constant time.
    ///
    /// # Errors
    /// If `position` is past the string's end.
    pub fn longest(&self, position: usize) -> Result<usize, Error> {
        Error::check_range(&(position..position), self.len)?;
        Ok(self.last_from(position).map_or(0, |found| found.range.end.saturating_sub(position)))
    }

    /// A range of the text that has the substring at `range`, if there is one, in constant time. Many
    /// of them make a batch for [`Index::counts`] or [`Index::loci`].
    ///
    /// # Errors
    /// If the range is reversed or passes the string's end.
    pub fn text_range(&self, range: Range<usize>) -> Result<Option<Range<usize>>, Error> {
        Error::check_range(&range, self.len)?;
        if range.is_empty() {
            return Ok(Some(0..0));
        }
        let holder = self.last_from(range.start).filter(|found| range.end <= found.range.end);
        Ok(holder.map(|found| {
            let start = found.position + (range.start - found.range.start);
            start..start + range.len()
        }))
    }

    /// How often the substring at `range` occurs in the text.
    ///
    /// # Errors
    /// As for [`text_range`](Self::text_range), or if the index is found to be damaged.
    pub fn count(&self, range: Range<usize>) -> Result<usize, Error> {
        self.text_range(range)?.map_or(Ok(0), |range| self.index.count(range))
    }

    /// The ranks of the suffixes that start with the substring at `range`; `0..0` if there are none.
    ///
    /// # Errors
    /// As for [`count`](Self::count).
    pub fn interval(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        self.text_range(range)?.map_or(Ok(0..0), |range| self.index.interval(range))
    }

    /// The locus of the substring at `range`, if it occurs.
    ///
    /// # Errors
    /// As for [`count`](Self::count).
    pub fn locus(&self, range: Range<usize>) -> Result<Option<Locus>, Error> {
        self.text_range(range)?.map(|range| self.index.locus(range)).transpose()
    }

    /// The last match that starts at `position` or before.
    fn last_from(&self, position: usize) -> Option<&Match> {
        self.maximal.get(self.starts.count_below(position + 1)?.checked_sub(1)?)
    }
}
