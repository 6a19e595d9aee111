//! A text in as few bits a symbol as its alphabet needs.

use succinct_bits::{Array, Buffer, SectionError, Sections, Stored, steps};

use super::Symbol;
use super::numbering::Numbering;
use crate::tasks;

/// Zero bytes that let a whole word be read from any position.
const PADDING: usize = 8;
/// The bits that one load is sure to bring, wherever it starts.
const LOADED: usize = 57;
/// Positions that one thread packs at a time. They fill whole bytes.
const CHUNK: usize = 1 << 16;

/// A [`Text`](crate::Text) in ⌈log₂(σ + 1)⌉ bits for each position, so 3 for DNA.
///
/// Code 0 is the separator, and the symbols follow in order. Codes are packed from the highest bit
/// of each byte down, so that one load gives a number that sorts as the next symbols do.
///
/// ```
/// use suffix_structs::PackedText;
///
/// let text = PackedText::from_fn(7, |at| Some(b"GATTACA"[at]));
/// assert_eq!((text.symbol(2), text.symbol(7)), (Some(u32::from(b'T')), None));
/// assert_eq!(text.common_prefix(1, 4), 1);
/// ```
#[derive(Clone, Debug)]
pub struct PackedText {
    /// The codes, then [`PADDING`].
    codes: Array<u8>,
    alphabet: Array<u32>,
    len: usize,
    bits: usize,
    /// How many codes one load brings, and the highest bit of each.
    per_load: usize,
    signs: u64,
}

impl PackedText {
    /// Like [`Text::from_fn`](crate::Text::from_fn).
    pub fn from_fn<T: Symbol>(len: usize, symbol: impl Fn(usize) -> Option<T> + Sync) -> Self {
        let numbering = Numbering::new(len, &symbol);
        let bits = bits_for(numbering.alphabet.len());
        let mut codes = Buffer::zeroed((len * bits).div_ceil(8) + PADDING);
        tasks::map(codes.chunks_mut(CHUNK / 8 * bits).enumerate(), |(chunk, bytes)| {
            let (mut word, mut filled, mut written) = (0u64, 0, 0);
            for position in chunk * CHUNK..len.min((chunk + 1) * CHUNK) {
                let code = numbering.index(symbol(position)).map_or(0, |index| index + 1);
                (word, filled) = (word << bits | code as u64, filled + bits);
                while filled >= 32 {
                    filled -= 32;
                    bytes[written..written + 4]
                        .copy_from_slice(&((word >> filled) as u32).to_be_bytes());
                    written += 4;
                }
            }
            let rest = (word << 1 << (63 - filled)).to_be_bytes();
            bytes[written..][..filled.div_ceil(8)].copy_from_slice(&rest[..filled.div_ceil(8)]);
        });
        Self::of_parts(codes.into(), numbering.alphabet, len)
    }

    fn of_parts(codes: Array<u8>, alphabet: Array<u32>, len: usize) -> Self {
        let bits = bits_for(alphabet.len());
        let per_load = LOADED / bits;
        let signs = (0..per_load).fold(0, |signs, lane| signs | 1 << (63 - lane * bits));
        Self { codes, alphabet, len, bits, per_load, signs }
    }

    /// A copy of the first `len` positions, or of all if there are fewer. It keeps the whole alphabet.
    #[must_use]
    pub fn prefix(&self, len: usize) -> Self {
        if len >= self.len {
            return self.clone();
        }
        let (whole, rest) = (len * self.bits / 8, len * self.bits % 8);
        let mut codes = Buffer::zeroed(whole + usize::from(rest > 0) + PADDING);
        codes[..=whole].copy_from_slice(&self.codes[..=whole]);
        codes[whole] &= !(u8::MAX >> rest);
        Self::of_parts(codes.into(), self.alphabet.clone(), len)
    }

    /// The number of symbols and separators.
    #[inline]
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
        self.alphabet.at(self.letter(position)? as usize)
    }

    /// How many symbols the suffixes at two different positions share, in time by that number.
    pub fn common_prefix(&self, first: usize, second: usize) -> usize {
        self.common_prefix_within(first, second, usize::MAX)
    }

    /// The same, but it may stop once it has reached `limit`.
    pub(crate) fn common_prefix_within(&self, first: usize, second: usize, limit: usize) -> usize {
        let mut shared = 0;
        loop {
            let (a, b) = (self.key(first + shared), self.key(second + shared));
            let same = self.agreed(a, b).min(self.before_separator(a));
            shared += same;
            if same < self.per_load || shared >= limit {
                return shared;
            }
        }
    }

    /// Starts loading the symbol at `position`.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.codes.prefetch(position.wrapping_mul(self.bits) / 8);
    }

    /// The bytes that a code takes in a [`word`](Self::word): 1, 2 or 4.
    #[inline(always)]
    pub fn code_size(&self) -> usize {
        self.bits.div_ceil(8).next_power_of_two()
    }

    /// Like [`Text::word`](crate::Text::word): the codes from `position` on, widened to whole bytes.
    #[inline(always)]
    pub fn word(&self, position: usize) -> u64 {
        let (position, bits) = (position.min(self.len), self.bits);
        if bits > 8 {
            let lane = 8 * self.code_size();
            let code = |at: usize| self.key(position + at) >> (64 - bits) << (at * lane);
            return (0..64 / lane).map(code).sum();
        }
        let bytes = self.codes.window(position * bits / 8);
        let loaded = bytes.map_or(0, |&bytes| u64::from_be_bytes(bytes)) << (position * bits % 8);
        // The eight codes move apart by fours, by twos and one by one.
        let part = |word: u64, codes: usize, ones: u64| {
            let mask = ones * ((1 << (codes * bits)) - 1);
            word & mask | (word >> (codes * bits) & mask) << (8 * codes)
        };
        let fours = part(loaded >> (64 - 8 * bits), 4, 1);
        part(part(fours, 2, 0x1_0000_0001), 1, 0x0001_0001_0001_0001).swap_bytes()
    }

    /// The bytes that the codes take.
    pub fn size_in_bytes(&self) -> usize {
        self.codes.len()
    }

    /// The place in the alphabet of the symbol at `position`.
    #[inline(always)]
    pub(crate) fn letter(&self, position: usize) -> Option<u32> {
        ((self.key(position) >> (64 - self.bits)) as u32).checked_sub(1)
    }

    /// The same text, with at most `most` codes in a key.
    pub(crate) fn with_short_keys(&self, most: usize) -> Self {
        let per_load = self.per_load.min(most);
        Self { per_load, signs: self.signs & !(u64::MAX >> (per_load * self.bits)), ..self.clone() }
    }

    /// How many codes a key has.
    #[inline(always)]
    pub(crate) fn key_len(&self) -> usize {
        self.per_load
    }

    /// The codes from `position` on, in the highest bits. Past the end they are zeros.
    #[inline(always)]
    pub(crate) fn key(&self, position: usize) -> u64 {
        let bit = position.min(self.len) * self.bits;
        let word = self.codes.window(bit / 8).map_or(0, |&bytes| u64::from_be_bytes(bytes));
        word << (bit % 8) & self.key_mask()
    }

    /// Calls `visit` with each of `positions` and its key.
    #[inline(always)]
    pub(crate) fn for_each_key(
        &self,
        positions: std::ops::Range<usize>,
        mut visit: impl FnMut(usize, u64),
    ) {
        steps::add(positions.len());
        let (codes, bits, mask) = (&*self.codes, self.bits, self.key_mask());
        for position in positions {
            let (byte, shift) = (position * bits / 8, position * bits % 8);
            let word = codes.get(byte..byte + 8).and_then(<[u8]>::first_chunk);
            visit(position, word.map_or(0, |&bytes| u64::from_be_bytes(bytes)) << shift & mask);
        }
    }

    #[inline(always)]
    fn key_mask(&self) -> u64 {
        !(u64::MAX >> (self.per_load * self.bits))
    }

    /// In how many codes two keys agree.
    #[inline(always)]
    pub(crate) fn agreed(&self, a: u64, b: u64) -> usize {
        self.lanes_before(a ^ b)
    }

    /// How many codes of `key` precede its first separator.
    #[inline(always)]
    pub(crate) fn before_separator(&self, key: u64) -> usize {
        let lows = self.key_mask() & !self.signs;
        self.lanes_before(!(((key & lows) + lows) | key) & self.signs)
    }

    #[inline(always)]
    fn lanes_before(&self, ones: u64) -> usize {
        (usize::from(ones.leading_zeros() as u8 / self.bits as u8)).min(self.per_load)
    }
}

/// The bits in a code, with so many `symbols` beside the separator.
fn bits_for(symbols: usize) -> usize {
    (symbols | 1).ilog2() as usize + 1
}

impl Stored for PackedText {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "codes", &self.codes);
        sections.put(name, "alphabet", &self.alphabet);
        sections.put(name, "len", &self.len);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let codes: Array<u8> = sections.get(name, "codes")?;
        let (alphabet, len): (Array<u32>, usize) =
            (sections.get(name, "alphabet")?, sections.get(name, "len")?);
        let bits = len.checked_mul(bits_for(alphabet.len()));
        if bits.map(|bits| bits.div_ceil(8) + PADDING) != Some(codes.len()) {
            return Err(SectionError::new(format!("{name}.codes")));
        }
        Ok(Self::of_parts(codes, alphabet, len))
    }
}
