//! Patterns, matches and duplicates against scans of the records.

mod duplicates;
mod matches;
mod search;

use wa_core::{Alphabet, Builder, Collection, EngineKind, Index};

use crate::texts::Dice;

/// Some records, and how they are indexed.
struct Case {
    records: Vec<Vec<u32>>,
    alphabet: Alphabet,
    keep_case: bool,
    both_strands: bool,
}

fn widened(bytes: &[u8]) -> Vec<u32> {
    bytes.iter().map(|&byte| byte.into()).collect()
}

fn reverse_complement(bases: &[u32]) -> Vec<u32> {
    let partner = |&base: &u32| {
        let known = b"ACGTacgt".iter().position(|&known| u32::from(known) == base);
        known.map_or(base, |at| b"TGCAtgca"[at].into())
    };
    bases.iter().rev().map(partner).collect()
}

/// `len` symbols: single `letters`, runs, and copies of parts of `source` or of what is there already.
fn patchwork(len: usize, letters: &[u32], source: &[u32], dice: &mut Dice) -> Vec<u32> {
    let mut made = Vec::new();
    while made.len() < len {
        let (letter, scale) = (letters[dice.below(letters.len())], 2 << dice.below(10));
        let from = if source.is_empty() { made.clone() } else { source.to_vec() };
        let part = &from[dice.below(from.len() + 1)..];
        let part = &part[..dice.below(scale).min(part.len()).min(len / 3)];
        match dice.below(12) {
            0..=2 => made.extend(part),
            3 => made.extend(reverse_complement(part)),
            4 => made.extend(vec![letter; part.len()]),
            _ => made.extend((0..=part.len() / 4).map(|_| letters[dice.below(letters.len())])),
        }
    }
    made.truncate(len);
    made
}

impl Case {
    fn bytes(records: &[&[u8]]) -> Self {
        let records = records.iter().map(|record| widened(record)).collect();
        Self { records, alphabet: Alphabet::Bytes, keep_case: false, both_strands: false }
    }

    /// One of each kind in turn, of about `len` symbols, and the symbols that it is made of.
    fn seeded(number: usize, len: usize, dice: &mut Dice) -> (Self, Vec<u32>) {
        let (alphabet, letters) = match number % 9 {
            0 => (Alphabet::Dna, widened(b"ACGT")),
            1 | 2 => (Alphabet::Dna, widened(b"AAACCCGGGTTTacgtN")),
            3 => (Alphabet::Dna, widened(b"AAAAAAAAATt")),
            4 => (Alphabet::Bytes, widened(b"xy")),
            5 => (Alphabet::Bytes, (0..128).collect()),
            6 => (Alphabet::Protein, widened(b"ACDEFGHIKLMNPQRSTVWYXa")),
            7 => (Alphabet::Tokens, (0..256).collect()),
            _ => (Alphabet::Tokens, (0..700).map(|token| token * 6_000_000).collect()),
        };
        let all = patchwork(len, &letters, &[], dice);
        let cuts = [dice.below(len + 1), dice.below(len + 1)];
        let (first, second) = (cuts[0].min(cuts[1]), cuts[0].max(cuts[1]));
        let records = match dice.below(3) {
            0 => vec![all],
            _ => vec![all[..first].into(), all[first..second].into(), all[second..].into()],
        };
        let both_strands = alphabet == Alphabet::Dna && dice.below(4) > 0;
        (Self { records, alphabet, keep_case: matches!(number % 9, 2 | 3), both_strands }, letters)
    }

    fn push(&self, collection: &mut Collection, record: &[u32]) {
        match self.alphabet {
            Alphabet::Tokens => collection.push_tokens("", record),
            _ => collection.push("", &Vec::from_iter(record.iter().map(|&byte| byte as u8))),
        }
    }

    fn builder(&self) -> Builder {
        let builder = Builder::new().alphabet(self.alphabet).keep_case(self.keep_case);
        builder.forward_only(!self.both_strands)
    }

    fn index(&self, engine: EngineKind, wide: bool) -> Index {
        let mut collection = Collection::new();
        self.records.iter().for_each(|record| self.push(&mut collection, record));
        self.builder().engine(engine).wide(wide).build(collection).unwrap()
    }

    fn indexes(&self, wide: bool) -> [Index; 2] {
        [EngineKind::Anchored, EngineKind::Compact].map(|engine| self.index(engine, wide))
    }

    /// What `symbols` are indexed as.
    fn read(&self, symbols: &[u32]) -> Vec<Option<u32>> {
        let read = |&symbol: &u32| {
            let upper = (symbol as u8).to_ascii_uppercase();
            let is_known = match self.alphabet {
                Alphabet::Dna => b"ACGT".contains(&upper),
                Alphabet::Protein => upper != b'X',
                _ => return Some(symbol),
            };
            is_known.then_some(if self.keep_case { symbol } else { upper.into() })
        };
        symbols.iter().map(read).collect()
    }

    fn text(&self) -> Vec<Option<u32>> {
        let mut strands = self.records.clone();
        if self.both_strands {
            strands.extend(self.records.iter().rev().map(|record| reverse_complement(record)));
        }
        Vec::from_iter(strands.iter().map(|record| self.read(record))).join(&None)
    }
}
