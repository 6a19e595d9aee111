#![doc = include_str!("../README.md")]

// Each part imports only from those beneath it, by their own paths: `error`; then `engines` and
// `records`, which know nothing of each other; then `index`; then `apps`; then `shards`; then `search`.
mod apps;
mod engines;
mod error;
mod index;
mod records;
mod search;
mod shards;

pub use apps::{
    CommonExtensions, Document, Documents, InWindow, Leftmost, Match, Matches, Node, Phrase, Run,
    Structure, SubstringId, Substrings, SuffixTree, Track,
};
pub use engines::{AnchoredEngine, CompactEngine, Engine, EngineKind, Locus, PaperEngine};
pub use error::Error;
pub use index::{Builder, Index, Replacement, Stats};
pub use records::{Alphabet, Collection, Hit, Letters, Options, Records, Strand};
pub use search::{Occurrence, Queries, Search, Windows};
pub use shards::{Overlap, Shard, ShardInput, ShardWriter, Shards, SharedPart, Shuffle, Substring};
pub use suffix_structs::Symbol;

// The crates whose types appear in this one's signatures, so that one dependency is enough.
pub use {irreducible_lcp, succinct_bits, suffix_structs, tree_ancestors};
