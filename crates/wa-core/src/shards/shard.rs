//! One shard: its file, and what the manifest says about it.

use std::fmt;
use std::fs::{self, File};
use std::hash::{BuildHasher, Hash, RandomState};
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use xxhash_rust::xxh3::Xxh3;

use crate::error::Error;
use crate::index::{Builder, Index};
use crate::records::Collection;

/// The description of one stored shard: enough to find its file in a folder, and to know it again.
///
/// The file is named for its content. So any process may build a shard without a lock, building one
/// twice does no harm, and one that is there already is not built again. As a string, a `Shard` is
/// its lines of the manifest, which is how it travels to the process that has the
/// [`ShardWriter`](super::ShardWriter).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shard {
    /// The hash of the records and the options.
    key: u128,
    /// The checksum in the file's header, which covers those of all its sections.
    stamp: u64,
    inputs: Vec<ShardInput>,
}

/// An input that begins in a shard. From these, a reader can tell apart records of one name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShardInput {
    /// Its path, as it was given.
    pub name: String,
    /// How many of the shard's records precede it.
    pub first_record: usize,
    /// Whether it is one document.
    pub is_document: bool,
}

impl ShardInput {
    /// An input with these fields.
    pub fn new(name: &str, first_record: usize, is_document: bool) -> Self {
        Self { name: name.into(), first_record, is_document }
    }
}

impl Shard {
    /// Indexes `collection` into a file in `folder`, unless that file is there and passes
    /// [`Index::verify`]. It is no part of the folder's collection until it is committed.
    ///
    /// # Errors
    /// As for [`Builder::build_to_file`].
    pub fn build(
        folder: impl AsRef<Path>,
        builder: &Builder,
        collection: Collection,
    ) -> Result<Self, Error> {
        let (folder, mut hasher) = (folder.as_ref(), Xxh3::new());
        builder.recipe().hash(&mut hasher);
        collection.content().hash(&mut hasher);
        let key = hasher.digest128();
        for entry in fs::read_dir(folder)? {
            let earlier = entry?.file_name().to_str().and_then(Self::of_file);
            if let Some(earlier) = earlier.filter(|it| it.key == key && it.verify(folder).is_ok()) {
                return Ok(earlier);
            }
        }
        // The name needs the stamp, which is known only once the file is written.
        let draft = folder.join(format!("{DRAFT}{:016x}.tmp", RandomState::new().hash_one(key)));
        builder.build_to_file(collection, &draft)?;
        let shard = Self { key, stamp: stamp_of(&draft)?, inputs: Vec::new() };
        fs::rename(draft, folder.join(shard.file_name()))?;
        Ok(shard)
    }

    /// Notes the next input that begins in this shard. Control characters in its name become `_`.
    pub fn note_input(&mut self, input: ShardInput) {
        self.inputs.push(ShardInput { name: input.name.replace(char::is_control, "_"), ..input });
    }

    /// The inputs that were noted.
    pub fn inputs(&self) -> &[ShardInput] {
        &self.inputs
    }

    /// The name of its file, which is an ordinary index.
    pub fn file_name(&self) -> String {
        format!("{:032x}-{:016x}.wa", self.key, self.stamp)
    }

    pub(super) fn open(&self, folder: &Path) -> Result<Index, Error> {
        self.read(folder, |path| Index::open(path))
    }

    pub(super) fn verify(&self, folder: &Path) -> Result<(), Error> {
        self.read(folder, |path| Index::verify(path))
    }

    /// Reads the file in the given way, and makes sure that it is the right one.
    pub(super) fn read<T>(
        &self,
        folder: &Path,
        way: impl FnOnce(&Path) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let path = folder.join(self.file_name());
        let checked = way(&path).and_then(|read| match stamp_of(&path)? == self.stamp {
            true => Ok(read),
            false => Err(Error::damaged("another index has taken its place")),
        });
        checked.map_err(|cause| self.blame(folder, cause))
    }

    /// Names this shard as the place of `cause`.
    pub(super) fn blame(&self, folder: &Path, cause: Error) -> Error {
        Error::Shard { path: folder.join(self.file_name()), cause: Box::new(cause) }
    }

    /// The shard whose file has this name, if it is a shard's.
    pub(super) fn of_file(name: &str) -> Option<Self> {
        let (key, stamp) = name.strip_suffix(".wa")?.split_once('-')?;
        let (key, stamp) =
            (u128::from_str_radix(key, 16).ok()?, u64::from_str_radix(stamp, 16).ok()?);
        Some(Self { key, stamp, inputs: Vec::new() }).filter(|shard| shard.file_name() == name)
    }

    /// The shards that `lines` of a manifest describe, unless a line is something else.
    pub(super) fn parse_all(lines: &str) -> Option<Vec<Self>> {
        let mut shards = Vec::<Self>::new();
        for line in lines.lines() {
            match line.split_once('\t')? {
                ("shard", file) => shards.push(Self::of_file(file)?),
                (kind @ ("input" | "document"), rest) => {
                    let (first_record, name) = rest.split_once('\t')?;
                    let input = ShardInput::new(name, first_record.parse().ok()?, kind != "input");
                    shards.last_mut()?.note_input(input);
                }
                _ => return None,
            }
        }
        Some(shards)
    }
}

/// How the name of an unfinished file begins. It ends in `.tmp`, as a replacement's does.
pub(super) const DRAFT: &str = ".wa-";

fn stamp_of(path: &Path) -> Result<u64, Error> {
    let mut header = [[0; 8]; 4];
    File::open(path)?.read_exact(header.as_flattened_mut())?;
    Ok(u64::from_le_bytes(header[3]))
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "shard\t{}", self.file_name())?;
        self.inputs.iter().try_for_each(|ShardInput { name, first_record, is_document }| {
            let kind = if *is_document { "document" } else { "input" };
            writeln!(f, "{kind}\t{first_record}\t{name}")
        })
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(lines: &str) -> Result<Self, Error> {
        let one = Self::parse_all(lines).filter(|all| all.len() == 1).and_then(|mut all| all.pop());
        one.ok_or_else(|| Error::damaged("this is not the description of a shard"))
    }
}
