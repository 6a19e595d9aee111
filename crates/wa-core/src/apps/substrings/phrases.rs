//! The Lempel–Ziv phrases of a substring, as if it were a text of its own.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Substrings;
use super::grid::{Axis, End, Rectangle};
use super::neighbours::{self, Neighbours};
use crate::apps::gallop::Gallop;
use crate::error::Error;

/// Finding one phrase's source by a matrix takes as long as sorting so many symbols' ranks.
const SHORT: usize = 64;
/// The work of that sort for each symbol, in the units of `grid`.
const SORT_WORK: usize = 32;
/// The last so many phrases tell whether the next will be short.
const RECENT: usize = 8;

/// One of the phrases that a substring is cut into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Phrase {
    /// Its position in the text.
    pub start: usize,
    /// Its length, which is at least 1.
    pub len: usize,
    /// The position that it copies from: all of it for LZ77, and all but its last symbol for LZ78.
    /// `None` if it copies nothing, and so is one symbol.
    pub source: Option<usize>,
}

/// A length and where so much can be copied from.
type Source = (usize, Option<usize>);

impl Substrings {
    /// The greedy LZ77 phrases of the substring at `range`. Each is the longest that also starts earlier
    /// in the substring, where it may overlap itself, or else one new symbol. A separator is always new.
    ///
    /// Of several sources, a phrase names one; every engine names the same.
    ///
    /// # Errors
    /// If the range is reversed or passes the end, or the text or the suffix array was not kept or is
    /// found to be damaged.
    pub fn lz77(&self, range: Range<usize>) -> Result<Vec<Phrase>, Error> {
        self.lz77_given(range, 0..0)
    }

    /// The same, but a source may also lie wholly in `context`, which can be anywhere in the text. So the
    /// phrases are those that the substring would have if the context and a separator stood before it.
    ///
    /// # Errors
    /// As for [`lz77`](Self::lz77), for both ranges.
    pub fn lz77_given(
        &self,
        range: Range<usize>,
        context: Range<usize>,
    ) -> Result<Vec<Phrase>, Error> {
        Error::check_range(&context, self.index.text_len())?;
        let sorting = SORT_WORK * range.len().min(neighbours::LONGEST);
        let (has_matrix, mut table) =
            (self.repaid(Axis::Rank, sorting).is_some(), Neighbours::new(range.clone()));
        self.parse(range.clone(), |start, earlier| {
            let (rest, done) = (start..range.end, start - range.start);
            let are_short = earlier
                .last_chunk::<RECENT>()
                .is_some_and(|last| start - last[0].start < RECENT * SHORT);
            if !has_matrix {
                table.grow(&self.index, range.len())?;
            } else if are_short && done <= SHORT * earlier.len() && table.of(start).is_none() {
                table.grow(&self.index, 2 * done)?;
            }
            let sources =
                table.of(start).map_or_else(|| self.neighbours(start, range.start..start), Ok)?;
            let own = self.longest_copy(rest.clone(), sources)?;
            let given = self.longest_copy_within(rest, context.clone())?;
            let (len, source) = if own.0 >= given.0 { own } else { given };
            Ok(Phrase { start, len: len.max(1), source })
        })
    }

    /// The LZ78 phrases of the substring at `range`. Each is the longest earlier phrase that fits, and one
    /// more symbol. So all are different, except perhaps for the last.
    ///
    /// # Errors
    /// If the range is reversed or passes the end, or the index is found to be damaged.
    pub fn lz78(&self, range: Range<usize>) -> Result<Vec<Phrase>, Error> {
        // A length and a first rank name a string. Every prefix of a phrase is a phrase.
        let name = |start: usize, len| {
            Ok::<_, Error>((len, self.index.interval(start..start + len)?.start))
        };
        let mut starts = BTreeMap::new();
        self.parse(range.clone(), |start, _| {
            let earlier = |len| Ok::<_, Error>(starts.get(&name(start, len)?).copied());
            let len = Gallop::new(0, range.end - start - 1)
                .run(|len| earlier(len).map(|it| it.is_some()))?;
            let source = earlier(len)?;
            starts.insert(name(start, len + 1)?, start);
            Ok(Phrase { start, len: len + 1, source })
        })
    }

    /// Cuts `range` into what `phrase_at` gives for each start and the phrases before it.
    fn parse(
        &self,
        range: Range<usize>,
        mut phrase_at: impl FnMut(usize, &[Phrase]) -> Result<Phrase, Error>,
    ) -> Result<Vec<Phrase>, Error> {
        Error::check_range(&range, self.index.text_len())?;
        let (mut phrases, mut start) = (Vec::new(), range.start);
        while start < range.end {
            let phrase = phrase_at(start, &phrases)?;
            start += phrase.len;
            phrases.push(phrase);
        }
        Ok(phrases)
    }

    /// The two of `sources` whose suffixes sort next to that at `position`. One of them shares the most
    /// with it (Keller, Kopelowitz, Feibish and Lewenstein, 2014).
    fn neighbours(
        &self,
        position: usize,
        sources: Range<usize>,
    ) -> Result<[Option<usize>; 2], Error> {
        if sources.is_empty() {
            return Ok([None; 2]);
        }
        let rank = self.index.rank(position)?;
        let before = self.position_of(End::Last, 0..rank, sources.clone())?;
        Ok([before, self.position_of(End::First, rank..self.index.text_len() + 1, sources)?])
    }

    /// Where the first or the last of those `ranks` lies that lie at one of `positions`.
    fn position_of(
        &self,
        end: End,
        ranks: Range<usize>,
        positions: Range<usize>,
    ) -> Result<Option<usize>, Error> {
        let rank = self.extreme(end, Axis::Rank, &Rectangle { ranks, positions })?;
        rank.map(|rank| self.index.suffix_positions()?.checked(rank)).transpose()
    }

    /// The longest prefix of `rest` that starts at one of `sources` too.
    fn longest_copy(
        &self,
        rest: Range<usize>,
        sources: [Option<usize>; 2],
    ) -> Result<Source, Error> {
        let mut best = (0, None);
        for source in sources.into_iter().flatten() {
            let len = self.shared(rest.start, source, rest.len())?;
            if len > best.0 {
                best = (len, Some(source));
            }
        }
        Ok(best)
    }

    /// The longest prefix of `rest` that lies wholly in `context` too.
    fn longest_copy_within(
        &self,
        rest: Range<usize>,
        context: Range<usize>,
    ) -> Result<Source, Error> {
        let (most, source) =
            self.longest_copy(rest.clone(), self.neighbours(rest.start, context.clone())?)?;
        // A context may overlap the phrase, whose separators then occur in it and still are new.
        let fits = |source| source + most <= context.end && source != rest.start;
        if source.is_none_or(fits) {
            return Ok((most, source));
        }
        let source_of = |len: usize| {
            let prefix = rest.start..rest.start + len;
            if self.index.has_separator(prefix.clone())? {
                return Ok(None);
            }
            let positions = context.start..(context.end + 1).saturating_sub(len);
            self.position_of(End::First, self.index.interval(prefix)?, positions)
        };
        let len = Gallop::new(0, most).run(|len| source_of(len).map(|it| it.is_some()))?;
        Ok((len, source_of(len)?.filter(|_| len > 0)))
    }
}
