//! Counts and occurrences over all shards. A substring is a range in its own shard, and a pattern
//! in the others.

use std::ops::Range;

use suffix_structs::tasks;

use super::Shards;
use crate::error::Error;
use crate::index::Index;
use crate::records::Hit;

/// Substrings that one thread takes at a time.
const SHARE: usize = 1 << 9;
/// Substrings are spelt out together until they have so many symbols.
const SPELT: usize = 1 << 18;

/// A range of one shard's text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Substring {
    /// The shard's number.
    pub shard: usize,
    /// The range, as that shard's [`Index`] takes it.
    pub range: Range<usize>,
}

impl Shards {
    /// Turns a `range` within `record` into a substring, on the forward strand.
    ///
    /// # Errors
    /// If there is no such record, or the range is reversed or passes the record's end.
    #[inline]
    pub fn substring(&self, record: usize, range: Range<usize>) -> Result<Substring, Error> {
        let (shard, record) = self.record(record)?;
        let range = self.in_shard(shard, |index| index.records().range(record, range))?;
        Ok(Substring { shard, range })
    }

    /// How often each of `substrings` occurs in all shards, on this thread. That takes constant time
    /// in its own shard, and one [`Index::find`] in each other.
    ///
    /// # Errors
    /// If a range is reversed or passes the end, or a shard lacks its text or is found to be damaged.
    ///
    /// # Panics
    /// If a substring's shard is none of these.
    pub fn counts(&self, substrings: &[Substring]) -> Result<Vec<usize>, Error> {
        let mut counts = vec![0; substrings.len()];
        for shard in 0..self.indexes().len() {
            let (places, ranges) = own(shard, substrings);
            let found = self.in_shard(shard, |index| index.answers(Index::counts, &ranges))?;
            places.into_iter().zip(found).for_each(|(at, count)| counts[at] += count);
        }
        let all = 0..self.indexes().len();
        self.find_elsewhere(all, substrings, |at, ranks| counts[at] += ranks.len())?;
        Ok(counts)
    }

    /// [`counts`](Self::counts) on rayon's threads.
    ///
    /// # Errors
    /// As for [`counts`](Self::counts).
    pub fn par_counts(&self, substrings: &[Substring]) -> Result<Vec<usize>, Error> {
        tasks::try_concat(substrings.chunks(SHARE), |share| self.counts(share))
    }

    /// The ranks that each of `substrings` has in one `shard`, on this thread. They are empty if it
    /// does not occur there.
    ///
    /// # Errors
    /// As for [`counts`](Self::counts).
    pub fn intervals(
        &self,
        shard: usize,
        substrings: &[Substring],
    ) -> Result<Vec<Range<usize>>, Error> {
        let (places, ranges) = own(shard, substrings);
        let found = self.in_shard(shard, |index| index.answers(Index::intervals, &ranges))?;
        let mut intervals = vec![0..0; substrings.len()];
        places.into_iter().zip(found).for_each(|(at, ranks)| intervals[at] = ranks);
        self.find_elsewhere(shard..shard + 1, substrings, |at, ranks| intervals[at] = ranks)?;
        Ok(intervals)
    }

    /// [`intervals`](Self::intervals) on rayon's threads.
    ///
    /// # Errors
    /// As for [`counts`](Self::counts).
    pub fn par_intervals(
        &self,
        shard: usize,
        substrings: &[Substring],
    ) -> Result<Vec<Range<usize>>, Error> {
        tasks::try_concat(substrings.chunks(SHARE), |share| self.intervals(shard, share))
    }

    /// The places of the `len` symbols at these `ranks` of `shard`, in the order of the ranks.
    ///
    /// # Errors
    /// If the ranks are reversed or pass the last, or the suffix array was not kept. An item is an
    /// error if its symbols do not lie within one record.
    pub fn hits(
        &self,
        shard: usize,
        ranks: Range<usize>,
        len: usize,
    ) -> Result<impl ExactSizeIterator<Item = Result<Hit, Error>> + use<'_>, Error> {
        let positions = self.in_shard(shard, |index| index.positions(ranks))?;
        Ok(positions.map(move |position| self.hit(shard, position, len)))
    }

    /// The place of the `len` symbols at a `position` that `shard` gave for them.
    ///
    /// # Errors
    /// If they do not lie within one record, which means that the shard is damaged.
    #[inline]
    pub fn hit(&self, shard: usize, position: usize, len: usize) -> Result<Hit, Error> {
        let hit = self.in_shard(shard, |index| index.hit(position, len))?;
        Ok(Hit { record: self.record_starts()[shard] + hit.record, ..hit })
    }

    /// The document, among those of all shards, of a `position` that `shard` gave.
    #[inline]
    pub(crate) fn document_at(&self, shard: usize, position: usize) -> Result<usize, Error> {
        let own = self.in_shard(shard, |index| index.document_at(position))?;
        Ok(self.document_starts()[shard] + own)
    }

    /// Tells `found` each substring's number and ranks, in each of `shards` but its own.
    fn find_elsewhere(
        &self,
        shards: Range<usize>,
        substrings: &[Substring],
        mut found: impl FnMut(usize, Range<usize>),
    ) -> Result<(), Error> {
        let is_asked = |it: &Substring| shards != (it.shard..it.shard + 1);
        let mut rest = substrings.iter().enumerate().filter(|(_, it)| is_asked(it)).peekable();
        while rest.peek().is_some() {
            let (mut spelt, mut total) = (Vec::new(), 0);
            while let Some((at, Substring { shard, range })) = rest.next_if(|_| total < SPELT) {
                let symbols = self.in_shard(*shard, |index| index.symbols(range.clone()))?;
                // One that holds a separator occurs nowhere else.
                spelt.extend(symbols.collect::<Option<Vec<u32>>>().map(|symbols| (at, symbols)));
                total += range.len() + 1;
            }
            for shard in shards.clone() {
                let foreign = spelt.iter().filter(|(at, _)| substrings[*at].shard != shard);
                let (places, patterns): (Vec<_>, Vec<_>) =
                    foreign.map(|(at, symbols)| (*at, &symbols[..])).unzip();
                let intervals = self.in_shard(shard, |index| index.find_intervals(&patterns))?;
                places.into_iter().zip(intervals).for_each(|(at, ranks)| found(at, ranks));
            }
        }
        Ok(())
    }
}

/// The numbers and the ranges of the substrings that lie in `shard`.
fn own(shard: usize, substrings: &[Substring]) -> (Vec<usize>, Vec<Range<usize>>) {
    let own = substrings.iter().enumerate().filter(|(_, it)| it.shard == shard);
    own.map(|(at, it)| (at, it.range.clone())).unzip()
}
