#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod error;
mod forest;
mod heavy_paths;
mod marked;
mod shallow;
mod weighted;
mod weighted_paths;

pub use error::Error;
pub use forest::Forest;
pub use heavy_paths::HeavyPaths;
pub use marked::MarkedAncestors;
pub use shallow::Crossing;
pub use weighted::WeightedAncestors;
pub use weighted_paths::WeightedPaths;
