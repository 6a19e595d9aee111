//! Tab-separated output.

mod hits;
mod table;

pub use hits::HitWriter;
pub use table::Table;
