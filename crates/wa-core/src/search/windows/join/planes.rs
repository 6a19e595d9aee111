//! The text as bit planes, so that one word compares 64 symbols of any alphabet.

use succinct_bits::{Buffer, Cpu, Vectors, prefetch, with_vectors};
use suffix_structs::tasks;

use crate::apps::Forward;
use crate::error::Error;
use crate::index::{Symbols, Words};
use crate::records::Alphabet;

/// Chunks that one thread fills at a time.
const SHARE: usize = 1 << 12;
/// The bit of a code that marks a separator.
const SEPARATOR: u32 = 1 << 31;

/// The forward strand, and then for both strands of DNA its reverse complement.
///
/// A chunk of 64 positions has a word for each bit of their codes, and then one that marks separators.
/// The complement flips the two lowest bits. They differ at a record's border, and are equal at an
/// ambiguous letter. Each strand ends in borders, so that any window can be read.
#[derive(Debug)]
pub(super) struct Planes {
    words: Buffer<u64>,
    layout: Layout,
}

/// The size and the codes of [`Planes`].
#[derive(Debug)]
pub(super) struct Layout {
    /// The symbols of all indexes, in increasing order.
    alphabet: Vec<u32>,
    is_dna: bool,
    /// The words in a chunk.
    pub(super) height: usize,
    /// The chunks in a strand.
    pub(super) chunks: usize,
    pub(super) has_reverse: bool,
    /// The chunks after the last strand.
    padding: usize,
}

impl Layout {
    /// For windows of `len` symbols.
    pub(super) fn new(forward: &Forward<'_>, len: usize) -> Result<Self, Error> {
        let (mut alphabet, mut options) = (Vec::new(), forward.indexes()[0].options());
        for index in forward.indexes() {
            let own = index.text_symbols()?.alphabet();
            // A shard without symbols may have been read in any way.
            options = if own.is_empty() { options } else { index.options() };
            alphabet.extend(own);
            alphabet.sort();
            alphabet.dedup();
        }
        let is_dna = options.alphabet == Alphabet::Dna;
        let codes = if is_dna { 4 << u8::from(options.keep_case) } else { alphabet.len().max(4) };
        Ok(Self {
            alphabet,
            is_dna,
            height: codes.next_power_of_two().ilog2() as usize + 1,
            chunks: forward.len() / 64 + 1,
            has_reverse: !options.forward_only,
            padding: len / 64 + 3,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        8 * self.height * ((self.chunks << u8::from(self.has_reverse)) + self.padding)
    }

    /// Our code for each code of `text`.
    fn codes_of(&self, text: &Symbols) -> Vec<u32> {
        let code = |&symbol: &u32| match b"ACGTacgt".iter().position(|&it| symbol == it.into()) {
            Some(base) if self.is_dna => base as u32,
            _ => self.alphabet.partition_point(|&other| other < symbol) as u32,
        };
        (0..text.first_code()).map(|_| SEPARATOR).chain(text.alphabet().iter().map(code)).collect()
    }
}

impl Planes {
    pub(super) fn new(forward: &Forward<'_>, layout: Layout) -> Result<Self, Error> {
        let (height, mut texts) = (layout.height, Vec::new());
        for index in forward.indexes() {
            index.will_read(usize::MAX);
            let text = index.text_symbols()?;
            texts.push((text, layout.codes_of(text)));
        }
        let mut words = Buffer::zeroed(layout.bytes() / 8);
        let (strand, rest) = words.split_at_mut(layout.chunks * height);
        tasks::try_map(strand.chunks_mut(SHARE * height).enumerate(), |(share, words)| {
            let codes = read(forward, &texts, 64 * SHARE * share, 64 * words.len() / height)?;
            with_vectors!(Cpu::detect(), v => transpose(v, &codes, words, height));
            Ok::<_, Error>(())
        })?;
        let (reverse, padding) = rest.split_at_mut(rest.len() - layout.padding * height);
        let shares = reverse.chunks_mut(SHARE * height).zip(strand.rchunks(SHARE * height));
        tasks::map(shares, |(reverse, strand)| {
            for (chunk, opposite) in reverse.chunks_mut(height).zip(strand.rchunks(height)) {
                for (plane, (word, bits)) in chunk.iter_mut().zip(opposite).enumerate() {
                    *word = if plane < 2 { !bits } else { *bits }.reverse_bits();
                }
            }
        });
        for chunk in padding.chunks_mut(height) {
            (chunk[0], chunk[height - 1]) = (u64::MAX, u64::MAX);
        }
        Ok(Self { words, layout })
    }

    pub(super) fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The words of `count` chunks, from the one that holds `position` on.
    #[inline(always)]
    pub(super) fn chunks(&self, position: usize, count: usize, height: usize) -> &[u64] {
        &(*self.words)[position / 64 * height..][..count * height]
    }

    /// Where the reverse complement of the `len` symbols at `position` starts.
    #[inline(always)]
    pub(super) fn opposite(&self, position: usize, len: usize) -> usize {
        128 * self.layout.chunks - position - len
    }

    /// Starts loading about `len` symbols from `position` on, which may be out of bounds.
    #[inline(always)]
    pub(super) fn prefetch(&self, position: usize, len: usize) {
        let first = self.words.as_ptr().wrapping_add(position / 64 * self.layout.height);
        let last = ((len.div_ceil(64) + 1) * self.layout.height - 1).min(64);
        (0..last).step_by(8).for_each(|word| prefetch(first.wrapping_add(word)));
        prefetch(first.wrapping_add(last));
    }

    /// Zeroes the `values`, from position `first` on, whose windows of `len` symbols pass a border or
    /// hold more than `most` ambiguous letters.
    pub(super) fn strike_out(&self, first: usize, values: &mut [usize], len: usize, most: usize) {
        let (height, end) = (self.layout.height, first + values.len());
        let (mut ambiguous, mut struck) = (Vec::new(), first);
        for start in (first / 64 * 64..end + len - 1).step_by(64) {
            let chunk = self.chunks(start, 1, height);
            for bit in ones(chunk[height - 1]) {
                // The last start of a window that holds this separator and must go.
                let last = if borders(chunk) >> bit & 1 == 1 {
                    Some(start + bit)
                } else {
                    ambiguous.push(start + bit);
                    ambiguous.iter().rev().nth(most).copied()
                };
                let from = struck.max((start + bit + 1).saturating_sub(len));
                if let Some(to) = last.map(|last| end.min(last + 1)).filter(|&to| from < to) {
                    values[from - first..to - first].fill(0);
                    struck = to;
                }
            }
        }
    }
}

/// The borders of records in a chunk.
#[inline(always)]
pub(super) fn borders(chunk: &[u64]) -> u64 {
    chunk[chunk.len() - 1] & (chunk[0] ^ chunk[1])
}

/// The 64 bits that start `shift` bits into `low` and go on in `high`.
#[inline(always)]
pub(super) fn funnel(low: u64, high: u64, shift: usize) -> u64 {
    low >> shift | high << 1 << (63 - shift)
}

/// The places of the ones in `word`, from the lowest.
#[inline(always)]
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        place
    })
}

/// The codes of `count` positions from `first` on, given each index's text and our codes for its own.
fn read(
    forward: &Forward<'_>,
    texts: &[(&Symbols, Vec<u32>)],
    first: usize,
    count: usize,
) -> Result<Vec<u32>, Error> {
    const BORDER: u32 = SEPARATOR | 1;
    let mut codes = vec![BORDER; count];
    for (shard, own, start) in forward.parts(first..first + count) {
        let (text, ours) = &texts[shard];
        let our = |code: u64| ours.get(code as usize).copied().unwrap_or(SEPARATOR);
        let (mut rest, mut position) = (&mut codes[start - first..][..own.len()], own.start);
        while text.code_size() == 1 && rest.len() >= 8 {
            let eight;
            (eight, rest) = rest.split_at_mut(8);
            eight.copy_from_slice(&text.after(position).to_le_bytes().map(|it| our(it.into())));
            position += 8;
        }
        rest.iter_mut().zip(position..).for_each(|(code, at)| *code = our(text.code(at).into()));
    }
    let mut position = first;
    while position < forward.len().min(first + count) {
        position = forward.span_at(position)?.positions.end + 1;
        if let Some(code) = codes.get_mut(position - 1 - first) {
            *code = BORDER;
        }
    }
    Ok(codes)
}

#[inline(always)]
fn transpose(vectors: impl Vectors, codes: &[u32], words: &mut [u64], height: usize) {
    for (codes, chunk) in codes.chunks(64).zip(words.chunks_mut(height)) {
        for (plane, word) in chunk.iter_mut().enumerate() {
            let bit = if plane + 1 == height { SEPARATOR } else { 1 << plane };
            for (part, codes) in codes.as_chunks::<16>().0.iter().enumerate() {
                *word |= vectors.keys_below(&codes.map(|code| !code & bit), 1) << (16 * part);
            }
        }
    }
}
