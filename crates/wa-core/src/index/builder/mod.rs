//! Choosing how an index is built.
//!
//! | file | holds |
//! |---|---|
//! | this one | the choices |
//! | `memory` | what each engine is likely to need, and so which is built |
//! | `routes` | the ways from a collection to an index |
//! | `assemble` | an index from a text, with its suffix array or without |

mod assemble;
mod memory;
mod routes;

use std::ops::ControlFlow;
use std::path::PathBuf;

use suffix_structs::SuffixArray;

use super::Progress;
use crate::engines::EngineKind;
use crate::records::{Alphabet, Options};

/// Builds an [`Index`](crate::Index) of a [`Collection`](crate::Collection), on rayon's threads. That takes linear time, except for
/// the compact engine, which takes O(`n` log `n`) and stays within [`max_memory`](Self::max_memory).
///
/// ```
/// use wa_core::{Alphabet, Builder, Collection};
///
/// let mut genome = Collection::new();
/// genome.push("chr1", b"ttGAATTCgg");
/// let index = Builder::new().alphabet(Alphabet::Dna).build(genome)?;
/// assert_eq!(index.count(2..8)?, 2); // once on each strand
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    options: Options,
    engine: EngineKind,
    wide: bool,
    keep_text: bool,
    keep_suffix_array: bool,
    max_memory: usize,
    or_compact: bool,
    temp_dir: Option<PathBuf>,
    progress: Progress,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            options: Options::default(),
            engine: EngineKind::default(),
            wide: false,
            keep_text: true,
            keep_suffix_array: true,
            max_memory: usize::MAX,
            or_compact: false,
            temp_dir: None,
            progress: Progress::default(),
        }
    }
}

impl Builder {
    /// Plain bytes, the anchored engine, and everything kept.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the engine.
    pub fn engine(self, engine: EngineKind) -> Self {
        Self { engine, ..self }
    }

    /// Chooses what the bytes mean; see [`Alphabet::detect`].
    pub fn alphabet(self, alphabet: Alphabet) -> Self {
        Self { options: Options { alphabet, ..self.options }, ..self }
    }

    /// Tells lower case from upper case in DNA and protein.
    pub fn keep_case(self, keep_case: bool) -> Self {
        Self { options: Options { keep_case, ..self.options }, ..self }
    }

    /// Leaves out the reverse strand of DNA, which halves the index.
    pub fn forward_only(self, forward_only: bool) -> Self {
        Self { options: Options { forward_only, ..self.options }, ..self }
    }

    /// Uses 64-bit positions even if 32 bits would do, as they do up to 2^32 − 257 symbols.
    pub fn wide(self, wide: bool) -> Self {
        Self { wide, ..self }
    }

    /// Whether the index keeps the text. Intervals, counts and loci do not need it.
    pub fn keep_text(self, keep_text: bool) -> Self {
        Self { keep_text, ..self }
    }

    /// Whether the index keeps the suffix array. Intervals, counts and loci do not need it.
    pub fn keep_suffix_array(self, keep_suffix_array: bool) -> Self {
        Self { keep_suffix_array, ..self }
    }

    /// Makes building fail, rather than go on, once it is estimated to need more than `bytes`.
    ///
    /// The estimate is [`memory_estimate`](Self::memory_estimate) at first. It is raised when the
    /// text's long repeats have been counted, before their structures are allocated. The compact engine
    /// sorts as many suffixes at a time as fit, and its index is the same for any limit.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: bytes, ..self }
    }

    /// Builds the compact engine if the chosen one would pass [`max_memory`](Self::max_memory).
    /// The first call of [`progress`](Self::progress) then tells so.
    pub fn or_compact(self, or_compact: bool) -> Self {
        Self { or_compact, ..self }
    }

    /// Where the compact engine's scratch files go: up to 2.4 bytes a symbol for DNA, in files without a
    /// name. The default is the folder of [`build_to_file`](Self::build_to_file)'s path, or else the
    /// system's folder for temporary files.
    pub fn temp_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { temp_dir: Some(folder.into()), ..self }
    }

    /// While the compact engine is built, tells `progress` the share of the work that is done, from 0
    /// to 1. If it breaks, building ends with [`Error::Interrupted`](crate::Error::Interrupted). The other engines never call it.
    pub fn progress(
        self,
        progress: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Progress::new(progress), ..self }
    }

    /// The choices that tell one index of a collection from another, to be hashed.
    pub(crate) fn recipe(&self) -> impl std::hash::Hash {
        (self.options.settled(), self.engine, self.wide, self.keep_text, self.keep_suffix_array)
    }

    fn text_len(&self, symbols: usize) -> usize {
        symbols.saturating_mul(if self.options.settled().forward_only { 1 } else { 2 })
    }

    fn is_wide(&self, text_len: usize) -> bool {
        self.wide || text_len > SuffixArray::<u32>::MAX_LEN
    }
}
