//! Substrings that cannot be widened without losing an occurrence.

use std::ops::Range;

use irreducible_lcp::{LongValues, MaximalRepeats, is_irreducible};
use succinct_bits::Word;
use suffix_structs::{SuffixArray, tasks};

use super::gallop::Gallop;
use crate::engines::Locus;
use crate::error::Error;
use crate::index::Index;
use crate::index::width::by_width;

/// The repeats that one thread takes at a time.
const SHARE: usize = 1 << 12;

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

    /// The maximal repeats of at least `min_len` symbols that occur at least `min_count` times, in
    /// linear time. Each is given as its locus, whose depth is its length.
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
    /// If the text or the suffix array was not kept, or the index is damaged.
    pub fn maximal_repeats(&self, min_len: usize, min_count: usize) -> Result<Vec<Locus>, Error> {
        by_width!(self.sorted()?, suffixes => {
            let repeats = all_repeats(&suffixes, min_len);
            tasks::try_concat((0..repeats.len()).step_by(SHARE), |first| {
                (first..first + SHARE)
                    .map_while(|number| repeats.get(number))
                    .filter(|repeat| repeat.ranks.len() >= min_count)
                    .map(|repeat| Locus { ranks: repeat.ranks, depth: repeat.depth })
                    .filter_map(|locus| self.if_first_of_pair(locus).transpose())
                    .collect()
            })
        })
    }

    /// `locus`, unless the reverse complement of its string is indexed too and sorts before it.
    fn if_first_of_pair(&self, locus: Locus) -> Result<Option<Locus>, Error> {
        let start = self.suffix_positions()?.checked(locus.ranks.start)?;
        Ok(match self.records().opposite(start..start + locus.depth) {
            Some(opposite) if self.interval(opposite.clone())?.start < locus.ranks.start => None,
            _ => Some(locus),
        })
    }
}

/// Reads the LCP values in stretches on all threads, so that they never exist in rank order.
fn all_repeats<W: Word>(suffixes: &SuffixArray<W>, min_len: usize) -> MaximalRepeats<W> {
    let mut plcp = suffixes.plcp();
    let stretches = tasks::map(suffixes.rank_chunks(&mut plcp).enumerate(), |(number, chunk)| {
        let mut stretch = LongValues::new(min_len, number * SuffixArray::<W>::CHUNK);
        for (rank, &mut value) in chunk {
            stretch.push(value, value.get() >= min_len && is_irreducible(suffixes, rank));
        }
        stretch
    });
    drop(plcp);
    MaximalRepeats::from_stretches(stretches)
}
