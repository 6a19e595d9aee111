//! The structures that find a locus. They know a text, and nothing of records or files.
//!
//! | here | holds |
//! |---|---|
//! | `engine`, `answer` | the query, and the two forms of its answer |
//! | `index_engine` | what an index asks of an engine beside the query |
//! | `halves` | from a suffix's rank to a locus, for short and for long substrings |
//! | `anchored` | the halves, behind a rank for every position |
//! | `compact` | the halves, behind sampled ranks and the BWT |
//! | `paper` | the structure as published |

mod anchored;
mod answer;
mod compact;
mod engine;
mod halves;
mod index_engine;
mod paper;

pub use anchored::AnchoredEngine;
pub(crate) use anchored::Draft;
pub use compact::CompactEngine;
pub(crate) use compact::{Budget, Built, least_memory};
pub use engine::{Engine, EngineKind, Locus};
pub(crate) use index_engine::{Counts, IndexEngine, sections_of};
pub use paper::PaperEngine;
