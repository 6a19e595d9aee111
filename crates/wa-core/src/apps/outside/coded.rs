//! Strings in the codes of a text.

use std::ops::Range;

use suffix_structs::Symbol;

use crate::index::{Index, Symbols, Words};
use crate::records::{Alphabet, Options};

/// In place of the code of a symbol that is ambiguous, or that the text lacks.
const ABSENT: u64 = 1 << 32;

/// Strings one after another, read as the records were.
pub(super) struct Coded {
    /// The codes, then a word of zeros.
    bytes: Vec<u8>,
    code_size: usize,
    /// Where each string starts, and last where they all end.
    pub(super) starts: Vec<usize>,
    /// The longest ranges of one string in which every symbol has a code. No match leaves its own.
    pub(super) stretches: Vec<Range<usize>>,
}

impl Coded {
    pub(super) fn new<T: Symbol>(
        index: &Index,
        text: &Symbols,
        strings: &[impl AsRef<[T]>],
    ) -> Self {
        let len: usize = strings.iter().map(|string| string.as_ref().len()).sum();
        let look_up = |symbol: u32| {
            let letter = index.read(symbol).and_then(|it| text.alphabet().binary_search(&it).ok());
            letter.map_or(ABSENT, |letter| letter as u64 + u64::from(text.first_code()))
        };
        let code_size = text.code_size();
        let mut coded = Self {
            bytes: Vec::with_capacity(len * code_size + 8),
            code_size,
            starts: Vec::with_capacity(strings.len() + 1),
            stretches: Vec::with_capacity(strings.len()),
        };
        if len < 256 {
            coded.extend(strings, look_up);
        } else {
            let bytes: [u64; 256] = std::array::from_fn(|byte| look_up(byte as u32));
            let byte = |symbol: u32| bytes.get(symbol as usize).copied();
            coded.extend(strings, |symbol| byte(symbol).unwrap_or_else(|| look_up(symbol)));
        }
        coded.starts.push(len);
        coded.bytes.extend([0; 8]);
        coded
    }

    fn extend<T: Symbol>(&mut self, strings: &[impl AsRef<[T]>], code: impl Fn(u32) -> u64) {
        let mut end = 0;
        for string in strings {
            let (string, mut start, mut all) = (string.as_ref(), end, 0);
            let codes = string.iter().map(|&symbol| code(symbol.into()));
            let seen = codes.clone().inspect(|code| all |= code);
            match self.code_size {
                1 => self.bytes.extend(seen.map(|code| code as u8)),
                2 => self.bytes.extend(seen.flat_map(|code| (code as u16).to_le_bytes())),
                _ => self.bytes.extend(seen.flat_map(|code| (code as u32).to_le_bytes())),
            }
            self.starts.push(start);
            end += string.len();
            if all >= ABSENT {
                for (absent, _) in (start..).zip(codes).filter(|&(_, code)| code == ABSENT) {
                    self.stretches.extend((start < absent).then_some(start..absent));
                    start = absent + 1;
                }
            }
            self.stretches.extend((start < end).then_some(start..end));
        }
    }
}

impl Index {
    /// What `symbol` would be indexed as; `None` if it would be a separator.
    pub(in crate::apps) fn read(&self, symbol: impl Symbol) -> Option<u32> {
        let Options { alphabet, keep_case, .. } = self.options();
        match alphabet {
            Alphabet::Bytes | Alphabet::Tokens => Some(symbol.into()),
            letters => letters.read(symbol.into().try_into().ok()?, keep_case).map(u32::from),
        }
    }
}

impl Words for Coded {
    #[inline(always)]
    fn len(&self) -> usize {
        (self.bytes.len() - 8) >> self.code_size.trailing_zeros()
    }

    #[inline(always)]
    fn code_size(&self) -> usize {
        self.code_size
    }

    #[inline(always)]
    fn after(&self, position: usize) -> u64 {
        let start = position * self.code_size;
        let bytes = self.bytes.get(start..start + 8).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes))
    }
}
