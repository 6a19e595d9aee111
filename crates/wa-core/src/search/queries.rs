//! What is sought, and where it occurs exactly.

use std::ops::Range;

use super::Search;
use super::near::{Patterns, class};
use crate::engines::Locus;
use crate::error::Error;
use crate::index::Index;
use crate::shards::{Shards, Substring};

/// The symbols for which [`Unbroken`] keeps one answer.
const BLOCK: usize = 1 << 14;

/// What a [`Search`] looks for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Queries<'a> {
    /// Ranges of the text of one index, or of the first shard. An exact one takes constant time there.
    Ranges(&'a [Range<usize>]),
    /// Ranges of the text of any shard.
    Substrings(&'a [Substring]),
    /// Patterns, which are read as the records were.
    Bytes(&'a [&'a [u8]]),
    /// Patterns of tokens.
    Tokens(&'a [&'a [u32]]),
}

impl Queries<'_> {
    /// How many there are.
    pub fn len(self) -> usize {
        match self {
            Self::Ranges(all) => all.len(),
            Self::Substrings(all) => all.len(),
            Self::Bytes(all) => all.len(),
            Self::Tokens(all) => all.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Those with these `numbers`.
    ///
    /// # Panics
    /// If they pass the last.
    #[must_use]
    pub fn part(self, numbers: Range<usize>) -> Self {
        match self {
            Self::Ranges(all) => Self::Ranges(&all[numbers]),
            Self::Substrings(all) => Self::Substrings(&all[numbers]),
            Self::Bytes(all) => Self::Bytes(&all[numbers]),
            Self::Tokens(all) => Self::Tokens(&all[numbers]),
        }
    }

    /// The length of the one with this `number`.
    #[inline]
    pub(super) fn len_of(self, number: usize) -> usize {
        match self {
            Self::Ranges(all) => all[number].len(),
            Self::Substrings(all) => all[number].range.len(),
            Self::Bytes(all) => all[number].len(),
            Self::Tokens(all) => all[number].len(),
        }
    }

    /// One of them, if they are regions.
    #[inline]
    fn region(self, number: usize) -> Option<Substring> {
        match self {
            Self::Ranges(all) => Some(Substring { shard: 0, range: all[number].clone() }),
            Self::Substrings(all) => Some(all[number].clone()),
            Self::Bytes(_) | Self::Tokens(_) => None,
        }
    }

    /// All of them, if they are regions.
    fn regions(self) -> Vec<Substring> {
        (0..self.len()).map_while(|number| self.region(number)).collect()
    }

    /// The symbols of one. An ambiguous letter of a region becomes a symbol that is no letter.
    fn spelt(self, shards: &Shards, number: usize) -> Result<Vec<u32>, Error> {
        match (self, self.region(number)) {
            (Self::Bytes(all), _) => Ok(all[number].iter().map(|&byte| byte.into()).collect()),
            (Self::Tokens(all), _) => Ok(all[number].to_vec()),
            (_, region) => {
                let Substring { shard, range } = region.expect("the others are regions");
                shards.in_shard(shard, |index| {
                    let symbols = index.symbols(range.clone())?;
                    index.records().place(range.start, range.len())?;
                    Ok(symbols.map(|symbol| symbol.unwrap_or(u32::MAX)).collect())
                })
            }
        }
    }
}

impl Index {
    /// The locus of each of `queries`, if an exact [`Search`] finds it.
    ///
    /// # Errors
    /// As for [`Search::counts`].
    pub fn loci_of(&self, queries: Queries<'_>) -> Result<Vec<Option<Locus>>, Error> {
        let loci = match queries {
            Queries::Bytes(all) => self.find_loci(all)?,
            Queries::Tokens(all) => self.find_loci(all)?,
            _ => {
                let ranges = Vec::from_iter(queries.regions().into_iter().map(|it| it.range));
                self.answers(Self::loci, &ranges)?.into_iter().map(Some).collect()
            }
        };
        Ok(self.search().without_void(queries, loci))
    }
}

impl Search {
    /// Whether the query with this `number` could occur in any text. It is worth asking of one that
    /// was not found: an empty one cannot, nor one whose ambiguous letters are not all allowed as mismatches.
    ///
    /// # Panics
    /// If there is no such query.
    pub fn can_match(&self, queries: Queries<'_>, number: usize) -> bool {
        let len = queries.len_of(number);
        if let Some(Substring { shard, range }) = queries.region(number) {
            let is_broken = self.shards.indexes()[shard].has_separator(range).unwrap_or(true);
            if !is_broken || self.nearness.mismatches == 0 {
                return len > 0 && !is_broken;
            }
        }
        let options = self.shards.options();
        if let Queries::Bytes(all) = queries
            && !all[number].iter().any(|&it| options.alphabet.is_ambiguous(it))
        {
            return len > 0;
        }
        let Ok(symbols) = queries.spelt(&self.shards, number) else { return false };
        let is_void = |&offset: &usize| {
            options.read(symbols[offset]).is_none() && self.class(symbols[offset]).is_empty()
        };
        let mut void = (0..len).filter(is_void);
        let is_allowed = |offset| !self.nearness.is_exact_at(offset, len);
        len > 0
            && void.by_ref().take(self.nearness.mismatches).all(is_allowed)
            && void.next().is_none()
    }

    /// The offsets at which the query with this `number` differs from a `substring` of its length, in order.
    ///
    /// # Errors
    /// If a range passes the end, or a shard lacks its text.
    ///
    /// # Panics
    /// If there is no such query or shard, or the substring is longer.
    pub fn differences(
        &self,
        queries: Queries<'_>,
        number: usize,
        substring: &Substring,
    ) -> Result<Vec<usize>, Error> {
        let (query, options) = (queries.spelt(&self.shards, number)?, self.shards.options());
        let Substring { shard, range } = substring.clone();
        let text = self.shards.in_shard(shard, |index| index.symbols(range))?;
        let differs = |&(offset, symbol): &(usize, Option<u32>)| {
            let is_in_class = |it| self.class(query[offset]).contains(&it);
            !symbol.is_some_and(|it| options.read(query[offset]) == Some(it) || is_in_class(it))
        };
        Ok(text.enumerate().filter(differs).map(|(offset, _)| offset).collect())
    }

    /// The symbols that a pattern's `symbol` stands for, if it is degenerate.
    fn class(&self, symbol: u32) -> Vec<u32> {
        let is_read = self.nearness.is_degenerate;
        if is_read { class(self.shards.options(), symbol).collect() } else { Vec::new() }
    }

    /// Whether `queries` are found by one interval each.
    pub(super) fn is_exact(&self, queries: Queries<'_>) -> bool {
        let has_patterns = matches!(queries, Queries::Bytes(_) | Queries::Tokens(_));
        self.nearness.mismatches == 0 && !(self.nearness.is_degenerate && has_patterns)
    }

    /// The queries in the codes of `shard`.
    pub(super) fn patterns(&self, shard: usize, queries: Queries<'_>) -> Result<Patterns, Error> {
        let (index, is_degenerate) = (&self.shards.indexes()[shard], self.nearness.is_degenerate);
        match queries {
            Queries::Bytes(all) => Patterns::new(index, all, is_degenerate),
            Queries::Tokens(all) => Patterns::new(index, all, is_degenerate),
            _ => {
                let spelt = (0..queries.len()).map(|number| queries.spelt(&self.shards, number));
                let spelt = spelt.collect::<Result<Vec<_>, _>>()?;
                Patterns::new(index, &Vec::from_iter(spelt.iter().map(Vec::as_slice)), false)
            }
        }
    }

    /// The ranks of each query in `shard`.
    pub(super) fn intervals(
        &self,
        shard: usize,
        queries: Queries<'_>,
    ) -> Result<Vec<Range<usize>>, Error> {
        let intervals = self.shards.in_shard(shard, |index| match queries {
            Queries::Bytes(all) => index.find_intervals(all),
            Queries::Tokens(all) => index.find_intervals(all),
            Queries::Ranges(all) if shard == 0 => index.answers(Index::intervals, all),
            _ => self.shards.intervals(shard, &queries.regions()),
        })?;
        Ok(self.without_void(queries, intervals))
    }

    /// The count of each region in all shards, which the compact engine tells sooner than its ranks.
    pub(super) fn region_counts(&self, queries: Queries<'_>) -> Result<Vec<usize>, Error> {
        self.go_on()?;
        let counts = match queries {
            Queries::Ranges(all) if self.shards.indexes().len() == 1 => {
                self.shards.in_shard(0, |index| index.answers(Index::counts, all))
            }
            _ => self.shards.counts(&queries.regions()),
        };
        Ok(self.without_void(queries, counts?))
    }

    /// Clears the answers for what is empty or holds a separator, which the engines count as occurring.
    fn without_void<T: Default>(&self, queries: Queries<'_>, mut answers: Vec<T>) -> Vec<T> {
        let unbroken = match (queries, self.shards.indexes()) {
            (Queries::Ranges(all), [index, ..]) => {
                let price = index.text_len() / BLOCK + 16;
                self.structures.unbroken.repaid(all.len(), price, || Some(Unbroken::of(index)))
            }
            _ => None,
        };
        for (number, answer) in answers.iter_mut().enumerate() {
            let is_void = match queries.region(number) {
                Some(region) if unbroken.is_some_and(|it| it.covers(&region.range)) => false,
                Some(Substring { shard, range }) => {
                    range.is_empty() || self.shards.indexes()[shard].records().has_separator(range)
                }
                None => queries.len_of(number) == 0,
            };
            if is_void {
                *answer = T::default();
            }
        }
        answers
    }
}

/// For each block of one index's text, whether it and the next hold no separator. Most regions of a large
/// batch then need no test of their own, which would take a third as long as their query.
#[derive(Debug)]
pub(super) struct Unbroken(Vec<bool>);

impl Unbroken {
    fn of(index: &Index) -> Self {
        let (len, records) = (index.text_len(), index.records());
        let is_unbroken = |start: usize| !records.has_separator(start..len.min(start + 2 * BLOCK));
        Self((0..len).step_by(BLOCK).map(is_unbroken).collect())
    }

    /// Whether `range` is sure to be neither empty nor broken.
    #[inline]
    fn covers(&self, range: &Range<usize>) -> bool {
        let is_short = range.len().wrapping_sub(1) < BLOCK;
        is_short && self.0.get(range.start / BLOCK) == Some(&true)
    }
}
