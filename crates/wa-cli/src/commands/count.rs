use anyhow::Result;
use clap::Args;

use crate::query::{Answer, QueryArgs, SearchArgs};

const EXAMPLES: &str = "\
Examples:
  wa count --text mississippi 1..5
  wa count genome.fa.gz chr1:1001-1031
  wa count genome.wa --bed probes.bed
  wa count genome.wa --bed probes.bed -m 2";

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
    search: SearchArgs,
}

impl Count {
    pub(super) fn run(self) -> Result<()> {
        self.queries.search(self.search, Answer::Counts)
    }
}
