//! The builder's route to the compact engine.

use std::ops::ControlFlow;
use std::sync::Arc;

use succinct_bits::{Standard, Word};
use suffix_structs::{PackedText, Text};

use super::Builder;
use crate::engines::{Built, CompactEngine, Site, least_memory};
use crate::error::Error;
use crate::index::Index;
use crate::index::suffixes::{Positions, Symbols};
use crate::records::{Alphabet, Options, Records, encoded};

/// The peak for records of `symbols` that make a text of `len`.
pub(super) fn estimate(options: Options, symbols: usize, len: usize) -> usize {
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

pub(super) fn packed(text: Text) -> PackedText {
    encoded(text.len(), text.alphabet(), |position| text.symbol(position))
}

impl Builder {
    /// Lets `pack` make the text, and indexes it.
    pub(super) fn build_compact(
        &self,
        options: Options,
        pack: impl FnOnce() -> (PackedText, Records),
    ) -> Result<Index, Error> {
        let folder = &self.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        let progress =
            &|done| self.progress.as_ref().map_or(ControlFlow::Continue(()), |it| (it.0)(done));
        let site = Site { max_memory: self.max_memory, in_use: 0, folder, progress };
        site.report(0.0)?;
        let (text, records) = pack();
        site.report(0.03)?;
        if self.is_wide(text.len()) {
            self.compact_index::<u64>(text, options, records, &site)
        } else {
            self.compact_index::<u32>(text, options, records, &site)
        }
    }

    fn compact_index<W: Word>(
        &self,
        text: PackedText,
        options: Options,
        records: Records,
        site: &Site<'_>,
    ) -> Result<Index, Error> {
        let (len, kept_len) = (text.len(), if self.keep_text { records.forward_len() } else { 0 });
        let Built { engine, positions, kept, counts } =
            CompactEngine::<W, Standard>::build(text, kept_len, site)?;
        Ok(Index {
            positions: self.keep_suffix_array.then(|| Positions::sampled(&engine, positions)),
            symbols: self.keep_text.then(|| Symbols::packed(kept, len)),
            engine: Arc::new(engine),
            word_bits: 8 * size_of::<W>() as u32,
            records,
            options,
            counts,
            prefixes: None,
            paging: None,
        }
        .with_prefix_table())
    }
}
