//! Weighted ancestors on the slots of a heavy-path decomposition.

mod build;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use succinct_bits::{
    Array, Directories, Directory, LineRank, Sizes, SmallSets, Standard, Vectors, Word, stored,
};

use crate::Crossing;
use crate::shallow::ShallowForest;

/// Weighted ancestors with the slots of [`HeavyPaths`](crate::HeavyPaths) as node numbers.
///
/// This is [`WeightedAncestors`](crate::WeightedAncestors) without its two renumbering arrays, for
/// callers that keep their own data by slot. A query
///
/// 1. compares the 31 slots up to its own, which settles it in most forests;
/// 2. finds the path that holds the crossing, by Lemma 6 on the tops of the paths;
/// 3. searches that path: by a vector compare if it is short, else in its directory.
///
/// Each step is constant time. Only [`new`](Self::new) may leave a path without a directory, and
/// then step 3 is a binary search. It takes a word and 33 bits a node, at most ten words a path,
/// and the directories.
#[derive(Clone, Debug)]
pub struct WeightedPaths<W = u32, S = Standard> {
    weights: SmallSets<W>,
    /// Which slots of a slot's window are its ancestors, and [`HAS_ROOT`].
    near: Array<u32>,
    tops: LineRank,
    paths: Array<Path<W>>,
    /// The forest of paths, each with the weight of its top.
    path_forest: ShallowForest<W, S>,
    /// The weights of a path from its second node on, less the first of them.
    sets: Array<Directory>,
    directories: Directories<S>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Path<W> {
    top: W,
    /// The parent of the top.
    entry: W,
    /// An index into `sets`.
    set: W,
}

/// Says that a window holds all of a slot's ancestors.
const HAS_ROOT: u32 = 1 << 31;

impl<W: Word, S: Sizes> WeightedPaths<W, S> {
    const WINDOW: usize = 2 * S::LANES - 1;

    #[inline(always)]
    fn window_start(slot: usize) -> usize {
        slot.saturating_sub(Self::WINDOW - 1)
    }

    /// The weight of `slot`. Past the last slot it is `None` or [`Word::NONE`].
    #[inline(always)]
    pub fn weight(&self, slot: usize) -> Option<W> {
        self.weights.key(slot)
    }

    /// Starts loading what a query from `slot` reads first.
    #[inline(always)]
    pub fn prefetch(&self, slot: usize) {
        self.near.prefetch(slot);
        for back in [0, Self::WINDOW / 2, Self::WINDOW - 1] {
            self.weights.prefetch(slot.wrapping_sub(back));
        }
    }

    /// Where the ancestors of `slot`, itself included, reach `weight`; `None` if it is no slot.
    #[inline(always)]
    pub fn crossing<V: Vectors>(&self, v: V, slot: usize, weight: W) -> Option<Crossing> {
        let near = self.near.at(slot)?;
        let start = Self::window_start(slot);
        let lighter = self.weights.below(v, start, Self::WINDOW, weight)?;
        let ancestors = u64::from(near & !HAS_ROOT);
        if (ancestors & lighter != 0) | (near & HAS_ROOT != 0) {
            return Some(Crossing::within(start, ancestors, lighter));
        }
        v.outlined(
            #[inline(always)]
            || self.far_crossing(v, slot, weight),
        )
    }

    /// The crossing for a slot that is known to weigh `weight` or more.
    #[inline(always)]
    fn far_crossing<V: Vectors>(&self, v: V, slot: usize, weight: W) -> Option<Crossing> {
        let number = self.tops.rank(slot + 1)?.checked_sub(1)?;
        let tops = if self.weight({ self.paths.at(number)?.top }.get())? < weight {
            Crossing { above: Some(number), below: None }
        } else {
            self.path_forest.crossing(v, number, weight)?
        };
        // Each record is one step, however many of its fields are read.
        tops.of_nodes(
            slot,
            |path| Some({ self.paths.at(path)?.top }.get()),
            |path| Some({ self.paths.get(path)?.entry }.get()),
            #[inline(always)]
            |path, slots| self.count_lighter(v, self.paths.get(path)?.set, slots, weight),
        )
    }

    /// How many of `slots`, which start at the second of a path with this `set`, weigh less.
    #[inline(always)]
    fn count_lighter<V: Vectors>(
        &self,
        v: V,
        set: W,
        slots: Range<usize>,
        weight: W,
    ) -> Option<usize> {
        let (second, last) = (slots.start, slots.end - 1);
        if self.weight(last)? < weight {
            return Some(slots.len());
        }
        let candidates = last.checked_sub(second)?;
        if candidates <= S::LANES {
            Some(self.weights.below(v, second, candidates, weight)?.count_ones() as usize)
        } else if let Some(set) = set.some() {
            let value = weight.get().saturating_sub(self.weight(second)?.get());
            self.directories.count_below(self.sets.at(set)?, value)
        } else {
            succinct_bits::steps::add(candidates.ilog2() as usize);
            Some(self.weights.keys().get(second..last)?.partition_point(|&key| key < weight))
        }
    }
}

stored!(WeightedPaths<W: Word, S: Sizes> {
    weights: "weights",
    near: "near",
    tops: "tops",
    paths: "paths",
    path_forest: "marked",
    sets: "sets",
    directories: "",
});
