//! Where occurrences are sought, and the structures that many queries repay.

use std::ops::Range;
use std::sync::OnceLock;

use super::queries::Unbroken;
use super::{Places, Queries, Run, Search};
use crate::apps::{Document, Documents, InWindow, Repaid, Structure, Substrings};
use crate::error::Error;
use crate::index::Index;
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
#[derive(Default)]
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

    /// Tells `count` how many occurrences of each of `runs` are in scope, possibly in parts.
    pub(super) fn count_in_scope(
        &self,
        queries: Queries<'_>,
        runs: &[Run],
        count: &mut dyn FnMut(&Run, usize),
    ) -> Result<(), Error> {
        if self.takes_whole_shards() {
            runs.iter().for_each(|run| count(run, run.len()));
            return Ok(());
        }
        let rest = self.ask_document(runs, |run, document, ranks| {
            document.count(ranks).map(|it| count(run, it))
        })?;
        let rest = self.ask_window(queries, rest, |view, runs, found| {
            runs.iter().zip(view.count_all(found)?).for_each(|(run, found)| count(run, found));
            Ok(())
        })?;
        self.locate(&rest, &mut |run, position| {
            self.is_in_scope(position, queries.len_of(run.query))
                .map(|is_in| count(run, is_in.into()))
        })
    }

    /// Tells `keep` the parts of `runs` that are in scope. Of one interval, it may leave out all but the first
    /// `limit` occurrences. The order of the positions among `runs` is kept.
    pub(super) fn keep_in_scope(
        &self,
        queries: Queries<'_>,
        runs: &[Run],
        limit: usize,
        keep: &mut dyn FnMut(Run) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.takes_whole_shards() {
            return runs.iter().cloned().try_for_each(keep);
        }
        let rest = self.ask_document(runs, |run, document, ranks| {
            document.positions(ranks)?.take(limit).try_for_each(|position| keep(run.at(position)))
        })?;
        let rest = self.ask_window(queries, rest, |_, runs, found| {
            runs.iter().zip(found).try_for_each(|(run, found)| {
                found.positions()?.into_iter().try_for_each(|position| keep(run.at(position)))
            })
        })?;
        self.locate(&rest, &mut |run, position| {
            let is_in = self.is_in_scope(position, queries.len_of(run.query))?;
            if is_in { keep(run.at(position)) } else { Ok(()) }
        })
    }

    /// Has `ask` put each interval of `runs` to the scope's [`Document`], if that is repaid. Returns the rest.
    fn ask_document(
        &self,
        runs: &[Run],
        mut ask: impl FnMut(&Run, &Document, Range<usize>) -> Result<(), Error>,
    ) -> Result<Vec<Run>, Error> {
        let (document, mut rest) = (self.document(runs), Vec::new());
        for run in runs {
            match (document, &run.places) {
                (Some(document), Places::Ranks(ranks)) => ask(run, document, ranks.clone())?,
                _ => rest.push(run.clone()),
            }
        }
        Ok(rest)
    }

    /// Has `ask` put the long intervals of `runs` to the scope's window, once for each strand. Returns the rest.
    fn ask_window(
        &self,
        queries: Queries<'_>,
        mut runs: Vec<Run>,
        mut ask: impl FnMut(&Substrings, &[Run], Vec<InWindow<'_>>) -> Result<(), Error>,
    ) -> Result<Vec<Run>, Error> {
        let Scope::Window(Substring { shard, range }) = &self.scope else { return Ok(runs) };
        let indexes = self.shards.indexes();
        let views = self
            .structures
            .substrings
            .get_or_init(|| indexes.iter().map(Index::substrings).collect());
        let view = views[*shard].clone().max_memory(self.max_memory);
        let long = Vec::from_iter(runs.extract_if(.., |run| run.len() > FEW));
        for window in indexes[*shard].records().opposite(range.clone()).iter().chain([range]) {
            for group in long.chunks(GROUP) {
                self.go_on()?;
                let found = |run: &Run| {
                    view.in_window(run.ranks(), queries.len_of(run.query), window.clone())
                };
                ask(&view, group, group.iter().map(found).collect())?;
            }
        }
        Ok(runs)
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
        self.structures.documents.repaid(saved(runs), self.shards.text_len(), || {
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
