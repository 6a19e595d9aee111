//! The symbols that follow the occurrences of each query.

use super::{Places, Queries, Search};
use crate::error::Error;
use crate::index::Index;

impl Search {
    /// For each query, the symbols that follow its occurrences, in increasing order and each with how
    /// often it does. The end of a record is no symbol, nor is an ambiguous letter.
    ///
    /// An exact search of everything takes time by the symbols, not by the occurrences, as
    /// [`Substrings::next_symbols`](crate::Substrings::next_symbols) does in each shard.
    ///
    /// # Errors
    /// As for [`counts`](Self::counts).
    pub fn next_symbols(&self, queries: Queries<'_>) -> Result<Vec<Vec<(u32, usize)>>, Error> {
        let mut all = vec![Vec::new(); queries.len()];
        let is_by_intervals = self.is_exact(queries) && self.takes_whole_shards();
        let mut note = |query: usize, symbol, count| {
            let own = &mut all[query];
            // Occurrences that come one by one must not take memory each.
            if own.len() == own.capacity() && !is_by_intervals {
                add_up(own);
                own.reserve(own.len());
            }
            own.push((symbol, count));
        };
        for share in self.shares(queries)? {
            self.find(queries, share, &mut |runs| {
                let Some(shard) = runs.first().map(|run| run.shard as usize) else { return Ok(()) };
                let text = self.shards.in_shard(shard, Index::text_symbols)?;
                let (mut numbers, mut intervals) = (Vec::new(), Vec::new());
                self.keep_in_scope(queries, runs, Some(usize::MAX), &mut |run| {
                    let len = queries.len_of(run.query);
                    if let Places::Position(at) = run.places {
                        text.get(at + len).inspect(|&symbol| note(run.query, symbol, 1));
                    } else {
                        numbers.push(run.query);
                        intervals.push((run.ranks(), len));
                    }
                    Ok(())
                })?;
                self.shards.in_shard(shard, |index| {
                    index.following(&intervals, &mut |at, symbol, count| {
                        note(numbers[at], symbol, count)
                    })
                })
            })?;
        }
        all.iter_mut().for_each(add_up);
        Ok(all)
    }
}

/// Sorts `counts` by their symbols, and leaves one for each.
fn add_up(counts: &mut Vec<(u32, usize)>) {
    counts.sort_unstable_by_key(|&(symbol, _)| symbol);
    counts.dedup_by(|later, kept| {
        kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
        later.0 == kept.0
    });
}
