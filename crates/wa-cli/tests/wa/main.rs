//! End-to-end tests: each runs the real `wa` in a folder of its own.

mod applications;
mod codecs;
mod commands;
#[cfg(unix)]
mod docs;
#[cfg(target_os = "linux")]
mod limits;
mod regions;
mod sandbox;
mod sources;
mod stored;
mod streams;
