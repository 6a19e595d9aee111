//! How often each window of a fixed length occurs.

use std::ops::Range;

use super::track::{Measure, Track};
use crate::error::Error;
use crate::index::Index;

/// Windows in one batch: few enough for their ranges and intervals to stay in the cache.
const BATCH: usize = 2048;

impl Index {
    /// The [`count`](Self::count) of each window of `len` symbols, at the position where it starts.
    /// Windows that hold a separator are left out. Each takes one query, whatever `len` is.
    ///
    /// On both strands, a window that is its own reverse complement counts twice at each place.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// let runs = index.window_count_track(3)?.map(|run| run.map(|run| (run.range, run.value)));
    /// assert_eq!(runs.collect::<Result<Vec<_>, _>>()?, [(0..1, 1), (1..3, 2), (3..4, 1), (4..6, 2), (6..9, 1)]);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `len` is zero.
    pub fn window_count_track(&self, len: usize) -> Result<Track<'_>, Error> {
        if len == 0 {
            return Err(Error::EmptyWindow);
        }
        Ok(Track::new(self, Measure::WindowCount { len }))
    }

    /// How many of the windows of `len` symbols that cover each position occur only once. Over
    /// `len`, that is the multi-read mappability of Umap. Positions with none are left out.
    ///
    /// Each 64,000 positions take a query each, and `len` − 1 more for the windows that reach in.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"abcabd")?; // "bc", "ca" and "bd" are unique
    /// let runs = index.unique_cover_track(2)?.map(|run| run.map(|run| (run.range, run.value)));
    /// assert_eq!(runs.collect::<Result<Vec<_>, _>>()?, [(1..2, 1), (2..3, 2), (3..6, 1)]);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `len` is zero.
    pub fn unique_cover_track(&self, len: usize) -> Result<Track<'_>, Error> {
        if len == 0 {
            return Err(Error::EmptyWindow);
        }
        Ok(Track::new(self, Measure::UniqueCover { len }))
    }

    /// The number of unique windows over each of `positions`.
    pub(super) fn unique_cover_at(
        &self,
        positions: Range<usize>,
        len: usize,
    ) -> Result<Vec<usize>, Error> {
        let first = positions.start.saturating_sub(len - 1);
        let counts = self.window_count_at(first..positions.end, len)?;
        let is_unique = |start: usize| usize::from(counts.get(start - first) == Some(&1));
        let mut cover: usize = (first..positions.start).map(is_unique).sum();
        let slide = |position: usize| {
            let here = cover + is_unique(position);
            cover = here - position.checked_sub(len - 1).map_or(0, is_unique);
            here
        };
        Ok(positions.map(slide).collect())
    }

    /// The count of the window at each of `positions`, or zero; none for windows that pass the end.
    pub(super) fn window_count_at(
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
