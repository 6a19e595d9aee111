//! The forward strands of one index, or of several shards, end to end.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Error;
use crate::index::Index;

/// Numbers positions, records and documents as one index of all the records would.
#[derive(Clone, Debug)]
pub(crate) struct Forward<'a> {
    /// Never empty.
    indexes: &'a [Index],
    /// Those of each index, and last those that one more index would have.
    firsts: Arc<[Firsts]>,
}

/// The numbers of an index's first position, record and document.
#[derive(Clone, Copy, Debug, Default)]
struct Firsts {
    position: usize,
    record: usize,
    document: usize,
}

/// A record, and the positions that it has.
#[derive(Clone, Debug, Default)]
pub(crate) struct Span {
    pub(crate) record: usize,
    pub(crate) document: usize,
    pub(crate) positions: Range<usize>,
}

impl<'a> Forward<'a> {
    pub(crate) fn new(indexes: &'a [Index]) -> Self {
        let (mut firsts, mut next) = (vec![Firsts::default()], Firsts::default());
        for records in indexes.iter().map(Index::records) {
            next.position += records.forward_len() + usize::from(!records.is_empty());
            next.record += records.len();
            next.document += records.document_count();
            firsts.push(next);
        }
        Self { indexes, firsts: firsts.into() }
    }

    pub(crate) fn indexes(&self) -> &'a [Index] {
        self.indexes
    }

    /// The number of positions, with a separator between each two records.
    pub(crate) fn len(&self) -> usize {
        self.firsts[self.indexes.len()].position.saturating_sub(1)
    }

    /// Each index that has some of `positions`, those as its own, and where they start among all.
    pub(crate) fn parts(
        &self,
        positions: Range<usize>,
    ) -> impl Iterator<Item = (usize, Range<usize>, usize)> {
        let Range { start, end } = positions;
        (self.last_with(|firsts| firsts.position <= start)..self.indexes.len())
            .map(|shard| (shard, self.firsts[shard].position))
            .take_while(move |&(_, first)| first < end)
            .map(move |(shard, first)| {
                let len = self.indexes[shard].records().forward_len();
                (shard, start.saturating_sub(first)..len.min(end - first), start.max(first))
            })
    }

    /// The positions of a `range` within `record`.
    pub(crate) fn range(&self, record: usize, range: Range<usize>) -> Result<Range<usize>, Error> {
        let len = self.firsts[self.indexes.len()].record;
        if record >= len {
            return Err(Error::NoSuchRecord { record, len });
        }
        let shard = self.last_with(|firsts| firsts.record <= record);
        let firsts = self.firsts[shard];
        let own = self.indexes[shard].records().range(record - firsts.record, range)?;
        Ok(firsts.position + own.start..firsts.position + own.end)
    }

    /// The record that holds `position`, or ends there.
    pub(crate) fn span_at(&self, position: usize) -> Result<Span, Error> {
        let shard = self.last_with(|firsts| firsts.position <= position);
        let (index, firsts) = (&self.indexes[shard], self.firsts[shard]);
        let (hit, records) = (index.hit(position - firsts.position, 0)?, index.records());
        let found = records.record_len(hit.record).zip(records.document_of(hit.record));
        let (len, document) = found.ok_or_else(Error::inconsistent)?;
        let (record, start) = (firsts.record + hit.record, position - hit.range.start);
        Ok(Span { record, document: firsts.document + document, positions: start..start + len })
    }

    /// All records, in order.
    pub(crate) fn spans(&self) -> impl Iterator<Item = Result<Span, Error>> {
        let records = 0..self.firsts[self.indexes.len()].record;
        records.map(|record| self.span_at(self.range(record, 0..0)?.start))
    }

    pub(crate) fn document_count(&self) -> usize {
        self.firsts[self.indexes.len()].document
    }

    fn last_with(&self, test: impl Fn(&Firsts) -> bool) -> usize {
        self.firsts[1..self.indexes.len()].partition_point(test)
    }
}
