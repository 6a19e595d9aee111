//! Substrings of up to 255 symbols.
//!
//! An interval runs from the last LCP value below the length, at or before the substring's own
//! rank, to the next one. Capped at 255, the values fit bytes: 64 to a *line*, 64 lines to a
//! *group*. The search widens in four steps, and each may settle it:
//!
//! 1. the rank's own line;
//! 2. the [`Rows`];
//! 3. the summary of the group, which tells the lines that hold the two ends;
//! 4. those two lines.

use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;
use succinct_bits::{
    Array, Buffer, SectionError, Sections, Sizes, Stored, Vectors, Word, low_bits, steps,
};

use super::rows::Rows;
use crate::Locus;

#[derive(Clone, Debug)]
pub(super) struct Short<W, S> {
    /// The capped LCP values, then zeros.
    values: Array<u8>,
    /// For each group, three lines with a byte for each of its lines: the least value, the least of
    /// the other values, and the lane of the least.
    summaries: Array<u8>,
    rows: Rows<W, S>,
}

/// What is known of an interval's two ends. After step 3, one that is not exact is in the right line.
#[derive(Clone, Copy, Default)]
pub(super) struct Ends {
    start: usize,
    end: usize,
    exact_start: bool,
    exact_end: bool,
    /// The capped depth, or 0 if it is not known.
    depth: u8,
}

impl Ends {
    #[inline(always)]
    pub(super) fn are_exact(&self) -> bool {
        self.exact_start & self.exact_end
    }

    #[inline(always)]
    pub(super) fn locus(&self) -> Locus {
        Locus { ranks: self.start..self.end, depth: self.depth.into() }
    }
}

/// One group's summary, and those of its lines that are in question.
#[derive(Clone, Copy)]
struct Summary<'a> {
    first_rank: usize,
    bytes: &'a [u8; 3 * 64],
    lines: u64,
}

impl<W: Word, S: Sizes> Short<W, S> {
    const GROUP: usize = S::WORD * S::WORD;
    const SUMMARY: usize = 3 * S::WORD;

    /// Room for whole groups with `ranks` values and a zero after them, and for reading whole vectors.
    pub(super) fn buffer(ranks: usize) -> Buffer<u8> {
        Buffer::zeroed((ranks + 1).next_multiple_of(Self::GROUP) + 64)
    }

    pub(super) fn new(values: Buffer<u8>) -> Self {
        steps::add(values.len());
        let groups = (values.len() - 64) / Self::GROUP;
        let mut summaries = Buffer::zeroed(groups * Self::SUMMARY + 3 * 64);
        let unpadded = &values[..groups * Self::GROUP];
        let pairs = summaries
            .par_chunks_exact_mut(Self::SUMMARY)
            .zip(unpadded.par_chunks_exact(Self::GROUP));
        pairs.for_each(|(summary, group)| {
            for (line, values) in group.chunks_exact(S::WORD).enumerate() {
                let least = least_of(values, |value, _| value);
                let lane =
                    least_of(values, |value, lane| if value == least { lane } else { u8::MAX });
                summary[line] = least;
                summary[S::WORD + line] =
                    least_of(values, |value, at| if at == lane { u8::MAX } else { value });
                summary[2 * S::WORD + line] = lane;
            }
        });
        let rows =
            Rows::new(unpadded, |line| summaries[line / S::WORD * Self::SUMMARY + line % S::WORD]);
        Self { values: values.into(), summaries: summaries.into(), rows }
    }

    /// The locus of the first `len` symbols of the suffix at `rank`. Its depth is capped, and is 0
    /// if finding it takes more work: see [`depth`](Self::depth).
    #[inline(always)]
    pub(super) fn find<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<Locus> {
        // Misses that overlap cost little, so ask at once for all that is likely to be needed.
        self.prefetch_line(rank);
        self.prefetch_row(rank, len);
        for part in 0..3 {
            self.summaries.prefetch(rank / Self::GROUP * Self::SUMMARY + part * S::WORD);
        }
        for lines in [1, 2] {
            self.prefetch_line(rank.wrapping_sub(lines * S::WORD));
            self.prefetch_line(rank.wrapping_add(lines * S::WORD));
        }
        let mut ends = self.in_line(v, rank, len)?;
        if !ends.are_exact() && !self.in_rows(rank, len, &mut ends) {
            self.in_group::<true, V>(v, rank, len, &mut ends)?;
            if !ends.are_exact() {
                self.in_end_lines(v, len, &mut ends)?;
            }
        }
        Some(ends.locus())
    }

    #[inline(always)]
    pub(super) fn prefetch_line(&self, rank: usize) {
        self.values.prefetch(rank);
    }

    /// Step 1.
    #[inline(always)]
    pub(super) fn in_line<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<Ends> {
        let (first, below) = self.line_of(v, rank, len)?;
        let right = below & (u64::MAX << 1 << (rank - first));
        let left = below ^ right;
        Some(Ends {
            start: first | (left | 1).ilog2() as usize,
            end: first.wrapping_add(right.trailing_zeros() as usize),
            exact_start: left != 0,
            exact_end: right != 0,
            depth: 0,
        })
    }

    #[inline(always)]
    pub(super) fn prefetch_row(&self, rank: usize, len: u8) {
        self.rows.prefetch(rank / Self::GROUP, len);
    }

    /// Step 2. Returns whether it has settled the interval.
    #[inline(always)]
    pub(super) fn in_rows(&self, rank: usize, len: u8, ends: &mut Ends) -> bool {
        let Some(span) = self.rows.nearest(rank / Self::GROUP, len, rank) else { return false };
        let (start, end) = ({ span.start }.get(), { span.end }.get());
        let holds = (start <= rank) & (rank < end);
        ends.start = select_unpredictable(holds, start, ends.start);
        ends.end = select_unpredictable(holds, end, ends.end);
        ends.depth = span.depth * u8::from(holds);
        holds
    }

    #[inline(always)]
    pub(super) fn prefetch_minima(&self, rank: usize) {
        self.summaries.prefetch(rank / Self::GROUP * Self::SUMMARY);
    }

    /// Step 3. With `WHOLE` it reads the summary's other two lines too, which often spares step 4.
    /// That saves a miss in a row but fetches no less, so it pays only for a single query.
    #[inline(always)]
    pub(super) fn in_group<const WHOLE: bool, V: Vectors>(
        &self,
        v: V,
        rank: usize,
        len: u8,
        ends: &mut Ends,
    ) -> Option<()> {
        let (group, own) = (rank / Self::GROUP, rank / S::WORD % S::WORD);
        let summary = self.summary(v, group, len)?;
        let mut left = Summary { lines: summary.lines & low_bits(own), ..summary };
        let mut right = Summary { lines: summary.lines & u64::MAX << 1 << own, ..summary };
        // An interval that is not in the rows may end in the next group, but not beyond it.
        if left.lines == 0 && !ends.exact_start {
            std::hint::cold_path();
            left = self.summary(v, group.checked_sub(1)?, len)?;
        }
        if right.lines == 0 && !ends.exact_end {
            std::hint::cold_path();
            right = self.summary(v, group + 1, len)?;
        }
        let settle = |summary: Summary<'_>, line: u32, end: &mut usize, exact: &mut bool| {
            let line = line as usize % 64;
            let lane = if WHOLE { summary.bytes[2 * S::WORD + line].into() } else { 0 };
            *end = select_unpredictable(*exact, *end, summary.first_rank + line * S::WORD + lane);
            *exact |= WHOLE && summary.bytes[S::WORD + line] >= len;
        };
        settle(left, (left.lines | 1).ilog2(), &mut ends.start, &mut ends.exact_start);
        settle(right, right.lines.trailing_zeros(), &mut ends.end, &mut ends.exact_end);
        Some(())
    }

    /// For step 4.
    #[inline(always)]
    pub(super) fn prefetch_end_lines(&self, ends: &Ends) {
        self.prefetch_line(ends.start);
        self.prefetch_line(ends.end);
    }

    /// Step 4.
    #[inline(always)]
    pub(super) fn in_end_lines<V: Vectors>(&self, v: V, len: u8, ends: &mut Ends) -> Option<()> {
        // The line of an end that is exact is not needed, and line 0 stays in the cache.
        let (first, below) = self.line_of(v, ends.start * usize::from(!ends.exact_start), len)?;
        ends.start = select_unpredictable(
            ends.exact_start,
            ends.start,
            first | (below | 1).ilog2() as usize,
        );
        let (first, below) = self.line_of(v, ends.end * usize::from(!ends.exact_end), len)?;
        ends.end =
            select_unpredictable(ends.exact_end, ends.end, first + below.trailing_zeros() as usize);
        Some(())
    }

    /// The capped depth of the inner node with these `ranks`, which lie in one group or two. It is
    /// known to be `len` or more.
    #[inline(always)]
    pub(super) fn depth<V: Vectors>(&self, v: V, ranks: &Range<usize>, len: u8) -> Option<u8> {
        let (first, last) = (ranks.start.checked_add(1)?, ranks.end.checked_sub(1)?);
        let (left, right) = (first / S::WORD, last / S::WORD);
        let (from, to) = (first % S::WORD, last % S::WORD + 1);
        if left == right {
            return Some(v.least_byte(self.values.window(left * S::WORD)?, from..to));
        }
        let (from_line, to_line) = (left % S::WORD + 1, right % S::WORD);
        let minima = self.summaries.window(left / S::WORD * Self::SUMMARY)?;
        let between = if left / S::WORD == right / S::WORD {
            v.least_byte(minima, from_line..to_line)
        } else {
            let next = self.summaries.window(right / S::WORD * Self::SUMMARY)?;
            v.least_byte(minima, from_line..S::WORD).min(v.least_byte(next, 0..to_line))
        };
        if between == len {
            return Some(len);
        }
        let head = v.least_byte(self.values.window(left * S::WORD)?, from..S::WORD);
        let tail = v.least_byte(self.values.window(right * S::WORD)?, 0..to);
        Some(between.min(head).min(tail))
    }

    /// The first rank of the line of `rank`, and which of its lanes hold a value below `len`.
    #[inline(always)]
    fn line_of<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<(usize, u64)> {
        let first = rank / S::WORD * S::WORD;
        Some((first, v.bytes_below(self.values.window(first)?, len) & low_bits(S::WORD)))
    }

    #[inline(always)]
    fn summary<V: Vectors>(&self, v: V, group: usize, len: u8) -> Option<Summary<'_>> {
        let bytes: &[u8; 3 * 64] = self.summaries.window(group * Self::SUMMARY)?;
        steps::add(2);
        let lines = v.bytes_below(bytes.first_chunk()?, len) & low_bits(S::WORD);
        Some(Summary { first_rank: group * Self::GROUP, bytes, lines })
    }
}

/// The least that `key` makes of a line's values and their lanes. This form compiles to vector code.
#[inline(always)]
fn least_of(line: &[u8], key: impl Fn(u8, u8) -> u8) -> u8 {
    line.iter().enumerate().fold(u8::MAX, |least, (lane, &value)| least.min(key(value, lane as u8)))
}

impl<W: Word, S: Sizes> Stored for Short<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "lcp.values", &self.values);
        sections.put(name, "lcp.summaries", &self.summaries);
        sections.put(name, "rows", &self.rows);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        Ok(Self {
            values: sections.get(name, "lcp.values")?,
            summaries: sections.get(name, "lcp.summaries")?,
            rows: sections.get(name, "rows")?,
        })
    }
}
