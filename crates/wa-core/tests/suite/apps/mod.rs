//! The applications against scans of the text.

mod cover;
mod damaged;
mod lengths;
#[cfg(target_os = "linux")]
mod memory;
mod places;
mod strings;
mod substrings;
mod tree;

use std::ops::Range;

use wa_core::{Alphabet, Builder, Collection, Engine, EngineKind, Error, Index, Locus, Strand};

use crate::oracle::{Oracle, SEPARATOR};
use crate::texts::{self, Dice};

/// An index, and what it holds spelled out.
struct Case {
    index: Index,
    /// The text, with `#` for every separator.
    text: Vec<u8>,
    /// Each record's positions on the forward strand, and its document.
    records: Vec<(Range<usize>, usize)>,
    both_strands: bool,
}

/// An engine with only the required methods.
struct Sorting(Vec<u8>, Vec<Vec<Locus>>);

impl Sorting {
    fn new(text: &[u8]) -> Self {
        let (oracle, len) = (Oracle::new(text), text.len());
        let from = |start| (start..=len).map(|end| oracle.locus(start..end)).collect();
        Self(text.to_vec(), (0..=len).map(from).collect())
    }
}

impl Engine for Sorting {
    fn text_len(&self) -> usize {
        self.0.len()
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        let found = self.1.get(range.start).and_then(|loci| loci.get(range.len())).cloned();
        found.ok_or(Error::OutOfRange { range, len: self.0.len() })
    }
}

fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let partner = |base: &u8| b"TGCA#"[b"ACGT#".iter().position(|b| b == base).unwrap()];
    bases.iter().rev().map(partner).collect()
}

impl Case {
    /// `source` is DNA in which `|` ends a record and `/` a document too.
    fn new(source: &[u8], both_strands: bool, wide: bool) -> Self {
        let (mut collection, mut records, mut start) = (Collection::new(), Vec::new(), 0);
        for (document, part) in source.split(|&byte| byte == b'/').enumerate() {
            collection.start_document("");
            for record in part.split(|&byte| byte == b'|') {
                collection.push("", record);
                records.push((start..start + record.len(), document));
                start += record.len() + 1;
            }
        }
        let read = |&byte: &u8| if b"ACGT".contains(&byte) { byte } else { SEPARATOR };
        let mut text: Vec<u8> = source.iter().map(read).collect();
        if both_strands {
            text = [&text[..], b"#", &reverse_complement(&text)].concat();
        }
        let builder = Builder::new().alphabet(Alphabet::Dna).forward_only(!both_strands).wide(wide);
        Self { index: builder.build(collection).unwrap(), text, records, both_strands }
    }

    fn ranges(&self) -> Vec<Range<usize>> {
        texts::all_ranges(self.text.len())
    }

    /// Where the substring at `range` starts in the text, from left to right.
    fn starts(&self, range: Range<usize>) -> Vec<usize> {
        let string = &self.text[range.clone()];
        if string.contains(&SEPARATOR) {
            return vec![range.start];
        }
        (0..=self.text.len()).filter(|&at| self.text[at..].starts_with(string)).collect()
    }

    /// The record, the start within it and the strand of `range`, if it lies in one record.
    fn place(&self, range: Range<usize>) -> Option<(usize, usize, Strand)> {
        let len = self.text.len();
        let (range, strand) = if self.both_strands && range.start > len / 2 {
            (len - range.end..len - range.start, Strand::Reverse)
        } else {
            (range, Strand::Forward)
        };
        let holds = |span: &Range<usize>| span.start <= range.start && range.end <= span.end;
        let record = self.records.iter().position(|(span, _)| holds(span))?;
        Some((record, range.start - self.records[record].0.start, strand))
    }
}

/// Every short text and some seeded collections, on one strand and both, in both widths, and with
/// the compact engine and one from outside.
fn cases() -> impl Iterator<Item = Case> {
    let mut dice = Dice(11);
    let seeded = (0..120).map(move |number| {
        let letters: &[u8] = [&b"AAAATTTCG|/N"[..], b"AAAAAAAAAAT/", b"ACGT"][number % 3];
        (0..6 + dice.below(20)).map(|_| dice.letter(letters)).collect()
    });
    texts::all(b"AT/", 5).chain(seeded).enumerate().flat_map(|(number, source)| {
        [false, true].map(|both_strands| {
            let mut case = Case::new(&source, both_strands, number % 2 == 1);
            if number % 5 == 4 {
                case.index = case.index.with_engine(Sorting::new(&case.text)).unwrap();
            } else if number % 5 < 2 {
                case.index = case.index.rebuild(EngineKind::Compact).unwrap();
            }
            case
        })
    })
}
