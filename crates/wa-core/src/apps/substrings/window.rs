//! The occurrences that lie wholly in a window of the text.

use std::ops::Range;

use suffix_structs::Symbol;

use super::Substrings;
use super::grid::{Axis, End, Rectangle};
use crate::error::Error;

/// The occurrences of a substring or a pattern in a window. Each method takes O(log `n`) time once its
/// [`Substrings`] is prepared, and fails if the suffix array was not kept or is found to be damaged.
#[derive(Clone, Debug)]
pub struct InWindow<'a> {
    substrings: &'a Substrings,
    starts: Rectangle,
}

impl Substrings {
    /// The occurrences of the substring at `range` that lie wholly in `window`.
    ///
    /// Both are ranges of the text, so on both strands of DNA the window is on one of them.
    /// [`Search::within`](crate::Search::within) takes both.
    ///
    /// # Errors
    /// If either is reversed or passes the end, or the index is found to be damaged.
    pub fn occurrences(
        &self,
        range: Range<usize>,
        window: Range<usize>,
    ) -> Result<InWindow<'_>, Error> {
        Error::check_range(&window, self.index.text_len())?;
        Ok(self.in_window(self.index.interval(range.clone())?, range.len(), window))
    }

    /// The same for a `pattern`, which [`Index::find`](crate::Index::find) finds first.
    ///
    /// # Errors
    /// If the window is reversed or passes the end, or as for `find`.
    pub fn occurrences_of<T: Symbol>(
        &self,
        pattern: &[T],
        window: Range<usize>,
    ) -> Result<InWindow<'_>, Error> {
        Error::check_range(&window, self.index.text_len())?;
        let ranks = self.index.find_intervals(&[pattern])?.pop().unwrap_or_default();
        Ok(self.in_window(ranks, pattern.len(), window))
    }

    /// For each pair of a range and a window, the count of its [`occurrences`](Self::occurrences). It is
    /// faster than asking one by one, because cache misses overlap.
    ///
    /// # Errors
    /// For the first bad range, or if the suffix array was not kept or is found to be damaged.
    pub fn counts(&self, queries: &[(Range<usize>, Range<usize>)]) -> Result<Vec<usize>, Error> {
        let found = queries.iter().cloned().map(|(range, window)| self.occurrences(range, window));
        self.count_all(found.collect::<Result<_, _>>()?)
    }

    /// The occurrences of the `len` symbols that have these `ranks`.
    pub(crate) fn in_window(
        &self,
        ranks: Range<usize>,
        len: usize,
        window: Range<usize>,
    ) -> InWindow<'_> {
        let positions = window.start..(window.end + 1).saturating_sub(len);
        InWindow { substrings: self, starts: Rectangle { ranks, positions } }
    }

    /// The [`count`](InWindow::count) of each of `all`, in a batch.
    pub(crate) fn count_all(&self, all: Vec<InWindow<'_>>) -> Result<Vec<usize>, Error> {
        self.count_each(&Vec::from_iter(all.into_iter().map(|it| it.starts)))
    }
}

impl InWindow<'_> {
    /// How many there are.
    pub fn count(&self) -> Result<usize, Error> {
        Ok(self.substrings.count_each(std::slice::from_ref(&self.starts))?[0])
    }

    /// Where the first one starts.
    pub fn first(&self) -> Result<Option<usize>, Error> {
        self.substrings.extreme(End::First, Axis::Position, &self.starts)
    }

    /// Where the last one starts.
    pub fn last(&self) -> Result<Option<usize>, Error> {
        self.substrings.extreme(End::Last, Axis::Position, &self.starts)
    }

    /// Where each one starts, in increasing order and in O(log `n`) time each.
    pub fn positions(&self) -> Result<Vec<usize>, Error> {
        self.substrings.list(&self.starts)
    }
}
