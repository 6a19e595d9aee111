//! What an engine is: the one query that everything else is built on.

use std::fmt;
use std::ops::Range;

use crate::error::Error;

/// The highest suffix-tree node whose string starts with a given substring.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Locus {
    /// The ranks of the suffixes below the node: one for each occurrence of the substring.
    pub ranks: Range<usize>,
    /// The length of the node's string. A leaf's runs to the end of the whole text, past any
    /// separators, and counts the terminator.
    pub depth: usize,
}

/// Finds the locus of any substring of one text.
///
/// An engine needs only [`text_len`](Self::text_len) and [`locus`](Self::locus); the rest may be
/// overridden for speed. Given to [`Builder::build_with`](crate::Builder::build_with) or
/// [`Index::with_engine`](crate::Index::with_engine), it drives all of the index's queries.
///
/// Ranges are 0-based and half-open. The terminator has rank 0, the empty range's locus is the
/// root, and a separator is a symbol that occurs once.
pub trait Engine: Send + Sync {
    /// The length of the text, without the terminator.
    fn text_len(&self) -> usize;

    /// The locus of the substring at `range`.
    ///
    /// # Errors
    /// [`Error::Reversed`] or [`Error::OutOfRange`] for a bad range.
    fn locus(&self, range: Range<usize>) -> Result<Locus, Error>;

    /// The ranks of the suffixes that start with the substring at `range`.
    ///
    /// # Errors
    /// As for [`locus`](Self::locus).
    fn interval(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        Ok(self.locus(range)?.ranks)
    }

    /// The number of ranks in the [`interval`](Self::interval).
    ///
    /// # Errors
    /// As for [`locus`](Self::locus).
    fn count(&self, range: Range<usize>) -> Result<usize, Error> {
        Ok(self.interval(range)?.len())
    }

    /// The rank of the suffix at `position`, which may be the text's length.
    ///
    /// # Errors
    /// If `position` is past that.
    fn rank(&self, position: usize) -> Result<usize, Error> {
        // A whole suffix sorts before everything else that starts with it.
        Ok(self.interval(position..position.max(self.text_len()))?.start)
    }

    /// Writes the [`interval`](Self::interval) of each range to `out`.
    ///
    /// # Errors
    /// If the slices differ in length, or for the first bad range. What `out` then holds is unspecified.
    fn intervals(&self, ranges: &[Range<usize>], out: &mut [Range<usize>]) -> Result<(), Error> {
        one_by_one(ranges, out, |range| self.interval(range))
    }

    /// Writes the [`count`](Self::count) of each range to `out`.
    ///
    /// # Errors
    /// As for [`intervals`](Self::intervals).
    fn counts(&self, ranges: &[Range<usize>], out: &mut [usize]) -> Result<(), Error> {
        count_by(ranges, out, &|ranges, out| self.intervals(ranges, out))
    }

    /// Writes the [`locus`](Self::locus) of each range to `out`.
    ///
    /// # Errors
    /// As for [`intervals`](Self::intervals).
    fn loci(&self, ranges: &[Range<usize>], out: &mut [Locus]) -> Result<(), Error> {
        one_by_one(ranges, out, |range| self.locus(range))
    }

    /// The engine's parts by name, each with its size in bytes.
    fn parts(&self) -> Vec<(String, usize)> {
        Vec::new()
    }
}

type Intervals<'a> = dyn Fn(&[Range<usize>], &mut [Range<usize>]) -> Result<(), Error> + 'a;

/// The lengths of what `intervals` gives, a few at a time, so that those stay in the cache.
pub(super) fn count_by(
    ranges: &[Range<usize>],
    out: &mut [usize],
    intervals: &Intervals<'_>,
) -> Result<(), Error> {
    const AT_A_TIME: usize = 2048;
    Error::check_batch(ranges.len(), out.len())?;
    let mut room = vec![0..0; AT_A_TIME.min(ranges.len())];
    for (ranges, out) in ranges.chunks(AT_A_TIME).zip(out.chunks_mut(AT_A_TIME)) {
        intervals(ranges, &mut room[..ranges.len()])?;
        out.iter_mut().zip(&room).for_each(|(count, ranks)| *count = ranks.len());
    }
    Ok(())
}

fn one_by_one<T>(
    ranges: &[Range<usize>],
    out: &mut [T],
    query: impl Fn(Range<usize>) -> Result<T, Error>,
) -> Result<(), Error> {
    Error::check_batch(ranges.len(), out.len())?;
    for (range, answer) in ranges.iter().zip(out) {
        *answer = query(range.clone())?;
    }
    Ok(())
}

/// The engines that this crate has. All give the same answers, in a time that does not depend on the
/// lengths of the text or the substring.
///
/// The anchored engine and the paper's take constant time in the worst case. The compact one takes
/// O(log σ) for an alphabet of σ symbols: up to 15 steps, each of ⌈log₄ σ⌉ cache lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EngineKind {
    /// [`AnchoredEngine`](crate::AnchoredEngine): the fast one, which can be stored.
    #[default]
    Anchored,
    /// [`PaperEngine`](crate::PaperEngine): the structure as published, in memory only.
    Paper,
    /// [`CompactEngine`](crate::CompactEngine): the small one, which is built within a memory limit
    /// and can be stored.
    Compact,
}

impl EngineKind {
    /// In messages, and before its sections in a file.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Anchored => "anchored",
            Self::Paper => "paper",
            Self::Compact => "compact",
        }
    }
}

impl fmt::Display for EngineKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
