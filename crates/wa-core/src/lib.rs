#![doc = include_str!("../README.md")]

mod alphabet;
mod anchored;
mod answer;
mod apps;
mod builder;
mod collection;
mod engine;
mod error;
mod file;
mod index;
mod names;
mod paper;
mod records;
mod stats;
mod width;

pub use alphabet::Alphabet;
pub use anchored::AnchoredEngine;
pub use apps::{
    CommonExtensions, Document, Documents, Leftmost, Node, Run, SubstringId, SuffixTree, Track,
};
pub use builder::{Builder, Options};
pub use collection::Collection;
pub use engine::{Engine, EngineKind, Locus};
pub use error::Error;
pub use index::Index;
pub use paper::PaperEngine;
pub use records::{Hit, Records, Strand};
pub use stats::Stats;
pub use suffix_structs::Symbol;

// The crates whose types appear in this one's signatures, so that one dependency is enough.
pub use {irreducible_lcp, succinct_bits, suffix_structs, tree_ancestors};
