//! The intervals that span the border between two groups of ranks.

use std::marker::PhantomData;

use bytemuck::{Pod, Zeroable};
use succinct_bits::{Array, Buffer, SectionError, Sections, Sizes, Stored, Word, prefetch, steps};

/// For each length, a row with the interval, if any, that spans each border.
///
/// There are rows only up to the greatest length with an interval that covers a whole group, which
/// in real texts is small. A row is short enough to stay in the cache while queries have its length.
#[derive(Clone, Debug)]
pub(super) struct Rows<W, S> {
    spans: Array<Span<W>>,
    /// Nothing spans the two ends of the ranks, so a row shares its last border with the next row.
    groups: usize,
    sizes: PhantomData<S>,
}

/// A suffix-tree node, or all zeros.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Span<W> {
    pub(super) start: W,
    pub(super) end: W,
    /// Capped.
    pub(super) depth: u8,
}

impl<W: Word, S: Sizes> Rows<W, S> {
    const GROUP: usize = super::group_len::<S>();

    /// `values` are whole groups of capped LCP values that start and end with a zero.
    pub(super) fn new(values: &[u8], line_minimum: impl Fn(usize) -> u8) -> Self {
        let groups = values.len() / Self::GROUP;
        let group_minimum =
            |group| (group * S::WORD..(group + 1) * S::WORD).map(&line_minimum).min();
        let rows = usize::from((0..groups).filter_map(group_minimum).max().unwrap_or(0));
        let mut spans = Buffer::<Span<W>>::zeroed(rows * groups + 1);

        // The starts come from looking back from each border, the ends from looking on.
        for backward in [true, false] {
            let looking = |start: usize, len: usize| {
                (0..len).map(move |index| start + if backward { len - 1 - index } else { index })
            };
            // The nearest rank with a value below each length. Groups are taken from the far end,
            // so what one lacks is left over from those beyond it.
            let mut nearest = [W::new(0); 256];
            for group in looking(0, groups).rev() {
                let mut least = S::CAP;
                for line in looking(group * S::WORD, S::WORD) {
                    if line_minimum(line) < least {
                        steps::add(S::WORD);
                        for rank in looking(line * S::WORD, S::WORD) {
                            if values[rank] < least {
                                nearest[usize::from(values[rank]) + 1..=least.into()]
                                    .fill(W::new(rank));
                                least = values[rank];
                            }
                        }
                    }
                }
                let border = group + usize::from(backward);
                let deepest = values.get(border * Self::GROUP).map_or(0, |&value| value.into());
                steps::add(deepest);
                // The least value between the border and the nearest rank, or at the border.
                let mut depth = deepest as u8;
                for len in (1..=deepest).rev() {
                    if len < deepest && nearest[len] != nearest[len + 1] {
                        depth = len as u8;
                    }
                    if len > rows {
                        continue;
                    }
                    let span = &mut spans[(len - 1) * groups + border];
                    if backward {
                        (span.start, span.depth) = (nearest[len], depth);
                    } else {
                        (span.end, span.depth) = (nearest[len], depth.min(span.depth));
                    }
                }
            }
        }
        Self { spans: spans.into(), groups, sizes: PhantomData }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, group: usize, len: u8) {
        let first = self.spans.as_ptr().wrapping_add(self.index(group, len).min(self.spans.len()));
        prefetch(first.cast::<[Span<W>; 2]>());
    }

    /// Of the two intervals of length `len` listed at the borders of `group`, the one that can hold
    /// `rank`. `None` if that length has no row.
    #[inline(always)]
    pub(super) fn nearest(&self, group: usize, len: u8, rank: usize) -> Option<&Span<W>> {
        let pair: &[_; 2] = self.spans.window(self.index(group, len))?;
        Some(&pair[usize::from(rank >= { pair[0].end }.get())])
    }

    #[inline(always)]
    fn index(&self, group: usize, len: u8) -> usize {
        (usize::from(len) - 1).wrapping_mul(self.groups).wrapping_add(group)
    }
}

impl<W: Word, S: Sizes> Stored for Rows<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "spans", &self.spans);
        sections.put(name, "groups", &self.groups);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let (spans, groups) = (sections.get(name, "spans")?, sections.get(name, "groups")?);
        Ok(Self { spans, groups, sizes: PhantomData })
    }
}
