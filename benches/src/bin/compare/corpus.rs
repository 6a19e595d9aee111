//! The texts that `cargo xtask corpus` makes.

use crate::job::Part;
use crate::results::Source;

/// Where a text comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Real,
    Simulated,
    Degenerate,
}

/// Each text's file. Parts that need one text only take the first.
pub(crate) const FILES: [(&str, Kind); 13] = [
    ("dna", Kind::Real),
    ("english", Kind::Real),
    ("code", Kind::Real),
    ("tokens.u16", Kind::Real),
    ("chrx.fa", Kind::Real),
    ("fungi.fa", Kind::Real),
    ("rrna.fa", Kind::Real),
    ("pangenome", Kind::Simulated),
    ("pangenome-1000.fa", Kind::Simulated),
    ("mammal.fa", Kind::Simulated),
    ("fibonacci", Kind::Degenerate),
    ("run", Kind::Degenerate),
    ("staircase", Kind::Degenerate),
];

/// A simulated genome of the human one's size.
pub(crate) const GENOME: &str = "mammal-3.1e9.fa";

/// Where the text of a figure comes from. The user's own files count as real.
pub(crate) fn kind(Source { part, text, .. }: &Source) -> Kind {
    if matches!(part, Part::Shapes | Part::Scale | Part::Huge) {
        return Kind::Simulated;
    }
    let mut files = FILES.into_iter().chain([(GENOME, Kind::Simulated)]);
    files.find(|(file, _)| file.trim_end_matches(".fa") == text).map_or(Kind::Real, |it| it.1)
}
