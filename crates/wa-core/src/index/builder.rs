//! Choosing how an index is built.

use std::sync::Arc;

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Buffer, Standard, Word};
use suffix_structs::{SuffixArray, Text};

use super::Index;
use super::suffixes::{Positions, Sorted, Symbols};
use super::width::{ByWidth, by_width};
use crate::engines::{Counts, Draft, Engine, EngineKind, Held, Outside, PaperEngine};
use crate::error::Error;
use crate::records::{Alphabet, Collection, Options, Records};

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
        let engine = Outside::new(engine(&suffixes), suffixes.text().len())?;
        Ok(self.index_of(&suffixes, (Arc::new(engine), counts), options, records))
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
        let options = Options { alphabet, ..self.options }.settled();
        let (text, records) = collection.into_text(&options);
        Ok((options, text, records))
    }

    pub(super) fn assemble(
        &self,
        suffixes: &Sorted,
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
        let (engine, counts) = built;
        let positions = self.keep_suffix_array.then(|| Positions::plain(suffixes.positions()));
        let symbols = self.keep_text.then(|| Symbols::Plain(suffixes.text().clone()));
        let word_bits = 8 * size_of::<W>() as u32;
        Index { engine, word_bits, positions, symbols, records, options, counts }
    }

    fn build_engine<W: Word>(&self, suffixes: &SuffixArray<W>) -> Result<Built, Error> {
        Ok(match self.engine {
            EngineKind::Anchored => {
                let draft = Draft::<W, Standard>::new(suffixes);
                self.check_memory(draft.peak_bytes())?;
                let (engine, counts) = draft.finish();
                (Arc::new(engine), counts)
            }
            EngineKind::Paper => {
                let (engine, counts) = PaperEngine::<W>::with_counts(suffixes);
                (Arc::new(engine), counts)
            }
        })
    }
}

/// An engine, and what its construction found out.
type Built = (Arc<dyn Held>, Counts);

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
