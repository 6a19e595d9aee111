//! Choosing how an index is built.

use std::sync::Arc;

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Array, Buffer, Sections, Standard, Stored, Word};
use suffix_structs::{SuffixArray, Text};

use crate::anchored::Draft;
use crate::index::Suffixes;
use crate::stats::Counts;
use crate::width::{ByWidth, by_width};
use crate::{Alphabet, Collection, Engine, EngineKind, Error, Index, PaperEngine, Records, file};

/// How an index reads its records. These are stored with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// What the symbols mean.
    pub alphabet: Alphabet,
    /// Whether upper and lower case differ. Always so for bytes and tokens.
    pub keep_case: bool,
    /// Whether there is no reverse strand. Always so but for DNA.
    pub forward_only: bool,
}

/// Builds an [`Index`] of a [`Collection`], in linear time and on rayon's threads.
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
    /// text's long repeats have been counted, before their structures are allocated.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { max_memory: bytes, ..self }
    }

    /// About how many bytes the building of records with `symbols` symbols takes at its peak.
    ///
    /// It is an estimate for real texts. One that is little but long repeats of many different
    /// lengths, such as a run of one letter, can take ten times as much.
    pub fn memory_estimate(&self, symbols: usize) -> usize {
        let both_strands = self.options.alphabet == Alphabet::Dna && !self.options.forward_only;
        let len = symbols.saturating_mul(1 + usize::from(both_strands));
        let word = if self.is_wide(len) { 8 } else { 4 };
        let text = if self.options.alphabet == Alphabet::Tokens { 8 } else { 1 };
        let engine = match self.engine {
            EngineKind::Anchored => word + 4,
            EngineKind::Paper => 33 * word,
        };
        len.saturating_mul(text + word + engine)
    }

    /// Builds the index.
    ///
    /// # Errors
    /// If tokens are to be read as DNA or protein, or memory does not suffice.
    pub fn build(&self, collection: Collection) -> Result<Index, Error> {
        let (options, text, records) = self.join(collection)?;
        let suffixes = if self.is_wide(text.len()) {
            ByWidth::Wide(SuffixArray::new(text)?)
        } else {
            ByWidth::Narrow(SuffixArray::new(text)?)
        };
        self.assemble(&suffixes, options, records)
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
        let engine = engine(&suffixes);
        Error::check_engine(&engine, suffixes.text().len())?;
        Ok(Index {
            kind: None,
            ..self.index_of(&suffixes, (Arc::new(engine), None, counts), options, records)
        })
    }

    fn is_wide(&self, text_len: usize) -> bool {
        self.wide || text_len > SuffixArray::<u32>::MAX_LEN
    }

    fn check_memory(&self, needed: usize) -> Result<(), Error> {
        let limit = self.max_memory;
        if needed <= limit { Ok(()) } else { Err(Error::MemoryLimit { needed, limit }) }
    }

    fn join(&self, collection: Collection) -> Result<(Options, Text, Records), Error> {
        let alphabet = match self.options.alphabet {
            alphabet if !collection.has_tokens() => alphabet,
            Alphabet::Bytes | Alphabet::Tokens => Alphabet::Tokens,
            alphabet => return Err(Error::TokensAsLetters { alphabet }),
        };
        self.check_memory(
            self.clone().alphabet(alphabet).memory_estimate(collection.symbol_count()),
        )?;
        let options = Options {
            alphabet,
            keep_case: self.options.keep_case
                || matches!(alphabet, Alphabet::Bytes | Alphabet::Tokens),
            forward_only: self.options.forward_only || alphabet != Alphabet::Dna,
        };
        let (text, records) = collection.into_text(&options);
        Ok((options, text, records))
    }

    pub(crate) fn assemble(
        &self,
        suffixes: &Suffixes,
        options: Options,
        records: Records,
    ) -> Result<Index, Error> {
        by_width!(suffixes, suffixes => Ok(self.index_of(suffixes, self.build_engine(suffixes)?, options, records)))
    }

    fn index_of<W: Word>(
        &self,
        suffixes: &SuffixArray<W>,
        built: Built,
        options: Options,
        records: Records,
    ) -> Index {
        let (engine, stored, counts) = built;
        let kept = self.keep_suffix_array.then(|| suffixes.positions());
        let positions = match size_of::<W>() {
            4 => ByWidth::Narrow(kept.and_then(Array::cast)),
            _ => ByWidth::Wide(kept.and_then(Array::cast)),
        };
        let text = self.keep_text.then(|| suffixes.text().clone());
        Index { engine, kind: Some(self.engine), stored, positions, text, records, options, counts }
    }

    fn build_engine<W: Word>(&self, suffixes: &SuffixArray<W>) -> Result<Built, Error> {
        Ok(match self.engine {
            EngineKind::Anchored => {
                let draft = Draft::<W, Standard>::new(suffixes);
                self.check_memory(draft.peak_bytes())?;
                let (engine, counts) = draft.finish();
                let mut sections = Sections::default();
                engine.store(file::ENGINE, &mut sections);
                (Arc::new(engine), Some(sections), counts)
            }
            EngineKind::Paper => {
                let (engine, counts) = PaperEngine::<W>::with_counts(suffixes);
                (Arc::new(engine), None, counts)
            }
        })
    }
}

/// An engine, its arrays if it can be stored, and what its construction found out.
type Built = (Arc<dyn Engine>, Option<Sections>, Counts);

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
