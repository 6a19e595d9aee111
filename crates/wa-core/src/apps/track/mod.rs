//! A value for each position, streamed as runs.

mod forward;

use std::collections::VecDeque;
use std::iter::{Flatten, FusedIterator, Peekable};
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, slice, vec};

use suffix_structs::tasks;

pub(crate) use self::forward::Forward;
use self::forward::Span;
use crate::error::Error;
use crate::index::Index;

/// Positions that one thread takes at a time.
const SHARE: usize = 64_000;
/// Likewise if each takes a search.
const SLOW_SHARE: usize = 4000;
/// Shares for each thread that are worked out ahead of the reader.
const AHEAD: usize = 4;

/// Consecutive positions of one record that have the same value: a row of a bedGraph file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Run {
    /// The record's number.
    pub record: usize,
    /// The positions, within the record.
    pub range: Range<usize>,
    /// Their value, which is never zero.
    pub value: usize,
}

/// An iterator over the maximal [`Run`]s of some value along the forward strand, in order.
///
/// It works ahead in batches on rayon's threads, in about 10 MB for each, and needs neither the
/// text nor the suffix array. An item is an error only if the index is damaged, and is then the last.
/// [`Windows`](crate::Windows) says what its tracks need beyond that, and how else they can fail.
#[derive(Clone, Debug)]
#[must_use = "a track does nothing until it is read"]
pub struct Track<'a> {
    forward: Forward<'a>,
    measure: Measure,
    /// The positions that are not yet worked out.
    rest: VecDeque<Range<usize>>,
    ready: Peekable<Flatten<vec::IntoIter<Vec<Run>>>>,
}

/// What a track shows.
#[derive(Clone, Debug)]
pub(crate) enum Measure {
    Windows(Arc<dyn WindowValues>),
    LongestFrequent { min_count: usize },
    ShortestUnique,
}

/// Values that may take work on the whole text before any can be told.
pub(crate) trait WindowValues: fmt::Debug + Send + Sync {
    /// The same values, ready to be told at `parts`.
    fn prepared(
        &self,
        forward: &Forward<'_>,
        parts: &VecDeque<Range<usize>>,
    ) -> Result<Arc<dyn WindowValues>, Error>;

    /// Whether each takes a search, once they are prepared.
    fn is_searched(&self) -> bool;

    /// The value at each of `positions`, or zero. Zeros at the end may be missing.
    fn values(&self, forward: &Forward<'_>, positions: Range<usize>) -> Result<Vec<usize>, Error>;
}

impl<'a> Track<'a> {
    pub(super) fn new(index: &'a Index, measure: Measure) -> Self {
        Self::along(Forward::new(slice::from_ref(index)), measure)
    }

    pub(crate) fn along(forward: Forward<'a>, measure: Measure) -> Self {
        let ready = Vec::new().into_iter().flatten().peekable();
        Self { rest: VecDeque::from_iter(Some(0..forward.len())), forward, measure, ready }
    }

    /// The same track, started anew and for these `positions` of the text alone, such as
    /// [`Records::range`](crate::Records::range) gives. The values stay what they are.
    ///
    /// # Errors
    /// If the positions are reversed or pass the end of the forward strand.
    pub fn within(self, positions: Range<usize>) -> Result<Self, Error> {
        self.within_each([positions])
    }

    /// Like [`within`](Self::within), for several `parts`, one after another. Short ones share
    /// the threads.
    ///
    /// # Errors
    /// If a part is reversed or passes the end of the forward strand.
    pub fn within_each(self, parts: impl IntoIterator<Item = Range<usize>>) -> Result<Self, Error> {
        let rest = VecDeque::from_iter(parts);
        rest.iter().try_for_each(|part| Error::check_range(part, self.forward.len()))?;
        Ok(Self { rest, ..Self::along(self.forward, self.measure) })
    }

    /// Like [`within_each`](Self::within_each), for `parts` that are each a record's number and a range
    /// within that record. It is the way to narrow a track of shards.
    ///
    /// # Errors
    /// If there is no such record, or a range is reversed or passes its record's end.
    pub fn within_records(
        self,
        parts: impl IntoIterator<Item = (usize, Range<usize>)>,
    ) -> Result<Self, Error> {
        let parts = parts.into_iter().map(|(record, range)| self.forward.range(record, range));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        self.within_each(parts)
    }

    /// Works ahead until a run is ready or no position is left.
    #[inline]
    fn fill(&mut self) -> Result<(), Error> {
        while self.ready.peek().is_none() && !self.rest.is_empty() {
            self.work_ahead()?;
        }
        Ok(())
    }

    fn work_ahead(&mut self) -> Result<(), Error> {
        // Taken, so that an error ends the track.
        let mut rest = std::mem::take(&mut self.rest);
        let mut most = SHARE;
        if let Measure::Windows(values) = &mut self.measure {
            *values = values.prepared(&self.forward, &rest)?;
            most = if values.is_searched() { SLOW_SHARE } else { SHARE };
        }
        let (mut shares, mut room) = (Vec::new(), AHEAD * SHARE * rayon::current_num_threads());
        while let Some(part) = rest.front_mut().filter(|_| room > 0) {
            let share = part.start..part.end.min(part.start + most);
            (part.start, room) = (share.end, room.saturating_sub(share.len()));
            rest.pop_front_if(|part| part.start == part.end);
            shares.push(share);
        }
        let runs = tasks::try_map(shares, |share| self.runs(share))?;
        self.ready = runs.into_iter().flatten().peekable();
        self.rest = rest;
        Ok(())
    }

    fn runs(&self, positions: Range<usize>) -> Result<Vec<Run>, Error> {
        let (index, mut position) = (&self.forward.indexes()[0], positions.start);
        let values = match self.measure {
            Measure::Windows(ref values) => values.values(&self.forward, positions),
            Measure::LongestFrequent { min_count } => {
                index.longest_frequent_at(positions, min_count)
            }
            Measure::ShortestUnique => index.shortest_unique_at(positions),
        }?;
        let mut runs = Vec::new();
        // The record of the last run.
        let mut span = Span::default();
        for equal in values.chunk_by(usize::eq) {
            let (value, end) = (equal[0], position + equal.len());
            if value != 0 {
                if end > span.positions.end {
                    span = self.forward.span_at(position)?;
                    if end > span.positions.end {
                        return Err(Error::inconsistent());
                    }
                }
                let range = position - span.positions.start..end - span.positions.start;
                runs.push(Run { record: span.record, range, value });
            }
            position = end;
        }
        Ok(runs)
    }

    #[inline]
    fn next_run(&mut self) -> Result<Option<Run>, Error> {
        self.fill()?;
        let Some(mut run) = self.ready.next() else { return Ok(None) };
        // A run may go on in the next share.
        loop {
            self.fill()?;
            let sequel = (run.record, run.range.end, run.value);
            match self.ready.next_if(|next| (next.record, next.range.start, next.value) == sequel) {
                Some(next) => run.range.end = next.range.end,
                None => return Ok(Some(run)),
            }
        }
    }
}

impl Iterator for Track<'_> {
    type Item = Result<Run, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_run().transpose()
    }
}

impl FusedIterator for Track<'_> {}
