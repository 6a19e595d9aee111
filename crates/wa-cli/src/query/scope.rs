//! `--in`: the occurrences within one document.

use std::ops::Range;

use anyhow::{Context, Result};
use clap::Args;
use rayon::iter::Either;
use wa_core::{Document, Index, Structure};

use super::Batch;
use crate::source::Source;

/// Where occurrences are looked for.
#[derive(Args)]
pub(crate) struct ScopeArg {
    /// Take only the occurrences in this document: a record, or a file with --documents files
    #[arg(long = "in", value_name = "NAME", help_heading = None::<&str>)]
    document: Option<String>,
}

/// The whole index, or one of its documents.
pub(crate) struct Scope<'a> {
    index: &'a Index,
    document: Option<Document>,
}

impl ScopeArg {
    pub(crate) fn resolve<'a>(self, index: &'a Index, source: &Source) -> Result<Scope<'a>> {
        let Some(name) = self.document else { return Ok(Scope { index, document: None }) };
        let document = wa_io::find_document(index, &name).context("--in")?;
        source.check_room(index, &[Structure::Document(document)], "--in")?;
        Ok(Scope { index, document: Some(index.document(document)?) })
    }
}

impl Scope<'_> {
    pub(crate) fn is_whole(&self) -> bool {
        self.document.is_none()
    }

    /// How many of `ranks` are in scope.
    pub(crate) fn count(&self, ranks: Range<usize>) -> Result<usize, wa_core::Error> {
        self.document.as_ref().map_or(Ok(ranks.len()), |document| document.count(ranks))
    }

    /// How many occurrences each of the batch's ranges has in scope.
    pub(crate) fn counts(&self, batch: &Batch<'_>) -> Result<Vec<usize>> {
        if !self.is_whole() {
            return batch.intervals()?.into_iter().map(|ranks| Ok(self.count(ranks)?)).collect();
        }
        let mut counts = vec![0; batch.ranges().len()];
        self.index.par_counts(batch.ranges(), &mut counts)?;
        Ok(counts)
    }

    /// The positions of those of `ranks` that are in scope.
    pub(crate) fn positions(
        &self,
        ranks: Range<usize>,
    ) -> Result<impl Iterator<Item = usize>, wa_core::Error> {
        Ok(match &self.document {
            None => Either::Left(self.index.positions(ranks)?),
            Some(document) => Either::Right(document.positions(ranks)?),
        })
    }
}
