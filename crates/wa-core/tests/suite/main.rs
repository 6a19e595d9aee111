//! The engines and the index against naive answers.

mod apps;
mod collections;
mod conformance;
mod file;
mod index;
mod oracle;
#[cfg(feature = "count-steps")]
mod steps;
mod texts;
