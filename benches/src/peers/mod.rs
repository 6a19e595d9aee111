//! The reference, and the other known ways to find a substring's interval.

mod binary_search;
mod climber;
mod heavy_paths;
mod jump_pointers;
mod leaves;
mod minima_tree;
mod suffix_tree;
#[cfg(test)]
mod tests;
mod two_loads;

use std::ops::Range;

use succinct_bits::{Vectors, prefetch};

pub(crate) use binary_search::BinarySearch;
pub(crate) use climber::Climber;
pub(crate) use heavy_paths::HeavyPaths;
pub(crate) use jump_pointers::JumpPointers;
pub use minima_tree::MinimaTree;
pub(crate) use suffix_tree::SuffixTree;
pub use two_loads::TwoLoads;

/// Queries that go through the stages of a batch together.
const GROUP: usize = 256;
/// Queries from a prefetch to its use.
const AHEAD: usize = 48;

/// Finds intervals. Queries are taken to be valid and not empty: a peer pays for no checks.
pub trait Peer: Sync {
    /// The ranks of the suffixes that start with the substring at `query`.
    fn interval<V: Vectors>(&self, vectors: V, query: Range<usize>) -> Range<usize>;

    /// The same for many queries, staged so that their cache misses overlap.
    fn intervals<V: Vectors>(&self, vectors: V, queries: &[Range<usize>], out: &mut [Range<usize>]);

    /// The bytes of all arrays that the queries read.
    fn bytes(&self) -> usize;
}

/// A list of a group's unfinished work that is filled without a branch to mispredict.
struct Pending<T> {
    items: [T; 2 * GROUP],
    len: usize,
}

impl<T: Copy + Default> Pending<T> {
    #[inline(always)]
    fn new() -> Self {
        Self { items: [T::default(); 2 * GROUP], len: 0 }
    }

    #[inline(always)]
    fn push_if(&mut self, wanted: bool, item: T) {
        self.items[self.len % (2 * GROUP)] = item;
        self.len += usize::from(wanted);
    }

    /// Lets `step` change each item, and keeps those for which it returns true.
    #[inline(always)]
    fn retain(&mut self, mut step: impl FnMut(&mut T) -> bool) {
        for index in 0..std::mem::take(&mut self.len) {
            let mut item = self.items[index % (2 * GROUP)];
            let wanted = step(&mut item);
            self.push_if(wanted, item);
        }
    }
}

/// Asks for the ranges and the answers well past `index`, as the engines do. They may come from
/// another core's cache, too late for the processor's own prefetching.
#[inline(always)]
fn look_ahead(queries: &[Range<usize>], out: &[Range<usize>], index: usize) {
    prefetch(queries.as_ptr().wrapping_add(index + 8 * AHEAD));
    prefetch(out.as_ptr().wrapping_add(index + 4 * AHEAD));
}

/// Runs `work` on each query with its index, after asking for `far` and then for `near` a number
/// of queries earlier. `queries` may go on past the `count` that are worked on.
#[inline(always)]
fn pipeline(
    queries: &[Range<usize>],
    count: usize,
    far: impl Fn(usize),
    near: impl Fn(usize),
    mut work: impl FnMut(usize, &Range<usize>),
) {
    for (index, query) in queries[..count].iter().enumerate() {
        if let Some(later) = queries.get(index + 2 * AHEAD) {
            far(later.start);
            near(queries[index + AHEAD].start);
        }
        work(index, query);
    }
}
