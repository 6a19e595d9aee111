//! A batch of regions or patterns, as Python hands it over and as the shards are asked.

use std::ops::Range;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use wa_core::{Alphabet, Index, Locus, Shards, Substring};
use wa_io::{Fault, Result};

/// The symbols for which [`Clear`] keeps one answer.
const BLOCK: usize = 1 << 14;

pub(crate) type Ints<'py> = PyReadonlyArray1<'py, i64>;

/// A string in Python's memory.
#[derive(FromPyObject)]
pub(crate) enum Symbols<'py> {
    Bytes(PyBackedBytes),
    Tokens(PyReadonlyArray1<'py, u32>),
}

/// A string that may outlive the call.
pub(crate) enum Owned {
    Bytes(PyBackedBytes),
    Tokens(Vec<u32>),
}

impl Symbols<'_> {
    pub(crate) fn into_owned(self) -> PyResult<Owned> {
        Ok(match self {
            Self::Bytes(bytes) => Owned::Bytes(bytes),
            Self::Tokens(tokens) => Owned::Tokens(tokens.as_slice()?.to_vec()),
        })
    }
}

#[derive(FromPyObject)]
pub(crate) enum Queries<'py> {
    /// The records, of which one may stand for all; the starts; and the ends.
    Regions(Ints<'py>, Ints<'py>, Ints<'py>),
    /// The patterns one after another, and where each ends.
    Patterns(Symbols<'py>, Ints<'py>),
}

/// [`Queries`] that can be read without the GIL.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    kind: Kind<'a>,
    ends: &'a [i64],
}

#[derive(Clone, Copy)]
enum Kind<'a> {
    Regions { records: &'a [i64], starts: &'a [i64] },
    Bytes(&'a [u8]),
    Tokens(&'a [u32]),
}

impl Queries<'_> {
    pub(crate) fn batch(&self) -> PyResult<Batch<'_>> {
        let (kind, ends) = match self {
            Self::Regions(records, starts, ends) => {
                (Kind::Regions { records: records.as_slice()?, starts: starts.as_slice()? }, ends)
            }
            Self::Patterns(Symbols::Bytes(bytes), ends) => (Kind::Bytes(bytes), ends),
            Self::Patterns(Symbols::Tokens(tokens), ends) => {
                (Kind::Tokens(tokens.as_slice()?), ends)
            }
        };
        Ok(Batch { kind, ends: ends.as_slice()? })
    }
}

/// For each block of one index's text, whether it and the next hold no separator. Most regions of a large
/// batch then need no test of their own, which would take a third as long as their query.
#[derive(Default)]
pub(crate) struct Clear(Vec<bool>);

impl Clear {
    pub(crate) fn of(index: &Index) -> Self {
        let len = index.text_len();
        let blocks = |start: usize| index.has_separator(start..len.min(start + 2 * BLOCK));
        Self((0..len).step_by(BLOCK).map(|start| matches!(blocks(start), Ok(false))).collect())
    }

    /// Whether `range` is sure to be neither empty nor broken.
    #[inline]
    fn covers(&self, range: &Range<usize>) -> bool {
        let is_short = (range.end - range.start).wrapping_sub(1) < BLOCK;
        is_short && self.0.get(range.start / BLOCK) == Some(&true)
    }
}

/// Some consecutive queries of a batch.
pub(crate) struct Share<'a> {
    shards: &'a Shards,
    asked: Asked<'a>,
    /// The number of the first in the batch.
    pub(crate) first: usize,
    /// Those that cannot match: empty, or with an ambiguous letter.
    pub(crate) void: Vec<usize>,
}

enum Asked<'a> {
    /// Regions of the only shard.
    Ranges(Vec<Range<usize>>),
    Substrings(Vec<Substring>),
    Bytes(Vec<&'a [u8]>),
    Tokens(Vec<&'a [u32]>),
}

impl<'a> Batch<'a> {
    pub(crate) fn len(self) -> usize {
        self.ends.len()
    }

    pub(crate) fn has_regions(self) -> bool {
        matches!(self.kind, Kind::Regions { .. })
    }

    pub(crate) fn share(
        self,
        shards: &'a Shards,
        clear: &Clear,
        numbers: Range<usize>,
    ) -> Result<Share<'a>> {
        let (first, alphabet, mut void) = (numbers.start, shards.options().alphabet, Vec::new());
        let asked = match self.kind {
            Kind::Regions { .. } if shards.indexes().len() == 1 => {
                Asked::Ranges(self.regions(shards, clear, numbers, &mut void, |it| it.range)?)
            }
            Kind::Regions { .. } => {
                Asked::Substrings(self.regions(shards, clear, numbers, &mut void, |it| it)?)
            }
            Kind::Bytes(all) => {
                let is_void = |byte| alphabet.is_ambiguous(byte);
                Asked::Bytes(self.patterns(all, numbers, &mut void, is_void))
            }
            Kind::Tokens(all) => Asked::Tokens(self.patterns(all, numbers, &mut void, |_| false)),
        };
        Ok(Share { shards, asked, first, void })
    }

    fn regions<T>(
        self,
        shards: &Shards,
        clear: &Clear,
        numbers: Range<usize>,
        void: &mut Vec<usize>,
        form: impl Fn(Substring) -> T,
    ) -> Result<Vec<T>> {
        let Kind::Regions { records, starts } = self.kind else { return Ok(Vec::new()) };
        let has_letters = matches!(shards.options().alphabet, Alphabet::Dna | Alphabet::Protein);
        let mut all = Vec::with_capacity(numbers.len());
        // Regions of one record go through loops that are short enough to cost little beside the queries.
        while let first = numbers.start + all.len()
            && first < numbers.end
        {
            let (record, count) = match records {
                &[only] => (only, numbers.len()),
                _ => {
                    let rest = records[first..numbers.end].iter();
                    (records[first], rest.take_while(|&&it| it == records[first]).count())
                }
            };
            let Substring { shard, range: whole } = whole_record(shards, record)?;
            let given = || starts[first..][..count].iter().zip(&self.ends[first..][..count]);
            let in_text = |(&start, &end): (&i64, &i64)| {
                whole.start.wrapping_add(start as usize)..whole.start.wrapping_add(end as usize)
            };
            for (at, (&start, &end)) in given().enumerate() {
                // A negative number is taken for a huge one.
                if start as u64 > end as u64 || end as u64 > whole.len() as u64 {
                    return Err(bad_range(self.len(), first + at, start..end, whole.len()));
                }
                let range = in_text((&start, &end));
                if !clear.covers(&range)
                    && (range.is_empty()
                        || has_letters && shards.indexes()[shard].has_separator(range)?)
                {
                    void.push(all.len() + at);
                }
            }
            all.extend(given().map(|it| form(Substring { shard, range: in_text(it) })));
        }
        Ok(all)
    }

    fn patterns<T: Copy>(
        self,
        all: &'a [T],
        numbers: Range<usize>,
        void: &mut Vec<usize>,
        is_ambiguous: impl Fn(T) -> bool,
    ) -> Vec<&'a [T]> {
        let start = |number: usize| number.checked_sub(1).map_or(0, |it| self.ends[it] as usize);
        let patterns = Vec::from_iter(numbers.map(|number| &all[start(number)..start(number + 1)]));
        let is_void =
            |pattern: &[T]| pattern.is_empty() || pattern.iter().any(|&it| is_ambiguous(it));
        void.extend((0..patterns.len()).filter(|&at| is_void(patterns[at])));
        patterns
    }
}

impl Share<'_> {
    pub(crate) fn counts(&self) -> Result<Vec<usize>> {
        let counts = match &self.asked {
            Asked::Ranges(ranges) => {
                let mut counts = vec![0; ranges.len()];
                self.shards.in_shard(0, |index| index.counts(ranges, &mut counts))?;
                counts
            }
            Asked::Substrings(substrings) => self.shards.counts(substrings)?,
            Asked::Bytes(_) | Asked::Tokens(_) => {
                let mut counts = Vec::new();
                for shard in 0..self.shards.indexes().len() {
                    let intervals = self.intervals(shard)?;
                    counts.resize(intervals.len(), 0);
                    counts.iter_mut().zip(intervals).for_each(|(sum, ranks)| *sum += ranks.len());
                }
                counts
            }
        };
        Ok(self.without_void(counts))
    }

    /// Each query's ranks in one `shard`.
    pub(crate) fn intervals(&self, shard: usize) -> Result<Vec<Range<usize>>> {
        Ok(self.without_void(self.all_intervals(shard)?))
    }

    /// Likewise, but as the index sees those that cannot match.
    pub(crate) fn all_intervals(&self, shard: usize) -> Result<Vec<Range<usize>>> {
        Ok(self.shards.in_shard(shard, |index| match &self.asked {
            Asked::Ranges(ranges) => {
                let mut intervals = vec![0..0; ranges.len()];
                index.intervals(ranges, &mut intervals).map(|()| intervals)
            }
            Asked::Substrings(substrings) => self.shards.intervals(shard, substrings),
            Asked::Bytes(patterns) => index.find_intervals(patterns),
            Asked::Tokens(patterns) => index.find_intervals(patterns),
        })?)
    }

    /// Each query's locus in the only shard. That of one that does not occur has no ranks.
    pub(crate) fn loci(&self) -> Result<Vec<Locus>> {
        let index = &self.shards.indexes()[0];
        let found = |loci: Vec<Option<Locus>>| loci.into_iter().map(Option::unwrap_or_default);
        Ok(self.without_void(match &self.asked {
            Asked::Ranges(ranges) => {
                let mut loci = vec![Locus::default(); ranges.len()];
                index.loci(ranges, &mut loci).map(|()| loci)?
            }
            Asked::Substrings(_) => Err(Fault::BadOptions("a locus belongs to one shard".into()))?,
            Asked::Bytes(patterns) => found(index.find_loci(patterns)?).collect(),
            Asked::Tokens(patterns) => found(index.find_loci(patterns)?).collect(),
        }))
    }

    /// The length of one query.
    pub(crate) fn len_of(&self, at: usize) -> usize {
        match &self.asked {
            Asked::Ranges(ranges) => ranges[at].len(),
            Asked::Substrings(substrings) => substrings[at].range.len(),
            Asked::Bytes(patterns) => patterns[at].len(),
            Asked::Tokens(patterns) => patterns[at].len(),
        }
    }

    /// The regions among the queries.
    pub(crate) fn substrings(&self) -> Vec<Substring> {
        match &self.asked {
            Asked::Ranges(ranges) => {
                ranges.iter().map(|range| Substring { shard: 0, range: range.clone() }).collect()
            }
            Asked::Substrings(substrings) => substrings.clone(),
            Asked::Bytes(_) | Asked::Tokens(_) => Vec::new(),
        }
    }

    fn without_void<T: Default>(&self, mut answers: Vec<T>) -> Vec<T> {
        self.void.iter().for_each(|&at| answers[at] = T::default());
        answers
    }
}

pub(crate) fn whole_record(shards: &Shards, record: i64) -> Result<Substring> {
    let negative = |_| Fault::UnknownRecord(format!("there is no record {record}"));
    let record = usize::try_from(record).map_err(negative)?;
    let (shard, own) = shards.record(record)?;
    let len = shards.indexes()[shard].records().record_len(own).unwrap_or(0);
    Ok(shards.substring(record, 0..len)?)
}

#[cold]
fn bad_range(count: usize, number: usize, range: Range<i64>, len: usize) -> wa_io::Error {
    let which = if count > 1 { format!("region {number}: ") } else { String::new() };
    let cause = match range {
        Range { start: ..0, .. } => "has a negative start".into(),
        Range { start, end } if start > end => "starts after it ends".into(),
        _ => format!("passes the end of its record, whose length is {len}"),
    };
    Fault::BadRange(format!("{which}{range:?} {cause}")).into()
}
