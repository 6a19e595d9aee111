//! The suffixes that begin with a long run of separators, such as a gap of N in a genome.
//!
//! They all tie for a whole period, which is the sorter's worst case. But they come before all others,
//! and their order follows from the runs' lengths, so they need no sorting.

use std::collections::BTreeSet;
use std::ops::Range;

use super::BlockwiseSorter;
use super::prefixes::Keyed;

impl BlockwiseSorter {
    /// The first suffixes in sorted order: those that have only separators, from the terminator's on,
    /// and then those that begin with a period of them.
    pub(super) fn first_suffixes(&self) -> impl Iterator<Item = usize> {
        let len = self.text.len();
        let last_run = self.run_start(len);
        let mut runs = self.long_runs(last_run);
        let after = |run: &Range<usize>| Keyed::at(&self.text, run.end);
        runs.sort_unstable_by(|a, b| self.order(&after(a), &after(b)));
        let mut by_len = Vec::from_iter(0..runs.len());
        by_len.sort_unstable_by_key(|&run| runs[run].len());

        // More separators sort first, and equally many as what follows them.
        let mut depth = by_len.last().map_or(0, |&longest| runs[longest].len() + 1);
        let (mut long_enough, mut next) = (BTreeSet::new(), usize::MAX);
        let within_runs = std::iter::from_fn(move || {
            if long_enough.last().is_none_or(|&last| last < next) {
                (depth, next) = (depth.checked_sub(1).filter(|&it| it >= self.cover.period())?, 0);
                while let Some(run) = by_len.pop_if(|run| runs[*run].len() >= depth) {
                    long_enough.insert(run);
                }
            }
            let run = *long_enough.range(next..).next()?;
            next = run + 1;
            Some(runs[run].end - depth)
        });
        (last_run..=len).rev().chain(within_runs).fuse()
    }

    /// The runs of a period or more that end before `end`, where a letter precedes it.
    fn long_runs(&self, end: usize) -> Vec<Range<usize>> {
        let (mut runs, mut position) = (Vec::new(), 0);
        while position < end {
            let start = self.run_start(position + 1);
            position = (position..end).find(|&at| self.text.letter(at).is_some()).unwrap_or(end);
            runs.extend(Some(start..position).filter(|run| run.len() >= self.cover.period()));
            position += self.cover.period();
        }
        runs
    }

    /// Where the separators just before `end` start.
    fn run_start(&self, end: usize) -> usize {
        (0..end).rfind(|&at| self.text.letter(at).is_some()).map_or(0, |letter| letter + 1)
    }
}
