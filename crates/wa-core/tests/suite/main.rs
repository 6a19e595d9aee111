//! The engines and the index against naive answers.

mod apps;
mod collections;
mod compact;
mod conformance;
mod file;
mod index;
#[cfg(unix)]
mod mapped_names;
mod oracle;
mod outside;
mod shards;
mod shuffle;
#[cfg(feature = "count-steps")]
mod steps;
mod texts;
