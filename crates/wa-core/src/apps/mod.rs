//! What the query is for. Everything here reaches the text through [`Engine`](crate::Engine), so it
//! works with any engine.
//!
//! | file | holds |
//! |---|---|
//! | `id`, `extensions` | comparing substrings and suffixes |
//! | `occurrences`, `documents` | where a substring occurs |
//! | `prefixes`, `track` | how often what starts at a position occurs, for one or for all |
//! | `repeats` | shared contexts and maximal repeats |
//! | `patterns` | patterns and strings that are not ranges of the text |
//! | `duplicates` | the spans that occur more than once |
//! | `tree` | the suffix tree |
//! | `substrings` | occurrences in a window, next symbols, periods and phrases |
//! | `memory`, `repaid` | what the structures built on demand will take, and when to build one |
//! | `gallop` | the search for a length, which `prefixes`, `repeats` and `patterns` share |

mod documents;
mod duplicates;
mod extensions;
mod gallop;
mod id;
mod memory;
mod occurrences;
mod patterns;
mod prefixes;
mod repaid;
mod repeats;
mod substrings;
mod track;
mod tree;

pub use documents::{Document, Documents};
pub(crate) use duplicates::until_error;
pub use extensions::CommonExtensions;
pub use id::SubstringId;
pub use memory::Structure;
pub use occurrences::Leftmost;
pub(crate) use patterns::{Coded, Lanes, shares_of};
pub use patterns::{Match, Matches};
pub(crate) use repaid::Repaid;
pub use substrings::{InWindow, Phrase, Substrings};
pub(crate) use track::{Forward, Measure, WindowValues};
pub use track::{Run, Track};
pub use tree::{Node, SuffixTree};

use succinct_bits::{RangeMin, Word};

use crate::index::width::{ByWidth, by_width};

/// Range minima in either width.
type Minima = ByWidth<RangeMin<u32>, RangeMin<u64>>;

impl Minima {
    /// The least value in `range` and its first index, unless the range is empty or out of bounds.
    #[inline]
    fn min(&self, range: std::ops::Range<usize>) -> Option<(usize, usize)> {
        by_width!(self, minima => minima.min(range).map(|(value, index)| (value.get(), index)))
    }
}
