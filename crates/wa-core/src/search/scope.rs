//! Where occurrences are sought, and the structures that many queries repay.

use std::ops::Range;
use std::sync::OnceLock;

use super::queries::Unbroken;
use super::{Places, Queries, Run, Search};
use crate::apps::{Document, Documents, Repaid, Structure, Substrings};
use crate::error::Error;
use crate::index::{Index, Positions};
use crate::shards::Substring;

/// An interval of fewer ranks is visited as soon as a structure is asked about it.
const FEW: usize = 8;
/// Intervals that are put to a window together.
const GROUP: usize = 32;

/// Where an occurrence must lie.
#[derive(Clone, Debug)]
pub(super) enum Scope {
    All,
    /// A document, by its number in its shard, and its symbols on all strands.
    Document {
        shard: usize,
        document: usize,
        len: usize,
    },
    /// A range of the forward strand, and its opposite.
    Window(Substring),
}

/// What a search and its clones have built.
#[derive(Debug, Default)]
pub(super) struct Structures {
    pub(super) unbroken: Repaid<Unbroken>,
    document: Repaid<Document>,
    /// For each shard.
    documents: Repaid<Vec<Documents>>,
    substrings: OnceLock<Vec<Substrings>>,
}

impl Search {
    /// The shards that the scope reaches.
    pub(super) fn shards_in_scope(&self) -> Range<usize> {
        match self.scope {
            Scope::All => 0..self.shards.indexes().len(),
            Scope::Document { shard, .. } | Scope::Window(Substring { shard, .. }) => {
                shard..shard + 1
            }
        }
    }

    /// Whether the scope has all of the shards that it reaches.
    pub(super) fn takes_whole_shards(&self) -> bool {
        match self.scope {
            Scope::All => true,
            Scope::Document { shard, .. } => {
                self.shards.indexes()[shard].records().document_count() == 1
            }
            Scope::Window(_) => false,
        }
    }

    /// Whether the `len` symbols at `position`, in a shard that the scope reaches, lie within it.
    fn is_in_scope(&self, position: usize, len: usize) -> Result<bool, Error> {
        match &self.scope {
            Scope::All => Ok(true),
            &Scope::Document { shard, document, .. } => {
                Ok(self.shards.in_shard(shard, |index| index.document_at(position))? == document)
            }
            Scope::Window(Substring { shard, range }) => {
                let opposite = self.shards.indexes()[*shard].records().opposite(range.clone());
                let holds = |it: &Range<usize>| it.start <= position && position + len <= it.end;
                Ok(holds(range) || opposite.as_ref().is_some_and(holds))
            }
        }
    }

    /// Tells `keep` the parts of `runs` that are in scope. Of one interval, it may leave out all but the first
    /// `limit` occurrences. The order of the positions among `runs` is kept.
    ///
    /// Without a `limit` they are only counted, so nothing but the length of a part's places is right.
    pub(super) fn keep_in_scope(
        &self,
        queries: Queries<'_>,
        runs: &[Run],
        limit: Option<usize>,
        keep: &mut dyn FnMut(Run) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.takes_whole_shards() {
            return runs.iter().cloned().try_for_each(keep);
        }
        let counted = |run: &Run, count| Run { places: Places::Ranks(0..count), ..*run };
        let mut rest = runs.to_vec();
        if let Some(document) = self.document(runs) {
            for run in rest.extract_if(.., |run| matches!(run.places, Places::Ranks(_))) {
                match limit {
                    None => keep(counted(&run, document.count(run.ranks())?)),
                    Some(limit) => document
                        .positions(run.ranks())?
                        .take(limit)
                        .try_for_each(|at| keep(run.at(at))),
                }?;
            }
        } else if let Scope::Window(Substring { shard, range }) = &self.scope {
            let indexes = self.shards.indexes();
            let views = || indexes.iter().map(Index::substrings).collect();
            let view = self.structures.substrings.get_or_init(views)[*shard].clone();
            let view = view.max_memory(self.max_memory);
            let long = Vec::from_iter(rest.extract_if(.., |run| run.len() > FEW));
            for window in indexes[*shard].records().opposite(range.clone()).iter().chain([range]) {
                for group in long.chunks(GROUP) {
                    self.go_on()?;
                    let found = |run: &Run| {
                        view.in_window(run.ranks(), queries.len_of(run.query), window.clone())
                    };
                    if limit.is_none() {
                        let counts = view.count_all(group.iter().map(found).collect())?;
                        group
                            .iter()
                            .zip(counts)
                            .try_for_each(|(run, it)| keep(counted(run, it)))?;
                        continue;
                    }
                    for run in group {
                        found(run).positions()?.into_iter().try_for_each(|at| keep(run.at(at)))?;
                    }
                }
            }
        }
        self.locate(&rest, &mut |run, position| {
            let is_in = self.is_in_scope(position, queries.len_of(run.query))?;
            if is_in { keep(run.at(position)) } else { Ok(()) }
        })
    }

    fn document(&self, runs: &[Run]) -> Option<&Document> {
        let Scope::Document { shard, document, len } = self.scope else { return None };
        let index = &self.shards.indexes()[shard];
        self.structures.document.repaid(saved(runs), len + index.text_len() / 64, || {
            let fits = index.memory_estimate(Structure::Document(document)) <= self.max_memory;
            fits.then(|| index.document(document).ok())?
        })
    }

    /// Each shard's [`Documents`], if `runs` and those before them repay that.
    pub(super) fn listings(&self, runs: &[Run]) -> Option<&Vec<Documents>> {
        let indexes = self.shards.indexes();
        // A sampled position is about 16 steps away, and the structure takes one for each symbol.
        let price = |index: &Index| match index.suffix_positions() {
            Ok(Positions::Sampled(_)) => index.text_len() / 16,
            _ => index.text_len(),
        };
        self.structures.documents.repaid(saved(runs), indexes.iter().map(price).sum(), || {
            let needed: usize =
                indexes.iter().map(|it| it.memory_estimate(Structure::Documents)).sum();
            (needed <= self.max_memory)
                .then(|| indexes.iter().map(|it| it.documents().ok()).collect())?
        })
    }
}

/// The visits to occurrences that a structure would save.
fn saved(runs: &[Run]) -> usize {
    runs.iter().map(|run| run.len().saturating_sub(FEW)).sum()
}
