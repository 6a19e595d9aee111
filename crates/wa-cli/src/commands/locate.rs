use std::num::NonZero;

use anyhow::Result;
use clap::Args;
use wa_io::HitWriter;

use crate::query::{QueryArgs, ScopeArg, Titles};

const EXAMPLES: &str = "\
Examples:
  wa locate --text mississippi 1..5
  wa locate genome.wa --bed primers.bed > hits.bed";

/// List where each region occurs, as BED6
///
/// Prints record, start, end, the query's name, 0 and strand, in forward coordinates. A query is
/// named by column 4 of --bed, or else by its region. Its hits are sorted by record and start.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Locate {
    /// Print at most this many hits for each region: those whose suffixes sort first
    #[arg(long, value_name = "N")]
    limit: Option<NonZero<usize>>,
    #[command(flatten)]
    queries: QueryArgs,
    #[command(flatten)]
    scope: ScopeArg,
}

impl Locate {
    pub(super) fn run(self) -> Result<()> {
        let (index, queries) = self.queries.open()?;
        let scope = self.scope.resolve(&index, &queries.source)?;
        let limit = self.limit.map_or(usize::MAX, NonZero::get);
        let mut hits = HitWriter::new(&index);
        let mut name = Vec::new();
        queries.answer(&index, Titles::Only(HitWriter::TITLES), |batch, table| {
            for (query, ranks) in batch.with(batch.intervals()?) {
                let Some(ranks) = ranks else { continue };
                let positions = scope.positions(ranks)?.take(limit);
                hits.write(positions, query.len(), query.name(&mut name), table)?;
            }
            Ok(())
        })
    }
}
