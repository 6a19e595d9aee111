//! Choosing how an index is built.

mod compact;

use std::fmt;
use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Buffer, Standard, Word};
use suffix_structs::{SuffixArray, Text};

use super::suffixes::{Positions, Sorted, Symbols};
use super::width::{ByWidth, by_width};
use super::{Index, Replacement};
use crate::engines::{Counts, Draft, Engine, EngineKind, IndexEngine, PaperEngine, UserEngine};
use crate::error::Error;
use crate::records::{Alphabet, Collection, Options, Records};

/// Builds an [`Index`] of a [`Collection`], on rayon's threads. That takes linear time, except for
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
    progress: Option<Progress>,
}

#[derive(Clone)]
struct Progress(Arc<AssertUnwindSafe<Box<Listener>>>);

type Listener = dyn Fn(f64) -> ControlFlow<()> + Send + Sync;

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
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
            progress: None,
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
    /// to 1. If it breaks, building ends with [`Error::Interrupted`]. The other engines never call it.
    pub fn progress(
        self,
        progress: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Some(Progress(Arc::new(AssertUnwindSafe(Box::new(progress))))), ..self }
    }

    /// About how many bytes the building of records with `symbols` symbols takes at its peak.
    ///
    /// It is an estimate for real texts. One that is little but long repeats of many different
    /// lengths, such as a run of one letter, can take up to 24 words more for each symbol.
    pub fn memory_estimate(&self, symbols: usize) -> usize {
        let chosen = self.estimate(self.engine, symbols);
        if self.or_compact && chosen > self.max_memory {
            return chosen.min(self.estimate(EngineKind::Compact, symbols));
        }
        chosen
    }

    fn estimate(&self, engine: EngineKind, symbols: usize) -> usize {
        let (options, len) = (self.options.settled(), self.text_len(symbols));
        let word = if self.is_wide(len) { 8 } else { 4 };
        let text = if options.alphabet == Alphabet::Tokens { 8 } else { 1 };
        let engine = match engine {
            EngineKind::Anchored => word + 4,
            EngineKind::Paper => 33 * word,
            EngineKind::Compact => return compact::estimate(options, symbols, len),
        };
        len.saturating_mul(text + word + engine).saturating_add(margin(len))
    }

    fn text_len(&self, symbols: usize) -> usize {
        symbols.saturating_mul(if self.options.settled().forward_only { 1 } else { 2 })
    }

    /// Builds the index.
    ///
    /// # Errors
    /// If tokens are to be read as DNA or protein, or memory does not suffice; for the compact engine,
    /// also if its scratch files fail.
    pub fn build(&self, collection: Collection) -> Result<Index, Error> {
        let this = self.fitted_to(&collection)?;
        let options = this.options;
        if this.engine == EngineKind::Compact {
            return this.build_compact(options, || collection.into_text(&options));
        }
        let (text, records): (Text, _) = collection.into_text(&options);
        let suffixes = if self.is_wide(text.len()) {
            ByWidth::Wide(SuffixArray::new(text.clone())?)
        } else {
            ByWidth::Narrow(SuffixArray::new(text.clone())?)
        };
        match this.assemble(&suffixes, options, records.clone()) {
            Err(Error::MemoryLimit { .. }) if this.or_compact => {
                drop(suffixes);
                this.build_compact(options, || (compact::packed(text), records))
            }
            built => built,
        }
    }

    /// Builds the index and [saves](Index::save) it. Unlike those two calls, it finds out first
    /// whether `path` can be written and its disk has room.
    ///
    /// # Errors
    /// As for those two, or [`Error::DiskSpace`].
    pub fn build_to_file(
        &self,
        collection: Collection,
        path: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let (mut this, file) = (self.fitted_to(&collection)?, Replacement::new(path)?);
        let len = this.text_len(collection.symbol_count());
        let likely_size = match this.engine {
            EngineKind::Anchored => len * if this.is_wide(len) { 19 } else { 11 },
            EngineKind::Compact => 2 * len,
            EngineKind::Paper => return Err(Error::NotStorable),
        };
        Error::check_disk(file.folder(), likely_size)?;
        this.temp_dir.get_or_insert_with(|| file.folder().into());
        this.build(collection)?.save_to(file)
    }

    /// Builds the index from the suffix and LCP arrays of the collection's text, after checking both
    /// in linear time. Either may leave out the terminator's entry, as most tools do.
    ///
    /// For one record of bytes or tokens, the text is that record; otherwise see [`Records`].
    ///
    /// # Errors
    /// As for [`build`](Self::build), or naming the rank at which an array is wrong.
    pub fn build_from_arrays<W: Word>(
        &self,
        collection: Collection,
        suffix_array: &[W],
        lcp: &[W],
    ) -> Result<Index, Error> {
        let (options, text, records) = self.join(collection)?;
        let suffixes = if self.is_wide(text.len()) {
            ByWidth::Wide(checked(text, suffix_array, lcp)?)
        } else {
            ByWidth::Narrow(checked(text, suffix_array, lcp)?)
        };
        self.assemble(&suffixes, options, records)
    }

    /// Builds the index with your own engine, which `engine` makes from the sorted suffixes. The word
    /// `W` takes the place of [`wide`](Self::wide).
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if the text is too long for `W`, or the engine is for a text
    /// of another length.
    pub fn build_with<W: Word, E: Engine + 'static>(
        &self,
        collection: Collection,
        engine: impl FnOnce(&SuffixArray<W>) -> E,
    ) -> Result<Index, Error> {
        let (options, text, records) = self.join(collection)?;
        let suffixes = SuffixArray::<W>::new(text)?;
        let counts =
            Counts { totals: IrreducibleTotals::new(&suffixes, &suffixes.lcp()), anchors: None };
        let engine = UserEngine::new(engine(&suffixes), suffixes.text().len())?;
        Ok(self.index_of(&suffixes, (Arc::new(engine), counts), options, records))
    }

    /// The choices that tell one index of a collection from another, to be hashed.
    pub(crate) fn recipe(&self) -> impl std::hash::Hash {
        (self.options.settled(), self.engine, self.wide, self.keep_text, self.keep_suffix_array)
    }

    fn is_wide(&self, text_len: usize) -> bool {
        self.wide || text_len > SuffixArray::<u32>::MAX_LEN
    }

    /// This builder with the options and the engine that `collection` gets, if it is likely to fit.
    fn fitted_to(&self, collection: &Collection) -> Result<Self, Error> {
        let alphabet = match self.options.alphabet {
            alphabet if !collection.has_tokens() => alphabet,
            Alphabet::Bytes | Alphabet::Tokens => Alphabet::Tokens,
            alphabet => return Err(Error::TokensAsLetters { alphabet }),
        };
        let mut this =
            Self { options: Options { alphabet, ..self.options }.settled(), ..self.clone() };
        let symbols = collection.symbol_count();
        Error::check_memory(this.memory_estimate(symbols), this.max_memory)?;
        if this.estimate(this.engine, symbols) > this.max_memory {
            this.engine = EngineKind::Compact;
        }
        Ok(this)
    }

    /// For the routes that have the whole suffix array, whatever memory it takes.
    fn join(&self, collection: Collection) -> Result<(Options, Text, Records), Error> {
        let options = self.clone().or_compact(false).fitted_to(&collection)?.options;
        let (text, records) = collection.into_text(&options);
        Ok((options, text, records))
    }

    pub(super) fn assemble(
        &self,
        suffixes: &Sorted,
        options: Options,
        records: Records,
    ) -> Result<Index, Error> {
        by_width!(suffixes, suffixes => self.assemble_in(suffixes, options, records))
    }

    fn assemble_in<W: Word>(
        &self,
        suffixes: &SuffixArray<W>,
        options: Options,
        records: Records,
    ) -> Result<Index, Error> {
        let built: Built = match self.engine {
            EngineKind::Anchored => {
                let in_use = margin(suffixes.text().len());
                let (engine, counts) =
                    Draft::<W, Standard>::new(suffixes, in_use, self.max_memory)?.finish();
                (Arc::new(engine), counts)
            }
            EngineKind::Paper => {
                let (engine, counts) = PaperEngine::<W>::with_counts(suffixes);
                (Arc::new(engine), counts)
            }
            EngineKind::Compact => {
                let pack = || (compact::packed(suffixes.text().clone()), records);
                return self.clone().wide(size_of::<W>() == 8).build_compact(options, pack);
            }
        };
        Ok(self.index_of(suffixes, built, options, records))
    }

    fn index_of<W: Word>(
        &self,
        suffixes: &SuffixArray<W>,
        built: Built,
        options: Options,
        records: Records,
    ) -> Index {
        let (engine, counts) = built;
        let positions = self.keep_suffix_array.then(|| Positions::plain(suffixes.positions()));
        let symbols = self.keep_text.then(|| Symbols::Plain(suffixes.text().clone()));
        let word_bits = 8 * size_of::<W>() as u32;
        Index {
            engine,
            word_bits,
            positions,
            symbols,
            prefixes: None,
            paging: None,
            records,
            options,
            counts,
        }
        .with_prefix_table()
    }
}

/// For the program, its buffers, and arrays rounded up to huge pages, beside a text of `len` that is
/// indexed in memory.
fn margin(len: usize) -> usize {
    len.saturating_mul(16).min(16 << 20)
}

/// An engine, and what its construction found out.
type Built = (Arc<dyn IndexEngine>, Counts);

fn checked<W: Word, Given: Word>(
    text: Text,
    positions: &[Given],
    lcp: &[Given],
) -> Result<SuffixArray<W>, Error> {
    let len = text.len();
    let positions = Buffer::from_fn(positions.len(), |rank| W::saturating(positions[rank].get()));
    let suffixes = SuffixArray::from_positions(text, positions)?;
    let Some(skipped @ 0..=1) = (len + 1).checked_sub(lcp.len()) else {
        return Err(suffix_structs::Error::WrongLength { found: lcp.len(), len }.into());
    };
    for (rank, (expected, found)) in suffixes.lcp().iter().skip(skipped).zip(lcp).enumerate() {
        if expected.get() != found.get() {
            return Err(Error::WrongLcp {
                rank: rank + skipped,
                found: found.get(),
                expected: expected.get(),
            });
        }
    }
    Ok(suffixes)
}
