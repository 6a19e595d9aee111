#![doc = include_str!("../README.md")]

mod blockwise;
mod branching;
mod bwt;
mod by_rank;
mod error;
mod lcp;
mod navigator;
mod order;
mod sort;
mod suffix_array;
mod suffix_tree;
#[doc(hidden)]
pub mod tasks;
mod text;

pub use blockwise::{BlockwiseSorter, SortedSuffix};
pub use branching::BranchingAncestors;
pub use bwt::{Bwt, PositionSamples, RankSample, RankSamples};
pub use by_rank::RankChunk;
pub use error::Error;
pub use lcp::LcpSlot;
pub use navigator::Navigator;
pub use order::Order;
pub use suffix_array::SuffixArray;
pub use suffix_tree::SuffixTree;
pub use text::{PackedText, Symbol, Text};

// The crates whose types appear in this one's signatures, so that one dependency is enough.
pub use {succinct_bits, tree_ancestors};
