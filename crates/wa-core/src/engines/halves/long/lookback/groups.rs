//! The search over any distance, in constant time.

use irreducible_lcp::Anchors;
use succinct_bits::{Array, Buffer, Sizes, Vectors, Word, stored};
use tree_ancestors::{HeavyPaths, WeightedPaths};

/// The forest in which an anchor's parent is the last one before it with a smaller key. Those in
/// between are no smaller, so the last key below a bound is an ancestor's.
#[derive(Clone, Debug)]
pub(in crate::engines::halves::long) struct Groups<W, S> {
    /// Only the heavy paths above the last anchor of some group.
    paths: WeightedPaths<W, S>,
    /// The slot of each group's last anchor.
    entries: Array<W>,
    /// The group of the anchor in each slot.
    of_slot: Array<W>,
}

impl<W: Word, S: Sizes> Groups<W, S> {
    pub(super) fn new(anchors: &Anchors<W>, key: impl Fn(usize) -> W, per_group: usize) -> Self {
        let entries = (per_group - 1..anchors.len()).step_by(per_group);
        let whole = HeavyPaths::new(&anchors.forest());
        let layout = whole.retain_above(entries.clone());
        let keys = &Buffer::from_fn(anchors.len(), key);
        // What lies below an anchor depends on its repeat alone, so paths share their directories.
        let paths =
            WeightedPaths::with_directories(&layout, keys, |anchor| Some(anchors.repeat(anchor)));
        let entries = entries.map(|node| W::new(layout.slot(node).expect("it was retained")));
        Self {
            paths: paths.expect("a parent's key is smaller"),
            entries: entries.collect::<Vec<_>>().into(),
            of_slot: Buffer::from_fn(layout.len(), |slot| W::new(layout.node(slot) / per_group))
                .into(),
        }
    }

    /// The last group up to `last` with a key below `bound`, or 0. They count from 1.
    #[inline(always)]
    pub(super) fn last_below<V: Vectors>(&self, v: V, last: usize, bound: W) -> Option<usize> {
        let Some(entry) = last.checked_sub(1) else { return Some(0) };
        let above = self.paths.crossing(v, self.entries.at(entry)?.get(), bound)?.above;
        above.map_or(Some(0), |slot| self.of_slot.at(slot)?.get().checked_add(1))
    }
}

stored!(Groups<W: Word, S: Sizes> { paths: "", entries: "entries", of_slot: "groups" });
