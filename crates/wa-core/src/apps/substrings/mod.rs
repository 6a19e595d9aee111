//! Queries on a substring that need more than its locus.
//!
//! | file | holds |
//! |---|---|
//! | `grid` | the suffixes that lie both in a range of ranks and in a range of positions |
//! | `window` | the occurrences in a window |
//! | `following` | the symbols that follow a substring |
//! | `period` | its shortest period |
//! | `phrases` | its LZ77 and LZ78 phrases |
//! | `neighbours` | the sources of short LZ77 phrases, all at once |

mod following;
mod grid;
mod neighbours;
mod period;
mod phrases;
mod window;

use std::sync::Arc;

use succinct_bits::{WaveletMatrix, steps};

use self::grid::Axis;
pub use self::phrases::Phrase;
pub use self::window::InWindow;
use super::gallop::Gallop;
use super::repaid::Repaid;
use crate::error::Error;
use crate::index::{Index, Words};

/// Two suffixes are compared symbol by symbol up to this length, and beyond it by queries.
const COMPARED: usize = 1 << 14;

/// Answers queries on any substring of an index's text, in a time that does not depend on how often
/// it occurs, and only by a logarithm on its length.
///
/// | query | worst case, for a text of `n` symbols and a substring of `m` |
/// |---|---|
/// | [`occurrences`](Self::occurrences) in a window: count, first, last | O(log `n`), and that for each that is listed |
/// | [`next_symbols`](Self::next_symbols) | O(log `n`), and O(1) for each symbol |
/// | [`period`](Self::period) | O(log `m` log `n`) |
/// | [`lz77`](Self::lz77) | O(log `n`) for each phrase |
/// | [`lz77_given`](Self::lz77_given), [`lz78`](Self::lz78) | O(log `m` log `n`) for each phrase |
///
/// A query to the engine counts as O(1) here. The bounds for `next_symbols` and `lz78` always hold. The
/// others rest on two [`WaveletMatrix`]es, of the suffix array and of its inverse. Each takes O(`n` log `n`)
/// time to build and about a word a symbol to keep, and three words meanwhile.
///
/// So a new view builds nothing. It scans the occurrences or the window, whichever is shorter, until
/// that has taken about as long as building would. [`prepare`](Self::prepare) builds both at once.
/// The answers are the same either way. A clone shares all memory.
///
/// ```
/// let index = wa_core::Index::new(b"mississippi")?;
/// let substrings = index.substrings();
/// assert_eq!(substrings.occurrences(1..2, 3..11)?.positions()?, [4, 7, 10]); // "i"
/// assert_eq!(substrings.next_symbols(1..2)?, [(b'p'.into(), 1), (b's'.into(), 2)]);
/// assert_eq!(substrings.period(1..8)?, 3); // "ississi"
/// let lens = substrings.lz77(1..8)?.into_iter().map(|phrase| phrase.len);
/// assert!(lens.eq([1, 1, 1, 4])); // "i", "s", "s", "issi"
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Substrings {
    index: Index,
    /// By the [`Axis`] of their values.
    matrices: Arc<[Repaid<WaveletMatrix>; 2]>,
    max_memory: usize,
}

impl Index {
    /// Begins a view for the queries of [`Substrings`], in constant time.
    pub fn substrings(&self) -> Substrings {
        Substrings { index: self.clone(), matrices: Arc::default(), max_memory: usize::MAX }
    }
}

impl Substrings {
    /// Goes on scanning, rather than build what would take more than so many bytes.
    #[must_use]
    pub fn max_memory(self, max_memory: usize) -> Self {
        Self { max_memory, ..self }
    }

    /// Builds now what many queries would repay, on rayon's number of threads and whatever memory it takes.
    ///
    /// # Errors
    /// If the suffix array was not kept, or is found to be damaged.
    pub fn prepare(&self) -> Result<(), Error> {
        for axis in [Axis::Rank, Axis::Position] {
            self.matrices[axis as usize].build_now(|| self.build(axis))?;
        }
        Ok(())
    }

    /// How many symbols, up to `most`, the suffixes at two positions share. It takes O(log `most`) time.
    fn shared(&self, first: usize, second: usize, most: usize) -> Result<usize, Error> {
        let (index, text) = (&self.index, self.index.text_symbols()?);
        let most = most.min(index.text_len().saturating_sub(first.max(second)));
        let agreed = text.agree_after(first, text, second, most.min(COMPARED));
        steps::add(agreed / 32);
        // Two separators have the same code, but are not the same symbol.
        if agreed < COMPARED && !index.records().has_separator(first..first + agreed) {
            return Ok(agreed);
        }
        let rank = index.rank(second)?;
        Gallop::new(0, most).run(|len| Ok(index.interval(first..first + len)?.contains(&rank)))
    }
}
