use anyhow::Result;
use clap::Args;
use wa_core::Structure;
use wa_io::Error;

use crate::console::Progress;
use crate::query::{QueryArgs, Titles};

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
        let (index, queries) = self.queries.open()?;
        queries.source.check_room(&index, &[Structure::Documents], "sorting by document")?;
        let documents = Progress::during("sorting by document", || index.documents())?;
        let mut holding = Vec::new();
        queries.answer(&index, Titles::AfterQuery(&["document", "count"]), |batch, table| {
            for (query, ranks) in batch.with(batch.intervals()?) {
                let Some(ranks) = ranks else { continue };
                holding.extend(documents.holding(ranks.clone())?);
                holding.sort_unstable();
                for document in holding.drain(..) {
                    let name = index
                        .records()
                        .document_name(document)
                        .ok_or_else(Error::damaged_records)?;
                    let count = documents.get(document)?.count(ranks.clone())?;
                    query.echo(table).text(name).number(count).end()?;
                }
            }
            Ok(())
        })
    }
}
