//! Patterns in the codes of a text.

use std::ops::Range;

use suffix_structs::Symbol;

use super::plan::Shape;
use crate::apps::{Coded, Lanes};
use crate::error::Error;
use crate::index::{Index, Words};
use crate::records::{Alphabet, Options};

/// The symbols that `symbol` stands for in a pattern. There are none unless it is a degenerate letter.
pub(in crate::search) fn class(options: Options, symbol: u32) -> impl Iterator<Item = u32> {
    let letter = u8::try_from(symbol).unwrap_or(0);
    let members: &[u8] = match (options.alphabet, letter.to_ascii_uppercase()) {
        (Alphabet::Dna, b'R') => b"AG",
        (Alphabet::Dna, b'Y') => b"CT",
        (Alphabet::Dna, b'S') => b"CG",
        (Alphabet::Dna, b'W') => b"AT",
        (Alphabet::Dna, b'K') => b"GT",
        (Alphabet::Dna, b'M') => b"AC",
        (Alphabet::Dna, b'B') => b"CGT",
        (Alphabet::Dna, b'D') => b"AGT",
        (Alphabet::Dna, b'H') => b"ACT",
        (Alphabet::Dna, b'V') => b"ACG",
        (Alphabet::Dna, b'N' | b'I') => b"ACGT",
        (Alphabet::Protein, b'B') => b"BDN",
        (Alphabet::Protein, b'J') => b"IJL",
        (Alphabet::Protein, b'Z') => b"EQZ",
        (Alphabet::Protein, b'X') => b"ABCDEFGHIJKLMNOPQRSTUVWYZ",
        _ => b"",
    };
    let is_lower = options.keep_case && letter.is_ascii_lowercase();
    members.iter().map(move |it| if is_lower { it.to_ascii_lowercase() } else { *it }.into())
}

/// Patterns one after another. A symbol is *plain* if exactly one code matches it.
pub(in crate::search) struct Patterns {
    /// For a plain symbol its code, and for any other the number of its class.
    pub(super) codes: Lanes<Vec<u8>, 0>,
    /// All ones for a plain symbol, and zero for any other.
    pub(super) plain: Lanes<Vec<u8>, 0>,
    /// A bit for each code that matches a degenerate letter, by the letter's byte. Class 0 is empty.
    classes: [u64; 128],
    starts: Vec<usize>,
    is_degenerate: bool,
}

/// The codes that match one symbol.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    /// The only one, or else more than any code.
    pub(super) code: u32,
    class: u64,
}

impl Wanted {
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.code != u32::MAX
    }

    #[inline(always)]
    pub(super) fn has(self, code: u32) -> bool {
        (code == self.code) | (self.class.unbounded_shr(code) & 1 == 1)
    }
}

impl Patterns {
    pub(in crate::search) fn new<T: Symbol>(
        index: &Index,
        strings: &[impl AsRef<[T]>],
        is_degenerate: bool,
    ) -> Result<Self, Error> {
        let text = index.text_symbols()?;
        let Coded { bytes: mut codes, code_size: size, starts, stretches, .. } =
            Coded::new(index, text, strings);
        let (mut plain, mut classes) = (vec![0; codes.len()], [0; 128]);
        stretches.into_iter().for_each(|it| plain[it.start * size..it.end * size].fill(u8::MAX));
        if is_degenerate {
            // Only letters are degenerate, so a code is a byte and below 64.
            let bit = |symbol| {
                text.alphabet()
                    .binary_search(&symbol)
                    .map_or(0, |letter| 1u64.unbounded_shl(letter as u32 + text.first_code()))
            };
            classes = std::array::from_fn(|it| class(index.options(), it as u32).map(bit).sum());
            let symbols = strings.iter().flat_map(AsRef::as_ref).map(|&it| it.into());
            for (at, symbol) in symbols.enumerate() {
                if classes.get(symbol as usize).is_some_and(|&class| class != 0) {
                    (codes[at], plain[at]) = (symbol as u8, 0);
                }
            }
        }
        let [codes, plain] = [codes, plain].map(|bytes| Lanes { bytes, size });
        Ok(Self { codes, plain, classes, starts, is_degenerate })
    }

    /// Where each pattern is.
    pub(super) fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.array_windows().map(|&[start, end]| start..end)
    }

    #[inline(always)]
    pub(super) fn wanted(&self, at: usize) -> Wanted {
        let code = self.codes.code(at);
        if self.plain.code(at) != 0 {
            return Wanted { code, class: 0 };
        }
        Wanted { code: u32::MAX, class: self.classes[code as usize % 128] }
    }

    pub(super) fn shape(&self, range: Range<usize>) -> Shape {
        let members = |at: usize| (at - range.start, self.wanted(at).class.count_ones());
        let symbols = range.clone().take_while(|_| self.is_degenerate);
        Shape { len: range.len(), classes: symbols.map(members).filter(|it| it.1 > 1).collect() }
    }
}
