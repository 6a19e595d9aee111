#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod crossing;
mod error;
mod forest;
mod heavy_paths;
mod level;
mod lowest_common;
mod marked;
mod preorder;
mod shallow;
mod weighted;
mod weighted_paths;

pub use crossing::Crossing;
pub use error::Error;
pub use forest::Forest;
pub use heavy_paths::HeavyPaths;
pub use level::{Climb, LevelAncestors};
pub use lowest_common::LowestCommonAncestors;
pub use marked::MarkedAncestors;
pub use weighted::WeightedAncestors;
pub use weighted_paths::WeightedPaths;

// The crates whose types appear in this one's signatures, so that one dependency is enough.
pub use succinct_bits;
