//! From a few symbols to their ranks.

use std::ops::Range;

use succinct_bits::{Array, Buffer, SectionError, Sections, Stored, Word};

use super::{Symbols, Words, optional};
use crate::index::width::{ByWidth, by_width};

const NAME: &str = "prefixes";
/// A shorter text is searched within the cache, and gets no table.
const SHORTEST_TEXT: usize = 1 << 14;
/// The fewest symbols for each byte of the table, beside a plain text and beside a packed one.
const PLAIN_SHARE: usize = 4;
const PACKED_SHARE: usize = 26;
/// Positions whose slots are fetched together.
const BATCH: usize = 256;

/// The interval of every string of [`len`](Self::len) letters, in one cache miss. A *letter* is a
/// symbol's place in the alphabet.
///
/// The strings that differ only in their last letter have a *row*: the rank at which each starts, then
/// that at which the last ends. Suffixes that meet a separator sooner sort between the rows.
#[derive(Clone, Debug)]
pub(crate) struct PrefixTable {
    ranks: ByWidth<Array<u32>, Array<u64>>,
    len: usize,
    letters: usize,
}

/// The size of the table for strings of `len` out of so many `letters`.
fn slots(letters: usize, len: usize) -> Option<usize> {
    letters.checked_pow(len.checked_sub(1)?.try_into().ok()?)?.checked_mul(letters + 1)
}

fn is_narrow(text: &Symbols) -> bool {
    text.len() < u32::MAX as usize
}

impl PrefixTable {
    /// The largest table that `text` affords, if any, in one pass over it.
    pub(in crate::index) fn new(text: &Symbols) -> Option<Self> {
        let letters = text.alphabet().len();
        if letters < 2 || text.len() < SHORTEST_TEXT {
            return None;
        }
        let share = if matches!(text, Symbols::Plain(_)) { PLAIN_SHARE } else { PACKED_SHARE };
        let most = text.len() / share / if is_narrow(text) { 4 } else { 8 };
        let len =
            (1..).take_while(|&len| slots(letters, len).is_some_and(|it| it <= most)).last()?;
        let ranks = if is_narrow(text) {
            ByWidth::Narrow(count(text, len))
        } else {
            ByWidth::Wide(count(text, len))
        };
        Some(Self { ranks, len, letters })
    }

    /// The length of its strings.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Where to look for the string of these `letters`, which the first letter fills up if they are
    /// too few. It starts loading that.
    #[inline(always)]
    pub(crate) fn slot(&self, mut letters: impl ExactSizeIterator<Item = u32>) -> usize {
        let missing = (self.len - 1).saturating_sub(letters.len());
        let first = letters.by_ref().take(self.len - 1);
        let row = first.fold(0, |row, letter| row * self.letters + letter as usize);
        let row = row * self.letters.pow(missing as u32);
        let slot = row * (self.letters + 1) + letters.next().unwrap_or(0) as usize;
        by_width!(&self.ranks, ranks => (ranks.prefetch(slot), ranks.prefetch(slot + 1)));
        slot
    }

    /// The interval at `slot`. If it is empty, it lies where the string would sort.
    #[inline(always)]
    pub(crate) fn ranks(&self, slot: usize) -> Option<Range<usize>> {
        by_width!(&self.ranks, ranks => ranks.window(slot).map(|[start, end]| start.get()..end.get()))
    }

    /// The *cells* of the suffixes that begin with a string of up to [`len`](Self::len) letters, which are
    /// the `depth` digits of `number`.
    ///
    /// Cells part all ranks: one for each string of the table, and before each row one for the suffixes that
    /// are cut short. For a shorter string, the first cell may have other suffixes too.
    #[inline]
    pub(crate) fn cells(&self, number: usize, depth: usize) -> Range<usize> {
        let Some(missing) = (self.len - 1).checked_sub(depth) else {
            let cell = number + number / self.letters + 1;
            return cell..cell + 1;
        };
        let size = self.letters.pow(missing as u32) * (self.letters + 1);
        number * size..(number + 1) * size
    }

    /// Starts loading the ranks of `cells`.
    #[inline]
    pub(crate) fn prefetch(&self, cells: &Range<usize>) {
        let slots = [cells.start.saturating_sub(1), cells.end - 1];
        by_width!(&self.ranks, ranks => slots.into_iter().for_each(|slot| ranks.prefetch(slot)));
    }

    /// The ranks in `cells`.
    #[inline]
    pub(crate) fn ranks_of(&self, cells: Range<usize>) -> Option<Range<usize>> {
        let start = |cell: usize| match cell.checked_sub(1) {
            Some(slot) => by_width!(&self.ranks, ranks => ranks.at(slot).map(Word::get)),
            None => Some(0),
        };
        Some(start(cells.start)?..start(cells.end)?)
    }

    pub(in crate::index) fn sections(&self) -> Sections {
        let mut sections = Sections::default();
        self.len.store(&format!("{NAME}.len"), &mut sections);
        by_width!(&self.ranks, ranks => sections.put(NAME, "ranks", ranks));
        sections
    }

    /// The table of `text`, if one was stored.
    pub(in crate::index) fn load(
        sections: &Sections,
        text: &Symbols,
    ) -> Result<Option<Self>, SectionError> {
        let Some(len) = optional(&format!("{NAME}.len"), "", sections, |_| true)? else {
            return Ok(None);
        };
        let ranks = if is_narrow(text) {
            ByWidth::Narrow(sections.get::<Array<u32>>(NAME, "ranks")?)
        } else {
            ByWidth::Wide(sections.get::<Array<u64>>(NAME, "ranks")?)
        };
        let letters = text.alphabet().len();
        if letters < 2 || slots(letters, len) != Some(by_width!(&ranks, ranks => ranks.len())) {
            return Err(SectionError::new(NAME));
        }
        Ok(Some(Self { ranks, len, letters }))
    }
}

/// Counts each suffix at the first slot whose rank is above its own, and adds the counts up.
fn count<W: Word>(text: &Symbols, len: usize) -> Array<W> {
    let letters = text.alphabet().len();
    let rows = letters.pow(len as u32 - 1);
    let mut ranks = Buffer::<W>::zeroed(rows * (letters + 1));
    let mut add = |slots: &mut Vec<usize>| {
        slots.drain(..).for_each(|slot| ranks[slot] = W::new(ranks[slot].get() + 1));
    };
    // The letters since the last separator, of which `row` has the last `len - 1` or all.
    let (mut recent, mut run, mut row) = ([0; 64], 0usize, 0);
    let (mut waiting, lane) = (Vec::new(), 8 * text.code_size());
    let (first_code, end, mut position) = (text.first_code() as usize, text.len(), 0);
    while position <= end {
        let mut word = text.after(position);
        for _ in 0..(64 / lane).min(end - position).max(1) {
            let letter = ((word & !(u64::MAX << lane)) as usize).wrapping_sub(first_code);
            (word, position) = (word >> lane, position + 1);
            if letter >= letters || position > end {
                // What is cut short sorts just before its string filled up with the first letter.
                for cut in 0..=run.min(len - 1) {
                    let filled =
                        row % letters.pow(cut as u32) * letters.pow((len - 1 - cut) as u32);
                    waiting.push(filled * (letters + 1));
                }
                (run, row) = (0, 0);
                break;
            }
            recent[run % 64] = letter;
            let mut leaving = 0;
            if run + 1 >= len {
                waiting.push(row * (letters + 1) + letter + 1);
                leaving = recent[(run + 1 - len) % 64];
            }
            (run, row) = (run + 1, row * letters + letter - leaving * rows);
        }
        if waiting.len() >= BATCH {
            add(&mut waiting);
        }
    }
    add(&mut waiting);
    ranks.iter_mut().fold(0, |sum, rank| {
        *rank = W::new(sum + rank.get());
        rank.get()
    });
    ranks.into()
}
