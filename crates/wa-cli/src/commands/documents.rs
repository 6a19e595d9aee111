use anyhow::Result;
use clap::Args;

use crate::query::{Answer, QueryArgs, SearchArgs};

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
    #[command(flatten)]
    search: SearchArgs,
}

impl Documents {
    pub(super) fn run(self) -> Result<()> {
        self.queries.search(self.search, Answer::Documents)
    }
}
