#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod anchors;
mod long_values;
mod repeats;
mod totals;

pub use anchors::Anchors;
pub use long_values::LongValues;
pub use repeats::{MaximalRepeats, Repeat};
pub use totals::{IrreducibleTotals, is_irreducible};
