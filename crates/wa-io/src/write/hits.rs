//! Occurrences as BED6 rows.

use std::io::Write;

use wa_core::{Hit, Strand};

use super::{Table, printable};
use crate::error::fault;
use crate::{Corpus, Result};

/// Writes the occurrences of one query at a time, sorted by record, start and strand.
#[derive(Debug)]
pub struct HitWriter<'a> {
    corpus: &'a Corpus,
    /// For each hit, twice its position on the forward strand, plus one if it is on the other.
    keys: Vec<u64>,
}

impl<'a> HitWriter<'a> {
    /// The titles of the columns.
    pub const TITLES: &'static [&'static str] =
        &["record", "start", "end", "query", "score", "strand"];

    /// A writer for the hits in `corpus`.
    pub fn new(corpus: &'a Corpus) -> Self {
        Self { corpus, keys: Vec::new() }
    }

    /// Writes a row for the `len` symbols at each of these `positions` in the text of `shard`.
    ///
    /// # Errors
    /// If they do not lie within a record, are too many to sort, or writing fails.
    pub fn write(
        &mut self,
        shard: usize,
        positions: impl Iterator<Item = usize>,
        len: usize,
        query: &[u8],
        table: &mut Table<impl Write>,
    ) -> Result<()> {
        let (shards, query) = (self.corpus.shards(), printable(query));
        let records = shards.indexes()[shard].records();
        self.keys.clear();
        let count = positions.size_hint().0;
        let too_many =
            |count, cause| fault!(Memory, "not enough memory to sort {count} hits: {cause}");
        self.keys.try_reserve_exact(count).map_err(|cause| too_many(count, cause))?;
        for position in positions {
            self.keys.try_reserve(1).map_err(|cause| too_many(self.keys.len(), cause))?;
            self.keys.push(match records.opposite(position..position.saturating_add(len)) {
                Some(opposite) if opposite.start < position => (opposite.start as u64) << 1 | 1,
                _ => (position as u64) << 1,
            });
        }
        self.keys.sort_unstable();
        for key in &self.keys {
            let mut hit = shards.hit(shard, (key >> 1) as usize, len)?;
            hit.strand = if key & 1 == 0 { Strand::Forward } else { Strand::Reverse };
            self.columns(&hit, &query, 0, table).and_then(|()| table.end())?;
        }
        Ok(())
    }

    /// Begins a row with the columns of one `hit`. The `query` must be [`printable`].
    ///
    /// # Errors
    /// If there is no such record.
    #[inline]
    pub fn columns(
        &self,
        hit: &Hit,
        query: &[u8],
        score: usize,
        table: &mut Table<impl Write>,
    ) -> Result<()> {
        table.span(self.corpus.record_name(hit.record)?, &hit.range);
        table.text(query).number(score).strand(hit.strand);
        Ok(())
    }
}
