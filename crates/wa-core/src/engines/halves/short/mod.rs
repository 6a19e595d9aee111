//! Substrings of up to 255 symbols.
//!
//! An interval runs from the last LCP value below the length, at or before the substring's own
//! rank, to the next one. Capped at 255, the values fit bytes: 64 to a *line*, 64 lines to a
//! *group*. Each method here is one step
//! for one substring; `query` has their order.

mod cuts;
mod query;
mod rows;
mod values;

use std::ops::Range;

use succinct_bits::{Array, Buffer, ByteLines, Sizes, Vectors, Word, low_bits, steps, stored};
use suffix_structs::tasks;

use self::cuts::Cuts;
pub(super) use self::query::ShortRoom;
pub(in crate::engines) use self::rows::RowLayout;
use self::rows::Rows;
pub(super) use self::values::Values;
use super::round::{Candidate, LEFT, RIGHT, nearest};
use crate::engines::engine::Locus;

#[derive(Clone, Debug)]
pub(in crate::engines) struct Short<W, S, L = Array<u8>> {
    /// The capped LCP values, then zeros.
    values: L,
    /// The least value of each line.
    minima: Array<u8>,
    cuts: Cuts<S>,
    rows: Rows<W, S>,
}

/// The ranks in a group, on which `cuts` and `rows` must agree: one line of minima's worth.
const fn group_len<S: Sizes>() -> usize {
    S::WORD * S::WORD
}

impl<W: Word, S: Sizes> Short<W, S> {
    /// Room for whole groups with `ranks` values and a zero after them, and for reading whole vectors.
    pub(in crate::engines) fn buffer(ranks: usize) -> Buffer<u8> {
        Buffer::zeroed((ranks + 1).next_multiple_of(Self::GROUP) + 64)
    }

    pub(in crate::engines) fn new(values: Buffer<u8>, layout: RowLayout) -> Self {
        steps::add(values.len());
        let unpadded = &values[..values.len() - 64];
        let mut minima = Buffer::zeroed(unpadded.len() / S::WORD + 64);
        let shares = minima.chunks_mut(1 << 14).zip(unpadded.chunks(S::WORD << 14));
        tasks::map(shares, |(minima, values)| {
            for (least, values) in minima.iter_mut().zip(values.chunks_exact(S::WORD)) {
                *least = values.iter().copied().fold(u8::MAX, u8::min);
            }
        });
        let (cuts, rows) =
            (Cuts::new(unpadded, &minima), Rows::new(unpadded, |line| minima[line], layout));
        Self { values: values.into(), minima: minima.into(), cuts, rows }
    }

    /// The bytes that [`into_packed`](Self::into_packed) takes while it works.
    pub(in crate::engines) fn packed_bytes(&self) -> usize {
        ByteLines::size_for(self.line_count(), |line| self.line(line))
    }

    pub(in crate::engines) fn into_packed(self) -> Short<W, S, ByteLines> {
        let values = ByteLines::new(self.line_count(), |line| self.line(line));
        Short { values, minima: self.minima, cuts: self.cuts, rows: self.rows }
    }

    fn line_count(&self) -> usize {
        self.minima.len() - 64
    }

    /// A line's values, over and over if they are fewer than 64.
    #[inline(always)]
    fn line(&self, number: usize) -> [u8; 64] {
        let values = &self.values[number * S::WORD..][..S::WORD];
        std::array::from_fn(|lane| values[lane % S::WORD])
    }
}

impl<W: Word, S: Sizes> Short<W, S, ByteLines> {
    /// Starts loading where the line of `rank` is.
    #[inline(always)]
    pub(in crate::engines) fn prefetch_place(&self, rank: usize) {
        self.values.prefetch_place(rank / S::WORD);
    }
}

impl<W: Word, S: Sizes, L: Values> Short<W, S, L> {
    const GROUP: usize = group_len::<S>();

    /// For a lone query. Misses that overlap cost little, so it asks at once for all that it is
    /// likely to need.
    #[inline(always)]
    fn prefetch_around(&self, rank: usize, len: u8) {
        if usize::from(len) <= self.shortest() {
            self.cuts.prefetch(rank);
            return self.prefetch_row(rank, len);
        }
        self.prefetch_line(rank);
        self.prefetch_row(rank, len);
        self.prefetch_minima(rank);
        self.prefetch_line(rank.wrapping_sub(S::WORD));
        self.prefetch_line(rank.wrapping_add(S::WORD));
    }

    /// Up to this length, the cuts mostly answer.
    #[inline(always)]
    pub(in crate::engines) fn shortest(&self) -> usize {
        self.cuts.usual_limit()
    }

    #[inline(always)]
    fn prefetch_line(&self, rank: usize) {
        self.values.prefetch_line::<S>(rank);
    }

    /// The interval's start and end, as far as the rank's own line holds them.
    #[inline(always)]
    fn in_line<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<[Candidate<usize>; 2]> {
        let (first, below) = self.line_of(v, rank, len)?;
        let right = below & (u64::MAX << 1 << (rank - first));
        let end =
            |mask, side| Candidate { value: first + nearest(mask, side), is_found: mask != 0 };
        Some([end(below ^ right, LEFT), end(right, RIGHT)])
    }

    #[inline(always)]
    fn prefetch_row(&self, rank: usize, len: u8) {
        self.rows.prefetch(rank / Self::GROUP, len);
    }

    /// The locus, if a row lists it.
    #[inline(always)]
    fn in_rows(&self, rank: usize, len: u8) -> Option<Locus> {
        let span = self.rows.nearest(rank / Self::GROUP, len, rank)?;
        let ranks = { span.start }.get()..{ span.end }.get();
        let holds = (ranks.start <= rank) & (rank < ranks.end);
        holds.then_some(Locus { ranks, depth: span.depth.into() })
    }

    #[inline(always)]
    fn prefetch_minima(&self, rank: usize) {
        self.minima.prefetch(rank / S::WORD);
    }

    /// On each side of the rank's own line, the nearest of its group that can hold an end.
    #[inline(always)]
    fn in_group<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<[Candidate<usize>; 2]> {
        let (group, own) = (rank / Self::GROUP, rank / S::WORD % S::WORD);
        let below = self.lines_below(v, group, len)?;
        let line = |mask, side| Candidate {
            value: group * Self::GROUP + nearest(mask, side) % 64 * S::WORD,
            is_found: mask != 0,
        };
        Some([line(below & low_bits(own), LEFT), line(below & u64::MAX << 1 << own, RIGHT)])
    }

    /// The line of an end outside the rank's group. Unless a row lists the interval, it is in the next.
    #[inline(always)]
    fn in_next_group<V: Vectors>(&self, v: V, rank: usize, len: u8, side: usize) -> Option<usize> {
        let group = (rank / Self::GROUP + 2 * side).checked_sub(1)?;
        Some(group * Self::GROUP + nearest(self.lines_below(v, group, len)?, side) * S::WORD)
    }

    /// The end on `side`, which is in the line of `rank`.
    #[inline(always)]
    fn in_end_line<V: Vectors>(&self, v: V, rank: usize, len: u8, side: usize) -> Option<usize> {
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
            return self.values.least_of::<S>(v, first, from..to);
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
        let head = self.values.least_of::<S>(v, first, from..S::WORD)?;
        let tail = self.values.least_of::<S>(v, last, 0..to)?;
        Some(between.min(head).min(tail))
    }

    /// The first rank of the line of `rank`, and which of its lanes hold a value below `len`.
    #[inline(always)]
    fn line_of<V: Vectors>(&self, v: V, rank: usize, len: u8) -> Option<(usize, u64)> {
        Some((rank / S::WORD * S::WORD, self.values.lanes_below::<S>(v, rank, len)?))
    }

    /// Which lines of `group` hold a value below `len`.
    #[inline(always)]
    fn lines_below<V: Vectors>(&self, v: V, group: usize, len: u8) -> Option<u64> {
        Some(v.bytes_below(self.minima.window(group * S::WORD)?, len) & low_bits(S::WORD))
    }
}

stored!(Short<W: Word, S: Sizes, L: Values> {
    values: "lcp.values",
    minima: "lcp.minima",
    cuts: "cuts",
    rows: "rows",
});
