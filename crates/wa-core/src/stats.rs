//! Figures about an index.

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Sections, Stored};

use crate::width::by_width;
use crate::{EngineKind, Index};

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
    /// engine was built.
    pub anchors: Option<usize>,
    /// The engine's parts by name, each with its size in bytes.
    pub engine_parts: Vec<(String, usize)>,
    /// Likewise the text, the suffix array and the records.
    pub other_parts: Vec<(String, usize)>,
}

/// What construction finds out about the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counts {
    pub(crate) totals: IrreducibleTotals,
    pub(crate) anchors: Option<usize>,
}

impl Index {
    /// Figures about this index, in time that does not grow with it.
    pub fn stats(&self) -> Stats {
        let mut records = Sections::default();
        self.records.store("", &mut records);
        let text = self.text.as_ref().map(|text| ("text", sections_of(text).size_in_bytes()));
        let positions =
            by_width!(&self.positions, positions => positions.as_deref().map(size_of_val));
        let other_parts = [
            text,
            positions.map(|bytes| ("suffix-array", bytes)),
            Some(("records", records.size_in_bytes())),
        ];
        Stats {
            text_len: self.text_len(),
            engine: self.kind,
            position_bits: self.positions.bits(),
            distinct_symbols: self.text.as_ref().map(|text| text.alphabet().len()),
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

pub(crate) fn sections_of(structure: &impl Stored) -> Sections {
    let mut sections = Sections::default();
    structure.store("", &mut sections);
    sections
}

/// The sizes of a structure's sections, added up by the first word of their names.
pub(crate) fn parts_of(structure: &impl Stored) -> Vec<(String, usize)> {
    let mut parts: Vec<(String, usize)> = Vec::new();
    for (name, bytes) in sections_of(structure).iter() {
        let part = name.split('.').nth(1).unwrap_or_default();
        match parts.last_mut() {
            Some((last, size)) if last == part => *size += bytes.len(),
            _ => parts.push((part.to_owned(), bytes.len())),
        }
    }
    parts
}
