//! The intervals that span the border between two groups of ranks.

use std::marker::PhantomData;

use bytemuck::{Pod, Zeroable};
use succinct_bits::{Array, Buffer, SectionError, Sections, Sizes, Stored, Word, prefetch, steps};

/// For each border and each length, the interval that spans the border, if there is one. It need be
/// listed only if it covers a whole group; any other is found in the two groups.
#[derive(Clone, Debug)]
pub(super) struct Rows<W, S> {
    spans: Array<Span<W>>,
    groups: usize,
    /// If ragged: where each border's spans start, and last where they all end.
    starts: Option<Array<W>>,
    sizes: PhantomData<S>,
}

/// Which intervals are listed, and in what order.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::engines) enum RowLayout {
    /// A row of all borders for each length, up to the greatest with an interval that covers a group.
    /// A row is short enough to stay in the cache while queries have its length. Nothing spans the two
    /// ends of the ranks, so a row shares its last border with the next row.
    ///
    /// It gives way to the other layout if that saves a quarter of a byte a rank, and 64 MiB. For less, an index
    /// keeps the layout that every release reads.
    RectangleUnlessLarge,
    /// For each border, the lengths that cover a group beside it, and all up to 16, whose intervals are
    /// wide enough to meet a border often. That is one more read, but a few frequent long repeats no
    /// longer make all borders dear.
    Ragged,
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
    pub(super) fn new(
        values: &[u8],
        line_minimum: impl Fn(usize) -> u8,
        layout: RowLayout,
    ) -> Self {
        let groups = values.len() / Self::GROUP;
        let group_minimum =
            |group| (group * S::WORD..(group + 1) * S::WORD).map(&line_minimum).min();
        let minima: Vec<u8> = (0..groups).filter_map(group_minimum).collect();
        let rows = usize::from(minima.iter().copied().max().unwrap_or(0));
        let starts = Some(Self::ragged_starts(values, &minima)).filter(|starts| {
            let saved =
                (rows * groups).saturating_sub(starts[groups + 1].get()) * size_of::<Span<W>>();
            layout == RowLayout::Ragged || saved >= (values.len() / 4).max(4 * Self::GROUP.pow(2))
        });
        let count = starts.as_ref().map_or(rows * groups + 1, |starts| starts[groups + 1].get());
        let mut spans = Buffer::<Span<W>>::zeroed(count);
        let index = |border: usize, len: usize| match &starts {
            None => (len <= rows).then(|| (len - 1) * groups + border),
            Some(starts) => Self::ragged_index([starts[border], starts[border + 1]], len),
        };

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
                    let Some(span) = index(border, len).map(|at| &mut spans[at]) else { continue };
                    if backward {
                        (span.start, span.depth) = (nearest[len], depth);
                    } else {
                        (span.end, span.depth) = (nearest[len], depth.min(span.depth));
                    }
                }
            }
        }
        Self { spans: spans.into(), groups, starts, sizes: PhantomData }
    }

    fn ragged_starts(values: &[u8], minima: &[u8]) -> Array<W> {
        let mut end = 0;
        Array::from(Buffer::from_fn(minima.len() + 2, |border| {
            let start = W::new(end);
            if (1..minima.len()).contains(&border) {
                let covered = minima[border - 1].max(minima[border]);
                end += usize::from(covered.max(S::LANES as u8).min(values[border * Self::GROUP]));
            }
            start
        }))
    }

    #[inline(always)]
    fn ragged_index([start, end]: [W; 2], len: usize) -> Option<usize> {
        Some(start.get().wrapping_add(len - 1)).filter(|&index| index < end.get())
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, group: usize, len: u8) {
        if let Some(starts) = &self.starts {
            let Some(&[left, right]) = starts.window(group) else { return };
            self.spans.prefetch(left.get().wrapping_add(usize::from(len) - 1));
            return self.spans.prefetch(right.get().wrapping_add(usize::from(len) - 1));
        }
        let first = self.spans.as_ptr().wrapping_add(self.index(group, len).min(self.spans.len()));
        prefetch(first.cast::<[Span<W>; 2]>());
    }

    /// Of the intervals of length `len` listed at the borders of `group`, the one that can hold
    /// `rank`. `None` if it is not listed.
    #[inline(always)]
    pub(super) fn nearest(&self, group: usize, len: u8, rank: usize) -> Option<&Span<W>> {
        if let Some(starts) = &self.starts {
            let &[left, right, end] = starts.window(group)?;
            let span =
                |ends| Some(&self.spans.window::<1>(Self::ragged_index(ends, len.into())?)?[0]);
            return span([left, right])
                .filter(|it| rank < { it.end }.get())
                .or_else(|| span([right, end]));
        }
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
        self.starts.iter().for_each(|starts| sections.put(name, "starts", starts));
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let (spans, groups) = (sections.get(name, "spans")?, sections.get(name, "groups")?);
        Ok(Self { spans, groups, starts: sections.get(name, "starts").ok(), sizes: PhantomData })
    }
}
