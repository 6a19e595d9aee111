use anyhow::Result;
use clap::Args;

use crate::query::{QueryArgs, ScopeArg, Titles};

const EXAMPLES: &str = "\
Examples:
  wa count --text mississippi 1..5
  wa count genome.fa.gz chr1:1001-1031
  wa count genome.wa --bed probes.bed";

/// Count how often each region occurs
///
/// Prints record, start, end, any further columns of --bed, and the count. The count includes the
/// region itself, overlapping occurrences, and both strands of DNA.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Count {
    #[command(flatten)]
    queries: QueryArgs,
    #[command(flatten)]
    scope: ScopeArg,
}

impl Count {
    pub(super) fn run(self) -> Result<()> {
        let (corpus, queries) = self.queries.open()?;
        let scope = self.scope.resolve(&corpus, &queries.source)?;
        queries.answer(&corpus, Titles::AfterQuery(&["count"]), |batch, table| {
            for (query, count) in batch.with(scope.counts(batch)?) {
                query.echo(table).number(count.unwrap_or(0)).end()?;
            }
            Ok(())
        })
    }
}
