//! Strings in the codes of a text.

use std::ops::Range;

use succinct_bits::prefetch;
use suffix_structs::Symbol;

use crate::index::{Index, Symbols, Words};

/// In place of the code of a symbol that is ambiguous, or that the text lacks.
const ABSENT: u64 = 1 << 32;
/// How many strings ahead their starts are prefetched, since they may lie anywhere.
const AHEAD: usize = 8;

/// Strings one after another, read as the records were.
pub(crate) struct Coded {
    /// The codes, then a word of zeros.
    pub(crate) bytes: Vec<u8>,
    pub(crate) code_size: usize,
    pub(super) len: usize,
    /// Where each string starts, and last where they all end.
    pub(crate) starts: Vec<usize>,
    /// The longest ranges of one string in which every symbol has a code. No match leaves its own.
    pub(crate) stretches: Vec<Range<usize>>,
}

impl Coded {
    pub(crate) fn new<T: Symbol>(
        index: &Index,
        text: &Symbols,
        strings: &[impl AsRef<[T]>],
    ) -> Self {
        let len: usize = strings.iter().map(|string| string.as_ref().len()).sum();
        let options = index.options();
        let look_up = |symbol: u32| {
            let letter =
                options.read(symbol).and_then(|it| text.alphabet().binary_search(&it).ok());
            letter.map_or(ABSENT, |letter| letter as u64 + u64::from(text.first_code()))
        };
        let code_size = text.code_size();
        let mut coded = Self {
            bytes: vec![0; len * code_size + 8],
            code_size,
            len,
            starts: Vec::with_capacity(strings.len() + 1),
            stretches: Vec::with_capacity(strings.len()),
        };
        if len < 256 {
            coded.fill(strings, look_up);
        } else {
            let bytes: [u64; 256] = std::array::from_fn(|byte| look_up(byte as u32));
            let byte = |symbol: u32| bytes.get(symbol as usize).copied();
            coded.fill(strings, |symbol| byte(symbol).unwrap_or_else(|| look_up(symbol)));
        }
        coded.starts.push(len);
        coded
    }

    fn fill<T: Symbol>(&mut self, strings: &[impl AsRef<[T]>], code: impl Fn(u32) -> u64) {
        let mut end = 0;
        for (number, string) in strings.iter().enumerate() {
            if let Some(later) = strings.get(number + AHEAD) {
                later
                    .as_ref()
                    .chunks(64 / size_of::<T>())
                    .take(4)
                    .for_each(|it| prefetch(it.as_ptr()));
                later.as_ref().last().into_iter().for_each(|last| prefetch(last));
            }
            let (string, mut start) = (string.as_ref(), end);
            let bytes = &mut self.bytes[start * self.code_size..];
            let all = match self.code_size {
                1 => write::<1, T>(string, &code, bytes),
                2 => write::<2, T>(string, &code, bytes),
                _ => write::<4, T>(string, &code, bytes),
            };
            self.starts.push(start);
            end += string.len();
            if all >= ABSENT {
                let codes = string.iter().map(|&symbol| code(symbol.into()));
                for (absent, _) in (start..).zip(codes).filter(|&(_, code)| code == ABSENT) {
                    self.stretches.extend((start < absent).then_some(start..absent));
                    start = absent + 1;
                }
            }
            self.stretches.extend((start < end).then_some(start..end));
        }
    }
}

/// Writes the codes of `string`, and returns the union of their bits.
#[inline(never)]
fn write<const SIZE: usize, T: Symbol>(
    string: &[T],
    code: &impl Fn(u32) -> u64,
    bytes: &mut [u8],
) -> u64 {
    let mut all = 0;
    for (slot, &symbol) in bytes.as_chunks_mut::<SIZE>().0.iter_mut().zip(string) {
        let code = code(symbol.into());
        slot.copy_from_slice(&code.to_le_bytes()[..SIZE]);
        all |= code;
    }
    all
}

/// Numbers of one size, then a word of zeros. Unless `SIZE` is zero, it is that size, for the inner loops.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<B, const SIZE: usize> {
    pub(crate) bytes: B,
    pub(crate) size: usize,
}

/// The codes of all the strings.
pub(super) type Codes<'a, const SIZE: usize> = Lanes<&'a [u8], SIZE>;

/// Evaluates an expression with the [`Codes`] of some [`Coded`] strings.
macro_rules! with_codes {
    ($coded:expr, $codes:ident => $work:expr) => {
        match $coded.code_size {
            1 => {
                let $codes = Codes::<1> { bytes: &$coded.bytes, size: 1 };
                $work
            }
            2 => {
                let $codes = Codes::<2> { bytes: &$coded.bytes, size: 2 };
                $work
            }
            _ => {
                let $codes = Codes::<4> { bytes: &$coded.bytes, size: 4 };
                $work
            }
        }
    };
}
pub(super) use with_codes;

impl<const SIZE: usize> Codes<'_, SIZE> {
    /// The codes at `range`.
    #[inline(always)]
    pub(super) fn at(self, range: Range<usize>) -> impl ExactSizeIterator<Item = u32> {
        self.bytes.as_chunks::<SIZE>().0[range]
            .iter()
            .map(|bytes| bytes.iter().rev().fold(0, |code, &byte| code << 8 | u32::from(byte)))
    }
}

impl<B: AsRef<[u8]>, const SIZE: usize> Words for Lanes<B, SIZE> {
    #[inline(always)]
    fn len(&self) -> usize {
        (self.bytes.as_ref().len() - 8) / self.code_size()
    }

    #[inline(always)]
    fn code_size(&self) -> usize {
        if const { SIZE > 0 } { SIZE } else { self.size }
    }

    #[inline(always)]
    fn after(&self, position: usize) -> u64 {
        let bytes = self.bytes.as_ref().get(position * self.code_size()..);
        bytes.and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u64::from_le_bytes(bytes))
    }
}
