use anyhow::Result;
use clap::Args;

use crate::query::{Answer, HitArgs, QueryArgs, SearchArgs};

const EXAMPLES: &str = "\
Examples:
  wa locate --text mississippi 1..5
  wa locate genome.wa --bed primers.bed > hits.bed";

/// List where each region occurs, as BED6
///
/// Prints record, start, end, the query's name, its mismatches and the strand, in forward
/// coordinates. A query is named by column 4 of --bed, or else by its region. Its hits are sorted by
/// record and start.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Locate {
    #[command(flatten)]
    hits: HitArgs,
    #[command(flatten)]
    queries: QueryArgs,
    #[command(flatten)]
    search: SearchArgs,
}

impl Locate {
    pub(super) fn run(self) -> Result<()> {
        self.queries.search(self.search, Answer::Hits(self.hits))
    }
}
