//! Substrings of up to 255 symbols.
//!
//! An interval runs from the last LCP value below the length, at or before the substring's own
//! rank, to the next one. Capped at 255, the values fit bytes: 64 to a *line*, 64 lines to a
//! *group*. One compare of a group's line minima finds the lines that hold the two ends, and an
//! interval that leaves its group is listed in [`Rows`].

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
    /// The least value of each line, then zeros.
    minima: Array<u8>,
    /// The lane of each line's least value, and the least of its other values. For lengths up to
    /// that, the line has one end, and this small array spares a miss in the large one.
    lone: Array<[u8; 2]>,
    rows: Rows<W, S>,
}

/// The lines of a group that hold a value below some length, seen from one line.
#[derive(Clone, Copy)]
pub(super) struct Around {
    line: usize,
    own: bool,
    before: u64,
    after: u64,
}

impl<W: Word, S: Sizes> Short<W, S> {
    /// Room for the values of `ranks` ranks, for a zero after them, and for reading whole vectors.
    pub(super) fn buffer(ranks: usize) -> Buffer<u8> {
        Buffer::zeroed((ranks + 1).next_multiple_of(S::WORD) + 64)
    }

    pub(super) fn new(values: Buffer<u8>, ranks: usize) -> Self {
        steps::add(ranks);
        let lines = ranks / S::WORD + 1;
        let mut minima = Buffer::zeroed(lines + 2 * 64);
        let mut lone = Buffer::zeroed(lines);
        let summaries = minima.par_iter_mut().zip(lone.par_iter_mut());
        summaries.zip(values.par_chunks_exact(S::WORD)).for_each(|((minimum, lone), line)| {
            *minimum = line.iter().fold(u8::MAX, |least, &value| least.min(value));
            let lanes = || line.iter().zip(0u8..);
            let lane = lanes().fold(u8::MAX, |first, (value, lane)| {
                first.min(if value == minimum { lane } else { u8::MAX })
            });
            let second = lanes().fold(u8::MAX, |least, (&value, at)| {
                least.min(if at == lane { u8::MAX } else { value })
            });
            *lone = [lane, second];
        });
        let rows = Rows::new(&values[..lines * S::WORD], &minima[..lines]);
        Self { values: values.into(), minima: minima.into(), lone: lone.into(), rows }
    }

    /// The locus of the first `len` symbols of the suffix at `rank`. Its depth is capped, and is 0
    /// if finding it takes more work: see [`depth`](Self::depth).
    #[inline(always)]
    pub(super) fn find<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<Locus> {
        self.prefetch(rank);
        let around = self.around(v, rank, len)?;
        self.prefetch_ends(around);
        self.finish(v, rank, len, around)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, rank: usize) {
        self.values.prefetch(rank);
        self.minima.prefetch(rank / S::WORD);
        self.lone.prefetch(rank / S::WORD);
    }

    #[inline(always)]
    pub(super) fn around<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<Around> {
        let line = rank / S::WORD;
        let lines = Self::below(v, &self.minima, line / S::WORD, len)?;
        let from_own = lines >> (line % S::WORD);
        Some(Around {
            line,
            own: from_own & 1 == 1,
            before: lines & low_bits(line % S::WORD),
            after: from_own >> 1,
        })
    }

    #[inline(always)]
    pub(super) fn prefetch_ends(&self, around: Around) {
        for line in [Self::line_before(around), Self::line_after(around)] {
            self.lone.prefetch(line);
            self.values.prefetch(line * S::WORD);
        }
    }

    #[inline(always)]
    pub(super) fn finish<V: Vectors>(
        &self,
        v: V,
        rank: usize,
        len: u8,
        around: Around,
    ) -> Option<Locus> {
        let own = if around.own { self.ends_in(v, around.line, len)? } else { 0 };
        let left = own & low_bits(rank % S::WORD + 1);
        let right = own ^ left;
        let group = around.line / S::WORD;

        let start = if left != 0 {
            around.line * S::WORD + left.ilog2() as usize
        } else if around.before != 0 {
            let line = Self::line_before(around);
            line * S::WORD + self.ends_in(v, line, len)?.checked_ilog2()? as usize
        } else {
            return self.rows.find(group, len);
        };
        let end = if right != 0 {
            around.line * S::WORD + right.trailing_zeros() as usize
        } else if around.after != 0 {
            let line = Self::line_after(around);
            line * S::WORD + self.ends_in(v, line, len)?.trailing_zeros() as usize
        } else {
            let spanning = self.rows.find(group + 1, len)?;
            if spanning.ranks.contains(&rank) && spanning.depth >= len.into() {
                return Some(spanning);
            }
            (group + 1) * S::WORD * S::WORD
        };
        Some(Locus { ranks: start..end, depth: 0 })
    }

    /// The capped depth of the inner node with these `ranks`, which lie in one group. It is known
    /// to be `len` or more.
    #[inline(always)]
    pub(super) fn depth<V: Vectors>(&self, v: V, ranks: &Range<usize>, len: u8) -> Option<u8> {
        let (first, last) = (ranks.start.checked_add(1)?, ranks.end.checked_sub(1)?);
        let (left, right) = (first / S::WORD, last / S::WORD);
        let (from, to) = (first % S::WORD, last % S::WORD + 1);
        if left == right {
            return Some(v.least_byte(self.values.window(left * S::WORD)?, from..to));
        }
        let between = v.least_byte(self.minima.window(left + 1)?, 0..right.wrapping_sub(left + 1));
        if between == len {
            return Some(len);
        }
        let head = v.least_byte(self.values.window(left * S::WORD)?, from..S::WORD);
        let tail = v.least_byte(self.values.window(right * S::WORD)?, 0..to);
        Some(between.min(head).min(tail))
    }

    /// The lanes of `line` with a value below `len`, given that there is one.
    #[inline(always)]
    fn ends_in<V: Vectors>(&self, v: V, line: usize, len: u8) -> Option<u64> {
        let [lane, second] = self.lone.at(line)?;
        if second >= len { Some(1 << (lane % 64)) } else { Self::below(v, &self.values, line, len) }
    }

    #[inline(always)]
    fn below<V: Vectors>(v: V, bytes: &Array<u8>, line: usize, len: u8) -> Option<u64> {
        Some(v.bytes_below(bytes.window(line * S::WORD)?, len) & low_bits(S::WORD))
    }

    /// If there is no such line, some line nearby.
    #[inline(always)]
    fn line_before(around: Around) -> usize {
        around.line / S::WORD * S::WORD + (around.before | 1).ilog2() as usize
    }

    /// If there is no such line, some line nearby.
    #[inline(always)]
    fn line_after(around: Around) -> usize {
        around.line + 1 + around.after.trailing_zeros() as usize % 64
    }
}

impl<W: Word, S: Sizes> Stored for Short<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "lcp.values", &self.values);
        sections.put(name, "lcp.minima", &self.minima);
        sections.put(name, "lcp.lone", &self.lone);
        sections.put(name, "rows", &self.rows);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        Ok(Self {
            values: sections.get(name, "lcp.values")?,
            minima: sections.get(name, "lcp.minima")?,
            lone: sections.get(name, "lcp.lone")?,
            rows: sections.get(name, "rows")?,
        })
    }
}
