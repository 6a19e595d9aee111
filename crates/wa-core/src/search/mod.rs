//! One search: what is sought, how near, where, and which answer.
//!
//! Between the first three and the last stands one value, the [`Run`]: some occurrences of a query.
//!
//! | file | holds |
//! |---|---|
//! | `queries` | what is sought, and its runs if it is sought exactly |
//! | `near` | its runs with mismatches or degenerate letters |
//! | `scope` | where it is sought, and the structures that many queries repay |
//! | `run` | that value |
//! | `runs` | the runs of a batch, in order and in bounded memory |
//! | `windows` | all windows of one length: their counts, documents and markers |
//! | `answers` | counts, hits and documents |
//! | `following` | the symbols that follow |

mod answers;
mod following;
mod near;
mod queries;
mod run;
mod runs;
mod scope;
mod windows;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

pub use self::answers::Occurrence;
use self::near::Nearness;
pub use self::queries::Queries;
use self::run::{Places, Run};
use self::scope::{Scope, Structures};
pub use self::windows::Windows;
use crate::error::Error;
use crate::index::{Index, Progress};
use crate::records::Alphabet;
use crate::shards::Shards;

/// The most mismatches that a search may allow.
const MAX_MISMATCHES: usize = u16::MAX as usize;

/// How near to its [`Queries`] an occurrence must be, and where it must lie.
///
/// A new search is exact and covers everything. A query that is empty occurs nowhere, and so does
/// one with more ambiguous letters than mismatches are allowed.
///
/// A search works on the calling thread, and is fastest with some hundreds of queries at a time. To use
/// more threads, give each a part of the queries. A clone shares all memory.
///
/// ```
/// use wa_core::{Alphabet, Builder, Error, Queries};
///
/// let index = Builder::new().alphabet(Alphabet::Dna).build(b"GATTACAGGATTCCAGG"[..].into())?;
/// let search = index.search().mismatches(1).exact_end(3).degenerate();
/// let guides = Queries::Bytes(&[b"GATTACNGG"]);
/// assert_eq!(search.counts_by_mismatches(guides)?, [1, 1]);
///
/// let mut starts = Vec::new();
/// search.hits(guides, |found| {
///     starts.push(found.hit.range.start);
///     Ok::<_, Error>(())
/// })?;
/// assert_eq!(starts, [0, 8]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Search {
    shards: Shards,
    nearness: Nearness,
    scope: Scope,
    limit: usize,
    max_memory: usize,
    watch: Progress,
    structures: Arc<Structures>,
}

impl Index {
    /// Begins a [`Search`] of this index.
    pub fn search(&self) -> Search {
        Shards::from(self.clone()).search()
    }
}

impl Shards {
    /// Begins a [`Search`] of all shards.
    pub fn search(&self) -> Search {
        Search {
            shards: self.clone(),
            nearness: Nearness::default(),
            scope: Scope::All,
            limit: usize::MAX,
            max_memory: usize::MAX,
            watch: Progress::default(),
            structures: Arc::default(),
        }
    }
}

impl Search {
    /// Allows up to so many substitutions. An ambiguous letter, in the text or the query, is one.
    ///
    /// Every such occurrence is found. That takes far less than a pass over the text while a query
    /// is much longer than its mismatches are many. In the worst case, a query of `m` symbols takes
    /// O((`mismatches` + 1) `m` `n`) time.
    #[must_use]
    pub fn mismatches(self, mismatches: usize) -> Self {
        Self { nearness: Nearness { mismatches, ..self.nearness }, ..self }
    }

    /// Allows no mismatch in the first `exact_start` symbols of a query.
    #[must_use]
    pub fn exact_start(self, exact_start: usize) -> Self {
        Self { nearness: Nearness { exact_start, ..self.nearness }, ..self }
    }

    /// Allows no mismatch in the last `exact_end` symbols of a query.
    #[must_use]
    pub fn exact_end(self, exact_end: usize) -> Self {
        Self { nearness: Nearness { exact_end, ..self.nearness }, ..self }
    }

    /// Lets a pattern's letter match each letter that it stands for: the IUPAC letters and I for
    /// inosine in DNA, and B, J, Z and X in protein. None of them matches an ambiguous letter of the text.
    #[must_use]
    pub fn degenerate(self) -> Self {
        Self { nearness: Nearness { is_degenerate: true, ..self.nearness }, ..self }
    }

    /// Takes only the occurrences in one `document`.
    ///
    /// # Errors
    /// If there is no such document.
    pub fn in_document(self, document: usize) -> Result<Self, Error> {
        let (shard, document) = self.shards.document(document)?;
        let len = self.shards.indexes()[shard].document_len(document);
        Ok(Self {
            scope: Scope::Document { shard, document, len },
            structures: Arc::default(),
            ..self
        })
    }

    /// Takes only the occurrences that lie wholly in a `range` of one `record`, on either strand.
    ///
    /// An exact query then costs as in [`Substrings`](crate::Substrings): O(log `n`) for its count and for
    /// each hit, once this search and its clones have been asked enough to repay the structure.
    ///
    /// # Errors
    /// If there is no such record, or the range is reversed or passes the record's end.
    pub fn within(self, record: usize, range: Range<usize>) -> Result<Self, Error> {
        Ok(Self { scope: Scope::Window(self.shards.substring(record, range)?), ..self })
    }

    /// Lets [`hits`](Self::hits) give at most so many for each query: those with the fewest
    /// mismatches, then those of the first shards, then those whose suffixes sort first.
    #[must_use]
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    /// Builds no structure of more than so many bytes.
    ///
    /// The occurrences in a document, and the documents of a query, are told by visiting each
    /// occurrence. Once that has taken as long as it would to build [`Index::document`] or
    /// [`Index::documents`], the search builds it if it may. The answers are the same.
    #[must_use]
    pub fn max_memory(self, max_memory: usize) -> Self {
        Self { max_memory, ..self }
    }

    /// Calls `watch` often. If it breaks, the search ends with [`Error::Interrupted`].
    #[must_use]
    pub fn watch(self, watch: impl Fn() -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { watch: Progress::new(move |_| watch()), ..self }
    }

    /// What is searched.
    pub fn shards(&self) -> &Shards {
        &self.shards
    }

    /// Checks the options, and that each of `queries` can be sought. Every answer does so first.
    ///
    /// # Errors
    /// If over 65,535 mismatches are allowed, a query could differ in every symbol, or the alphabet has no
    /// degenerate letters.
    pub fn check(&self, queries: Queries<'_>) -> Result<(), Error> {
        let Nearness { mismatches, is_degenerate, .. } = self.nearness;
        if mismatches > MAX_MISMATCHES {
            return Err(Error::MismatchLimit { mismatches, most: MAX_MISMATCHES });
        } else if mismatches > 0 {
            (0..queries.len())
                .try_for_each(|at| Error::check_mismatches(mismatches, queries.len_of(at)))?;
        }
        match self.shards.options().alphabet {
            alphabet @ (Alphabet::Bytes | Alphabet::Tokens) if is_degenerate => {
                Err(Error::NoDegenerateLetters { alphabet })
            }
            _ => Ok(()),
        }
    }

    fn go_on(&self) -> Result<(), Error> {
        self.watch.go_on(0.0)
    }
}
