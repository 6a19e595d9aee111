//! Comparing candidates with the text, a word at a time.

use std::ops::Range;

use succinct_bits::{Cpu, low_bits, with_vectors};

use super::{Patterns, Places, Walk, Walker};
use crate::error::Error;
use crate::index::{Symbols, Words};

/// The words of a pattern that every candidate is compared with first.
const FILTERED: usize = 3;
/// Candidates that are gathered before they are compared.
const ROUND: usize = 1024;
/// How many candidates ahead the text is prefetched.
const AHEAD: usize = 32;

/// Suffixes that wait to be compared.
#[derive(Default)]
pub(super) struct Candidates {
    ranks: Vec<usize>,
    groups: Vec<Group>,
}

/// Some consecutive candidates: their walk, their offset in its pattern, and how many they are.
type Group = (usize, usize, usize);

/// A part of a pattern that its walk is unlikely to have matched.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    offset: usize,
    /// The symbols in a word.
    width: usize,
    codes: [u64; FILTERED],
    /// The highest bit of each plain symbol.
    plain: [u64; FILTERED],
    /// All bits but the highest of each symbol.
    low_bits: u64,
}

/// The highest bit of each code in a word.
#[inline(always)]
fn high_bits(code_size: usize) -> u64 {
    match code_size {
        1 => 0x8080_8080_8080_8080,
        2 => 0x8000_8000_8000_8000,
        _ => 0x8000_0000_8000_0000,
    }
}

/// Sets the highest bit of each code in `word` that is not zero. The other bits mean nothing.
#[inline(always)]
fn not_zero(word: u64, low_bits: u64) -> u64 {
    ((word & low_bits) + low_bits) | word
}

impl Filter {
    /// For the pattern at `codes` and a walk that starts at the offset `start`.
    pub(super) fn new(patterns: &Patterns, codes: Range<usize>, start: usize) -> Self {
        let size = patterns.codes.code_size();
        let (width, high_bits) = (8 / size, high_bits(size));
        let offset = if start < width { codes.len().saturating_sub(FILTERED * width) } else { 0 };
        let at = |word: usize| codes.start + offset + word * width;
        let within = |word: usize| low_bits(8 * size * codes.end.saturating_sub(at(word)));
        Self {
            offset,
            width,
            codes: std::array::from_fn(|word| patterns.codes.after(at(word))),
            plain: std::array::from_fn(|word| {
                patterns.plain.after(at(word)) & within(word) & high_bits
            }),
            low_bits: !high_bits,
        }
    }

    /// Whether at `most` so many of its plain symbols differ from the text at `position`.
    #[inline(always)]
    fn admits(&self, text: &impl Words, position: usize, most: usize) -> bool {
        let mut differing = 0;
        for word in 0..FILTERED {
            let bits = text.after(position + word * self.width) ^ self.codes[word];
            differing |= (not_zero(bits, self.low_bits) & self.plain[word]) >> word;
        }
        differing.count_ones() as usize <= most
    }
}

impl Walker<'_, '_> {
    /// Has the suffixes at `ranks` compared, as the pattern of a `walk` from `offset` on.
    #[inline(always)]
    pub(super) fn compare(
        &mut self,
        walk: usize,
        mut ranks: Range<usize>,
        offset: usize,
    ) -> Result<(), Error> {
        while !ranks.is_empty() {
            let count = ranks.len().min(ROUND);
            self.candidates.ranks.extend(ranks.start..ranks.start + count);
            self.candidates.groups.push((walk, offset, count));
            ranks.start += count;
            if self.candidates.ranks.len() >= ROUND {
                self.verify()?;
            }
        }
        Ok(())
    }

    /// Compares the candidates, and reports all that has been found.
    #[inline(never)]
    pub(super) fn verify(&mut self) -> Result<(), Error> {
        let Candidates { ranks: mut positions, mut groups } = std::mem::take(&mut self.candidates);
        let (text, walks) = (self.text, self.walks);
        self.index.locate(&mut positions)?;
        self.index.will_read(positions.len());
        let mut rest = &mut positions[..];
        for &(walk, offset, count) in &groups {
            for position in rest.split_off_mut(..count).unwrap_or_default() {
                *position =
                    position.checked_sub(offset).unwrap_or(text.len()) + walks[walk].filter.offset;
            }
        }
        match text {
            Symbols::Plain(text) => {
                with_vectors!(Cpu::detect(), _v => self.filter(text, |at| text.prefetch(at), &positions, &groups))
            }
            Symbols::Packed(_) => self.filter(text, |at| text.prefetch(at), &positions, &groups),
        }
        groups.clear();
        positions.clear();
        self.candidates = Candidates { ranks: positions, groups };
        self.report()
    }

    /// Tries those of the `positions`, at which the filters of their `groups` begin, that pass them.
    #[inline(always)]
    fn filter(
        &mut self,
        text: &impl Words,
        prefetch: impl Fn(usize),
        positions: &[usize],
        groups: &[Group],
    ) {
        let (walks, most, mut start, mut offsets) =
            (self.walks, self.nearness.mismatches, 0, Vec::new());
        positions.iter().take(AHEAD).for_each(|&position| prefetch(position));
        for &(walk, _, count) in groups {
            let (walk, filter) = (&walks[walk], walks[walk].filter);
            for (at, &position) in (start..).zip(&positions[start..start + count]) {
                if let Some(&later) = positions.get(at + AHEAD) {
                    prefetch(later);
                    prefetch(later + FILTERED * filter.width - 1);
                }
                if filter.admits(text, position, most) {
                    self.try_position(walk, position - filter.offset, &mut offsets);
                }
            }
            start += count;
        }
    }

    /// Compares every position, each with its opposite on the other strand.
    pub(super) fn pass_over_text(&mut self, walk: &Walk<'_>) -> Result<(), Error> {
        let (records, len, mut offsets) = (self.index.records(), walk.codes.len(), Vec::new());
        self.index.will_read(usize::MAX);
        for start in 0..(records.forward_len() + 1).saturating_sub(len) {
            let opposite = records.opposite(start..start + len).map(|range| range.start);
            for position in [Some(start), opposite].into_iter().flatten() {
                let filter = &walk.filter;
                if filter.admits(self.text, position + filter.offset, self.nearness.mismatches) {
                    self.try_position(walk, position, &mut offsets);
                }
            }
            if start % (16 * ROUND) == 0 {
                self.report()?;
            }
        }
        self.report()
    }

    /// Notes the occurrence at `position`, if there is one and it belongs to `walk`.
    #[inline(never)]
    fn try_position(&mut self, walk: &Walk<'_>, position: usize, offsets: &mut Vec<usize>) {
        let (len, size) = (walk.codes.len(), self.text.code_size());
        let (Patterns { codes, plain, .. }, high_bits) = (self.patterns, high_bits(size));
        let shift = 3 + size.trailing_zeros();
        offsets.clear();
        let mut done = 0;
        while done < len {
            let (word, at) = (self.text.after(position + done), walk.codes.start + done);
            let unlike = not_zero(word ^ codes.after(at), !high_bits) | !plain.after(at);
            let mut doubtful = unlike & high_bits & low_bits(8 * size * (len - done));
            while doubtful != 0 {
                let lane = doubtful.trailing_zeros() >> shift;
                let (offset, code) =
                    (done + lane as usize, word >> (lane << shift) & low_bits(8 * size));
                if !self.patterns.wanted(walk.codes.start + offset).has(code as u32) {
                    if offsets.len() == self.nearness.mismatches
                        || self.nearness.is_exact_at(offset, len)
                    {
                        return;
                    }
                    offsets.push(offset);
                }
                doubtful &= doubtful - 1;
            }
            done += 64 >> shift;
        }
        // A record's end has the code of an ambiguous letter, but cannot be passed.
        if walk.plan.owner(offsets, len) == walk.piece
            && self.index.records().is_in_one(position..position + len)
        {
            self.found(walk, offsets.len(), Places::Position(position));
        }
    }
}
