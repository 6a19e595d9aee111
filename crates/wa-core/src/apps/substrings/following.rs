//! The symbols that follow a substring.

use std::ops::Range;

use super::Substrings;
use crate::error::Error;
use crate::index::Index;

impl Substrings {
    /// The symbols that follow an occurrence of the substring at `range`, in increasing order, each with
    /// how often it does. The end of a record is no symbol, nor is an ambiguous letter.
    ///
    /// [`Search::next_symbols`](crate::Search::next_symbols) takes patterns, batches and shards.
    ///
    /// # Errors
    /// If the range is reversed or passes the end, or the text or the suffix array was not kept or is
    /// found to be damaged.
    pub fn next_symbols(&self, range: Range<usize>) -> Result<Vec<(u32, usize)>, Error> {
        let (ranks, mut all) = (self.index.interval(range.clone())?, Vec::new());
        self.index.following(&[(ranks, range.len())], &mut |_, symbol, count| {
            all.push((symbol, count))
        })?;
        all.sort_unstable();
        Ok(all)
    }
}

impl Index {
    /// For each of `intervals`, which has some or all ranks of a substring of that length, tells `visit`
    /// its number, each symbol that follows and the count of that, in no order.
    ///
    /// The middle suffix of an interval names one symbol, and one query gives all the ranks of that.
    /// What is left on either side goes into the next round, so that each round is a batch.
    pub(crate) fn following(
        &self,
        intervals: &[(Range<usize>, usize)],
        visit: &mut dyn FnMut(usize, u32, usize),
    ) -> Result<(), Error> {
        let text = self.text_symbols()?;
        let mut open = Vec::from_iter(intervals.iter().map(|it| it.0.clone()).enumerate());
        let middle = |ranks: &Range<usize>| ranks.start + ranks.len() / 2;
        while !open.is_empty() {
            let mut starts = Vec::from_iter(open.iter().map(|(_, ranks)| middle(ranks)));
            self.locate(&mut starts)?;
            let end = |at: usize| starts[at] + intervals[open[at].0].1;
            // One suffix alone needs no query.
            let asked = Vec::from_iter((0..open.len()).filter(|&at| open[at].1.len() > 1));
            let longer = Vec::from_iter(
                asked.iter().map(|&at| starts[at]..self.text_len().min(end(at) + 1)),
            );
            let found = self.answers(Self::intervals, &longer)?;

            let symbols = Vec::from_iter((0..open.len()).map(|at| text.get(end(at))));
            let (mut found, mut rest) = (found.into_iter(), Vec::new());
            for ((number, ranks), symbol) in open.into_iter().zip(symbols) {
                let own = if ranks.len() > 1 { found.next() } else { None };
                // What has no symbol sorts first, so then there is none before the middle either.
                let own = symbol
                    .map_or(ranks.start..middle(&ranks) + 1, |_| own.unwrap_or(ranks.clone()));
                let own = own.start.max(ranks.start)..own.end.min(ranks.end);
                if !own.contains(&middle(&ranks)) {
                    return Err(Error::inconsistent());
                }
                symbol.inspect(|&symbol| visit(number, symbol, own.len()));
                let sides = [ranks.start..own.start, own.end..ranks.end];
                rest.extend(
                    sides.into_iter().filter(|side| !side.is_empty()).map(|side| (number, side)),
                );
            }
            open = rest;
        }
        Ok(())
    }
}
