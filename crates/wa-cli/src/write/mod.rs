//! What goes to standard output.

mod hits;
mod picture;
mod table;

pub(crate) use hits::HitWriter;
pub(crate) use picture::Picture;
pub(crate) use table::{Table, is_closed_pipe, print};
