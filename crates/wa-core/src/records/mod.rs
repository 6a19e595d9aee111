//! From named records to one text, and between the coordinates of the two.

mod alphabet;
mod collection;
mod coordinates;
mod forms;
mod names;
mod options;

pub(crate) use alphabet::complement;
pub use alphabet::{Alphabet, Letters};
pub use collection::Collection;
pub use coordinates::{Hit, Records, Strand};
pub(crate) use forms::encoded;
pub use options::Options;
