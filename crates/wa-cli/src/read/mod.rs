//! The layers under every input: bytes from a file or pipe, decompressed, decoded and cut into lines.

mod codec;
mod lines;
mod peek;
mod text;

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

pub(crate) use codec::{EXTENSIONS as CODEC_EXTENSIONS, decompress};
pub(crate) use lines::Lines;
pub(crate) use peek::Peek;
pub(crate) use text::decode;

/// A stream of bytes, whichever layers produce it.
pub(crate) type Stream<'a> = Box<dyn Read + 'a>;

/// A file named on the command line, where `-` is standard input.
#[derive(Clone, Debug)]
pub(crate) struct Input(PathBuf);

impl Input {
    /// The file's path, or `None` for standard input.
    pub(crate) fn path(&self) -> Option<&Path> {
        (self.0.as_os_str() != "-").then_some(&self.0)
    }

    /// The size of a regular file. Pipes and devices have none.
    pub(crate) fn size(&self) -> Option<u64> {
        let metadata = self.path()?.metadata().ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    /// The input, kept for messages, with its bytes.
    pub(crate) fn opened(self) -> Result<(Self, Stream<'static>)> {
        self.open().map(|stream| (self, stream))
    }

    /// Opens the bytes as they are stored.
    pub(crate) fn open(&self) -> Result<Stream<'static>> {
        let Some(path) = self.path() else {
            return Ok(Box::new(io::stdin()));
        };
        ensure!(!path.is_dir(), "{self} is a directory, not a file");
        let file = File::open(path).with_context(|| format!("cannot open {self}"))?;
        Ok(Box::new(file))
    }
}

impl From<std::ffi::OsString> for Input {
    fn from(path: std::ffi::OsString) -> Self {
        Self(path.into())
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path() {
            Some(path) => path.display().fmt(f),
            None => f.write_str("standard input"),
        }
    }
}
