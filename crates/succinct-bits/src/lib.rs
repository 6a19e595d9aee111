#![doc = include_str!("../README.md")]

mod array;
mod bits;
mod buffer;
mod byte_lines;
#[cfg(feature = "sux")]
mod compact_rank;
mod directory;
mod line_rank;
#[cfg(feature = "sux")]
mod packed_array;
mod range_min;
mod sections;
mod sizes;
mod small_sets;
#[cfg(feature = "sux")]
mod sparse_set;
pub mod steps;
mod successor_set;
mod symbol_rank;
mod vectors;
mod wavelet_matrix;
mod word;

pub use array::{Array, prefetch};
pub use bits::Bits;
pub use buffer::Buffer;
pub use byte_lines::ByteLines;
#[cfg(feature = "sux")]
pub use compact_rank::CompactRank;
pub use directory::{Directories, DirectoriesBuilder, Directory, Occupancy};
pub use line_rank::LineRank;
#[cfg(feature = "sux")]
pub use packed_array::{PackedArray, PackedArrayBuilder};
pub use range_min::RangeMin;
pub use sections::{SectionError, Sections, Stored};
pub use sizes::{Shrunk, Sizes, Standard};
pub use small_sets::SmallSets;
#[cfg(feature = "sux")]
pub use sparse_set::SparseSet;
pub use successor_set::SuccessorSet;
pub use symbol_rank::{SymbolRank, SymbolRankBuilder};
pub use vectors::{Cpu, Native, Portable, Vectors};
pub use wavelet_matrix::WaveletMatrix;
pub use word::{Word, low_bits};
