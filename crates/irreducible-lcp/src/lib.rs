#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod anchors;
mod branch_depths;
mod long_values;
mod neighbours;
mod repeats;
mod totals;

pub use anchors::Anchors;
pub use branch_depths::BranchDepths;
pub use long_values::LongValues;
pub use neighbours::{Neighbour, Neighbours};
pub use repeats::{MaximalRepeats, Repeat};
pub use totals::{IrreducibleTotals, irreducible_ranks, is_irreducible};

// The crates whose types appear in this one's signatures, so that one dependency is enough.
pub use {succinct_bits, suffix_structs, tree_ancestors};
