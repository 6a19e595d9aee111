//! Python's kind of exception for each error, and its keywords in place of the flags of `wa`.

use std::io;
use std::path::Path;

use pyo3::PyErr;
use pyo3::exceptions::{PyIndexError, PyKeyError, PyMemoryError, PyValueError};
use wa_core::Error as Core;
use wa_io::Fault;

pub(crate) fn exception(error: impl Into<wa_io::Error>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error.fault() {
        Fault::Io(cause) => io::Error::new(cause.kind(), message).into(),
        Fault::Memory(_) => PyMemoryError::new_err(message),
        Fault::UnknownRecord(_) => PyKeyError::new_err(message),
        Fault::BadRange(_) => PyIndexError::new_err(message),
        Fault::Index(cause) if let Some(kind) = of_file(cause) => {
            io::Error::new(kind, message).into()
        }
        _ => PyValueError::new_err(message),
    }
}

/// Says which file or folder an error is about.
pub(crate) fn at_path(path: &Path) -> impl Fn(wa_core::Error) -> wa_io::Error {
    move |error| wa_io::Error::from(error).at(path)
}

/// The kind of `OSError`, if a stored file is at fault.
fn of_file(error: &Core) -> Option<io::ErrorKind> {
    match error {
        Core::Io(cause) => Some(cause.kind()),
        Core::Shard { cause, .. } => of_file(cause),
        Core::ShardsLocked => Some(io::ErrorKind::WouldBlock),
        Core::NotAnIndex
        | Core::NotShards
        | Core::UnfinishedShards
        | Core::NewerVersion { .. }
        | Core::Truncated { .. }
        | Core::Damaged { .. } => Some(io::ErrorKind::InvalidData),
        _ => None,
    }
}

/// An option as a message names it.
pub(crate) fn keyword(name: &str, value: Option<&str>) -> String {
    let is_switch = matches!(name, "append" | "replace" | "skip-bad");
    let value = value.map_or(if is_switch { "True" } else { "" }.into(), |it| format!("{it:?}"));
    format!("{}={value}", name.replace('-', "_"))
}
