use anyhow::Result;
use clap::Args;

use crate::query::{QueryArgs, Titles};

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
        let queries = self.queries.open_files()?;
        let index = queries.source.load()?;
        let titles = Titles::AfterQuery(&["first_rank", "count", "depth"]);
        queries.answer(&index.clone().into(), titles, |batch, table| {
            let mut loci = vec![wa_core::Locus::default(); batch.ranges().len()];
            index.par_loci(batch.ranges(), &mut loci)?;
            for (query, locus) in batch.with(loci) {
                query.echo(table).locus(locus).end()?;
            }
            Ok(())
        })
    }
}
