//! How often what starts at a position occurs, and how far it can be read before it becomes rare.

use std::ops::Range;

use super::gallop::Gallop;
use super::track::{Measure, Track};
use crate::error::Error;
use crate::index::Index;

/// Windows in one batch: few enough for their ranges and intervals to stay in the cache.
const BATCH: usize = 2048;
/// Consecutive positions that one search walks along. Not a power of two, which would put the
/// lanes' values into the same few cache sets.
const LANE: usize = 500;

impl Index {
    /// The length of the longest substring at `position` that occurs at least `min_count` times and
    /// holds no separator. A length of `len` takes O(log(`len` + 2)) queries.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// assert_eq!(index.longest_frequent(1, 2)?, 4); // "issi"
    /// assert_eq!(index.longest_frequent(1, 3)?, 1); // "i"
    /// assert_eq!(index.shortest_unique(1)?, Some(5)); // "issis"
    /// assert_eq!(index.shortest_unique(10)?, None);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `position` is past the terminator's, or the index is found to be damaged.
    pub fn longest_frequent(&self, position: usize, min_count: usize) -> Result<usize, Error> {
        Error::check_range(&(position..position), self.text_len())?;
        let end = Gallop::new(position, self.text_len())
            .run(|end| self.occurs(position..end, min_count))?;
        Ok(end - position)
    }

    /// The length of the shortest substring at `position` that occurs once, at the cost of
    /// [`longest_frequent`](Self::longest_frequent). `None` if a separator or the end comes first.
    ///
    /// # Errors
    /// As for [`longest_frequent`](Self::longest_frequent).
    pub fn shortest_unique(&self, position: usize) -> Result<Option<usize>, Error> {
        let repeated = self.longest_frequent(position, 2)?;
        Ok(self.has_symbol(position + repeated).then_some(repeated + 1))
    }

    /// [`longest_frequent`](Self::longest_frequent) wherever it is not zero. The whole track takes
    /// a constant number of queries for each position, on average over the positions.
    pub fn longest_frequent_track(&self, min_count: usize) -> Track<'_> {
        Track::new(self, Measure::LongestFrequent { min_count })
    }

    /// [`shortest_unique`](Self::shortest_unique) wherever there is one, at the cost of
    /// [`longest_frequent_track`](Self::longest_frequent_track).
    pub fn shortest_unique_track(&self) -> Track<'_> {
        Track::new(self, Measure::ShortestUnique)
    }

    /// Whether `range` holds no separator and occurs at least `min_count` times.
    pub(super) fn occurs(&self, range: Range<usize>, min_count: usize) -> Result<bool, Error> {
        Ok(self.is_frequent(range.clone(), self.count(range)?, min_count))
    }

    #[inline]
    fn is_frequent(&self, range: Range<usize>, count: usize, min_count: usize) -> bool {
        // What occurs twice holds no separator.
        if min_count > 1 { count >= min_count } else { !self.records().has_separator(range) }
    }

    #[inline]
    fn has_symbol(&self, position: usize) -> bool {
        position < self.text_len() && !self.records().has_separator(position..position + 1)
    }

    /// The longest frequent length at each of `positions`.
    ///
    /// What is frequent stays so without its first symbol, so each search starts at the end that
    /// the one before it found. Those queries depend on each other; many lanes side by side make
    /// batches of them.
    pub(super) fn longest_frequent_at(
        &self,
        positions: Range<usize>,
        min_count: usize,
    ) -> Result<Vec<usize>, Error> {
        let (first, text_len) = (positions.start, self.text_len());
        let mut lens = vec![0; positions.len()];
        let lane = |start| (start..positions.end.min(start + LANE), Gallop::new(start, text_len));
        let mut lanes: Vec<_> = positions.clone().step_by(LANE).map(lane).collect();
        let (mut ranges, mut counts) = (Vec::new(), vec![0; lanes.len()]);
        while !lanes.is_empty() {
            ranges.clear();
            ranges.extend(lanes.iter().map(|(rest, search)| rest.start..search.probe()));
            self.counts(&ranges, &mut counts[..ranges.len()])?;
            for (((rest, search), range), &count) in lanes.iter_mut().zip(&ranges).zip(&counts) {
                search.update(self.is_frequent(range.clone(), count, min_count));
                while let Some(end) = search.found()
                    && let Some(position) = rest.next()
                {
                    lens[position - first] = end - position;
                    *search = Gallop::new(end.max(rest.start), text_len);
                }
            }
            lanes.retain(|(rest, _)| !rest.is_empty());
        }
        Ok(lens)
    }

    /// The shortest unique length at each of `positions`, or zero.
    pub(super) fn shortest_unique_at(&self, positions: Range<usize>) -> Result<Vec<usize>, Error> {
        let mut lens = self.longest_frequent_at(positions.clone(), 2)?;
        // The ends only move right, so one test usually covers them all.
        let reach = positions.end + lens.last().unwrap_or(&0);
        let clear =
            reach <= self.text_len() && !self.records().has_separator(positions.start..reach);
        for (position, len) in positions.zip(&mut lens) {
            *len = if clear || self.has_symbol(position + *len) { *len + 1 } else { 0 };
        }
        Ok(lens)
    }

    /// The count of the window at each of `positions`, or zero; none for windows that pass the end.
    pub(crate) fn window_count_at(
        &self,
        positions: Range<usize>,
        len: usize,
    ) -> Result<Vec<usize>, Error> {
        let end = positions.end.min((self.text_len() + 1).saturating_sub(len));
        let mut counts = Vec::with_capacity(positions.len());
        let mut windows = Vec::new();
        for first in (positions.start..end).step_by(BATCH) {
            let starts = first..end.min(first + BATCH);
            let clear = !self.records().has_separator(first..starts.end - 1 + len);
            windows.clear();
            windows.extend(starts.map(|start| start..start + len));
            let done = counts.len();
            counts.resize(done + windows.len(), 0);
            self.counts(&windows, &mut counts[done..])?;
            for (window, count) in windows.iter().zip(&mut counts[done..]).filter(|_| !clear) {
                if *count == 1 && self.records().has_separator(window.clone()) {
                    *count = 0;
                }
            }
        }
        Ok(counts)
    }
}
