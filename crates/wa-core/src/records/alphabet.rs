//! How a collection's bytes are read as symbols.

use std::fmt;
use std::ops::AddAssign;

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
    /// Amino acids. X, and anything but a letter, is ambiguous and acts as a separator. B, Z and J
    /// match only themselves.
    Protein,
    /// Every 16-bit or 32-bit token stands for itself.
    Tokens,
}

impl Alphabet {
    /// Whether `byte` matches nothing, and acts as a separator.
    pub fn is_ambiguous(self, byte: u8) -> bool {
        self.read(byte, false).is_none()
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

/// A tally of letters, from which the alphabet of sequences is guessed as they stream by.
///
/// Case does not matter. X, which masks in either alphabet, and the gap and stop signs `-`, `.`
/// and `*` are passed over.
///
/// ```
/// let mut letters = wa_core::Letters::default();
/// letters.add(b"GATTACAxxxxxxxxTGTAATC");
/// assert_eq!((letters.alphabet(), letters.are_clear()), (wa_core::Alphabet::Dna, true));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Letters([usize; 4]);

#[derive(Clone, Copy)]
enum Class {
    /// A, C, G, T, U and N.
    Base,
    /// The other IUPAC letters for nucleotides.
    Code,
    /// The letters that only protein has.
    Amino,
    Other,
}

impl Class {
    const fn of(byte: u8) -> Option<Self> {
        Some(match byte.to_ascii_uppercase() {
            b'X' | b'-' | b'.' | b'*' => return None,
            b'A' | b'C' | b'G' | b'T' | b'U' | b'N' => Self::Base,
            b'R' | b'Y' | b'S' | b'W' | b'K' | b'M' | b'B' | b'D' | b'H' | b'V' => Self::Code,
            b'A'..=b'Z' => Self::Amino,
            _ => Self::Other,
        })
    }
}

impl Letters {
    /// Counts `letters` too.
    pub fn add(&mut self, letters: &[u8]) {
        /// For each byte, a one in the 16 bits of its class, so that one sum counts all classes.
        static ONES: [u64; 256] = {
            let (mut ones, mut byte) = ([0; 256], 0);
            while byte < 256 {
                if let Some(class) = Class::of(byte as u8) {
                    ones[byte] = 1 << (16 * class as u32);
                }
                byte += 1;
            }
            ones
        };
        for part in letters.chunks(u16::MAX.into()) {
            let sums: u64 = part.iter().map(|&byte| ONES[usize::from(byte)]).sum();
            *self += Self(std::array::from_fn(|class| usize::from((sums >> (16 * class)) as u16)));
        }
    }

    /// How many have been counted.
    pub fn count(&self) -> usize {
        self.0.iter().sum()
    }

    /// DNA if A, C, G, T, U and N make up nine in ten. DNA too if all are IUPAC letters for
    /// nucleotides, and a quarter are bases or there are 20 or more: a third of a protein's letters
    /// are none. Otherwise protein, or bytes if over a tenth are not letters.
    pub fn alphabet(&self) -> Alphabet {
        let ([bases, codes, _, others], all) = (self.0, self.count());
        if 10 * bases >= 9 * all || bases + codes == all && (4 * bases >= all || all >= 20) {
            Alphabet::Dna
        } else if 10 * others <= all {
            Alphabet::Protein
        } else {
            Alphabet::Bytes
        }
    }

    /// Whether [`alphabet`](Self::alphabet) leaves no doubt: DNA is nine tenths bases with at most
    /// one letter in a hundred that it cannot have, and a tenth of protein is letters that only it has.
    pub fn are_clear(&self) -> bool {
        let ([bases, _, aminos, others], all) = (self.0, self.count());
        match self.alphabet() {
            Alphabet::Dna => 10 * bases >= 9 * all && 100 * (aminos + others) <= all,
            Alphabet::Protein => 10 * aminos >= all,
            _ => true,
        }
    }
}

impl AddAssign for Letters {
    fn add_assign(&mut self, other: Self) {
        self.0 = std::array::from_fn(|class| self.0[class] + other.0[class]);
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
