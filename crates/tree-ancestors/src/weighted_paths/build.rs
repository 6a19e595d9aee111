//! Construction of [`WeightedPaths`].

use succinct_bits::{Array, Buffer, DirectoriesBuilder, LineRank, Sizes, SmallSets, Word, steps};

use super::{HAS_ROOT, Path, WeightedPaths};
use crate::shallow::{ShallowForest, contract};
use crate::{Error, Forest, HeavyPaths};

/// How a long path is searched.
enum Search {
    Binary,
    Directory,
    /// By the directory of the first path with this label.
    Shared(usize),
}

impl<W: Word, S: Sizes> WeightedPaths<W, S> {
    /// Builds in linear time and space, with `weights` given by node.
    ///
    /// A path gets a directory only if that takes no more than a few words a node: its weights
    /// differ, and by at most 4096 on average. A query that ends on another path takes O(log `n`).
    ///
    /// # Errors
    /// If the weights do not fit the forest, or decrease away from a root.
    pub fn new(paths: &HeavyPaths<W>, weights: &[W]) -> Result<Self, Error> {
        Self::build(paths, weights, |_, keys| {
            let span = keys[keys.len() - 1].get() - keys[0].get();
            if span / (S::WORD * 64) <= keys.len() { Search::Directory } else { Search::Binary }
        })
    }

    /// Builds for constant-time queries, given weights that increase strictly away from the roots.
    ///
    /// On top of linear time and space, each directory costs a word for every 4096 of the range
    /// of its weights. Paths can share one: `label` is asked about the second node of each long
    /// path, and equal labels promise equal steps in weight from there to the end of the path.
    /// Labels index a table, so they should be small.
    ///
    /// # Errors
    /// If the weights do not fit the forest, or do not increase away from a root.
    pub fn with_directories(
        paths: &HeavyPaths<W>,
        weights: &[W],
        label: impl Fn(usize) -> Option<usize>,
    ) -> Result<Self, Error> {
        let weight = |slot: usize| weights.get(paths.node(slot));
        let is_tied = |&slot: &usize| {
            paths
                .forest()
                .parent(slot)
                .is_some_and(|up| weight(slot).is_some() && weight(up) == weight(slot))
        };
        if let Some(slot) = (0..paths.len()).find(is_tied) {
            return Err(Error::AsHeavyAsParent { node: paths.node(slot) });
        }
        Self::build(paths, weights, |second, _| {
            label(second).map_or(Search::Directory, Search::Shared)
        })
    }

    fn build(
        layout: &HeavyPaths<W>,
        weights: &[W],
        search: impl Fn(usize, &[W]) -> Search,
    ) -> Result<Self, Error> {
        if weights.len() != layout.slots.len() {
            return Err(Error::WrongLength { found: weights.len(), len: layout.slots.len() });
        }
        let forest = layout.forest();
        let weights = SmallSets::from_fn(layout.len(), |slot| weights[layout.node(slot)]);
        let keys = weights.keys();
        forest.check_weights(keys).map_err(|error| match error {
            Error::LighterThanParent { node } => {
                Error::LighterThanParent { node: layout.node(node) }
            }
            error => error,
        })?;

        let mut directories = DirectoriesBuilder::default();
        let (mut paths, mut sets, mut shared) = (Vec::new(), Vec::new(), Vec::new());
        for slots in layout.paths() {
            let (top, rest) = (slots.start, &keys[slots.start + 1..slots.end]);
            let mut add = || {
                sets.push(directories.push(rest.iter().map(|key| key.get() - rest[0].get())));
                W::new(sets.len() - 1)
            };
            let fits = rest.len() > S::LANES + 1 && rest.is_sorted_by(|a, b| a < b);
            let set = match fits.then(|| search(layout.node(top + 1), rest)) {
                None | Some(Search::Binary) => W::NONE,
                Some(Search::Directory) => add(),
                Some(Search::Shared(label)) => {
                    if label >= shared.len() {
                        steps::add(label - shared.len());
                        shared.resize(label + 1, None);
                    }
                    *shared[label].get_or_insert_with(add)
                }
            };
            let entry = forest.parent(top).map_or(W::NONE, W::new);
            paths.push(Path { top: W::new(top), entry, set });
        }

        let (path_forest, _) = contract(forest, |slot| layout.tops().get(slot));
        let top_weights = paths.iter().map(|path| keys[{ path.top }.get()]).collect();
        Ok(Self {
            near: Self::windows(forest),
            tops: LineRank::new(layout.tops()),
            paths: paths.into(),
            path_forest: ShallowForest::new(&path_forest, top_weights)
                .expect("each light edge halves the subtree, so there are fewer than 64"),
            sets: sets.into(),
            directories: directories.finish(),
            weights,
        })
    }

    fn windows(forest: &Forest<W>) -> Array<u32> {
        let mut near = Buffer::<u32>::zeroed(forest.len());
        for slot in 0..forest.len() {
            let start = Self::window_start(slot);
            let inherited = match forest.parent(slot) {
                None => HAS_ROOT,
                Some(parent) if parent < start => 0,
                Some(parent) => {
                    let shift = start - Self::window_start(parent);
                    let ancestors = near[parent] & !HAS_ROOT;
                    let none_lost = ancestors.trailing_zeros() as usize >= shift;
                    ancestors >> shift | if none_lost { near[parent] & HAS_ROOT } else { 0 }
                }
            };
            near[slot] = inherited | 1 << (slot - start);
        }
        near.into()
    }
}
