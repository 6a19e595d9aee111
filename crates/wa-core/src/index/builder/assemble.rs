//! An index from a text: with its suffix array, or for the compact engine without.

use succinct_bits::{Standard, Word};
use suffix_structs::{PackedText, SuffixArray, Text};

use super::Builder;
use super::memory::margin;
use crate::engines::{
    Budget, Built, CompactEngine, Counts, Draft, EngineKind, IndexEngine, PaperEngine,
};
use crate::error::Error;
use crate::index::Index;
use crate::index::suffixes::{Positions, PrefixTable, Sorted, Symbols};
use crate::index::width::by_width;
use crate::records::{Options, Records, encoded};

impl Builder {
    pub(in crate::index) fn assemble(
        &self,
        suffixes: &Sorted,
        options: Options,
        records: Records,
    ) -> Result<Index, Error> {
        let this = Self { options, ..self.clone() };
        by_width!(suffixes, suffixes => this.assemble_in(suffixes, records))
    }

    fn assemble_in<W: Word>(
        self,
        suffixes: &SuffixArray<W>,
        records: Records,
    ) -> Result<Index, Error> {
        match self.engine {
            EngineKind::Anchored => {
                let in_use = margin(suffixes.text().len());
                let (engine, counts) =
                    Draft::<W, Standard>::new(suffixes, in_use, self.max_memory)?.finish();
                let engine = IndexEngine::storable(EngineKind::Anchored, engine);
                Ok(self.plain_index(suffixes, engine, counts, records))
            }
            EngineKind::Paper => {
                let (engine, counts) = PaperEngine::<W>::with_counts(suffixes);
                let engine = IndexEngine::in_memory(EngineKind::Paper, engine);
                Ok(self.plain_index(suffixes, engine, counts, records))
            }
            EngineKind::Compact => {
                let pack = || (packed(suffixes.text().clone()), records);
                self.wide(size_of::<W>() == 8).build_compact(pack)
            }
        }
    }

    pub(super) fn plain_index<W: Word>(
        &self,
        suffixes: &SuffixArray<W>,
        engine: IndexEngine,
        counts: Counts,
        records: Records,
    ) -> Index {
        let kept =
            (Positions::plain(suffixes.positions()), Symbols::Plain(suffixes.text().clone()));
        self.index::<W>(engine, kept, counts, records)
    }

    /// Lets `pack` make the text, and indexes it.
    pub(super) fn build_compact(
        &self,
        pack: impl FnOnce() -> (PackedText, Records),
    ) -> Result<Index, Error> {
        let folder = &self.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        let report = &|done| self.progress.go_on(done);
        let mut budget = Budget { max_memory: self.max_memory, in_use: 0, folder, report };
        report(0.0)?;
        let (text, records) = pack();
        // The estimates have room for the few runs of an ordinary genome.
        budget.in_use = records.ambiguous_bytes().saturating_sub(1 << 20);
        report(0.03)?;
        if self.is_wide(text.len()) {
            self.compact_index::<u64>(text, records, &budget)
        } else {
            self.compact_index::<u32>(text, records, &budget)
        }
    }

    fn compact_index<W: Word>(
        &self,
        text: PackedText,
        records: Records,
        budget: &Budget<'_>,
    ) -> Result<Index, Error> {
        let (len, kept_len) = (text.len(), if self.keep_text { records.forward_len() } else { 0 });
        let Built { engine, positions, kept, counts } =
            CompactEngine::<W, Standard>::build(text, kept_len, budget)?;
        let kept = (Positions::sampled(&engine, positions), Symbols::packed(kept, len));
        let engine = IndexEngine::storable(EngineKind::Compact, engine);
        Ok(self.index::<W>(engine, kept, counts, records))
    }

    fn index<W>(
        &self,
        engine: IndexEngine,
        (positions, symbols): (Positions, Symbols),
        counts: Counts,
        records: Records,
    ) -> Index {
        let can_be_searched = self.keep_suffix_array && self.keep_text;
        Index {
            engine,
            word_bits: 8 * size_of::<W>() as u32,
            positions: self.keep_suffix_array.then_some(positions),
            prefixes: if can_be_searched { PrefixTable::new(&symbols) } else { None },
            symbols: self.keep_text.then_some(symbols),
            paging: None,
            records,
            options: self.options,
            counts,
        }
    }
}

pub(super) fn packed(text: Text) -> PackedText {
    encoded(text.len(), text.alphabet(), |position| text.symbol(position))
}
