//! How a collection's bytes are read as symbols.

use std::fmt;

use super::collection::Collection;

/// What the symbols of a text mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alphabet {
    /// Every byte stands for itself.
    #[default]
    Bytes,
    /// DNA or RNA, on both strands. U is read as T. Anything but A, C, G, T and U is ambiguous, and
    /// acts as a separator.
    Dna,
    /// Amino acids. X, and anything but a letter, is ambiguous and acts as a separator.
    Protein,
    /// Every 16-bit or 32-bit token stands for itself.
    Tokens,
}

impl Alphabet {
    /// Recognises sequences by their letters, in either case.
    ///
    /// They are DNA if A, C, G, T, U and N make up nine letters in ten, or over half with only
    /// IUPAC nucleotide codes among the rest. Other letters are protein. The gap and stop signs
    /// `-`, `.` and `*` are passed over; if over a tenth is neither those nor letters, they are bytes.
    pub fn detect(collection: &Collection) -> Self {
        let Some(counts) = collection.byte_counts() else { return Self::Tokens };
        let count = |wanted: &dyn Fn(u8) -> bool| -> usize {
            (0..=u8::MAX)
                .filter(|byte| wanted(byte.to_ascii_uppercase()))
                .map(|byte| counts[usize::from(byte)])
                .sum()
        };
        let all = count(&|byte| !b"-.*".contains(&byte));
        let bases = count(&|byte| b"ACGTUN".contains(&byte));
        let codes = count(&|byte| b"RYSWKMBDHV".contains(&byte));
        if 10 * bases >= 9 * all || (bases + codes == all && bases > codes) {
            Self::Dna
        } else if 10 * count(&|byte| byte.is_ascii_uppercase()) >= 9 * all {
            Self::Protein
        } else {
            Self::Bytes
        }
    }

    /// The symbol that `byte` is indexed as, or `None` if it acts as a separator.
    pub(crate) fn read(self, byte: u8, keep_case: bool) -> Option<u8> {
        let upper = match (self, byte.to_ascii_uppercase()) {
            (Self::Bytes | Self::Tokens, _) => return Some(byte),
            (Self::Dna, b'U') => b'T',
            (Self::Dna, base @ (b'A' | b'C' | b'G' | b'T')) => base,
            (Self::Protein, letter @ (b'A'..=b'W' | b'Y' | b'Z')) => letter,
            _ => return None,
        };
        Some(if keep_case { upper | (byte & CASE) } else { upper })
    }
}

const CASE: u8 = b'a' ^ b'A';

/// The partner of a base that [`Alphabet::read`] gave, in the same case.
pub(crate) fn complement(base: u8) -> u8 {
    let partner = match base & !CASE {
        b'A' => b'T',
        b'C' => b'G',
        b'G' => b'C',
        _ => b'A',
    };
    partner | (base & CASE)
}

impl fmt::Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bytes => "bytes",
            Self::Dna => "dna",
            Self::Protein => "protein",
            Self::Tokens => "tokens",
        })
    }
}
