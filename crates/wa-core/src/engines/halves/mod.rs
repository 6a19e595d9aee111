//! From a suffix's rank to the locus of one of its prefixes, wherever that rank came from.
//!
//! | here | holds |
//! |---|---|
//! | `query` | the query: one statement of its steps, for a round of one substring or of many |
//! | `short` | substrings of up to 255 symbols, by scanning byte-sized LCP values |
//! | `long` | longer ones, by reduction to an anchor |
//! | `round`, `list` | what the steps pass on to each other |
//! | `bound` | a byte that settles most unique substrings before either half is asked |
//!
//! Stored arrays are not trusted. A step that reads them gives `None` if they are damaged.

pub(super) mod bound;
mod list;
mod long;
mod query;
mod round;
mod short;

pub(super) use list::List;
pub(super) use long::{AnchorCounts, Long, WORDS_PER_ANCHOR};
pub(super) use query::{RankSource, answer_all, answer_one};
pub(super) use round::{
    Candidate, LEFT, Open, RIGHT, Round, Suffix, Wanted, nearest, put_draft, stage, staged,
};
pub(super) use short::{RowLayout, Short};
