//! Strings that are not ranges of the text.
//!
//! Everything here rests on one step, the [`Probe`]: how far a string goes on in the text from one
//! start, and one place where. With a place, the engine tells the rest in one query.
//!
//! | file | holds |
//! |---|---|
//! | `coded` | the strings, in the text's codes |
//! | `bisect`, `backward` | a batch of probes, in a suffix array and in a BWT |
//! | `find` | whole patterns: one probe each |
//! | `maximal` | the maximal matches, by as few probes as it can |
//! | `matches` | the matching statistics, which those make up |

mod backward;
mod bisect;
mod coded;
mod find;
mod matches;
mod maximal;

use std::ops::Range;

use suffix_structs::{Symbol, tasks};

pub(crate) use self::coded::{Coded, Lanes};
use self::coded::{Codes, with_codes};
pub use self::matches::Matches;
pub use self::maximal::Match;
use crate::error::Error;
use crate::index::width::by_width;
use crate::index::{Index, Positions, Symbols, Words};

/// Probes that take their steps side by side.
const ROUND: usize = 256;

/// Some strings, and the index that they are looked for in.
///
/// A suffix array lengthens a match to the right, and a BWT to the left. So that one code serves both,
/// a *start* in the strings and a *place* in the text count in the direction of the search: with a BWT,
/// from the end.
struct Prober<'a> {
    index: &'a Index,
    text: &'a Symbols,
    positions: &'a Positions,
    strings: Coded,
}

/// The question how many symbols from a start occur in the text, and its answer.
#[derive(Clone, Debug)]
struct Probe {
    start: usize,
    /// The length at which to stop. The symbols up to there are all in the alphabet.
    most: usize,
    /// The length from which the place is wanted.
    wanted: usize,
    /// The length from which a match that has become unique is to be followed in the text.
    trusted: usize,
    /// The length that is known to occur.
    len: usize,
    /// Where it occurs, if that was wanted or the ranks are empty.
    place: usize,
    /// The interval of a length that is known beforehand. Afterwards that of the answer, or empty.
    ranks: Range<usize>,
}

impl Probe {
    #[inline(always)]
    fn new(start: usize, most: usize, wanted: usize) -> Self {
        Self { start, most, wanted, trusted: wanted, len: 0, place: 0, ranks: 0..0 }
    }
}

impl<'a> Prober<'a> {
    fn new<T: Symbol>(index: &'a Index, strings: &[impl AsRef<[T]>]) -> Result<Self, Error> {
        let (text, positions) = (index.text_symbols()?, index.suffix_positions()?);
        Ok(Self { index, text, positions, strings: Coded::new(index, text, strings) })
    }

    /// Answers `probes`.
    fn probe(&self, probes: &mut [Probe]) -> Result<(), Error> {
        // A probe waits for a few times as many pages as a query.
        self.index.will_read(4 * probes.len());
        let answer = |round: &mut [Probe]| match (self.positions, self.text) {
            (Positions::Plain(all), Symbols::Plain(text)) => {
                with_codes!(self.strings, codes => by_width!(all, all => self.bisect(codes, all, text, round)))
            }
            (Positions::Sampled(all), _) => {
                with_codes!(self.strings, codes => self.search_backward(codes, all, round))
            }
            _ => None,
        };
        probes.chunks_mut(ROUND).try_for_each(answer).ok_or_else(Error::inconsistent)
    }

    #[inline(always)]
    fn is_backward(&self) -> bool {
        matches!(self.positions, Positions::Sampled(_))
    }

    /// Turns a range of the strings into the direction of the search, or back.
    #[inline(always)]
    fn turned(&self, range: Range<usize>) -> Range<usize> {
        let len = self.strings.len;
        if self.is_backward() { len - range.end..len - range.start } else { range }
    }

    /// The range of the text that has `len` symbols from `place` on.
    #[inline(always)]
    fn text_range(&self, place: usize, len: usize) -> Result<Range<usize>, Error> {
        let after = self.text.len().checked_sub(place + len).ok_or_else(Error::inconsistent)?;
        let start = if self.is_backward() { after } else { place };
        Ok(start..start + len)
    }

    /// In how many symbols, up to `most`, the strings at `start` agree with the text at `place`: going
    /// `onward` in the direction of the search, or against it.
    fn agree(&self, start: usize, place: usize, most: usize, onward: bool) -> usize {
        let (start, position) = (self.turned(start..start).start, self.position(place));
        with_codes!(self.strings, codes => if onward == self.is_backward() {
            codes.agree_before(start, self.text, position, most)
        } else {
            codes.agree_after(start, self.text, position, most)
        })
    }

    #[inline(always)]
    fn position(&self, place: usize) -> usize {
        if self.is_backward() { self.text.len().saturating_sub(place) } else { place }
    }
}

/// Whether work stays on the caller's thread.
#[derive(Clone, Copy, PartialEq)]
enum Threads {
    One,
    All,
}

impl Threads {
    /// What `work` gives for each of `parts`, one after another.
    fn gather<P: Sync, R: Send>(
        self,
        parts: &[P],
        work: impl Fn(&P) -> Result<Vec<R>, Error> + Sync + Send,
    ) -> Result<Vec<R>, Error> {
        if self == Self::All && parts.len() > 1 {
            return tasks::try_concat(parts, work);
        }
        let mut all = Vec::new();
        parts.iter().try_for_each(|part| work(part).map(|part| all.extend(part)))?;
        Ok(all)
    }
}

/// Cuts `strings` into runs that are coded and searched together, and stay in the cache unless one
/// string is long.
fn shares<T, S: AsRef<[T]>>(strings: &[S]) -> Vec<&[S]> {
    let all = shares_of(strings.len(), 2 * ROUND, 1 << 17, |at| strings[at].as_ref().len());
    all.into_iter().map(|share| &strings[share]).collect()
}

/// Cuts the numbers of `count` strings into runs, which end with `most` strings or with so many `symbols`.
pub(crate) fn shares_of(
    count: usize,
    most: usize,
    symbols: usize,
    len_of: impl Fn(usize) -> usize,
) -> Vec<Range<usize>> {
    let (mut shares, mut start, mut taken) = (Vec::new(), 0, 0);
    for end in 1..count + 1 {
        taken += len_of(end - 1);
        if end - start == most || taken >= symbols || end == count {
            shares.push(start..end);
            (start, taken) = (end, 0);
        }
    }
    shares
}
