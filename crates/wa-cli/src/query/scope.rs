//! `--in`: the occurrences within one document.

use std::ops::Range;

use anyhow::{Context, Result};
use clap::Args;
use rayon::iter::Either;
use wa_core::{Document, Error, Shards, Structure};
use wa_io::{Corpus, HitWriter};

use super::Batch;
use crate::source::Source;
use crate::write::Table;

/// Where occurrences are looked for.
#[derive(Args)]
pub(crate) struct ScopeArg {
    /// Take only the occurrences in this document: a record, or a file with --documents files
    #[arg(long = "in", value_name = "NAME", help_heading = None::<&str>)]
    document: Option<String>,
}

/// All shards, or one document.
pub(crate) struct Scope<'a> {
    all: &'a Shards,
    /// The shards that are searched.
    shards: Range<usize>,
    document: Option<Document>,
}

impl ScopeArg {
    pub(crate) fn resolve<'a>(self, corpus: &'a Corpus, source: &Source) -> Result<Scope<'a>> {
        let all = corpus.shards();
        let Some(name) = self.document else {
            return Ok(Scope { all, shards: 0..all.indexes().len(), document: None });
        };
        let (shard, own) = all.document(wa_io::find_document(corpus, &name).context("--in")?)?;
        source.check_room(&all.indexes()[shard], &[Structure::Document(own)], "--in")?;
        let document = Some(all.in_shard(shard, |index| index.document(own))?);
        Ok(Scope { all, shards: shard..shard + 1, document })
    }
}

impl Scope<'_> {
    pub(crate) fn is_whole(&self) -> bool {
        self.document.is_none()
    }

    /// The shards that have occurrences in scope.
    pub(crate) fn shards(&self) -> Range<usize> {
        self.shards.clone()
    }

    /// How many of `ranks`, which are of one of the [`shards`](Self::shards), are in scope.
    pub(crate) fn count(&self, ranks: Range<usize>) -> Result<usize, Error> {
        self.document.as_ref().map_or(Ok(ranks.len()), |document| document.count(ranks))
    }

    /// How many occurrences each of the batch's ranges has in scope.
    pub(crate) fn counts(&self, batch: &Batch<'_>) -> Result<Vec<usize>> {
        if self.is_whole() {
            return Ok(batch.counts()?);
        }
        let intervals = batch.intervals(self.shards())?.into_iter().flatten();
        intervals.map(|ranks| Ok(self.count(ranks)?)).collect()
    }

    /// Writes the first `limit` hits in scope of the query with this `name` and `len`, given its
    /// `intervals` in each of the [`shards`](Self::shards).
    pub(crate) fn locate<'i>(
        &self,
        intervals: impl Iterator<Item = &'i [Range<usize>]>,
        (name, len): (&[u8], usize),
        mut limit: usize,
        hits: &mut HitWriter<'_>,
        table: &mut Table,
    ) -> wa_io::Result<()> {
        for (shard, intervals) in self.shards().zip(intervals) {
            if let [ranks] = intervals {
                let positions = self.positions(shard, ranks.clone())?.take(limit);
                hits.write(shard, positions.inspect(|_| limit -= 1), len, name, table)?;
            } else {
                let each = intervals.iter().map(|ranks| self.positions(shard, ranks.clone()));
                let positions = each.collect::<Result<Vec<_>, _>>()?.into_iter().flatten();
                hits.write(shard, positions.take(limit).inspect(|_| limit -= 1), len, name, table)?;
            }
        }
        Ok(())
    }

    fn positions(
        &self,
        shard: usize,
        ranks: Range<usize>,
    ) -> Result<impl Iterator<Item = usize>, Error> {
        Ok(match &self.document {
            None => Either::Left(self.all.in_shard(shard, |index| index.positions(ranks))?),
            Some(document) => Either::Right(document.positions(ranks)?),
        })
    }
}
