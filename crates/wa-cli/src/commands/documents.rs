use std::slice;

use anyhow::Result;
use clap::Args;

use crate::query::{Holders, QueryArgs, Titles};

const EXAMPLES: &str = "\
Examples:
  wa documents strains.wa --bed genes.bed
  wa documents a.fa --add b.fa --documents files chr1:1001-2000";

/// List the documents that hold each region
///
/// Prints a row for each such document: record, start, end, any further columns of --bed, the
/// document's name and the count in it. A document is a record, or a file with --documents files.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Documents {
    #[command(flatten)]
    queries: QueryArgs,
}

impl Documents {
    pub(super) fn run(self) -> Result<()> {
        let (corpus, queries) = self.queries.open()?;
        let mut holders = Holders::new(&corpus, &queries.source)?;
        queries.answer(&corpus, Titles::AfterQuery(&["document", "count"]), |batch, table| {
            let each = batch.intervals(0..corpus.shards().indexes().len())?;
            for (query, number) in batch.with(0..) {
                let Some(number) = number else { continue };
                let intervals = each.iter().map(|all: &Vec<_>| slice::from_ref(&all[number]));
                holders.list(intervals, |name, count| {
                    query.echo(table).text(name).number(count).end()
                })?;
            }
            Ok(())
        })
    }
}
