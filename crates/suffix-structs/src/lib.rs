#![doc = include_str!("../README.md")]

mod by_rank;
mod error;
mod lcp;
mod sort;
mod suffix_array;
mod text;

pub use by_rank::RankChunk;
pub use error::Error;
pub use lcp::LcpSlot;
pub use suffix_array::SuffixArray;
pub use text::{Symbol, Text};
