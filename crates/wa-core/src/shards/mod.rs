//! Several indexes as one.
//!
//! | file | holds |
//! |---|---|
//! | `shard`, `manifest`, `writer` | the folder: one shard's file, the list of them, and changes to it |
//! | `contents` | whether a change would lose an input, or count one twice |
//! | `query` | counts and occurrences over all shards |
//! | `parts` | what strings from outside share with them |
//! | `duplicates` | the spans that occur twice |
//! | `shuffle` | how those are found in many shards |

mod contents;
mod duplicates;
mod manifest;
mod parts;
mod query;
mod shard;
mod shuffle;
mod writer;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use self::parts::{Overlap, SharedPart};
pub use self::query::Substring;
pub use self::shard::{Shard, ShardInput};
pub use self::shuffle::Shuffle;
pub use self::writer::ShardWriter;
use crate::apps::Forward;
use crate::error::Error;
use crate::index::Index;
use crate::records::{Alphabet, Options, Records};

/// A collection that is cut, between documents, into several indexes.
///
/// Records and documents are numbered through all shards, and counts and occurrences are those of
/// one index of them all. Ranks, loci and the tree belong to one shard. One [`Index`] converts into
/// a collection of one shard. A clone shares all memory.
///
/// ```
/// use wa_core::{Builder, Shard, ShardWriter, Shards};
///
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path();
/// let writer = ShardWriter::create(folder)?;
/// let first = Shard::build(folder, &Builder::new(), b"mississippi"[..].into())?;
/// let second = Shard::build(folder, &Builder::new(), b"missouri"[..].into())?;
/// writer.commit([first, second])?;
///
/// let shards = Shards::open(folder)?;
/// let iss = shards.substring(1, 1..4)?;
/// assert_eq!(shards.counts(&[iss])?, [3]);
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Shards(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    folder: Option<PathBuf>,
    /// Empty without a folder.
    shards: Vec<Shard>,
    /// Never empty.
    indexes: Vec<Index>,
    /// Each shard's first record, and last the number of all.
    record_starts: Vec<usize>,
    /// Likewise for documents.
    document_starts: Vec<usize>,
    options: Options,
    is_preloaded: bool,
}

impl Shards {
    /// Maps all shards of `folder`, in time by their number. Each is checked as by [`Index::open`], and
    /// against the manifest.
    ///
    /// # Errors
    /// If the manifest is missing, newer or damaged; [`Error::Shard`] for a shard that is missing,
    /// swapped or found to be damaged.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of(folder.as_ref(), manifest::read(folder.as_ref())?, false)
    }

    /// Maps one `shard` of `folder` as a collection of its own, in time that does not grow with the folder.
    ///
    /// # Errors
    /// [`Error::Shard`], if its file is missing, is another one, or is found to be damaged.
    pub fn open_one(folder: impl AsRef<Path>, shard: Shard) -> Result<Self, Error> {
        Self::of(folder.as_ref(), vec![shard], false)
    }

    /// Reads and verifies all shards, as [`Index::preload`] does.
    ///
    /// # Errors
    /// As for [`verify`](Self::verify).
    pub fn preload(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of(folder.as_ref(), manifest::read(folder.as_ref())?, true)
    }

    /// Checks every byte of the manifest and of each shard, one after another.
    ///
    /// # Errors
    /// As for [`open`](Self::open), and for any byte that has changed.
    pub fn verify(folder: impl AsRef<Path>) -> Result<(), Error> {
        Self::open(&folder)?.shards().iter().try_for_each(|shard| shard.verify(folder.as_ref()))
    }

    /// The folder, unless this was made of one index.
    pub fn folder(&self) -> Option<&Path> {
        self.0.folder.as_deref()
    }

    /// What the manifest says of each shard. It is empty without a [`folder`](Self::folder).
    pub fn shards(&self) -> &[Shard] {
        &self.0.shards
    }

    /// Each shard's index. There is at least one.
    #[inline]
    pub fn indexes(&self) -> &[Index] {
        &self.0.indexes
    }

    /// How the records were read.
    pub fn options(&self) -> Options {
        self.0.options
    }

    /// The [length](Index::text_len) that the text of one index of all records has.
    pub fn text_len(&self) -> usize {
        let len = Forward::new(self.indexes()).len();
        if self.options().forward_only { len } else { 2 * len + 1 }
    }

    /// The number of different symbols in all shards, if they kept their texts.
    pub fn distinct_symbols(&self) -> Option<usize> {
        let mut all = HashSet::<u32>::new();
        for index in self.indexes() {
            all.extend(index.text_symbols().ok()?.alphabet());
        }
        Some(all.len())
    }

    /// The number of each shard's first record, and last the number of records.
    #[inline]
    pub fn record_starts(&self) -> &[usize] {
        &self.0.record_starts
    }

    /// The number of each shard's first document, and last the number of documents.
    pub fn document_starts(&self) -> &[usize] {
        &self.0.document_starts
    }

    /// The shard that holds `record`, and the record's number there, by a binary search over the shards.
    ///
    /// # Errors
    /// If there is no such record.
    #[inline]
    pub fn record(&self, record: usize) -> Result<(usize, usize), Error> {
        split(self.record_starts(), record).map_err(|len| Error::NoSuchRecord { record, len })
    }

    /// Like [`record`](Self::record), for a document.
    ///
    /// # Errors
    /// If there is no such document.
    pub fn document(&self, document: usize) -> Result<(usize, usize), Error> {
        split(self.document_starts(), document)
            .map_err(|len| Error::NoSuchDocument { document, len })
    }

    /// Does `work` on the index of `shard`. If that turns out to be damaged, the error names its file.
    ///
    /// # Errors
    /// Those of `work`.
    ///
    /// # Panics
    /// If there is no such shard.
    #[inline]
    pub fn in_shard<'a, T>(
        &'a self,
        shard: usize,
        work: impl FnOnce(&'a Index) -> Result<T, Error>,
    ) -> Result<T, Error> {
        work(&self.indexes()[shard]).map_err(|error| match (self.folder(), &error) {
            (Some(folder), Error::Damaged { .. }) => self.shards()[shard].blame(folder, error),
            _ => error,
        })
    }

    /// A map of `shard` whose pages stop counting as this process's memory when it is dropped.
    fn reopened(&self, shard: usize) -> Result<Index, Error> {
        match self.folder().filter(|_| !self.0.is_preloaded) {
            Some(folder) => self.shards()[shard].open(folder),
            None => Ok(self.indexes()[shard].clone()),
        }
    }

    fn of(folder: &Path, shards: Vec<Shard>, is_preloaded: bool) -> Result<Self, Error> {
        let open = |shard: &Shard| match is_preloaded {
            true => shard.read(folder, |path| Index::preload(path)),
            false => shard.open(folder),
        };
        let indexes = shards.iter().map(open).collect::<Result<_, _>>()?;
        let all = Self::new(Some(folder.into()), shards, indexes, is_preloaded);
        for (shard, index) in all.shards().iter().zip(all.indexes()) {
            let (found, expected) = (index.options(), all.options());
            if found != expected && has_symbols(index) {
                let [found, expected] = [found, expected].map(describe);
                return Err(shard.blame(folder, Error::OtherOptions { found, expected }));
            }
        }
        Ok(all)
    }

    fn new(
        folder: Option<PathBuf>,
        shards: Vec<Shard>,
        indexes: Vec<Index>,
        is_preloaded: bool,
    ) -> Self {
        let starts =
            |count: fn(&Records) -> usize| starts(indexes.iter().map(|it| count(it.records())));
        let (record_starts, document_starts) =
            (starts(Records::len), starts(Records::document_count));
        let options =
            indexes.iter().find(|index| has_symbols(index)).unwrap_or(&indexes[0]).options();
        Self(Arc::new(Parts {
            folder,
            shards,
            indexes,
            record_starts,
            document_starts,
            options,
            is_preloaded,
        }))
    }
}

impl From<Index> for Shards {
    fn from(index: Index) -> Self {
        Self::new(None, Vec::new(), vec![index], false)
    }
}

/// Where each of some parts starts, and last where they all end.
fn starts(lens: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut starts = vec![0];
    lens.for_each(|len| starts.push(starts[starts.len() - 1] + len));
    starts
}

/// A shard of an empty file has no alphabet to speak of, and so goes with any others.
fn has_symbols(index: &Index) -> bool {
    index.records().forward_len() > index.records().len().saturating_sub(1)
}

fn describe(Options { alphabet, keep_case, forward_only }: Options) -> String {
    let has_case = matches!(alphabet, Alphabet::Dna | Alphabet::Protein);
    let case = if has_case && keep_case { " with its case" } else { "" };
    let strands = if alphabet == Alphabet::Dna && forward_only { " on one strand" } else { "" };
    format!("{alphabet}{case}{strands}")
}

/// The part that `number` falls in and its number there, or else how many there are in all.
#[inline]
fn split(starts: &[usize], number: usize) -> Result<(usize, usize), usize> {
    match starts.partition_point(|&start| start <= number) {
        after if after == starts.len() => Err(starts[after - 1]),
        after => Ok((after - 1, number - starts[after - 1])),
    }
}
