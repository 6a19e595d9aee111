//! The maximal matches of a string.
//!
//! The end of the longest match from a start never falls as the start moves on. Two passes use that:
//!
//! 1. **Skip**, from the last start to the first. If a probe finds too short a match, so would every
//!    start until the least length before its end. If it finds enough, the text at its place shows how
//!    many earlier starts share that end: a *seed*. Pieces of the string do this side by side.
//! 2. **Settle**, from the first to the last. A probe of the first pass stops after [`REACH`] symbols,
//!    or overlapping matches would take quadratic time. Where one did, the search goes on from the
//!    interval of what is known, which is one query, so that this pass reads no symbol twice.

use std::ops::Range;

use suffix_structs::Symbol;

use super::{Probe, Prober, ROUND, Threads, shares};
use crate::apps::gallop::Gallop;
use crate::error::Error;
use crate::index::Index;

const REACH: usize = 256;
/// The starts in a piece. It does not depend on the threads, so neither do the places that are found.
const PIECE: usize = 2000;

/// A part of a string that occurs in the text, and lies in no longer part that does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match {
    /// The part of the string.
    pub range: Range<usize>,
    /// Where one of its occurrences starts in the text. Which one may differ between engines.
    pub position: usize,
}

impl Match {
    /// That occurrence as a range of the text, for [`Index::count`] or any other query.
    pub fn text_range(&self) -> Range<usize> {
        self.position..self.position + self.range.len()
    }
}

impl Index {
    /// For each of `strings`, its maximal matches of at least `min_len` symbols, from left to right.
    /// These are the SMEMs of read aligners. Strings are read as in [`find`](Self::find).
    ///
    /// `m` symbols take O(`m` log `n`) time at worst. Usually most positions are skipped: those within a
    /// long match, and the more of the others, the further `min_len` is above a chance match's length.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// let found = &index.maximal_matches(&["missing tipple"], 3)?[0];
    /// assert_eq!((found[0].range.clone(), found[1].range.clone()), (0..5, 9..12));
    /// assert_eq!(found[1].text_range(), 7..10);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `min_len` is zero, or as for [`find`](Self::find).
    pub fn maximal_matches<T: Symbol>(
        &self,
        strings: &[impl AsRef<[T]> + Sync],
        min_len: usize,
    ) -> Result<Vec<Vec<Match>>, Error> {
        self.maximal_on(Threads::One, strings, min_len)
    }

    /// [`maximal_matches`](Self::maximal_matches) on rayon's threads, which also share one long string.
    ///
    /// # Errors
    /// As for [`maximal_matches`](Self::maximal_matches).
    pub fn par_maximal_matches<T: Symbol>(
        &self,
        strings: &[impl AsRef<[T]> + Sync],
        min_len: usize,
    ) -> Result<Vec<Vec<Match>>, Error> {
        self.maximal_on(Threads::All, strings, min_len)
    }

    pub(super) fn maximal_on<T: Symbol>(
        &self,
        threads: Threads,
        strings: &[impl AsRef<[T]> + Sync],
        min_len: usize,
    ) -> Result<Vec<Vec<Match>>, Error> {
        if min_len == 0 {
            return Err(Error::EmptyWindow);
        }
        threads
            .gather(&shares(strings), |share| Prober::new(self, share)?.maximal(threads, min_len))
    }
}

/// Starts that the first pass has yet to try.
#[derive(Clone)]
struct Piece {
    starts: Range<usize>,
    /// The end of their stretch.
    limit: usize,
}

/// A part of the strings, and a place where it occurs.
#[derive(Clone, Copy, Default)]
struct Extent {
    start: usize,
    end: usize,
    place: usize,
}

impl Extent {
    /// The same from a later `start` on.
    fn from(self, start: usize) -> Self {
        Self { start, place: self.place + (start - self.start), ..self }
    }
}

/// What is known of the starts from that of `found` to `last`: their matches end between its end and
/// `limit`.
struct Seed {
    found: Extent,
    last: usize,
    limit: usize,
}

impl Prober<'_> {
    fn maximal(&self, threads: Threads, min_len: usize) -> Result<Vec<Vec<Match>>, Error> {
        let mut pieces = Vec::new();
        for stretch in self.strings.stretches.iter().filter(|stretch| stretch.len() >= min_len) {
            let Range { start, end: limit } = self.turned(stretch.clone());
            let end = limit - min_len + 1;
            let piece = |first: usize| Piece { starts: first..end.min(first + PIECE), limit };
            pieces.extend((start..end).step_by(PIECE).map(piece));
        }
        pieces.sort_by_key(|piece| piece.starts.start);
        let rounds = Vec::from_iter(pieces.chunks(ROUND));
        let seeds = threads.gather(&rounds, |pieces| self.skip(pieces.to_vec(), min_len))?;

        let mut settled = self.settle(seeds)?;
        settled.retain(|found| found.end - found.start >= min_len);
        if self.is_backward() {
            settled.reverse();
        }
        let mut rest = &settled[..];
        let of_string = |&[start, end]: &[usize; 2]| {
            let is_own = |found: &&Extent| self.turned(found.start..found.end).end <= end;
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(is_own).count());
            let to_match = |found: &Extent| {
                let range = self.turned(found.start..found.end);
                let position = self.text_range(found.place, range.len())?.start;
                Ok(Match { range: range.start - start..range.end - start, position })
            };
            own.iter().map(to_match).collect()
        };
        self.strings.starts.array_windows().map(of_string).collect()
    }

    /// Seeds for all starts in `pieces` from which `min_len` symbols may occur, in order.
    fn skip(&self, mut pieces: Vec<Piece>, min_len: usize) -> Result<Vec<Seed>, Error> {
        let (mut seeds, mut probes, enough) = (Vec::new(), Vec::new(), min_len.min(REACH));
        while !pieces.is_empty() {
            probes.extend(pieces.iter().map(|Piece { starts, limit }| {
                Probe::new(starts.end - 1, REACH.min(limit - (starts.end - 1)), enough)
            }));
            self.probe(&mut probes)?;
            for (Piece { starts, limit }, probe) in pieces.iter_mut().zip(probes.drain(..)) {
                let (last, end) = (probe.start, probe.start + probe.len);
                if probe.len < enough {
                    starts.end = (end + 1).saturating_sub(min_len);
                    continue;
                }
                let gain = self.agree(last, probe.place, last - starts.start, false);
                let place = probe.place.checked_sub(gain).ok_or_else(Error::inconsistent)?;
                starts.end = last - gain;
                let limit = if probe.len == REACH { *limit } else { end };
                seeds.push(Seed { found: Extent { start: starts.end, end, place }, last, limit });
            }
            pieces.retain(|piece| !piece.starts.is_empty());
        }
        seeds.sort_unstable_by_key(|seed| seed.last);
        Ok(seeds)
    }

    /// The longest match from each start of `seeds` that ends later than the one before.
    fn settle(&self, seeds: Vec<Seed>) -> Result<Vec<Extent>, Error> {
        let (mut settled, mut latest) = (Vec::new(), Extent::default());
        for Seed { mut found, last, limit } in seeds {
            if latest.end > found.end {
                found = latest.from(found.start);
            }
            loop {
                found = self.lengthen(found, limit, true)?;
                if found.end > latest.end {
                    latest = found;
                    settled.push(found);
                }
                let stops = |start| {
                    let longer = self.lengthen(found.from(start), found.end + 1, false)?;
                    Ok::<_, Error>(longer.end == found.end)
                };
                if found.end >= limit || found.start == last || stops(last)? {
                    break;
                }
                found = found.from(Gallop::new(found.start, last - 1).run(stops)? + 1);
            }
        }
        Ok(settled)
    }

    /// The longest match that starts with `found`, up to `limit`. Its place is right only if `placed`.
    fn lengthen(&self, found: Extent, limit: usize, placed: bool) -> Result<Extent, Error> {
        if found.end >= limit {
            return Ok(found);
        }
        let (start, known) = (found.start, found.end - found.start);
        let len = known + self.agree(found.end, found.place + known, limit - found.end, true);
        let mut probe = [Probe {
            len,
            place: found.place,
            ranks: self.index.interval(self.text_range(found.place, len)?)?,
            ..Probe::new(start, limit - start, if placed { len + 1 } else { usize::MAX })
        }];
        self.probe(&mut probe)?;
        Ok(Extent { start, end: start + probe[0].len, place: probe[0].place })
    }
}
