//! Substrings of 255 symbols or more.
//!
//! 1. Find the last anchor, at or before the substring, whose repeat reaches the substring's end.
//!    Without one the substring is unique.
//! 2. Among the prefixes of that repeat that are repeats, find the shortest that reaches the end.
//! 3. Every occurrence of the substring continues to the left as it does here, up to the anchor.
//!    So its locus is that repeat's node, shifted.

use irreducible_lcp::{Anchors, MaximalRepeats};
use succinct_bits::{
    Array, Buffer, LineRank, SectionError, Sections, Sizes, SmallSets, Stored, Vectors, Word, steps,
};
use tree_ancestors::{HeavyPaths, WeightedPaths};

use crate::Locus;

const SAMPLE: usize = 2048;

/// An anchor's *tail* is the length of the text after its repeat. Unlike the repeat's end, it grows
/// away from the roots of the anchors' forest, as a weight must.
#[derive(Clone, Debug)]
pub(super) struct Long<W, S> {
    /// The positions that are anchors.
    marks: LineRank,
    /// The number of anchors before every 2048th position. It is small enough to stay in the cache,
    /// and tells what to prefetch while `marks` is on its way.
    samples: Array<W>,
    tails: SmallSets<W>,
    /// The least tail in each line of 16 anchors.
    line_tails: SmallSets<W>,
    /// Each anchor's rank, and the slot of its repeat.
    anchors: Array<[W; 2]>,
    /// The anchors' forest. Scans cover the nearest 256 anchors, so it keeps only the heavy paths
    /// above every 256th one, the *entries*.
    chains: WeightedPaths<W, S>,
    entry_slots: Array<W>,
    slot_anchors: Array<W>,
    /// The repeats' forest, with their depths as weights.
    repeats: WeightedPaths<W, S>,
    /// The first rank and the number of ranks of the repeat in each slot.
    repeat_ranks: Array<[W; 2]>,
}

/// A repeat that starts at an anchor and reaches the substring's end.
#[derive(Clone, Copy, Default)]
pub(super) struct Shift {
    anchor_rank: usize,
    repeat: usize,
    /// How far it runs past that end.
    excess: usize,
}

impl<W: Word, S: Sizes> Long<W, S> {
    const GROUP: usize = S::LANES * S::LANES;

    pub(super) fn new(text_len: usize, repeats: &MaximalRepeats<W>, anchors: &Anchors<W>) -> Self {
        const INCREASING: &str = "weights increase away from the roots";
        let layout = HeavyPaths::new(repeats.forest());
        let repeat_paths = WeightedPaths::with_directories(&layout, repeats.depths(), |_| None);
        let repeat_ranks = Buffer::from_fn(layout.len(), |slot| {
            let ranks = repeats.get(layout.node(slot)).expect("a slot holds a repeat").ranks;
            [ranks.start, ranks.len()].map(W::new)
        });
        let records = Buffer::from_fn(anchors.len(), |anchor| {
            let slot = layout.slot(anchors.repeat(anchor)).expect("a repeat has a slot");
            [anchors.rank(anchor), slot].map(W::new)
        });

        let tails = SmallSets::from_fn(anchors.len(), |anchor| {
            W::new(text_len - anchors.ends()[anchor].get())
        });
        steps::add(anchors.len());
        let line_tails = SmallSets::from_fn(anchors.len() / S::LANES, |line| {
            tails.keys()[line * S::LANES..][..S::LANES].iter().copied().fold(W::NONE, W::min)
        });
        let entries = (Self::GROUP - 1..anchors.len()).step_by(Self::GROUP);
        let layout = HeavyPaths::new(&anchors.forest()).retain_above(entries.clone());
        // What lies below an anchor depends on its repeat alone, so paths share their directories.
        let chains = WeightedPaths::with_directories(&layout, tails.keys(), |anchor| {
            Some(anchors.repeat(anchor))
        });
        let entry_slots =
            entries.map(|anchor| W::new(layout.slot(anchor).expect("it was retained")));
        let samples = Buffer::from_fn(text_len / SAMPLE + 2, |sample| {
            W::new(anchors.marks().rank(sample * SAMPLE).unwrap_or(anchors.len()))
        });
        Self {
            marks: anchors.marks().clone(),
            samples: samples.into(),
            tails,
            line_tails,
            anchors: records.into(),
            chains: chains.expect(INCREASING),
            entry_slots: entry_slots.collect::<Vec<_>>().into(),
            slot_anchors: Buffer::from_fn(layout.len(), |slot| W::new(layout.node(slot))).into(),
            repeats: repeat_paths.expect(INCREASING),
            repeat_ranks: repeat_ranks.into(),
        }
    }

    /// The locus of `len` symbols from `start`, with `tail` more after them, unless they are unique.
    /// The suffix at `start` has `rank`.
    #[inline(always)]
    pub(super) fn find<V: Vectors>(
        &self,
        v: V,
        start: usize,
        len: usize,
        tail: usize,
        rank: usize,
    ) -> Option<Option<Locus>> {
        let count = self.anchors_up_to(start)?;
        self.prefetch_anchor(count.wrapping_sub(1));
        let mut anchor = self.near_anchor(v, count, tail)?;
        if anchor.is_none() {
            let count = self.far_anchor(v, count, tail)?;
            for back in [1, 9] {
                self.prefetch_anchor(count.wrapping_sub(back));
            }
            anchor = self.near_anchor(v, count, tail)?;
        }
        let Some(anchor) = anchor else { return Some(None) };
        let longest = self.longest_repeat(anchor, tail)?;
        for back in [0, 8, 16] {
            self.prefetch_ranks(&longest, back);
        }
        self.shifted(self.shortest_prefix(v, longest)?, len, rank).map(Some)
    }

    /// For a single query: asks for the marks and, by a guess at their count, for the anchors.
    #[inline(always)]
    pub(super) fn prefetch_all(&self, start: usize) {
        self.prefetch_marks(start);
        let Some(&[before, after]) = self.samples.window(start / SAMPLE) else { return };
        let within = after.get().wrapping_sub(before.get()).wrapping_mul(start % SAMPLE) / SAMPLE;
        let guess = before.get().wrapping_add(within + 8);
        for back in [0, 16, 32, 48] {
            self.tails.prefetch(guess.wrapping_sub(back));
        }
        for back in [0, 8, 16, 24, 32] {
            self.anchors.prefetch(guess.wrapping_sub(back));
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_marks(&self, start: usize) {
        self.marks.prefetch(start + 1);
    }

    /// The number of anchors at or before `start`.
    #[inline(always)]
    pub(super) fn anchors_up_to(&self, start: usize) -> Option<usize> {
        self.marks.rank(start + 1)
    }

    #[inline(always)]
    pub(super) fn prefetch_tails(&self, count: usize) {
        self.tails.prefetch(count.wrapping_sub(1));
        self.tails.prefetch(count.wrapping_sub(S::LANES));
    }

    /// Step 1, among the last 16 of the first `count` anchors.
    #[inline(always)]
    pub(super) fn near_anchor<V: Vectors>(
        &self,
        v: V,
        count: usize,
        tail: usize,
    ) -> Option<Option<usize>> {
        Self::last_within(v, &self.tails, count, tail)
    }

    /// Step 1, where [`near_anchor`](Self::near_anchor) has failed. Returns a count for which that
    /// will succeed, or 0 if the substring is unique.
    #[inline(always)]
    pub(super) fn far_anchor<V: Vectors>(&self, v: V, count: usize, tail: usize) -> Option<usize> {
        // Each step rounds up, into anchors that are already known to fall short.
        let lines = count.saturating_sub(S::LANES).div_ceil(S::LANES);
        if let Some(line) = Self::last_within(v, &self.line_tails, lines, tail)? {
            return Some((line + 1) * S::LANES);
        }
        let groups = lines.saturating_sub(S::LANES).div_ceil(S::LANES);
        let Some(entry) = groups.checked_sub(1) else { return Some(0) };
        let slot = self.entry_slots.at(entry)?.get();
        match self.chains.crossing(v, slot, W::saturating(tail + 1))?.above {
            Some(slot) => self.slot_anchors.at(slot)?.get().checked_add(1),
            None => Some(0),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_anchor(&self, anchor: usize) {
        self.anchors.prefetch(anchor);
    }

    /// The repeat of the `anchor` that step 1 has found.
    #[inline(always)]
    pub(super) fn longest_repeat(&self, anchor: usize, tail: usize) -> Option<Shift> {
        let [anchor_rank, repeat] = self.anchors.at(anchor)?.map(W::get);
        Some(Shift {
            anchor_rank,
            repeat,
            excess: tail.wrapping_sub(self.tails.key(anchor)?.get()),
        })
    }

    #[inline(always)]
    pub(super) fn prefetch_prefixes(&self, longest: &Shift) {
        self.repeats.prefetch(longest.repeat);
    }

    /// Step 2.
    #[inline(always)]
    pub(super) fn shortest_prefix<V: Vectors>(&self, v: V, longest: Shift) -> Option<Shift> {
        let needed = self.repeats.weight(longest.repeat)?.get().checked_sub(longest.excess)?;
        let repeat = self.repeats.crossing(v, longest.repeat, W::new(needed))?.below?;
        let excess = self.repeats.weight(repeat)?.get().wrapping_sub(needed);
        Some(Shift { repeat, excess, ..longest })
    }

    /// For step 3, on the repeat that lies `back` slots before this one.
    #[inline(always)]
    pub(super) fn prefetch_ranks(&self, shift: &Shift, back: usize) {
        self.repeat_ranks.prefetch(shift.repeat.wrapping_sub(back));
    }

    /// Step 3.
    #[inline(always)]
    pub(super) fn shifted(&self, prefix: Shift, len: usize, rank: usize) -> Option<Locus> {
        let [first, count] = self.repeat_ranks.at(prefix.repeat)?.map(W::get);
        let start = rank.wrapping_sub(prefix.anchor_rank.wrapping_sub(first));
        Some(Locus {
            ranks: start..start.wrapping_add(count),
            depth: len.wrapping_add(prefix.excess),
        })
    }

    /// The last of the 16 keys before `end` that is at most `tail`.
    #[inline(always)]
    fn last_within<V: Vectors>(
        v: V,
        keys: &SmallSets<W>,
        end: usize,
        tail: usize,
    ) -> Option<Option<usize>> {
        let start = end.saturating_sub(S::LANES);
        let within = keys.below(v, start, end - start, W::saturating(tail + 1))?;
        Some(within.checked_ilog2().map(|lane| start + lane as usize))
    }
}

impl<W: Word, S: Sizes> Stored for Long<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "anchors.samples", &self.samples);
        sections.put(name, "anchors.marks", &self.marks);
        sections.put(name, "anchors.tails", &self.tails);
        sections.put(name, "anchors.line-tails", &self.line_tails);
        sections.put(name, "anchors.records", &self.anchors);
        sections.put(name, "chains", &self.chains);
        sections.put(name, "chains.entries", &self.entry_slots);
        sections.put(name, "chains.anchors", &self.slot_anchors);
        sections.put(name, "repeats", &self.repeats);
        sections.put(name, "repeats.ranks", &self.repeat_ranks);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        Ok(Self {
            samples: sections.get(name, "anchors.samples")?,
            marks: sections.get(name, "anchors.marks")?,
            tails: sections.get(name, "anchors.tails")?,
            line_tails: sections.get(name, "anchors.line-tails")?,
            anchors: sections.get(name, "anchors.records")?,
            chains: sections.get(name, "chains")?,
            entry_slots: sections.get(name, "chains.entries")?,
            slot_anchors: sections.get(name, "chains.anchors")?,
            repeats: sections.get(name, "repeats")?,
            repeat_ranks: sections.get(name, "repeats.ranks")?,
        })
    }
}
