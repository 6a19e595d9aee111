//! The layers under every input: bytes from a file or pipe, decompressed, decoded and cut into lines.

pub(crate) mod cells;
mod codec;
mod lines;
mod peek;
mod text;

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use wa_core::Index;

use crate::{Error, Result};
pub(crate) use codec::{Codec, decompress, is_compressed};
pub(crate) use lines::{Lines, Piece};
pub(crate) use peek::Peek;
pub(crate) use text::{GUESSED_UTF_16, decode, trim};

/// A stream of bytes, whichever layers produce it.
pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// A file to read, where the path `-` is standard input.
#[derive(Clone, Debug)]
pub struct Input(PathBuf);

impl Input {
    /// The file's path, or `None` for standard input.
    pub fn path(&self) -> Option<&Path> {
        (self.0.as_os_str() != "-").then_some(&self.0)
    }

    /// The size of a regular file. Pipes and devices have none.
    pub fn size(&self) -> Option<u64> {
        let metadata = self.path()?.metadata().ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    /// Whether this is a regular file that begins like a stored index, or is named like one. The
    /// name catches an index with a damaged start, which would otherwise be searched as bytes.
    pub fn is_index(&self) -> bool {
        let begins_so = || {
            let mut start = [0; Index::MAGIC.len()];
            self.open().is_ok_and(|mut file| file.stream.read_exact(&mut start).is_ok())
                && start == Index::MAGIC
        };
        let is_named_so = self.0.extension().is_some_and(|extension| extension == "wa");
        self.size().is_some() && (is_named_so || begins_so())
    }

    /// Opens the file, and reads nothing yet.
    ///
    /// # Errors
    /// If it is a directory or cannot be opened.
    pub fn open(&self) -> Result<Reader<'static>> {
        let Some(path) = self.path() else {
            return Ok(Reader::new(self.to_string(), io::stdin()));
        };
        if path.is_dir() {
            let message = format!("{self} is a directory, not a file");
            let error = io::Error::new(io::ErrorKind::IsADirectory, message);
            return Err(Error::from(error).about_file(self));
        }
        let file = File::open(path).map_err(|error| self.cannot_open(error))?;
        Ok(Reader::new(self.to_string(), file))
    }

    pub(crate) fn cannot_open(&self, error: io::Error) -> Error {
        Error::from(error).within(format_args!("cannot open {self}")).about_file(self)
    }
}

impl<P: Into<PathBuf>> From<P> for Input {
    fn from(path: P) -> Self {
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

/// What all paths to one file share.
#[cfg(unix)]
pub(crate) fn identity(path: &Path) -> io::Result<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().map(|metadata| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
pub(crate) fn identity(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

/// `("k12", "fa")` for `k12.fa.gz`.
pub(crate) fn split_name(name: &str) -> (&str, &str) {
    fn split(name: &str) -> (&str, &str) {
        name.rsplit_once('.').filter(|(stem, _)| !stem.is_empty()).unwrap_or((name, ""))
    }
    match split(name) {
        (inner, extension) if Codec::of_extension(extension).is_some() => split(inner),
        parts => parts,
    }
}

/// Bytes as they are stored, compressed or not, with the name that messages give them.
pub struct Reader<'a> {
    pub(crate) name: String,
    pub(crate) stream: Stream<'a>,
}

impl<'a> Reader<'a> {
    /// Takes any stream. For a file, see [`Input::open`].
    pub fn new(name: impl Into<String>, stream: impl Read + Send + 'a) -> Self {
        Self { name: name.into(), stream: Box::new(stream) }
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Reader").field(&self.name).finish()
    }
}
