//! Tables, hits and tracks.

mod big_wig;
mod hits;
mod symbols;
mod table;
mod track;

pub use big_wig::BigWig;
pub use hits::HitWriter;
pub use table::{Table, printable};
pub use track::{BedGraph, TrackWriter, Value};
