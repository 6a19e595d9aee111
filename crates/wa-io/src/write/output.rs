//! Files that appear whole or not at all, and never in place of an input.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use bzip2::bufread::BzEncoder;
use liblzma::bufread::XzEncoder;
use wa_core::suffix_structs::tasks;
use wa_core::{Replacement, Shards};

use crate::error::ensure;
use crate::read::{Codec, identity};
use crate::{Error, Input, Result};

/// So much is gathered, and then compressed on all threads.
const BUFFER_LEN: usize = 4 << 20;
/// The bytes in one member of a compressed file. bgzip has its own limit.
const MEMBER_LEN: usize = 1 << 20;
const BGZIP_MEMBER_LEN: usize = 0xff00;
/// The empty member that ends a bgzip file.
const BGZIP_END: &[u8] =
    b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0";

/// Begins the file at `path`, so that it is refused before any work if it is not to be had.
///
/// # Errors
/// If it cannot be written, is one of the `inputs` by any path, or lies in a folder of shards that is.
pub fn begin_output<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Input>,
) -> Result<Replacement> {
    let file = Replacement::new(path)?;
    let Ok(output) = identity(path) else { return Ok(file) };
    let whole = path.canonicalize()?;
    let folder = whole.parent().filter(|it| Shards::is_folder(it)).map(identity).transpose()?;
    let mut inputs =
        inputs.into_iter().flat_map(|it| identity(it.path().unwrap_or("/dev/stdin".as_ref())));
    ensure!(
        !inputs.any(|it| it == output || folder.as_ref() == Some(&it)),
        BadOptions,
        "it is also an input"
    );
    Ok(file)
}

/// A file of records or rows, compressed as its name says. Its gzip is bgzip.
#[derive(Debug)]
pub(crate) struct Output {
    path: PathBuf,
    file: Replacement,
    codec: Option<Codec>,
    waiting: Vec<u8>,
    is_empty: bool,
}

impl Output {
    /// As [`begin_output`], and no index is replaced either.
    pub(crate) fn begin(path: &Path, inputs: &[Input]) -> Result<Self> {
        let begin = || {
            let file = begin_output(path, inputs)?;
            let input = Input::from(path);
            ensure!(input.path().is_some(), BadOptions, "it must be a file, not standard output");
            ensure!(!input.is_index(), BadOptions, "it is an index, or is named like one");
            Ok(file)
        };
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let codec = extension.to_str().and_then(Codec::of_extension);
        let file = begin().map_err(|error| cannot_write(path, error))?;
        Ok(Self { path: path.into(), file, codec, waiting: Vec::new(), is_empty: true })
    }

    /// The same for all paths to it.
    pub(crate) fn place(&self) -> Result<PathBuf> {
        let path = std::path::absolute(&self.path)?;
        let (folder, name) = (path.parent().unwrap_or(&path), path.file_name().unwrap_or_default());
        path.canonicalize().or_else(|_| Ok(folder.canonicalize()?.join(name)))
    }

    /// Whether nothing has been appended.
    pub(crate) fn is_empty(&self) -> bool {
        self.is_empty
    }

    pub(crate) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        for part in bytes.chunks(BUFFER_LEN) {
            self.is_empty = false;
            self.waiting.extend_from_slice(part);
            if self.waiting.len() >= BUFFER_LEN {
                self.write_waiting().map_err(|error| cannot_write(&self.path, error.into()))?;
            }
        }
        Ok(())
    }

    /// Appends `lines`, and a line end if the last has none, since another may follow.
    pub(crate) fn append_lines(&mut self, lines: &[u8]) -> Result<()> {
        self.append(lines)?;
        self.append(if matches!(lines, [.., b'\n' | b'\r']) { b"" } else { b"\n" })
    }

    /// Gives the files their paths, once all of them are written.
    pub(crate) fn commit(mut all: Vec<Self>) -> Result<()> {
        for output in &mut all {
            output.write_end().map_err(|error| cannot_write(&output.path, error.into()))?;
        }
        all.into_iter().try_for_each(|Self { path, file, .. }| {
            file.commit().map_err(|error| cannot_write(&path, error.into()))
        })
    }

    fn write_end(&mut self) -> io::Result<()> {
        self.write_waiting()?;
        let end = match self.codec {
            Some(Codec::Gzip) => BGZIP_END.into(),
            Some(codec) if self.is_empty => codec.member(b"")?,
            _ => Vec::new(),
        };
        self.file.file().write_all(&end)
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        if let Some(codec) = self.codec {
            let len = if codec == Codec::Gzip { BGZIP_MEMBER_LEN } else { MEMBER_LEN };
            let members = tasks::try_map(self.waiting.chunks(len), |part| codec.member(part))?;
            members.iter().try_for_each(|member| self.file.file().write_all(member))?;
        } else {
            self.file.file().write_all(&self.waiting)?;
        }
        self.waiting.clear();
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Codec {
    /// Compresses at a fast level, so that writing does not hold up the search.
    fn member(self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        let mut member = Vec::with_capacity(bytes.len() / 2);
        match self {
            Self::Gzip => {
                let header = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
                let mut encoder = header.write(&mut member, flate2::Compression::new(2));
                encoder.write_all(bytes).and(encoder.finish())?;
                let last = (member.len() - 1) as u16;
                member[16..18].copy_from_slice(&last.to_le_bytes());
            }
            Self::Bzip2 => {
                _ = BzEncoder::new(bytes, Default::default()).read_to_end(&mut member)?
            }
            Self::Xz => _ = XzEncoder::new(bytes, 1).read_to_end(&mut member)?,
            Self::Zstd => {
                let mut encoder = zstd::bulk::Compressor::new(1)?;
                encoder.include_checksum(true)?;
                member = encoder.compress(bytes)?;
            }
        }
        Ok(member)
    }
}

fn cannot_write(path: &Path, error: Error) -> Error {
    error.within(format_args!("cannot write {}", path.display()))
}
