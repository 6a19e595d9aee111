//! The answer to a weighted-ancestor query.

use std::ops::Range;

/// Where the way from a root down to a node reaches a weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Crossing {
    /// The deepest node on the way that weighs less, if any does.
    pub above: Option<usize>,
    /// The highest node on the way that weighs as much or more, if any does.
    pub below: Option<usize>,
}

impl Crossing {
    /// Turns the crossing among the tops of heavy paths into that among all ancestors of `slot`,
    /// for the same weight. Nodes are the slots of [`HeavyPaths`](crate::HeavyPaths).
    ///
    /// `self` may name paths in any way: `top_of` gives a path's top, and `entry_of` that top's
    /// parent. `count_lighter` is asked how many of some slots of a path weigh less, from its second
    /// on, and may count on past them. Each is called at most twice. `None` if one of them fails.
    #[inline(always)]
    pub fn of_nodes(
        self,
        slot: usize,
        top_of: impl Fn(usize) -> Option<usize>,
        entry_of: impl Fn(usize) -> Option<usize>,
        count_lighter: impl FnOnce(usize, Range<usize>) -> Option<usize>,
    ) -> Option<Self> {
        // The way leaves the path that holds the crossing at `last`, so the nodes under that are
        // no ancestors.
        let (below, last) = match self.below {
            Some(path) => (Some(top_of(path)?), entry_of(path)?),
            None => (None, slot),
        };
        let Some(path) = self.above else { return Some(Self { above: None, below }) };
        let top = top_of(path)?;
        let candidates = last.checked_sub(top)?;
        let lighter =
            count_lighter(path, top.checked_add(1)?..last.checked_add(1)?)?.min(candidates);
        let below = if lighter == candidates { below } else { Some(top + lighter + 1) };
        Some(Self { above: Some(top + lighter), below })
    }

    /// The crossing within a set of nodes `start + i`, given as masks over `i`: those on the way,
    /// which come in order of depth, and those that weigh less.
    #[inline(always)]
    pub(crate) fn within(start: usize, ancestors: u64, lighter: u64) -> Self {
        let heavy = ancestors & !lighter;
        Self {
            above: (ancestors & lighter).checked_ilog2().map(|bit| start + bit as usize),
            below: (heavy != 0).then(|| start + heavy.trailing_zeros() as usize),
        }
    }

    /// Renames both nodes; `None` if `rename` fails.
    #[inline(always)]
    pub(crate) fn renamed(self, rename: impl Fn(usize) -> Option<usize>) -> Option<Self> {
        let rename = |node: Option<usize>| node.map_or(Some(None), |node| rename(node).map(Some));
        Some(Self { above: rename(self.above)?, below: rename(self.below)? })
    }
}
