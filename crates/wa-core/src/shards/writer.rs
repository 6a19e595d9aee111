//! Changing which shards a folder has.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process;

use super::manifest::{self, LOCK, MANIFEST};
use super::shard::DRAFT;
use super::{Shard, Shards, contents};
use crate::error::Error;
use crate::index::Builder;
use crate::records::Collection;

/// The sole right to change a folder of [`Shards`], until it is dropped or its process ends.
///
/// Take it first, have the shards made by [`Shard::build`] in any processes, and then
/// [`commit`](Self::commit) them. Until then, readers see the folder as it was.
#[derive(Debug)]
pub struct ShardWriter {
    folder: PathBuf,
    earlier: Vec<Shard>,
    mode: Mode,
    lock: Lock,
}

/// What becomes of the earlier shards.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    Replace,
    Rebuild,
    Append,
}

#[derive(Debug)]
struct Lock {
    file: File,
    owner: u32,
}

/// Closing the file would not do: a process that was forked meanwhile shares it.
impl Drop for Lock {
    fn drop(&mut self) {
        if self.owner == process::id() {
            let _ = self.file.unlock();
        }
    }
}

impl ShardWriter {
    /// Begins a collection that takes the place of any in `folder`, which is made if need be.
    ///
    /// # Errors
    /// If the folder holds something else or newer, cannot be written, or has another writer.
    pub fn create(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::begin(folder.as_ref(), Mode::Replace)
    }

    /// Like [`create`](Self::create), but nothing may be lost: the new shards must hold the text of every
    /// record that the folder has.
    ///
    /// # Errors
    /// As for [`create`](Self::create), or if the manifest is damaged.
    pub fn rebuild(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::begin(folder.as_ref(), Mode::Rebuild)
    }

    fn begin(folder: &Path, mode: Mode) -> Result<Self, Error> {
        if let Err(error) = fs::create_dir(folder)
            && !folder.is_dir()
        {
            return Err(error.into());
        }
        // In this order, since another writer may be making its lock just now.
        if fs::read_dir(folder)?.next().is_some() && !Shards::is_folder(folder) {
            return Err(Error::NotShards);
        }
        let file = File::options().append(true).create(true).open(folder.join(LOCK))?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::ShardsLocked,
            TryLockError::Error(error) => error.into(),
        })?;
        let lock = Lock { file, owner: process::id() };
        let earlier = match manifest::read(folder) {
            Err(Error::UnfinishedShards) => Vec::new(),
            Err(Error::Damaged { .. }) if mode == Mode::Replace => Vec::new(),
            read => read?,
        };
        Ok(Self { folder: folder.into(), earlier, mode, lock })
    }

    /// Begins to add to the collection in `folder`, whose shards stay as they are.
    ///
    /// # Errors
    /// As for [`Shards::open`], or if the folder cannot be written or has another writer.
    pub fn append(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        // So that nothing is made where there is no collection.
        manifest::read(folder)?;
        let writer = Self::begin(folder, Mode::Append)?;
        Shards::open(folder)?;
        Ok(writer)
    }

    /// The shards that the folder lists now, whatever has become of their files.
    pub fn earlier(&self) -> &[Shard] {
        &self.earlier
    }

    /// Makes `shards`, in this order, a part of the collection, all at once. Then it removes the files
    /// of all shards that are none.
    ///
    /// # Errors
    /// If a shard cannot be opened or has other options than the first, if an appended input is in the
    /// folder already, if a [`rebuild`](Self::rebuild) would lose a record, or if the manifest cannot be
    /// written. Nothing has then changed, and the new shards' files stay for another try.
    pub fn commit(mut self, shards: impl IntoIterator<Item = Shard>) -> Result<Shards, Error> {
        let (folder, new) = (&self.folder, Vec::from_iter(shards));
        let mut listed = if self.mode == Mode::Append { self.earlier.clone() } else { Vec::new() };
        if new.iter().any(|shard| !shard.inputs().is_empty())
            && listed.windows(new.len()).any(|earlier| earlier == new)
        {
            return Err(Error::AppendedTwice);
        }
        listed.extend(new);
        if listed.is_empty() {
            listed.push(Shard::build(folder, &Builder::new(), Collection::new())?);
        }
        let all = Shards::of(folder, listed, false)?;
        match self.mode {
            Mode::Replace => {}
            Mode::Rebuild => contents::check_none_lost(folder, &self.earlier, &all)?,
            Mode::Append => contents::check_none_repeated(&all, self.earlier.len())?,
        }
        manifest::write(folder, all.shards())?;
        if self.lock.file.metadata().is_ok_and(|lock| lock.len() == 0) {
            let _ = self.lock.file.write_all(b"committed\n");
        }

        let listed: HashSet<_> = all.shards().iter().map(Shard::file_name).collect();
        // The collection is whole by now. What cannot be removed only takes room.
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_draft = name.starts_with(DRAFT) && name.ends_with(".tmp");
            if is_draft || Shard::of_file(&name).is_some() && !listed.contains(&name) {
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(all)
    }
}

impl Shards {
    /// Whether `path` is a folder that a [`ShardWriter`] has begun, whatever its state.
    pub fn is_folder(path: impl AsRef<Path>) -> bool {
        [MANIFEST, LOCK].iter().any(|file| path.as_ref().join(file).is_file())
    }
}
