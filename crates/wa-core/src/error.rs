//! The crate's one error type.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use succinct_bits::SectionError;

use crate::records::Alphabet;

/// Why an index could not be built, stored, opened or queried.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A range starts after it ends.
    #[error("the range {}..{} starts after it ends", range.start, range.end)]
    Reversed {
        /// The range.
        range: Range<usize>,
    },
    /// A range passes the end of the text, of a record, or of the ranks.
    #[error("the range {}..{} passes the end: the length is {len}", range.start, range.end)]
    OutOfRange {
        /// The range.
        range: Range<usize>,
        /// The length that it must stay within.
        len: usize,
    },
    /// A record's number is too large.
    #[error("there is no record {record}: the number of records is {len}")]
    NoSuchRecord {
        /// The number asked for.
        record: usize,
        /// The number of records.
        len: usize,
    },
    /// A document's number is too large.
    #[error("there is no document {document}: the number of documents is {len}")]
    NoSuchDocument {
        /// The number asked for.
        document: usize,
        /// The number of documents.
        len: usize,
    },
    /// Windows of no symbols were asked for.
    #[error("a window must have at least one symbol")]
    EmptyWindow,
    /// A query could differ in every symbol.
    #[error("{mismatches} mismatches are too many for a query of length {len}: the most is {most}")]
    TooManyMismatches {
        /// The number allowed.
        mismatches: usize,
        /// The query's length.
        len: usize,
        /// The most that it could be allowed.
        most: usize,
    },
    /// More mismatches were allowed than any search takes.
    #[error("{mismatches} mismatches are too many: a search allows at most {most}")]
    MismatchLimit {
        /// The number allowed.
        mismatches: usize,
        /// The limit.
        most: usize,
    },
    /// Degenerate letters were to be read in an alphabet that has none.
    #[error("degenerate letters are for DNA and protein, but the source is indexed as {alphabet}")]
    NoDegenerateLetters {
        /// The index's alphabet.
        alphabet: Alphabet,
    },
    /// A range that must lie in one record does not.
    #[error("the range {}..{} does not lie within one record", range.start, range.end)]
    SpansRecords {
        /// The range.
        range: Range<usize>,
    },
    /// A batch's output does not have one place for each query.
    #[error("{queries} queries were given with room for {answers} answers")]
    BatchLength {
        /// The number of queries.
        queries: usize,
        /// The length of the output.
        answers: usize,
    },
    /// Tokens were to be read as letters.
    #[error("tokens cannot be indexed as {alphabet}")]
    TokensAsLetters {
        /// The alphabet asked for.
        alphabet: Alphabet,
    },
    /// Building would pass [`Builder::max_memory`](crate::Builder::max_memory).
    #[error("building the index needs about {needed} bytes, but the limit is {limit}")]
    MemoryLimit {
        /// The estimate, in bytes.
        needed: usize,
        /// The limit.
        limit: usize,
    },
    /// Likewise, because of something in the text other than its length or its long repeats.
    #[error(
        "building the index with so many {cause} needs about {needed} bytes, but the limit is {limit}"
    )]
    MemoryLimitFor {
        /// What the text has so many of.
        cause: &'static str,
        /// The estimate, in bytes.
        needed: usize,
        /// The limit.
        limit: usize,
    },
    /// Comparing all windows would pass [`Windows::max_memory`](crate::Windows::max_memory).
    #[error("comparing all windows needs about {needed} bytes, but the limit is {limit}")]
    JoinMemory {
        /// The estimate, in bytes.
        needed: usize,
        /// The limit.
        limit: usize,
    },
    /// A document was both to hold markers and to lack them.
    #[error("document {document} is both present and absent")]
    PresentAndAbsent {
        /// Its number.
        document: usize,
    },
    /// Markers were to be held by no document, or by more than are present.
    #[error("a marker cannot be asked of {min_present} of {present} present documents")]
    MinPresent {
        /// The number asked for.
        min_present: usize,
        /// The number of present documents.
        present: usize,
    },
    /// A folder's file system has too little room for scratch files, or for the index.
    #[error("not enough disk space: about {needed} bytes are needed in {}, which has {available}", folder.display())]
    DiskSpace {
        /// The folder.
        folder: PathBuf,
        /// The estimate, in bytes.
        needed: u64,
        /// The bytes that are free there.
        available: u64,
    },
    /// A scratch file could not be made, written or read.
    #[error("cannot keep scratch files in {}", folder.display())]
    Scratch {
        /// The folder; see [`Builder::temp_dir`](crate::Builder::temp_dir).
        folder: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The function given to [`Builder::progress`](crate::Builder::progress) or
    /// [`Search::watch`](crate::Search::watch) asked to stop.
    #[error("the work was interrupted")]
    Interrupted,
    /// The suffix array could not be built, or the one given is wrong.
    #[error(transparent)]
    Suffixes(#[from] suffix_structs::Error),
    /// The LCP array given is wrong.
    #[error(
        "the LCP array has {found} at rank {rank}, but those suffixes share {expected} symbols"
    )]
    WrongLcp {
        /// The first wrong rank, where the terminator has rank 0.
        rank: usize,
        /// The value given.
        found: usize,
        /// The true value.
        expected: usize,
    },
    /// An engine was built for a text of another length.
    #[error("the engine's text has {found} symbols, but the index's has {len}")]
    WrongEngine {
        /// The length of the engine's text.
        found: usize,
        /// The length of the index's text.
        len: usize,
    },
    /// The operation needs the text.
    #[error("this needs the text, which the index was built without")]
    NoText,
    /// The operation needs the suffix array.
    #[error("this needs the suffix array, which the index was built without")]
    NoSuffixArray,
    /// Only the anchored and the compact engine have a stored form.
    #[error("only an index with the anchored or the compact engine can be stored")]
    NotStorable,
    /// The file is something else.
    #[error("not an index: the file does not start with the magic number")]
    NotAnIndex,
    /// The file comes from a later release.
    #[error("the index has format version {found}, newer than this release's version {supported}")]
    NewerVersion {
        /// The file's version.
        found: u32,
        /// The newest version that this release reads.
        supported: u32,
    },
    /// The file is cut short.
    #[error("the index is truncated: it has {found} bytes of at least {expected}")]
    Truncated {
        /// The file's size.
        found: u64,
        /// The size that it must have, as far as what is left can tell.
        expected: u64,
    },
    /// The index's contents were changed, or contradict each other.
    #[error("the index is damaged: {cause}")]
    Damaged {
        /// What was found.
        cause: String,
    },
    /// One shard of a folder is missing, swapped or damaged, or does not go with the others.
    #[error("shard {}: {cause}", path.display())]
    Shard {
        /// Its file.
        path: PathBuf,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// A shard's records were not read as the earlier ones were.
    #[error("it is indexed as {found}, but the shards before it as {expected}")]
    OtherOptions {
        /// Its options, in words.
        found: String,
        /// Theirs.
        expected: String,
    },
    /// The folder is something else.
    #[error("not a folder of shards: it has no wa-manifest")]
    NotShards,
    /// The first build of a folder has not ended.
    #[error("the shards are unfinished; if their build was stopped, start it again and it resumes")]
    UnfinishedShards,
    /// A folder has one writer at a time.
    #[error("another process is writing these shards")]
    ShardsLocked,
    /// Appending would count the same inputs twice.
    #[error("these inputs are in the folder already, with the same content")]
    AppendedTwice,
    /// Appending would count one input twice, which may have come by another path.
    #[error("{name} is in the folder already, as {earlier}, and would count twice")]
    KnownInput {
        /// What it is called now.
        name: String,
        /// What it was called then.
        earlier: String,
    },
    /// A [`rebuild`](crate::ShardWriter::rebuild) lacks some of the text that the folder holds.
    #[error("the folder holds {name}, whose text would be lost")]
    LostInput {
        /// The first input that would be lost, wholly or in part.
        name: String,
    },
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    #[cold]
    pub(crate) fn damaged(cause: impl Into<String>) -> Self {
        Self::Damaged { cause: cause.into() }
    }

    /// For a query that found its arrays out of step.
    #[cold]
    pub(crate) fn inconsistent() -> Self {
        Self::damaged("its parts contradict each other")
    }

    /// Turns what the system said of a scratch file in `folder` into an error.
    pub(crate) fn scratch(folder: &Path) -> impl Fn(io::Error) -> Self + Copy {
        move |source| Self::Scratch { folder: folder.into(), source }
    }

    /// Checks that `range` lies within `0..len`, as an [`Engine`](crate::Engine) must.
    ///
    /// # Errors
    /// [`Reversed`](Self::Reversed) or [`OutOfRange`](Self::OutOfRange).
    #[inline]
    pub fn check_range(range: &Range<usize>, len: usize) -> Result<(), Self> {
        if range.start > range.end {
            Err(Self::Reversed { range: range.clone() })
        } else if range.end > len {
            Err(Self::OutOfRange { range: range.clone(), len })
        } else {
            Ok(())
        }
    }

    /// Refuses so many `mismatches` that all of `len` symbols could differ.
    pub(crate) fn check_mismatches(mismatches: usize, len: usize) -> Result<(), Self> {
        let most = len.saturating_sub(1);
        if mismatches <= most {
            Ok(())
        } else {
            Err(Self::TooManyMismatches { mismatches, len, most })
        }
    }

    pub(crate) fn check_memory(needed: usize, limit: usize) -> Result<(), Self> {
        if needed <= limit { Ok(()) } else { Err(Self::MemoryLimit { needed, limit }) }
    }

    /// Passes if the system does not tell: writing will.
    pub(crate) fn check_disk(folder: &Path, needed: usize) -> Result<(), Self> {
        match (fs4::available_space(folder), needed as u64) {
            (Ok(available), needed) if available < needed => {
                Err(Self::DiskSpace { folder: folder.into(), needed, available })
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn check_batch(queries: usize, answers: usize) -> Result<(), Self> {
        if queries == answers { Ok(()) } else { Err(Self::BatchLength { queries, answers }) }
    }
}

/// Not a `From`, which would make this crate's storage layer a part of its interface.
pub(crate) fn bad_section(error: SectionError) -> Error {
    Error::damaged(error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_disk_is_asked_for_its_room() {
        let folder = &std::env::temp_dir();
        assert!(Error::check_disk(folder, 1).is_ok());
        assert!(matches!(Error::check_disk(folder, usize::MAX), Err(Error::DiskSpace { .. })));
    }
}
