//! What each engine is likely to need, and so which is built.

use super::Builder;
use crate::engines::{EngineKind, least_memory};
use crate::error::Error;
use crate::records::{Alphabet, Collection, Options};

impl Builder {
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
        // If all tokens differ, their alphabet and the sorter's buckets each take as much as the text.
        let text = if options.alphabet == Alphabet::Tokens { 12 } else { 1 };
        let engine = match engine {
            EngineKind::Anchored => word + 4,
            EngineKind::Paper => 33 * word,
            EngineKind::Compact => return compact_estimate(options, symbols, len),
        };
        len.saturating_mul(text + word + engine).saturating_add(margin(len))
    }

    /// This builder with the options and the engine that `collection` gets, if it is likely to fit.
    pub(super) fn fitted_to(&self, collection: &Collection) -> Result<Self, Error> {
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
}

/// For the program, its buffers, and arrays rounded up to huge pages, beside a text of `len` that is
/// indexed in memory.
pub(super) fn margin(len: usize) -> usize {
    len.saturating_mul(16).min(16 << 20)
}

/// The peak for records of `symbols` that make a text of `len`.
fn compact_estimate(options: Options, symbols: usize, len: usize) -> usize {
    let cases = 1 + usize::from(options.keep_case);
    let (distinct, collected) = match options.alphabet {
        Alphabet::Dna => (4 * cases, 1),
        Alphabet::Protein => (25 * cases, 1),
        Alphabet::Bytes => (256, 1),
        // They are copied twice to be numbered, and packed.
        Alphabet::Tokens => (symbols.clamp(1, 1 << 17), 16),
    };
    least_memory(len, symbols, distinct)
        .max(least_memory(0, 0, 1).saturating_add(symbols.saturating_mul(collected)))
}
