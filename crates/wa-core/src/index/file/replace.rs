//! Replacing a file all at once.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use crate::error::Error;

/// Lets `write` fill a temporary file beside `path`, then syncs it and renames it to `path`.
///
/// A symbolic link is followed, and an earlier file's permissions are kept.
pub(super) fn replace(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), Error>,
) -> Result<(), Error> {
    let earlier = path.metadata().ok();
    earlier.as_ref().map(require_regular).transpose()?;
    let path = if earlier.is_some() { path.canonicalize()? } else { std::path::absolute(path)? };
    let folder = path.parent().unwrap_or(&path);

    // `create_new` gives the usual permissions, where `tempfile` would make the file private.
    let mut temporary = (tempfile::Builder::new().prefix(".wa-").suffix(".tmp"))
        .make_in(folder, |path| File::create_new(path))?;
    if let Some(earlier) = earlier {
        temporary.as_file().set_permissions(earlier.permissions())?;
    }
    write(temporary.as_file_mut())?;
    temporary.as_file().sync_all()?;
    temporary.persist(&path).map_err(|failure| failure.error)?;
    // The index is whole by now. Not every system can sync a folder.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

pub(super) fn require_regular(metadata: &Metadata) -> io::Result<()> {
    if metadata.is_file() {
        return Ok(());
    }
    Err(io::Error::new(io::ErrorKind::InvalidInput, "not a regular file"))
}
