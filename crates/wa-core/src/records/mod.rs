//! From named records to one text, and between the coordinates of the two.

mod alphabet;
mod collection;
mod coordinates;
mod names;
mod options;

pub use alphabet::{Alphabet, Letters};
pub use collection::Collection;
pub use coordinates::{Hit, Records, Strand};
pub use options::Options;
