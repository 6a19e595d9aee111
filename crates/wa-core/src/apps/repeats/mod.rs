//! Substrings that cannot be widened without losing an occurrence.

mod finder;
mod rank_set;

use std::cmp::Reverse;
use std::ops::Range;

use self::finder::{Finder, Repeat, SHARE};
use self::rank_set::RankSet;
use super::gallop::Gallop;
use super::until_error;
use crate::engines::Locus;
use crate::error::Error;
use crate::index::Index;
use crate::records::{Hit, Strand};

/// Shares for each thread that are worked out ahead.
const AHEAD: usize = 4;

impl Index {
    /// Widens `range` on both sides for as long as all its occurrences agree. A gain of `len`
    /// symbols takes O(log(`len` + 2)) queries.
    ///
    /// A repeated substring widens to a maximal repeat, and a unique one up to the nearest
    /// separators. One that holds a separator stays as it is.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// assert_eq!(index.shared_context(2..4)?, 1..5); // "ss" is always inside "issi"
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`interval`](Self::interval).
    pub fn shared_context(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        let (count, Range { start, end }) = (self.count(range.clone())?, range);
        let before = Gallop::new(0, start).run(|gain| self.occurs(start - gain..end, count))?;
        let end = Gallop::new(end, self.text_len()).run(|end| self.occurs(start..end, count))?;
        Ok(start - before..end)
    }

    /// The maximal repeats of at least `min_len` symbols that occur at least `min_count` times. Each is
    /// given as its locus, whose depth is its length. It sorts the [`placed_repeats`](Self::placed_repeats).
    ///
    /// They come in lexicographic order, except that a repeat follows those that start with it. On
    /// both strands, of a repeat and its reverse complement only the one that sorts first is given:
    /// its occurrences cover the places of both.
    ///
    /// ```
    /// let repeats = wa_core::Index::new(b"mississippi")?.maximal_repeats(2, 2)?;
    /// assert_eq!(repeats, [wa_core::Locus { ranks: 3..5, depth: 4 }]); // "issi"
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the index is found to be damaged.
    pub fn maximal_repeats(&self, min_len: usize, min_count: usize) -> Result<Vec<Locus>, Error> {
        let loci = self.placed_repeats(min_len, min_count).map(|repeat| Ok(repeat?.1));
        let mut loci = loci.collect::<Result<Vec<_>, Error>>()?;
        loci.sort_unstable_by_key(|locus| (locus.ranks.end, Reverse(locus.depth)));
        Ok(loci)
    }

    /// The [maximal repeats](Self::maximal_repeats), each with its
    /// [first occurrence](super::Leftmost::occurrence) and in the order of those.
    ///
    /// It streams, and works ahead on rayon's threads. On average over the positions, each takes a constant
    /// number of queries and O(log₆₄ `n`) other steps. It needs neither the text nor the suffix array, and
    /// beside the index two bits for each symbol and at most 21 MB for each thread.
    ///
    /// An item is an error only if the index is damaged, and is then the last.
    pub fn placed_repeats(
        &self,
        min_len: usize,
        min_count: usize,
    ) -> impl Iterator<Item = Result<(Hit, Locus), Error>> + use<'_> {
        let finder = Finder { index: self, min_len: min_len.max(1), min_count: min_count.max(2) };
        let end = (self.records().forward_len() + 1).saturating_sub(finder.min_len);
        let mut shares = (0..end).step_by(SHARE).map(move |first| first..end.min(first + SHARE));
        // The ranks of the starts that are worked out, and of those whose repeats are listed.
        let [mut earlier, mut listed] = [(); 2].map(|()| RankSet::new(self.text_len() + 1));
        let mut ready = Vec::new();
        until_error(move || {
            while ready.len() + shares.len() > 0 {
                let Some(Repeat { start, locus, opposite, goes_on }) = ready.pop() else {
                    let next = shares.by_ref().take(AHEAD * rayon::current_num_threads());
                    ready = finder.in_shares(next.collect(), &mut earlier)?;
                    continue;
                };
                if goes_on {
                    ready.extend(finder.descend(vec![start.below(&locus)])?);
                }
                let is_new = opposite == locus.ranks
                    || listed.next(opposite.start).is_none_or(|rank| rank >= opposite.end);
                listed.insert(start.rank);
                if is_new {
                    let hit = self.hit(start.position, locus.depth)?;
                    return Ok(Some(if opposite.start < locus.ranks.start {
                        (Hit { strand: Strand::Reverse, ..hit }, Locus { ranks: opposite, ..locus })
                    } else {
                        (hit, locus)
                    }));
                }
            }
            Ok(None)
        })
    }
}

/// The most that [`Index::placed_repeats`] takes for so many `ranks`. A share has fewer than two repeats for
/// each of its positions, and they are copied once.
pub(super) fn working_memory(ranks: usize) -> usize {
    let ahead = ranks.min(AHEAD * SHARE * rayon::current_num_threads());
    ranks / 4 + ranks / 128 + ahead * 4 * size_of::<Repeat>()
}
