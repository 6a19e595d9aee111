//! The documents that hold a query.

use std::ops::Range;

use anyhow::Result;
use wa_core::{Documents, Structure};
use wa_io::Corpus;

use crate::console::Progress;
use crate::source::Source;

/// Lists documents: for one index in constant time each, and for a folder by its occurrences, since
/// the structure for that would take memory by the whole collection.
pub(crate) struct Holders<'a> {
    corpus: &'a Corpus,
    documents: Option<Documents>,
    counts: Vec<(usize, usize)>,
}

impl<'a> Holders<'a> {
    pub(crate) fn new(corpus: &'a Corpus, source: &Source) -> Result<Self> {
        let mut documents = None;
        if let Some(index) = corpus.index() {
            source.check_room(index, &[Structure::Documents], "sorting by document")?;
            documents = Some(Progress::during("sorting by document", || index.documents())?);
        }
        Ok(Self { corpus, documents, counts: Vec::new() })
    }

    /// Tells `holder` each document's name and count, in order, given a query's `intervals` in each shard.
    pub(crate) fn list<'i>(
        &mut self,
        intervals: impl Iterator<Item = &'i [Range<usize>]>,
        mut holder: impl FnMut(&str, usize) -> wa_io::Result<()>,
    ) -> wa_io::Result<()> {
        self.counts.clear();
        for (shard, intervals) in intervals.enumerate() {
            for ranks in intervals {
                let Some(documents) = &self.documents else {
                    self.counts.extend(self.corpus.shards().holding(shard, ranks.clone())?);
                    continue;
                };
                for document in documents.holding(ranks.clone())? {
                    self.counts.push((document, documents.get(document)?.count(ranks.clone())?));
                }
            }
        }
        self.counts.sort_unstable();
        self.counts.chunk_by(|a, b| a.0 == b.0).try_for_each(|same| {
            holder(self.corpus.document_name(same[0].0)?, same.iter().map(|it| it.1).sum())
        })
    }
}
