//! Strings that are looked up rather than indexed.

mod batches;
mod doubts;
mod file;
mod finder;
mod mates;
mod misses;
mod screen;
mod strings;
mod table;

pub use batches::Patterns;
pub use file::{PatternFormat, read_patterns};
pub use finder::{Finder, Found};
pub use misses::{Misses, cannot_match};
pub use screen::{RemoteSearch, Screen, ScreenReport, Screening};
pub use strings::{Strings, parse_tokens};
