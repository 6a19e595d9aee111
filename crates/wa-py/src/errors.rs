//! Python's kind of exception for each error, and its keywords in place of the flags of `wa`.

use std::io;
use std::path::Path;

use pyo3::PyErr;
use pyo3::exceptions::{PyIndexError, PyKeyError, PyMemoryError, PyValueError};
use wa_core::Error as Core;
use wa_io::Fault;

/// The flags that messages may name, each with the values that may follow it.
const FLAGS: [(&str, &[&str]); 11] = [
    ("alphabet", &["bytes", "dna", "protein"]),
    ("documents", &["records", "files"]),
    ("engine", &["anchored", "compact"]),
    ("field", &[]),
    ("format", &["bytes", "jsonl", "lines", "u16", "u32"]),
    ("forward-only", &[]),
    ("keep-case", &[]),
    ("max-memory", &[]),
    ("name-field", &[]),
    ("raw", &[]),
    ("temp-dir", &[]),
];

pub(crate) fn exception(error: impl Into<wa_io::Error>) -> PyErr {
    let error = error.into();
    let message = with_keywords(&error.to_string());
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

pub(crate) fn with_keywords(message: &str) -> String {
    let mut message = message.replace("--preload", "preload=").replace("--append", "append=True");
    message = message.replace("--replace", "replace=True");
    for (flag, values) in FLAGS {
        let keyword = flag.replace('-', "_");
        for value in values {
            message =
                message.replace(&format!("--{flag} {value}"), &format!("{keyword}=\"{value}\""));
        }
        message = message.replace(&format!("--{flag}"), &format!("{keyword}="));
    }
    message
}
