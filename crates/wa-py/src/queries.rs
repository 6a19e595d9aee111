//! A batch of regions or patterns, as Python hands it over and as a search takes it.

use std::ops::Range;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use wa_core::{Queries, Shards, Substring};
use wa_io::{Fault, Result};

pub(crate) type Ints<'py> = PyReadonlyArray1<'py, i64>;

/// A string in Python's memory.
#[derive(FromPyObject)]
pub(crate) enum PyString<'py> {
    Bytes(PyBackedBytes),
    Tokens(PyReadonlyArray1<'py, u32>),
}

/// A string that may outlive the call.
pub(crate) enum Owned {
    Bytes(PyBackedBytes),
    Tokens(Vec<u32>),
}

impl PyString<'_> {
    pub(crate) fn into_owned(self) -> PyResult<Owned> {
        Ok(match self {
            Self::Bytes(bytes) => Owned::Bytes(bytes),
            Self::Tokens(tokens) => Owned::Tokens(tokens.as_slice()?.to_vec()),
        })
    }
}

#[derive(FromPyObject)]
pub(crate) enum PyQueries<'py> {
    /// The records, starts, ends and strands. One record or strand may stand for all.
    Regions(Ints<'py>, Ints<'py>, Ints<'py>, Ints<'py>),
    /// The patterns one after another, and where each ends.
    Patterns(PyString<'py>, Ints<'py>),
}

/// [`PyQueries`] that can be read without the GIL.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    kind: Kind<'a>,
    ends: &'a [i64],
}

#[derive(Clone, Copy)]
enum Kind<'a> {
    Regions { records: &'a [i64], starts: &'a [i64], strands: &'a [i64] },
    Bytes(&'a [u8]),
    Tokens(&'a [u32]),
}

impl<'py> PyQueries<'py> {
    pub(crate) fn py(&self) -> Python<'py> {
        let (Self::Regions(ints, ..) | Self::Patterns(_, ints)) = self;
        ints.py()
    }

    pub(crate) fn batch(&self) -> PyResult<Batch<'_>> {
        let (kind, ends) = match self {
            Self::Regions(records, starts, ends, strands) => {
                let (records, starts) = (records.as_slice()?, starts.as_slice()?);
                (Kind::Regions { records, starts, strands: strands.as_slice()? }, ends)
            }
            Self::Patterns(PyString::Bytes(bytes), ends) => (Kind::Bytes(bytes), ends),
            Self::Patterns(PyString::Tokens(tokens), ends) => {
                (Kind::Tokens(tokens.as_slice()?), ends)
            }
        };
        Ok(Batch { kind, ends: ends.as_slice()? })
    }
}

impl Batch<'_> {
    pub(crate) fn len(self) -> usize {
        self.ends.len()
    }

    pub(crate) fn has_regions(self) -> bool {
        matches!(self.kind, Kind::Regions { .. })
    }

    /// Does `work` on the queries with these `numbers`.
    pub(crate) fn with<T>(
        self,
        shards: &Shards,
        numbers: Range<usize>,
        work: impl FnOnce(Queries<'_>) -> Result<T>,
    ) -> Result<T> {
        match self.kind {
            Kind::Regions { .. } if shards.indexes().len() == 1 => {
                work(Queries::Ranges(&self.regions(shards, numbers, |it| it.range)?))
            }
            Kind::Regions { .. } => {
                work(Queries::Substrings(&self.regions(shards, numbers, |it| it)?))
            }
            Kind::Bytes(all) => work(Queries::Bytes(&strings(all, self.ends, numbers))),
            Kind::Tokens(all) => work(Queries::Tokens(&strings(all, self.ends, numbers))),
        }
    }

    /// Those of the queries with these `numbers` that are regions, each in this `form`.
    pub(crate) fn regions<T>(
        self,
        shards: &Shards,
        numbers: Range<usize>,
        form: impl Fn(Substring) -> T,
    ) -> Result<Vec<T>> {
        let Kind::Regions { records, starts, strands } = self.kind else { return Ok(Vec::new()) };
        let of = |all: &[i64], number: usize| all[number.min(all.len() - 1)];
        let mut all = Vec::with_capacity(numbers.len());
        // Regions of one record and strand go through loops that cost little beside the queries.
        while let first = numbers.start + all.len()
            && first < numbers.end
        {
            let (record, strand) = (of(records, first), of(strands, first));
            let is_alike = |&at: &usize| (of(records, at), of(strands, at)) == (record, strand);
            let count = match (records, strands) {
                ([_], [_]) => numbers.len(),
                _ => (first..numbers.end).take_while(is_alike).count(),
            };
            let whole = whole_record(shards, record)?;
            let Substring { shard, range: whole } = wa_io::on_strand(shards, whole, strand < 0)?;
            let given = || starts[first..][..count].iter().zip(&self.ends[first..][..count]);
            // A negative number is taken for a huge one.
            let is_bad =
                |(&start, &end)| start as u64 > end as u64 || end as u64 > whole.len() as u64;
            if let Some(at) = given().position(is_bad).map(|at| first + at) {
                return Err(bad_range(self.len(), at, starts[at]..self.ends[at], whole.len()));
            }
            let in_text = |start: usize, end: usize| match strand {
                0.. => whole.start + start..whole.start + end,
                _ => whole.end - end..whole.end - start,
            };
            all.extend(given().map(|(&start, &end)| {
                form(Substring { shard, range: in_text(start as usize, end as usize) })
            }));
        }
        Ok(all)
    }
}

/// Those with these `numbers`, of the strings that lie in `all` and have these `ends`.
pub(crate) fn strings<'a, T>(all: &'a [T], ends: &[i64], numbers: Range<usize>) -> Vec<&'a [T]> {
    let start = |number: usize| number.checked_sub(1).map_or(0, |it| ends[it] as usize);
    numbers.map(|number| &all[start(number)..start(number + 1)]).collect()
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
