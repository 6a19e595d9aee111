//! Texts of any alphabet, with separators.

mod numbering;
mod packed;

use bytemuck::Pod;
use succinct_bits::{Array, Buffer, SectionError, Sections, Stored, steps};

use self::numbering::Numbering;
pub use self::packed::PackedText;
use crate::tasks;

/// A type that a text's symbols come in: `u8`, `u16` or `u32`. No value is reserved.
pub trait Symbol: Copy + Into<u32> + Send + Sync + sealed::Sealed {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
    impl Sealed for u32 {}
}

impl<T: Copy + Into<u32> + Send + Sync + sealed::Sealed> Symbol for T {}

/// A string of symbols and separators, followed by a virtual terminator.
///
/// A separator acts as a symbol that occurs once: no match runs across it. The terminator sorts
/// first, then the separators, by what follows them, then the symbols by value.
///
/// Symbols are renumbered densely, so a text takes one byte a symbol if it has at most 256
/// different ones (a separator counts as one), and otherwise two or four.
///
/// ```
/// use suffix_structs::Text;
///
/// let text = Text::from_records(&["to", "top"].map(str::as_bytes));
/// assert_eq!(text.len(), 6);
/// assert_eq!((text.symbol(1), text.symbol(2)), (Some(u32::from(b'o')), None));
/// assert_eq!(text.common_prefix(0, 3), 2);
/// ```
#[derive(Clone, Debug)]
pub struct Text {
    /// One code for each position, then [`PADDING`].
    codes: Array<u8>,
    /// The symbols that occur, in increasing order.
    alphabet: Array<u32>,
    /// Whether code 0 is the separator, so that the symbols' codes start at 1.
    separated: bool,
    /// A code takes `1 << shift` bytes.
    shift: u32,
    len: usize,
    /// Whether it came from sections, whose memory may be a file's, and so may change.
    is_loaded: bool,
}

/// Zero bytes that let a whole word be read from any position.
const PADDING: usize = 8;

/// The codes of a text, in their own type.
pub(crate) enum Codes<'a> {
    U8(&'a [u8]),
    U16(&'a [u16]),
    U32(&'a [u32]),
}

impl Text {
    /// Copies `symbols`.
    pub fn new<T: Symbol>(symbols: &[T]) -> Self {
        Self::from_fn(symbols.len(), |position| Some(symbols[position]))
    }

    /// Makes a text of `len` positions; `symbol` gives the symbol at each, or `None` for a separator.
    ///
    /// It is called twice for each position, from several threads, and must answer the same.
    pub fn from_fn<T: Symbol>(len: usize, symbol: impl Fn(usize) -> Option<T> + Sync) -> Self {
        let numbering = Numbering::new(len, &symbol);
        let separated = numbering.has_separator;
        let shift = Self::shift_for(numbering.alphabet.len(), separated);
        let mut codes = Buffer::zeroed((len << shift) + PADDING);
        let bytes = &mut codes[..len << shift];
        let code = |position| {
            numbering.index(symbol(position)).map_or(0, |index| index + usize::from(separated))
        };
        match shift {
            0 => fill(bytes, |position| code(position) as u8),
            1 => fill(bytes, |position| code(position) as u16),
            _ => fill(bytes, |position| code(position) as u32),
        }
        let alphabet = numbering.alphabet;
        Self { codes: codes.into(), alphabet, separated, shift, len, is_loaded: false }
    }

    /// Joins `records` with a separator between each two.
    pub fn from_records<T: Symbol>(records: &[&[T]]) -> Self {
        let with_separator = records.iter().flat_map(|r| r.iter().copied().map(Some).chain([None]));
        let joined: Vec<Option<T>> = with_separator.collect();
        Self::from_fn(joined.len().saturating_sub(1), |position| joined[position])
    }

    /// The number of symbols and separators. The terminator does not count.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the text is only its terminator.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The symbols that occur, in increasing order.
    pub fn alphabet(&self) -> &[u32] {
        &self.alphabet
    }

    /// The symbol at `position`; `None` at a separator, at the terminator and past it.
    #[inline]
    pub fn symbol(&self, position: usize) -> Option<u32> {
        self.alphabet.at(self.code(position)?.checked_sub(self.separated.into())? as usize)
    }

    /// How many symbols the suffixes at two different positions share, in time by that number.
    #[inline]
    pub fn common_prefix(&self, first: usize, second: usize) -> usize {
        let limit = self.len.saturating_sub(first.max(second));
        let lane_bits = 8 << self.shift;
        let ones: u64 =
            [0x0101_0101_0101_0101, 0x0001_0001_0001_0001, 0x1_0000_0001][self.shift as usize];
        let signs = if self.separated { ones << (lane_bits - 1) } else { 0 };
        let mut shared = 0;
        while shared < limit {
            let (a, b) = (self.word(first + shared), self.word(second + shared));
            // The second term flags the first lane that holds a separator.
            let stops = (a ^ b) | (a.wrapping_sub(ones) & !a & signs);
            shared += (stops.trailing_zeros() >> (3 + self.shift)) as usize;
            if stops != 0 {
                break;
            }
        }
        shared.min(limit)
    }

    /// Starts loading the symbol at `position`.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.codes.prefetch(position << self.shift);
    }

    /// A number that sorts as the symbol or separator at `position` does; `None` past the end.
    #[inline]
    pub(crate) fn code(&self, position: usize) -> Option<u32> {
        steps::add(1);
        match self.codes() {
            Codes::U8(codes) => codes.get(position).copied().map(u32::from),
            Codes::U16(codes) => codes.get(position).copied().map(u32::from),
            Codes::U32(codes) => codes.get(position).copied(),
        }
    }

    #[inline]
    pub(crate) fn codes(&self) -> Codes<'_> {
        let bytes = &(*self.codes)[..self.len << self.shift];
        match self.shift {
            0 => Codes::U8(bytes),
            1 => Codes::U16(bytemuck::cast_slice(bytes)),
            _ => Codes::U32(bytemuck::cast_slice(bytes)),
        }
    }

    /// The bytes in a code: 1, 2 or 4.
    #[inline(always)]
    pub fn code_size(&self) -> usize {
        1 << self.shift
    }

    /// The code of the alphabet's first symbol. The others follow in order, and a separator's is lower.
    #[inline(always)]
    pub fn first_code(&self) -> u32 {
        self.separated.into()
    }

    /// As many codes from `position` on as fit, the first in the lowest bits. Past the end they are zeros.
    #[inline(always)]
    pub fn word(&self, position: usize) -> u64 {
        self.codes.window(position << self.shift).map_or(0, |&bytes| u64::from_le_bytes(bytes))
    }

    /// The same text, in memory that nothing can change.
    pub(crate) fn into_own(self) -> Self {
        if !self.is_loaded {
            return self;
        }
        let (codes, alphabet) = (self.codes[..].into(), self.alphabet[..].into());
        Self { codes, alphabet, is_loaded: false, ..self }
    }

    /// Whether the alphabet increases and covers every code, as it does unless the text was damaged.
    pub(crate) fn is_consistent(&self) -> bool {
        steps::add(self.len);
        let largest = match self.codes() {
            Codes::U8(codes) => codes.iter().copied().max().map(u32::from),
            Codes::U16(codes) => codes.iter().copied().max().map(u32::from),
            Codes::U32(codes) => codes.iter().copied().max(),
        };
        let codes = self.alphabet.len() + usize::from(self.separated);
        largest.is_none_or(|code| (code as usize) < codes)
            && self.alphabet.is_sorted_by(|a, b| a < b)
    }

    fn shift_for(symbols: usize, separated: bool) -> u32 {
        match symbols + usize::from(separated) {
            ..=0x100 => 0,
            0x101..=0x1_0000 => 1,
            _ => 2,
        }
    }
}

fn fill<C: Pod + Send>(bytes: &mut [u8], code: impl Fn(usize) -> C + Sync) {
    const CHUNK: usize = 1 << 16;
    tasks::map(bytemuck::cast_slice_mut(bytes).chunks_mut(CHUNK).enumerate(), |(chunk, codes)| {
        codes.iter_mut().zip(chunk * CHUNK..).for_each(|(slot, position)| *slot = code(position));
    });
}

impl Stored for Text {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "codes", &self.codes);
        sections.put(name, "alphabet", &self.alphabet);
        sections.put(name, "separated", &usize::from(self.separated));
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let codes: Array<u8> = sections.get(name, "codes")?;
        let alphabet: Array<u32> = sections.get(name, "alphabet")?;
        let separated = sections.get::<usize>(name, "separated")? != 0;
        let shift = Self::shift_for(alphabet.len(), separated);
        let bytes =
            codes.len().checked_sub(PADDING).filter(|_| codes.as_ptr().cast::<u32>().is_aligned());
        let len = bytes.ok_or_else(|| SectionError::new(format!("{name}.codes")))? >> shift;
        Ok(Self { codes, alphabet, separated, shift, len, is_loaded: true })
    }
}
