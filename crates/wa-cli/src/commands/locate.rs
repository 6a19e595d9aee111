use anyhow::Result;
use clap::Args;

use crate::hits::{HitWriter, TITLES};
use crate::query::{QueryArgs, Titles};

const EXAMPLES: &str = "\
Examples:
  wa locate --text mississippi 1..5
  wa locate genome.wa --bed primers.bed > hits.bed";

/// List where each region occurs, as BED6
///
/// Prints record, start, end, the query's name, 0 and strand, in forward coordinates. A query is
/// named by column 4 of --bed, or else by its region. Its hits are sorted by record and start.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Locate {
    #[command(flatten)]
    queries: QueryArgs,
}

impl Locate {
    pub(super) fn run(self) -> Result<()> {
        let (index, queries) = self.queries.open()?;
        let mut hits = HitWriter::new(&index);
        let mut name = Vec::new();
        queries.answer(&index, Titles::Only(TITLES), |batch, table| {
            for (query, ranks) in batch.with(batch.intervals()?) {
                let Some(ranks) = ranks else { continue };
                hits.write(index.positions(ranks)?, query.len(), query.name(&mut name), table)?;
            }
            Ok(())
        })
    }
}
