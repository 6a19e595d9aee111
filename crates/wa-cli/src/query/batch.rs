//! Queries gathered so that the index can answer them together.

use std::ops::Range;

use wa_core::{Shards, Substring};
use wa_io::{Catalog, Region, Result, Row};

use crate::write::Table;

/// One query of a batch.
pub(crate) struct Query<'a> {
    record: &'a [u8],
    range: &'a Range<usize>,
    in_text: &'a Substring,
    name: &'a [u8],
    columns: &'a [u8],
}

impl Query<'_> {
    /// Begins a row with the query's own columns.
    #[inline]
    pub(crate) fn echo<'t>(&self, table: &'t mut Table) -> &'t mut Table {
        table.span(self.record, self.range).start(self.columns)
    }

    /// The query's name or, if it has none, its region as written into `buffer`.
    pub(crate) fn name<'b>(&'b self, buffer: &'b mut Vec<u8>) -> &'b [u8] {
        if !self.name.is_empty() {
            return self.name;
        }
        buffer.clear();
        buffer.extend_from_slice(self.record);
        for (mark, number) in [(":", self.range.start), ("..", self.range.end)] {
            buffer.extend_from_slice(mark.as_bytes());
            buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        }
        buffer
    }

    /// Its range of the text, on its own strand.
    pub(crate) fn in_text(&self) -> Substring {
        self.in_text.clone()
    }

    pub(crate) fn len(&self) -> usize {
        self.range.len()
    }
}

struct Entry {
    region: Region,
    in_text: Substring,
    /// The name is `text[name_start..columns_start]`, and the columns run on to `end`.
    name_start: usize,
    columns_start: usize,
    end: usize,
    /// The region is not empty and has no ambiguous letter, so it has a place in `ranges`.
    can_match: bool,
}

/// Queries in input order. Its buffers are reused from one batch to the next.
pub(crate) struct Batch<'a> {
    shards: &'a Shards,
    catalog: &'a Catalog<'a>,
    entries: Vec<Entry>,
    ranges: Vec<Range<usize>>,
    /// The shard of each of the `ranges`.
    homes: Vec<usize>,
    text: Vec<u8>,
}

impl<'a> Batch<'a> {
    pub(super) fn new(shards: &'a Shards, catalog: &'a Catalog<'a>) -> Self {
        Self {
            shards,
            catalog,
            entries: Vec::new(),
            ranges: Vec::new(),
            homes: Vec::new(),
            text: Vec::new(),
        }
    }

    /// The text ranges to look up: one for each query that can match anything.
    pub(crate) fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }

    /// For each of `shards`, the interval that each of the [`ranges`](Self::ranges) has there.
    pub(crate) fn intervals(&self, shards: Range<usize>) -> Result<Vec<Vec<Range<usize>>>> {
        if self.shards.indexes().len() > 1 {
            let substrings = self.substrings();
            return shards
                .map(|shard| Ok(self.shards.par_intervals(shard, &substrings)?))
                .collect();
        }
        let mut intervals = vec![0..0; self.ranges.len()];
        self.shards.in_shard(0, |index| index.par_intervals(&self.ranges, &mut intervals))?;
        Ok(vec![intervals])
    }

    /// The count of each in all shards.
    pub(crate) fn counts(&self) -> Result<Vec<usize>> {
        if self.shards.indexes().len() > 1 {
            return Ok(self.shards.par_counts(&self.substrings())?);
        }
        let mut counts = vec![0; self.ranges.len()];
        self.shards.in_shard(0, |index| index.par_counts(&self.ranges, &mut counts))?;
        Ok(counts)
    }

    fn substrings(&self) -> Vec<Substring> {
        let both = self.homes.iter().zip(self.ranges.iter().cloned());
        both.map(|(&shard, range)| Substring { shard, range }).collect()
    }

    pub(crate) fn queries(&self) -> impl Iterator<Item = Query<'_>> {
        self.with::<()>([]).map(|(query, _)| query)
    }

    /// Each query with its answer, given an answer for each of the [`ranges`](Self::ranges).
    pub(crate) fn with<A>(
        &self,
        answers: impl IntoIterator<Item = A>,
    ) -> impl Iterator<Item = (Query<'_>, Option<A>)> {
        let mut answers = answers.into_iter();
        self.entries.iter().map(move |entry| {
            let query = Query {
                record: self.catalog.records()[entry.region.record].0.as_bytes(),
                range: &entry.region.range,
                in_text: &entry.in_text,
                name: &self.text[entry.name_start..entry.columns_start],
                columns: &self.text[entry.columns_start..entry.end],
            };
            (query, if entry.can_match { answers.next() } else { None })
        })
    }

    #[inline]
    pub(super) fn push(&mut self, row: Row<'_>) -> Result<()> {
        let Substring { shard, range } = row.in_text(self.shards)?;
        let can_match =
            !range.is_empty() && !self.shards.indexes()[shard].has_separator(range.clone())?;
        if can_match {
            self.ranges.push(range.clone());
            self.homes.push(shard);
        }
        let name_start = self.text.len();
        self.text.extend_from_slice(row.name);
        let columns_start = self.text.len();
        self.text.extend_from_slice(row.columns);
        self.entries.push(Entry {
            region: row.region,
            in_text: Substring { shard, range },
            name_start,
            columns_start,
            end: self.text.len(),
            can_match,
        });
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// How many columns follow the third in the first query.
    pub(super) fn extra_columns(&self) -> usize {
        let first = self.entries.first().map(|entry| &self.text[entry.columns_start..entry.end]);
        first.map_or(0, |columns| memchr::memchr_iter(b'\t', columns).count())
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.ranges.clear();
        self.homes.clear();
        self.text.clear();
    }
}
