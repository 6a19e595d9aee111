//! Substrings of up to 255 symbols.
//!
//! An interval runs from the last LCP value below the length, at or before the substring's own
//! rank, to the next one. Capped at 255, the values fit bytes: 64 to a *line*, 64 lines to a
//! *group*. For the shortest lengths the group's [`Cuts`] mostly show both ends. Otherwise the search
//! takes up to four steps:
//!
//! 1. the [`Rows`], for an interval that leaves the group;
//! 2. the rank's own line;
//! 3. the minima of the group's lines, which tell the lines that hold the two ends;
//! 4. those two lines.

use std::hint::select_unpredictable;
use std::ops::Range;

use rayon::prelude::*;
use succinct_bits::{
    Array, Buffer, SectionError, Sections, Sizes, Stored, Vectors, Word, low_bits, steps,
};

use super::cuts::Cuts;
use super::rows::Rows;
use crate::Locus;

#[derive(Clone, Debug)]
pub(super) struct Short<W, S> {
    /// The capped LCP values, then zeros.
    values: Array<u8>,
    /// The least value of each line.
    minima: Array<u8>,
    pub(super) cuts: Cuts<S>,
    rows: Rows<W, S>,
}

/// What a step has found of an interval's start or end: its rank, or the first of its line.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub(super) rank: usize,
    /// If not, `rank` means nothing.
    pub(super) is_found: bool,
}

/// The two sides of a rank, as indices and as parameters.
pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// Of the lanes in `mask`, the one that a search towards `side` meets first.
#[inline(always)]
fn nearest(mask: u64, side: usize) -> usize {
    (if side == LEFT { (mask | 1).ilog2() } else { mask.trailing_zeros() }) as usize
}

impl<W: Word, S: Sizes> Short<W, S> {
    const GROUP: usize = super::group_len::<S>();

    /// Room for whole groups with `ranks` values and a zero after them, and for reading whole vectors.
    pub(super) fn buffer(ranks: usize) -> Buffer<u8> {
        Buffer::zeroed((ranks + 1).next_multiple_of(Self::GROUP) + 64)
    }

    pub(super) fn new(values: Buffer<u8>) -> Self {
        steps::add(values.len());
        let unpadded = &values[..values.len() - 64];
        let mut minima = Buffer::zeroed(unpadded.len() / S::WORD + 64);
        minima.par_iter_mut().zip(unpadded.par_chunks_exact(S::WORD)).for_each(
            |(least, values)| {
                *least = values.iter().copied().fold(u8::MAX, u8::min);
            },
        );
        let (cuts, rows) = (Cuts::new(unpadded, &minima), Rows::new(unpadded, |line| minima[line]));
        Self { values: values.into(), minima: minima.into(), cuts, rows }
    }

    /// The locus of the first `len` symbols of the suffix at `rank`. Its depth is capped, and is 0
    /// if finding it takes more work: see [`depth`](Self::depth).
    #[inline(always)]
    pub(super) fn find<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<Locus> {
        // Misses that overlap cost little, so ask at once for all that is likely to be needed.
        self.prefetch_line(rank);
        self.prefetch_row(rank, len);
        self.prefetch_minima(rank);
        for lines in [1, 2] {
            self.prefetch_line(rank.wrapping_sub(lines * S::WORD));
            self.prefetch_line(rank.wrapping_add(lines * S::WORD));
        }
        if usize::from(len) <= self.cuts.usual_limit()
            && let (ranks, true) = self.cuts.around(v, rank, len)?
        {
            return Some(Locus { ranks, depth: 0 });
        }
        if let Some(locus) = self.in_rows(rank, len) {
            return Some(locus);
        }
        let mut ends = self.in_line(v, rank, len)?;
        if !(ends[LEFT].is_found & ends[RIGHT].is_found) {
            let lines = self.in_group(v, rank, len)?;
            for side in [LEFT, RIGHT] {
                let (end, mut line) = (&mut ends[side], lines[side].rank);
                if !(lines[side].is_found | end.is_found) {
                    std::hint::cold_path();
                    line = self.in_next_group(v, rank, len, side)?;
                }
                let found =
                    self.in_end_line(v, select_unpredictable(end.is_found, rank, line), len, side)?;
                end.rank = select_unpredictable(end.is_found, end.rank, found);
            }
        }
        Some(Locus { ranks: ends[LEFT].rank..ends[RIGHT].rank, depth: 0 })
    }

    #[inline(always)]
    pub(super) fn prefetch_line(&self, rank: usize) {
        self.values.prefetch(rank);
    }

    /// Step 2.
    #[inline(always)]
    pub(super) fn in_line<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<[End; 2]> {
        let (first, below) = self.line_of(v, rank, len)?;
        let right = below & (u64::MAX << 1 << (rank - first));
        let end = |mask, side| End { rank: first + nearest(mask, side), is_found: mask != 0 };
        Some([end(below ^ right, LEFT), end(right, RIGHT)])
    }

    #[inline(always)]
    pub(super) fn prefetch_row(&self, rank: usize, len: u8) {
        self.rows.prefetch(rank / Self::GROUP, len);
    }

    /// Step 1: the locus, if a row lists it.
    #[inline(always)]
    pub(super) fn in_rows(&self, rank: usize, len: u8) -> Option<Locus> {
        let span = self.rows.nearest(rank / Self::GROUP, len, rank)?;
        let ranks = { span.start }.get()..{ span.end }.get();
        let holds = (ranks.start <= rank) & (rank < ranks.end);
        holds.then_some(Locus { ranks, depth: span.depth.into() })
    }

    #[inline(always)]
    pub(super) fn prefetch_minima(&self, rank: usize) {
        self.minima.prefetch(rank / S::WORD);
    }

    /// Step 3: on each side of the rank's own line, the nearest of its group that can hold an end.
    #[inline(always)]
    pub(super) fn in_group<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<[End; 2]> {
        let (group, own) = (rank / Self::GROUP, rank / S::WORD % S::WORD);
        let below = self.lines_below(v, group, len)?;
        let line = |mask, side| End {
            rank: group * Self::GROUP + nearest(mask, side) % 64 * S::WORD,
            is_found: mask != 0,
        };
        Some([line(below & low_bits(own), LEFT), line(below & u64::MAX << 1 << own, RIGHT)])
    }

    /// Step 3 for an end outside the rank's group. Unless a row lists the interval, it is in the next.
    #[inline(always)]
    pub(super) fn in_next_group<V: Vectors>(
        &self,
        v: V,
        rank: usize,
        len: u8,
        side: usize,
    ) -> Option<usize> {
        let group = (rank / Self::GROUP + 2 * side).checked_sub(1)?;
        Some(group * Self::GROUP + nearest(self.lines_below(v, group, len)?, side) * S::WORD)
    }

    /// Step 4: the end on `side`, which is in the line of `rank`.
    #[inline(always)]
    pub(super) fn in_end_line<V: Vectors>(
        &self,
        v: V,
        rank: usize,
        len: u8,
        side: usize,
    ) -> Option<usize> {
        let (first, below) = self.line_of(v, rank, len)?;
        Some(first + nearest(below, side))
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
        let minima = self.minima.window(left / S::WORD * S::WORD)?;
        let between = if left / S::WORD == right / S::WORD {
            v.least_byte(minima, from_line..to_line)
        } else {
            let next = self.minima.window(right / S::WORD * S::WORD)?;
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

    /// Which lines of `group` hold a value below `len`.
    #[inline(always)]
    fn lines_below<V: Vectors>(&self, v: V, group: usize, len: u8) -> Option<u64> {
        Some(v.bytes_below(self.minima.window(group * S::WORD)?, len) & low_bits(S::WORD))
    }
}

impl<W: Word, S: Sizes> Stored for Short<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "lcp.values", &self.values);
        sections.put(name, "lcp.minima", &self.minima);
        sections.put(name, "cuts", &self.cuts);
        sections.put(name, "rows", &self.rows);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        Ok(Self {
            values: sections.get(name, "lcp.values")?,
            minima: sections.get(name, "lcp.minima")?,
            cuts: sections.get(name, "cuts")?,
            rows: sections.get(name, "rows")?,
        })
    }
}
