use std::num::NonZero;
use std::slice;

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
        let (corpus, queries) = self.queries.open()?;
        let scope = self.scope.resolve(&corpus, &queries.source)?;
        let limit = self.limit.map_or(usize::MAX, NonZero::get);
        let mut hits = HitWriter::new(&corpus);
        let mut name = Vec::new();
        queries.answer(&corpus, Titles::Only(HitWriter::TITLES), |batch, table| {
            let each = batch.intervals(scope.shards())?;
            for (query, number) in batch.with(0..) {
                let Some(number) = number else { continue };
                let intervals = each.iter().map(|all: &Vec<_>| slice::from_ref(&all[number]));
                scope.locate(
                    intervals,
                    (query.name(&mut name), query.len()),
                    limit,
                    &mut hits,
                    table,
                )?;
            }
            Ok(())
        })
    }
}
