//! Figures about an index.

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::Sections;

use super::Index;
use crate::engines::EngineKind;

/// What an index holds, and how large its parts are.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The length of the text, with separators and any reverse strand.
    pub text_len: usize,
    /// The engine; `None` for one from outside this crate.
    pub engine: Option<EngineKind>,
    /// The bits in a position: 32 or 64.
    pub position_bits: u32,
    /// The number of different symbols, if the text is kept.
    pub distinct_symbols: Option<usize>,
    /// The runs in the Burrows–Wheeler transform, which is the number of irreducible LCP values.
    pub bwt_runs: usize,
    /// The sum of the irreducible LCP values.
    pub irreducible_sum: usize,
    /// The most that this sum can be for the text's length.
    pub irreducible_bound: usize,
    /// The positions at which a maximal repeat of 255 or more symbols starts, if the anchored
    /// or the compact engine was built.
    pub anchors: Option<usize>,
    /// The engine's parts by name, each with its size in bytes.
    pub engine_parts: Vec<(String, usize)>,
    /// Likewise the text, the suffix array, the table of prefixes and the records.
    pub other_parts: Vec<(String, usize)>,
}

impl Index {
    /// Figures about this index, in time that does not grow with it.
    pub fn stats(&self) -> Stats {
        let mut records = Sections::default();
        self.records.store("", &mut records);
        let text = self.symbols.as_ref().map(|text| ("text", text.sections().size_in_bytes()));
        let positions = self.positions.as_ref().map(|all| all.sections().size_in_bytes());
        let other_parts = [
            text,
            positions.map(|bytes| ("suffix-array", bytes)),
            self.prefixes.as_ref().map(|table| ("prefixes", table.sections().size_in_bytes())),
            Some(("records", records.size_in_bytes())),
        ];
        Stats {
            text_len: self.text_len(),
            engine: self.engine.kind,
            position_bits: self.word_bits,
            distinct_symbols: self.symbols.as_ref().map(|text| text.alphabet().len()),
            bwt_runs: self.counts.totals.runs,
            irreducible_sum: self.counts.totals.sum,
            irreducible_bound: IrreducibleTotals::bound(self.text_len()),
            anchors: self.counts.anchors,
            engine_parts: self.engine.parts(),
            other_parts: other_parts
                .into_iter()
                .flatten()
                .map(|(name, bytes)| (name.to_owned(), bytes))
                .collect(),
        }
    }
}
