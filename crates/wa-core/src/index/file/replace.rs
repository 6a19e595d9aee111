//! Replacing a file all at once.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// A file that takes its path only once it is complete. Until then, what is at the path stays.
///
/// On Linux, where the file system allows it, the file has no name meanwhile, so that nothing is
/// left of it however the process ends. Elsewhere it is `.wa-*.tmp` beside the path, and is removed
/// when this is dropped.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("track");
/// use std::io::Write;
///
/// let mut new = wa_core::Replacement::new(&path)?;
/// new.file().write_all(b"whole")?;
/// assert!(!path.exists());
/// new.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Replacement {
    file: File,
    name: Option<TempPath>,
    path: PathBuf,
}

impl Replacement {
    /// Begins the file, which shows at once whether `path` can be written. A symbolic link is
    /// followed, also one to nothing yet, and an earlier file's permissions are kept.
    ///
    /// # Errors
    /// If something other than a regular file is at `path`, or no file can be made in its folder.
    pub fn new(path: impl AsRef<Path>) -> io::Result<Self> {
        let earlier = match path.as_ref().metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        earlier.as_ref().map(require_regular).transpose()?;
        let mut path = std::path::absolute(path)?;
        // A loop of links was refused above; the bound is for one that is made meanwhile.
        for _ in 0..40 {
            let Ok(target) = path.read_link() else { break };
            path = folder_of(&path).join(target);
        }
        let folder = folder_of(&path);
        if !folder.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::new(ErrorKind::NotFound, "its folder does not exist"));
        }
        let (file, name) = match unnamed::create(folder) {
            Some(file) => (file, None),
            None => {
                // `create_new` gives the usual permissions, where `tempfile` would make it private.
                let (file, name) = temporary(folder, |name| File::create_new(name))?.into_parts();
                (file, Some(name))
            }
        };
        if let Some(earlier) = earlier {
            file.set_permissions(earlier.permissions())?;
        }
        Ok(Self { file, name, path })
    }

    /// The file, to be filled.
    pub fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// The folder that it will be in.
    pub(in crate::index) fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Syncs the file and gives it its path.
    ///
    /// # Errors
    /// If the system refuses either.
    pub fn commit(self) -> io::Result<()> {
        let Self { file, name, path } = self;
        let folder = folder_of(&path);
        file.sync_all()?;
        match name {
            Some(name) => name.persist(&path)?,
            None if unnamed::link(&file, &path).is_ok() => {}
            // Only a rename can take the place of an earlier file.
            None => temporary(folder, |name| unnamed::link(&file, name))?.persist(&path)?,
        }
        // The file is whole by now. Not every system can sync a folder.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn temporary<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".wa-").suffix(".tmp").make_in(folder, make)
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, PathBuf, io};

    /// A file without a name in `folder`, if one can be made and be given a name later.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?.into();
        handle(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{ErrorKind, File, Path, io};

    pub(super) fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

pub(super) fn require_regular(metadata: &Metadata) -> io::Result<()> {
    if metadata.is_file() {
        return Ok(());
    }
    Err(io::Error::new(ErrorKind::InvalidInput, "not a regular file"))
}
