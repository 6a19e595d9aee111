//! Lends the search to [`Windows`], which asks it when too few windows are wanted to repay a join.

use std::ops::Range;

use super::Queries;
use crate::apps::Windows;
use crate::error::Error;
use crate::index::Index;
use crate::shards::{Shards, Substring};

impl Index {
    /// All windows of `len` symbols, to be compared with each other.
    pub fn windows(&self, len: usize) -> Windows<'_> {
        windows(std::slice::from_ref(self), self.clone().into(), len)
    }
}

impl Shards {
    /// All windows of `len` symbols in all shards, to be compared with each other.
    pub fn windows(&self, len: usize) -> Windows<'_> {
        windows(self.indexes(), self.clone(), len)
    }
}

fn windows(indexes: &[Index], shards: Shards, len: usize) -> Windows<'_> {
    Windows::new(indexes, len)
        .or_search(move |shard, windows, how| answer(&shards, shard, windows, how))
}

/// Counts the occurrences of some windows of one shard, or their documents.
fn answer(
    shards: &Shards,
    shard: usize,
    windows: &[Range<usize>],
    (mismatches, by_documents): (usize, bool),
) -> Result<Vec<usize>, Error> {
    let windows = Vec::from_iter(windows.iter().map(|it| Substring { shard, range: it.clone() }));
    // So few would not repay a structure either.
    let search = shards.search().mismatches(mismatches).max_memory(0);
    if !by_documents {
        return search.counts(Queries::Substrings(&windows));
    }
    let mut counts = vec![0; windows.len()];
    search.documents(Queries::Substrings(&windows), |window, _, _| {
        counts[window] += 1;
        Ok::<_, Error>(())
    })?;
    Ok(counts)
}
