//! Changing which shards a folder has.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use super::manifest::{self, LOCK, MANIFEST};
use super::shard::DRAFT;
use super::{Shard, Shards};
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
    is_appending: bool,
    _lock: File,
}

impl ShardWriter {
    /// Begins a collection that takes the place of any in `folder`, which is made if need be.
    ///
    /// # Errors
    /// If the folder holds something else or newer, cannot be written, or has another writer.
    pub fn create(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        if let Err(error) = fs::create_dir(folder)
            && !folder.is_dir()
        {
            return Err(error.into());
        }
        // In this order, since another writer may be making its lock just now.
        if fs::read_dir(folder)?.next().is_some() && !Shards::is_folder(folder) {
            return Err(Error::NotShards);
        }
        let lock = File::options().append(true).create(true).open(folder.join(LOCK))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => Error::ShardsLocked,
            TryLockError::Error(error) => error.into(),
        })?;
        let earlier = match manifest::read(folder) {
            Err(Error::UnfinishedShards | Error::Damaged { .. }) => Vec::new(),
            read => read?,
        };
        Ok(Self { folder: folder.into(), earlier, is_appending: false, _lock: lock })
    }

    /// Begins to add to the collection in `folder`, whose shards stay as they are.
    ///
    /// # Errors
    /// As for [`Shards::open`], or if the folder cannot be written or has another writer.
    pub fn append(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        // So that nothing is made where there is no collection.
        manifest::read(folder)?;
        let writer = Self::create(folder)?;
        Shards::open(folder)?;
        Ok(Self { is_appending: true, ..writer })
    }

    /// The shards that the folder lists now, whatever has become of their files.
    pub fn earlier(&self) -> &[Shard] {
        &self.earlier
    }

    /// Makes `shards`, in this order, a part of the collection, all at once. Then it removes the files
    /// of all shards that are none.
    ///
    /// # Errors
    /// If a shard cannot be opened or has other options than the first, if these very shards with
    /// their inputs were appended before, or if the manifest cannot be written. Nothing has then changed.
    pub fn commit(self, shards: impl IntoIterator<Item = Shard>) -> Result<Shards, Error> {
        let (folder, new) = (&self.folder, Vec::from_iter(shards));
        let mut listed = if self.is_appending { self.earlier } else { Vec::new() };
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
        manifest::write(folder, all.shards())?;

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
