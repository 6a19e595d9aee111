//! Tables, hits and tracks.

mod big_wig;
mod hits;
mod output;
mod symbols;
mod table;
mod track;

pub use big_wig::BigWig;
pub use hits::HitWriter;
pub(crate) use output::Output;
pub use output::begin_output;
pub use table::{Table, printable};
pub use track::{BedGraph, TrackWriter, Value};
