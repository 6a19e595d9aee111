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

/// How far step 1 has come.
#[derive(Clone, Copy, Default)]
pub(super) enum Lead {
    #[default]
    Unique,
    Anchor(usize),
    /// The anchor is among the 16 before this one.
    Before(usize),
}

/// The outcome of step 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Anchor {
    rank: usize,
    repeat: usize,
    /// How far the repeat runs past the substring's end.
    excess: usize,
}

/// The outcome of step 2.
#[derive(Clone, Copy, Default)]
pub(super) struct Prefix {
    anchor_rank: usize,
    repeat: usize,
    /// How far the prefix runs past the substring's end.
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
        let lead = self.lead(v, self.anchors_up_to(start)?, tail)?;
        let Some(anchor) = self.anchor(v, lead, tail)? else { return Some(None) };
        for back in [0, 8, 16] {
            self.repeat_ranks.prefetch(anchor.repeat.wrapping_sub(back));
        }
        self.shifted(self.prefix(v, anchor)?, len, rank).map(Some)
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
        let count = self.marks.rank(start + 1)?;
        self.tails.prefetch(count.wrapping_sub(1));
        self.tails.prefetch(count.wrapping_sub(S::LANES));
        self.line_tails.prefetch((count / S::LANES).wrapping_sub(1));
        Some(count)
    }

    /// Looks among the first `count` anchors for the last with at most this `tail`.
    #[inline(always)]
    pub(super) fn lead<V: Vectors>(&self, v: V, count: usize, tail: usize) -> Option<Lead> {
        if let Some(anchor) = Self::last_within(v, &self.tails, count, tail)? {
            self.anchors.prefetch(anchor);
            return Some(Lead::Anchor(anchor));
        }
        // Each step rounds up, into anchors that are already known to fall short.
        let lines = count.saturating_sub(S::LANES).div_ceil(S::LANES);
        if let Some(line) = Self::last_within(v, &self.line_tails, lines, tail)? {
            self.prefetch_before((line + 1) * S::LANES);
            return Some(Lead::Before((line + 1) * S::LANES));
        }
        let groups = lines.saturating_sub(S::LANES).div_ceil(S::LANES);
        let Some(entry) = groups.checked_sub(1) else { return Some(Lead::Unique) };
        let slot = self.entry_slots.at(entry)?.get();
        let Some(slot) =
            self.chains.crossing(v, slot, W::saturating(tail.saturating_add(1)))?.above
        else {
            return Some(Lead::Unique);
        };
        let anchor = self.slot_anchors.at(slot)?.get();
        self.prefetch_before(anchor.wrapping_add(1));
        Some(Lead::Anchor(anchor))
    }

    /// Completes step 1.
    #[inline(always)]
    pub(super) fn anchor<V: Vectors>(
        &self,
        v: V,
        lead: Lead,
        tail: usize,
    ) -> Option<Option<Anchor>> {
        let anchor = match lead {
            Lead::Unique => return Some(None),
            Lead::Anchor(anchor) => anchor,
            Lead::Before(end) => Self::last_within(v, &self.tails, end, tail)??,
        };
        let [rank, repeat] = self.anchors.at(anchor)?.map(W::get);
        self.repeats.prefetch(repeat);
        Some(Some(Anchor {
            rank,
            repeat,
            excess: tail.wrapping_sub(self.tails.key(anchor)?.get()),
        }))
    }

    /// Step 2.
    #[inline(always)]
    pub(super) fn prefix<V: Vectors>(&self, v: V, anchor: Anchor) -> Option<Prefix> {
        let needed = self.repeats.weight(anchor.repeat)?.get().checked_sub(anchor.excess)?;
        let repeat = self.repeats.crossing(v, anchor.repeat, W::new(needed))?.below?;
        self.repeat_ranks.prefetch(repeat);
        let excess = self.repeats.weight(repeat)?.get().wrapping_sub(needed);
        Some(Prefix { anchor_rank: anchor.rank, repeat, excess })
    }

    /// Step 3.
    #[inline(always)]
    pub(super) fn shifted(&self, prefix: Prefix, len: usize, rank: usize) -> Option<Locus> {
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
        let within = keys.below(v, start, end - start, W::saturating(tail.saturating_add(1)))?;
        Some(within.checked_ilog2().map(|lane| start + lane as usize))
    }

    #[inline(always)]
    fn prefetch_before(&self, end: usize) {
        self.tails.prefetch(end.wrapping_sub(1));
        self.anchors.prefetch(end.wrapping_sub(1));
        self.anchors.prefetch(end.wrapping_sub(1 + S::LANES / 2));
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
