use anyhow::Result;
use clap::Args;

use crate::query::{Answer, QueryArgs, SearchArgs};

const EXAMPLES: &str = "\
Examples:
  wa locus --text mississippi 1..3 --header
  wa locus genome.wa --bed reads.bed";

/// Find each region's node in the suffix tree
///
/// Prints record, start, end, any further columns of --bed, and then the node's first rank, count
/// and string depth. Two regions of one length are equal exactly if their first ranks are. A region
/// that cannot match has count 0, and a dot for its rank and depth.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Locus {
    #[command(flatten)]
    queries: QueryArgs,
}

impl Locus {
    pub(super) fn run(self) -> Result<()> {
        self.queries.search(SearchArgs::default(), Answer::Nodes)
    }
}
