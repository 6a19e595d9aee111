//! The file that lists a folder's shards, in order.
//!
//! It is UTF-8 text: `wa-shards`, a tab and the version; each [`Shard`]'s lines; and `checksum`, a
//! tab and the XXH3-64 of all lines before, in hexadecimal.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::Shard;
use crate::error::Error;
use crate::index::Replacement;

pub(super) const MANIFEST: &str = "wa-manifest";
/// The file that a writer locks. It is there from the start of the first build, and stays. It is empty
/// until the first commit, which tells a lost manifest from one that is yet to come.
pub(super) const LOCK: &str = "wa-lock";
const MAGIC: &str = "wa-shards\t";
const VERSION: u32 = 1;

pub(super) fn read(folder: &Path) -> Result<Vec<Shard>, Error> {
    let bytes = match fs::read(folder.join(MANIFEST)) {
        Err(error) if error.kind() == ErrorKind::NotFound && folder.is_dir() => {
            return Err(match folder.join(LOCK).metadata().map(|lock| lock.len()) {
                Ok(0) => Error::UnfinishedShards,
                Ok(_) => Error::damaged(format!("its list of shards, {MANIFEST}, is gone")),
                Err(_) => Error::NotShards,
            });
        }
        read => read?,
    };
    let changed = || Error::damaged(format!("its list of shards, {MANIFEST}, has changed"));
    let text = str::from_utf8(&bytes).map_err(|_| changed())?;
    let (version, _) =
        text.strip_prefix(MAGIC).and_then(|rest| rest.split_once('\n')).ok_or_else(changed)?;
    if let Some(found) = version.parse().ok().filter(|&found| found > VERSION) {
        return Err(Error::NewerVersion { found, supported: VERSION });
    }
    let lines = text.split_once('\n').and_then(|(_, rest)| rest.rsplit_once("checksum\t"));
    let shards = lines.and_then(|(lines, _)| Shard::parse_all(lines));
    shards.filter(|shards| !shards.is_empty() && to_text(shards) == text).ok_or_else(changed)
}

pub(super) fn write(folder: &Path, shards: &[Shard]) -> Result<(), Error> {
    let mut file = Replacement::new(folder.join(MANIFEST))?;
    file.file().write_all(to_text(shards).as_bytes())?;
    Ok(file.commit()?)
}

fn to_text(shards: &[Shard]) -> String {
    let lines =
        format!("{MAGIC}{VERSION}\n{}", String::from_iter(shards.iter().map(Shard::to_string)));
    format!("{lines}checksum\t{:016x}\n", xxh3_64(lines.as_bytes()))
}
