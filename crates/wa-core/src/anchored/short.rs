//! Substrings of up to 255 symbols.
//!
//! An interval runs from the last LCP value below the length, at or before the substring's own
//! rank, to the next one. Capped at 255, the values fit bytes: 64 to a *line*, 64 lines to a
//! *group*. The search widens in three steps, and each may settle it:
//!
//! 1. the rank's own line;
//! 2. the [`Rows`], and the summary of the group, which tells the lines that hold the two ends;
//! 3. those two lines.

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

/// What is known of an interval's two ends.
#[derive(Clone, Copy, Default)]
pub(super) struct Ends {
    start: End,
    end: End,
    /// The capped depth, or 0 if it is not known.
    depth: u8,
}

#[derive(Clone, Copy, Default)]
struct End {
    /// The end if `exact`, else another rank of its line.
    rank: usize,
    exact: bool,
}

impl Ends {
    #[inline(always)]
    pub(super) fn are_exact(&self) -> bool {
        self.start.exact & self.end.exact
    }

    #[inline(always)]
    pub(super) fn locus(&self) -> Locus {
        Locus { ranks: self.start.rank..self.end.rank, depth: self.depth.into() }
    }
}

/// One group's summary, compared with a length.
#[derive(Clone, Copy)]
struct Summary<'a> {
    first_line: usize,
    /// The lines with a value below the length.
    once: u64,
    /// The lines with two or more.
    twice: u64,
    lanes: &'a [u8; 64],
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
        self.prefetch_group(rank, len);
        for lines in [1, 2] {
            self.prefetch_line(rank.wrapping_sub(lines * S::WORD));
            self.prefetch_line(rank.wrapping_add(lines * S::WORD));
        }
        let mut ends = self.in_line(v, rank, len)?;
        if !ends.are_exact() {
            ends = self.in_group(v, rank, len, ends)?;
            if !ends.are_exact() {
                ends = self.in_end_lines(v, len, ends)?;
            }
        }
        Some(ends.locus())
    }

    /// For step 1.
    #[inline(always)]
    pub(super) fn prefetch_line(&self, rank: usize) {
        self.values.prefetch(rank);
    }

    /// For step 2.
    #[inline(always)]
    pub(super) fn prefetch_group(&self, rank: usize, len: u8) {
        let group = rank / Self::GROUP;
        self.rows.prefetch(group, len);
        for part in 0..3 {
            self.summaries.prefetch(group * Self::SUMMARY + part * S::WORD);
        }
    }

    /// For step 3, and for the depth.
    #[inline(always)]
    pub(super) fn prefetch_end_lines(&self, ends: &Ends, wanted: bool) {
        self.prefetch_line(ends.start.rank * usize::from(wanted));
        self.prefetch_line(ends.end.rank * usize::from(wanted));
    }

    /// Step 1.
    #[inline(always)]
    pub(super) fn in_line<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<Ends> {
        let (first, below) = self.line_of(v, rank, len)?;
        let right = below & (u64::MAX << 1 << (rank - first));
        let left = below ^ right;
        let start = End { rank: first | (left | 1).ilog2() as usize, exact: left != 0 };
        let end =
            End { rank: first.wrapping_add(right.trailing_zeros() as usize), exact: right != 0 };
        Some(Ends { start, end, depth: 0 })
    }

    /// Step 2, given what step 1 has `found`.
    #[inline(always)]
    pub(super) fn in_group<V: Vectors>(
        &self,
        v: V,
        rank: usize,
        len: u8,
        found: Ends,
    ) -> Option<Ends> {
        let (group, own) = (rank / Self::GROUP, rank / S::WORD % S::WORD);
        if let Some(span) = self.rows.find(group, len, rank) {
            let exact = |rank: W| End { rank: rank.get(), exact: true };
            return Some(Ends {
                start: exact(span.start),
                end: exact(span.end),
                depth: span.depth,
            });
        }
        let summary = self.summary(v, group, len)?;
        let (mut left, mut right) = (summary, summary);
        left.once &= low_bits(own);
        right.once &= u64::MAX << 1 << own;
        // An interval that is not in the rows may end in the next group, but not beyond it.
        if (left.once == 0) & !found.start.exact {
            left = self.summary(v, group.checked_sub(1)?, len)?;
        }
        if (right.once == 0) & !found.end.exact {
            right = self.summary(v, group + 1, len)?;
        }
        let end_in = |summary: Summary<'_>, line: u32| {
            let line = line as usize % 64;
            let rank =
                ((summary.first_line + line) * S::WORD).wrapping_add(summary.lanes[line].into());
            End { rank, exact: summary.twice >> line & 1 == 0 }
        };
        let unless_found = |found: End, other: End| End {
            rank: std::hint::select_unpredictable(found.exact, found.rank, other.rank),
            exact: found.exact | other.exact,
        };
        let start = unless_found(found.start, end_in(left, (left.once | 1).ilog2()));
        let end = unless_found(found.end, end_in(right, right.once.trailing_zeros()));
        Some(Ends { start, end, depth: 0 })
    }

    /// Step 3, given what step 2 has `found`.
    #[inline(always)]
    pub(super) fn in_end_lines<V: Vectors>(&self, v: V, len: u8, found: Ends) -> Option<Ends> {
        let Ends { mut start, mut end, .. } = found;
        if !start.exact {
            let (first, below) = self.line_of(v, start.rank, len)?;
            start = End { rank: first | (below | 1).ilog2() as usize, exact: true };
        }
        if !end.exact {
            let (first, below) = self.line_of(v, end.rank, len)?;
            end = End { rank: first + below.trailing_zeros() as usize, exact: true };
        }
        Some(Ends { start, end, ..found })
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
        Some(Summary {
            first_line: group * S::WORD,
            once: v.bytes_below(bytes.first_chunk()?, len) & low_bits(S::WORD),
            twice: v.bytes_below(bytes[S::WORD..].first_chunk()?, len),
            lanes: bytes[2 * S::WORD..].first_chunk()?,
        })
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
