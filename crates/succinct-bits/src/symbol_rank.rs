//! Rank over symbols.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::{Array, Buffer, SectionError, Sections, Stored, low_bits, steps};

const WORDS: usize = 3;
const PER_LINE: usize = 64 * WORDS;
/// Lines that count from one base. They hold fewer than 2^16 digits.
const PER_BASE: usize = 256;
/// How many items of a batch ahead their lines are prefetched.
const AHEAD: usize = 32;

/// Tells where any item of a sequence would stand if the sequence were sorted stably.
///
/// That is the number of smaller items plus the rank of the item's symbol, which is the LF step of
/// a Burrows–Wheeler transform. An item is a symbol from 0 on or a *gap*, which sorts first.
///
/// It is a wavelet matrix on digits of two bits, lowest first, so each *level* is one pass of a radix
/// sort. A 64-byte line holds 192 digits and their counts. Four symbols thus take 2.7 bits each and
/// one cache miss, and each further factor of four takes as much again. Gaps are not a symbol, so
/// that DNA with separators has one level: a line with any has a mask in a second array.
///
/// ```
/// use succinct_bits::SymbolRankBuilder;
///
/// let mut builder = SymbolRankBuilder::new(1, &[1, 2]);
/// [Some(1), None, Some(0), Some(1)].into_iter().for_each(|item| builder.push(item));
/// let items = builder.finish();
/// assert_eq!(items.sorted_index(3), Some(3));
/// assert_eq!(items.count_before(1, 3), Some(3)); // the gap, the 0, and the first 1
/// ```
#[derive(Clone, Debug)]
pub struct SymbolRank {
    /// The levels, one after another.
    lines: Array<Line>,
    /// For each digit, the smaller digits of the level, and the equal ones before these lines.
    bases: Array<[u64; 4]>,
    gap_lines: Array<GapLine>,
    /// A multiple of [`PER_BASE`], unless there is one level.
    lines_per_level: usize,
    levels: usize,
    gaps: usize,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Line {
    /// How often each digit occurs between the base and this line.
    counts: [u16; 4],
    /// One more than the index of its [`GapLine`], or zero.
    gap_line: u64,
    /// The low and the high bits of each 64 digits. A gap has the digit 0, but does not count.
    planes: [[u64; 2]; WORDS],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct GapLine {
    before: u64,
    mask: [u64; WORDS],
}

/// For each offset in a line, the bits before it. Looking them up is quicker than working them out.
static BEFORE: [[u64; WORDS]; PER_LINE + 1] = {
    let mut before = [[0; WORDS]; PER_LINE + 1];
    let mut offset = 0;
    while offset < PER_LINE {
        before[offset + 1] = before[offset];
        before[offset + 1][offset / 64] |= 1 << (offset % 64);
        offset += 1;
    }
    before
};

/// The ones among the first `offset` bits of the `word`s.
#[inline(always)]
fn ones_before(offset: usize, word: impl Fn(usize) -> u64) -> usize {
    let ones = |at: usize| (word(at) & BEFORE[offset.min(PER_LINE)][at]).count_ones();
    (ones(0) + ones(1) + ones(2)) as usize
}

impl Line {
    #[inline(always)]
    fn digit(&self, offset: usize) -> usize {
        let [low, high] = self.planes[offset / 64];
        (low >> (offset % 64) & 1 | (high >> (offset % 64) & 1) << 1) as usize
    }

    /// How often `digit` stands before `offset`, gaps included.
    #[inline(always)]
    fn count(&self, digit: usize, offset: usize) -> usize {
        let (low, high) = ((digit as u64 & 1).wrapping_sub(1), (digit as u64 >> 1).wrapping_sub(1));
        ones_before(offset, |at| (self.planes[at][0] ^ low) & (self.planes[at][1] ^ high))
    }
}

impl SymbolRank {
    /// The index of item `index` in sorted order. Past the last item it is `None` or meaningless.
    ///
    /// Call it within [`with_vectors!`](crate::with_vectors), for the bit-counting instructions.
    #[inline(always)]
    pub fn sorted_index(&self, index: usize) -> Option<usize> {
        self.descend(index, None)
    }

    /// Replaces each of `indices` by its [`sorted_index`](Self::sorted_index). All pass one level before
    /// any goes on to the next, so that their cache misses overlap.
    #[inline(always)]
    pub fn sorted_indices(&self, indices: &mut [usize]) -> Option<()> {
        map_ahead(
            indices,
            |index| self.prefetch(index),
            #[inline(always)]
            |index| self.enter(index, None),
        )?;
        for level in 1..self.levels {
            let line = |sorted: usize| sorted.wrapping_sub(self.gaps) / PER_LINE;
            map_ahead(
                indices,
                |sorted| self.lines.prefetch(line(sorted) + level * self.lines_per_level),
                #[inline(always)]
                |sorted| self.pass(level, sorted, None),
            )?;
        }
        Some(())
    }

    /// How many items are smaller than `symbol`, or equal it and stand before `index`.
    ///
    /// `symbol` must be one that the builder had a count for, and `index` at most the length.
    #[inline(always)]
    pub fn count_before(&self, symbol: u32, index: usize) -> Option<usize> {
        self.descend(index, Some(symbol))
    }

    /// Tells `visit` where the items at `range` stand in sorted order: those of each symbol, and last the
    /// gaps. It may be told of empty ranges too. Up to four symbols come in order, from two cache lines;
    /// each further level takes two for each symbol that is found.
    #[inline(always)]
    pub fn split(
        &self,
        range: Range<usize>,
        mut visit: impl FnMut(Option<u32>, Range<usize>),
    ) -> Option<()> {
        let [starts, ends] = [self.each_digit(0, range.start)?, self.each_digit(0, range.end)?];
        if self.levels == 1 {
            for digit in 0..4 {
                visit(Some(digit as u32), self.after_gaps(starts[digit]..ends[digit]));
            }
        } else {
            self.split_from(1, 0, [starts, ends], &mut visit)?;
        }
        let sum = |all: [usize; 4]| all.into_iter().fold(0, usize::wrapping_add);
        if sum(ends).wrapping_sub(sum(starts)) != range.len() {
            let origin = sum(self.bases.at(0)?.map(|base| base as usize));
            let gaps = |index: usize, all| index.wrapping_sub(sum(all).wrapping_sub(origin));
            visit(None, gaps(range.start, starts)..gaps(range.end, ends));
        }
        Some(())
    }

    /// The number of gaps.
    #[inline(always)]
    pub fn gaps(&self) -> usize {
        self.gaps
    }

    /// Starts loading the first line that a query at `index` reads.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        self.lines.prefetch(index / PER_LINE);
    }

    /// Follows `index` through the levels, by the digits of `symbol` or else of the item there.
    #[inline(always)]
    fn descend(&self, index: usize, symbol: Option<u32>) -> Option<usize> {
        let mut sorted = self.enter(index, symbol)?;
        for level in 1..self.levels {
            sorted = self.pass(level, sorted, symbol)?;
        }
        Some(sorted)
    }

    /// Where `index` stands once the gaps are put first and the rest is sorted by its lowest digit.
    #[inline(always)]
    fn enter(&self, index: usize, symbol: Option<u32>) -> Option<usize> {
        let (line, digit, mut sorted) = self.step(0, index, symbol)?;
        // The digit is 0 and the line has gaps. A branch on the digit alone would often be mispredicted.
        if line.gap_line > (digit as u64) << 60 {
            let (gaps, if_gap) = self.gaps_around(line, index)?;
            if symbol.is_none() && if_gap.is_some() {
                return if_gap;
            }
            sorted = sorted.checked_sub(gaps)?;
        }
        Some(sorted.wrapping_add(self.gaps))
    }

    /// Where an index that is `sorted` so far stands after a later `level`. A gap stays in its place.
    #[inline(always)]
    fn pass(&self, level: usize, sorted: usize, symbol: Option<u32>) -> Option<usize> {
        let Some(index) = sorted.checked_sub(self.gaps) else { return Some(sorted) };
        Some(self.step(level, index, symbol)?.2.wrapping_add(self.gaps))
    }

    /// Goes on with [`split`](Self::split) on `level`, for the symbols whose earlier digits are `low`.
    fn split_from(
        &self,
        level: usize,
        low: u32,
        [starts, ends]: [[usize; 4]; 2],
        visit: &mut dyn FnMut(Option<u32>, Range<usize>),
    ) -> Option<()> {
        for digit in (0..4).filter(|&digit| starts[digit] < ends[digit]) {
            let symbol = low | (digit as u32) << (2 * (level - 1));
            if level == self.levels {
                visit(Some(symbol), self.after_gaps(starts[digit]..ends[digit]));
            } else {
                let next =
                    [self.each_digit(level, starts[digit])?, self.each_digit(level, ends[digit])?];
                self.split_from(level + 1, symbol, next, visit)?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn after_gaps(&self, range: Range<usize>) -> Range<usize> {
        range.start.wrapping_add(self.gaps)..range.end.wrapping_add(self.gaps)
    }

    /// For each digit, where `index` leads on the next level.
    #[inline(always)]
    fn each_digit(&self, level: usize, index: usize) -> Option<[usize; 4]> {
        let number = (index / PER_LINE).wrapping_add(level * self.lines_per_level);
        let ([line], offset) = (self.lines.window(number)?, index % PER_LINE);
        let [base] = self.bases.window(number / PER_BASE)?;
        let low = ones_before(offset, |at| line.planes[at][0]);
        let high = ones_before(offset, |at| line.planes[at][1]);
        let both = ones_before(offset, |at| line.planes[at][0] & line.planes[at][1]);
        let gaps = if line.gap_line == 0 { 0 } else { self.gaps_around(line, index)?.0 };
        let mut indices =
            [(offset + both).wrapping_sub(low + high + gaps), low - both, high - both, both];
        for (digit, index) in indices.iter_mut().enumerate() {
            *index =
                index.wrapping_add(base[digit] as usize).wrapping_add(line.counts[digit].into());
        }
        Some(indices)
    }

    /// How many gaps `line` has before `index`, and the sorted index of that item if it is one too.
    #[cold]
    #[inline(never)]
    fn gaps_around(&self, line: &Line, index: usize) -> Option<(usize, Option<usize>)> {
        let GapLine { before, mask } = self.gap_lines.at(line.gap_line as usize - 1)?;
        let offset = index % PER_LINE;
        let gaps = ones_before(offset, |at| mask[at]);
        let is_gap = mask[offset / 64] >> (offset % 64) & 1 == 1;
        Some((gaps, is_gap.then_some((before as usize).wrapping_add(gaps))))
    }

    /// The line and the digit of `index` on one level, and its index on the next if that line has no gaps.
    #[inline(always)]
    fn step(
        &self,
        level: usize,
        index: usize,
        symbol: Option<u32>,
    ) -> Option<(&Line, usize, usize)> {
        let number = (index / PER_LINE).wrapping_add(level * self.lines_per_level);
        let ([line], offset) = (self.lines.window(number)?, index % PER_LINE);
        let [base] = self.bases.window(number / PER_BASE)?;
        let digit = symbol.map_or(line.digit(offset), |it| it as usize >> (2 * level) & 3);
        let within = usize::from(line.counts[digit]) + line.count(digit, offset);
        Some((line, digit, (base[digit] as usize).wrapping_add(within)))
    }
}

/// Replaces each of `items` by what `work` makes of it, some time after a `prefetch` for it.
#[inline(always)]
fn map_ahead(
    items: &mut [usize],
    prefetch: impl Fn(usize),
    work: impl Fn(usize) -> Option<usize>,
) -> Option<()> {
    items.iter().take(AHEAD).for_each(|&item| prefetch(item));
    for at in 0..items.len() {
        if let Some(&later) = items.get(at + AHEAD) {
            prefetch(later);
        }
        items[at] = work(items[at])?;
    }
    Some(())
}

impl Stored for SymbolRank {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "lines", &self.lines);
        sections.put(name, "bases", &self.bases);
        sections.put(name, "gap-lines", &self.gap_lines);
        sections.put(name, "levels", &self.levels);
        sections.put(name, "gaps", &self.gaps);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let (lines, levels): (Array<Line>, usize) =
            (sections.get(name, "lines")?, sections.get(name, "levels")?);
        if !(1..=16).contains(&levels) {
            return Err(SectionError::new(format!("{name}.levels")));
        }
        Ok(Self {
            lines_per_level: lines.len() / levels,
            lines,
            bases: sections.get(name, "bases")?,
            gap_lines: sections.get(name, "gap-lines")?,
            levels,
            gaps: sections.get(name, "gaps")?,
        })
    }
}

/// Builds a [`SymbolRank`] in one pass over the items, in little more than the memory that it keeps.
#[derive(Debug)]
pub struct SymbolRankBuilder {
    lines: Buffer<Line>,
    gap_lines: Buffer<GapLine>,
    lines_per_level: usize,
    /// For each level and each value of the digits above it, the index of the next such item.
    cursors: Vec<Vec<usize>>,
    /// How many gaps, and lines with gaps, there have been.
    gaps: usize,
    lines_with_gaps: usize,
    len: usize,
}

impl SymbolRankBuilder {
    /// For a sequence that has so many `gaps`, and each symbol as often as `counts` says.
    pub fn new(gaps: usize, counts: &[usize]) -> Self {
        let len = gaps + counts.iter().sum::<usize>();
        let levels = (counts.len().max(2) - 1).ilog2() as usize / 2 + 1;
        let starts = |level: usize| {
            let mut starts = vec![0; 1 << (2 * level)];
            let keys = starts.len();
            counts.iter().enumerate().for_each(|(symbol, count)| starts[symbol % keys] += count);
            starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
            starts
        };
        let lines_per_level =
            (len / PER_LINE + 1).next_multiple_of(if levels == 1 { 1 } else { PER_BASE });
        Self {
            lines: Buffer::zeroed(levels * lines_per_level),
            // Only the part that is written takes memory.
            gap_lines: Buffer::zeroed(gaps.min(lines_per_level)),
            lines_per_level,
            cursors: (0..levels).map(starts).collect(),
            gaps: 0,
            lines_with_gaps: 0,
            len,
        }
    }

    /// Appends a symbol, or a gap.
    ///
    /// # Panics
    /// If the items are not those that were announced, possibly.
    #[inline]
    pub fn push(&mut self, item: Option<u32>) {
        let Some(symbol) = item else { return self.push_gap() };
        let symbol = symbol as usize;
        for (level, cursors) in self.cursors.iter_mut().enumerate() {
            let cursor = &mut cursors[symbol & low_bits(2 * level) as usize];
            let (index, digit) = (*cursor, symbol as u64 >> (2 * level));
            *cursor += 1;
            let line = &mut self.lines[level * self.lines_per_level + index / PER_LINE];
            let [low, high] = &mut line.planes[index / 64 % WORDS];
            *low |= (digit & 1) << (index % 64);
            *high |= (digit >> 1 & 1) << (index % 64);
        }
    }

    fn push_gap(&mut self) {
        let index = self.cursors[0][0];
        let line = &mut self.lines[index / PER_LINE];
        if line.gap_line == 0 {
            self.gap_lines[self.lines_with_gaps].before = self.gaps as u64;
            self.lines_with_gaps += 1;
            line.gap_line = self.lines_with_gaps as u64;
        }
        self.gap_lines[self.lines_with_gaps - 1].mask[index / 64 % WORDS] |= 1 << (index % 64);
        self.cursors[0][0] += 1;
        self.gaps += 1;
    }

    /// Counts the digits.
    ///
    /// # Panics
    /// If there were not as many items as announced.
    pub fn finish(self) -> SymbolRank {
        let Self { mut lines, gap_lines, lines_per_level, cursors, gaps, len, .. } = self;
        assert_eq!(cursors[0][0], len, "the number of items");
        steps::add(lines.len());
        let mut bases = Buffer::<[u64; 4]>::zeroed(lines.len().div_ceil(PER_BASE));
        let levels = lines
            .chunks_mut(lines_per_level)
            .zip(bases.chunks_mut(lines_per_level.div_ceil(PER_BASE)));
        for (level, (lines, bases)) in levels.enumerate() {
            let (mut seen, len) = ([0; 4], if level == 0 { len } else { len - gaps });
            for (number, line) in lines.iter_mut().enumerate() {
                if number % PER_BASE == 0 {
                    bases[number / PER_BASE] = seen;
                }
                let filled = len.saturating_sub(number * PER_LINE);
                for (digit, seen) in seen.iter_mut().enumerate() {
                    line.counts[digit] = (*seen - bases[number / PER_BASE][digit]) as u16;
                    *seen += line.count(digit, filled) as u64;
                }
                if let Some(at) = line.gap_line.checked_sub(1) {
                    seen[0] -=
                        ones_before(PER_LINE, |word| gap_lines[at as usize].mask[word]) as u64;
                }
            }
            for base in bases {
                (1..4).for_each(|digit| base[digit] += seen[..digit].iter().sum::<u64>());
            }
        }
        let gap_lines = Array::from(gap_lines).slice(0..self.lines_with_gaps);
        SymbolRank {
            lines: lines.into(),
            bases: bases.into(),
            gap_lines: gap_lines.expect("they were written there"),
            lines_per_level,
            levels: cursors.len(),
            gaps,
        }
    }
}
