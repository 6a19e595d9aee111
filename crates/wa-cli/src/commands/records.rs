use anyhow::Result;
use clap::Args;

use crate::source::Source;
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa records genome.wa > genome.sizes
  wa records assembly.gbff.gz --header";

/// List each record's name and length
///
/// This is the file of sizes that bedtools and UCSC's tools ask for. No index is built.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Records {
    /// Begin with a line of column titles
    #[arg(long)]
    header: bool,
    #[command(flatten)]
    source: Source,
}

impl Records {
    pub(super) fn run(self) -> Result<()> {
        let mut table = write::table(self.header, &["record", "length"]);
        for (name, len) in self.source.records()? {
            table.start(name).number(len).end()?;
        }
        Ok(table.flush()?)
    }
}
