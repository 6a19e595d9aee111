//! Regions gathered so that the index can answer them together.

use std::ops::Range;

use wa_core::{Queries, Shards, Substring};
use wa_io::{Catalog, Region, Result, Row};

use super::Shown;
use crate::write::Rows;

/// Regions in input order.
pub(crate) struct Batch<'a> {
    shards: &'a Shards,
    catalog: &'a Catalog<'a>,
    entries: Vec<Entry>,
    /// Each one's range of the text, on its own strand. With one shard, they are kept as `ranges`.
    substrings: Vec<Substring>,
    ranges: Vec<Range<usize>>,
    text: Vec<u8>,
}

struct Entry {
    region: Region,
    /// The name is `text[name_start..columns_start]`, and the columns run on to `end`.
    name_start: usize,
    columns_start: usize,
    end: usize,
}

impl<'a> Batch<'a> {
    pub(super) fn new(shards: &'a Shards, catalog: &'a Catalog<'a>) -> Self {
        let (entries, substrings, ranges, text) = Default::default();
        Self { shards, catalog, entries, substrings, ranges, text }
    }

    pub(crate) fn queries(&self) -> Queries<'_> {
        if self.ranges.is_empty() {
            Queries::Substrings(&self.substrings)
        } else {
            Queries::Ranges(&self.ranges)
        }
    }

    pub(crate) fn substring(&self, number: usize) -> Substring {
        let in_only = |range: &Range<usize>| Substring { shard: 0, range: range.clone() };
        self.ranges.get(number).map_or_else(|| self.substrings[number].clone(), in_only)
    }

    #[inline]
    pub(super) fn push(&mut self, row: Row<'_>) -> Result<()> {
        match row.in_text(self.shards)? {
            substring if self.shards.indexes().len() > 1 => self.substrings.push(substring),
            substring => self.ranges.push(substring.range),
        }
        let name_start = self.text.len();
        self.text.extend_from_slice(row.name);
        let columns_start = self.text.len();
        self.text.extend_from_slice(row.columns);
        let (region, end) = (row.region, self.text.len());
        self.entries.push(Entry { region, name_start, columns_start, end });
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// How many columns follow the third in the first region.
    pub(super) fn extra_columns(&self) -> usize {
        let first = self.entries.first().map(|entry| &self.text[entry.columns_start..entry.end]);
        first.map_or(0, |columns| memchr::memchr_iter(b'\t', columns).count())
    }

    /// Hands over the regions, and makes room for as many again.
    pub(super) fn take(&mut self) -> Self {
        let mut next = Self::new(self.shards, self.catalog);
        next.entries.reserve(self.entries.len());
        next.ranges.reserve(self.ranges.len());
        std::mem::replace(self, next)
    }

    #[inline]
    fn record(&self, entry: &Entry) -> &[u8] {
        self.catalog.records()[entry.region.record].0.as_bytes()
    }
}

impl Shown for Batch<'_> {
    #[inline]
    fn echo(&self, number: usize, rows: &mut Rows<'_>) {
        let entry = &self.entries[number];
        rows.span(self.record(entry), &entry.region.range)
            .start(&self.text[entry.columns_start..entry.end]);
    }

    /// Its name or, if it has none, its region.
    fn name<'b>(&'b self, number: usize, buffer: &'b mut Vec<u8>) -> &'b [u8] {
        let entry = &self.entries[number];
        if entry.name_start < entry.columns_start {
            return &self.text[entry.name_start..entry.columns_start];
        }
        buffer.clear();
        buffer.extend_from_slice(self.record(entry));
        for (mark, number) in [(":", entry.region.range.start), ("..", entry.region.range.end)] {
            buffer.extend_from_slice(mark.as_bytes());
            buffer.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        }
        buffer
    }
}
