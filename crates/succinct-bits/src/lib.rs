#![doc = include_str!("../README.md")]

mod array;
mod bits;
mod buffer;
#[cfg(feature = "sux")]
mod compact;
mod directory;
mod line_rank;
mod range_min;
mod sections;
mod sizes;
mod small_sets;
pub mod steps;
mod successor_set;
mod vectors;
mod word;

pub use array::{Array, prefetch};
pub use bits::Bits;
pub use buffer::Buffer;
#[cfg(feature = "sux")]
pub use compact::{CompactRank, PackedArray};
pub use directory::{Directories, DirectoriesBuilder, Directory, Occupancy};
pub use line_rank::LineRank;
pub use range_min::RangeMin;
pub use sections::{SectionError, Sections, Stored};
pub use sizes::{Shrunk, Sizes, Standard};
pub use small_sets::SmallSets;
pub use successor_set::SuccessorSet;
pub use vectors::{Cpu, Native, Portable, Vectors};
pub use word::{Word, low_bits};
