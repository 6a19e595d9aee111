use anyhow::{Result, ensure};
use clap::Args;
use wa_core::{Alphabet, Substring};
use wa_io::printable;

use crate::query::{QueryArgs, Remarks, Shown, Titles};

const EXAMPLES: &str = "\
Examples:
  wa extract --text mississippi 1..5
  wa extract genome.wa chr1:1001-1031
  wa find genome.wa GAATTC --locate | wa extract genome.wa --bed - --tab";

/// Print each region's own text
///
/// Prints FASTA for DNA and protein, and otherwise each region's bytes, or its tokens with commas
/// between, and a line end. The text is as it was indexed: in upper case unless --keep-case was
/// given, with T for U, and with N in DNA or X in protein for any ambiguous letter. A region on the
/// - strand gives its reverse complement.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Extract {
    /// Print rows of the region's columns and its text, in which \t, \n, \r and \\ are escaped
    #[arg(long)]
    tab: bool,
    #[command(flatten)]
    queries: QueryArgs,
}

impl Extract {
    pub(super) fn run(mut self) -> Result<()> {
        ensure!(self.tab || !self.queries.header, "--header needs --tab: only that has columns");
        let corpus = self.queries.open(false)?;
        let is_fasta =
            matches!(corpus.shards().options().alphabet, Alphabet::Dna | Alphabet::Protein);
        self.queries.answer(&corpus, Titles::after_query(["text"]), |batch, numbers, rows| {
            let mut name = Vec::new();
            for number in numbers {
                if self.tab {
                    batch.echo(number, rows);
                    rows.text("");
                } else if is_fasta {
                    rows.start(">").start(printable(batch.name(number, &mut name))).end()?;
                }
                let Substring { shard, range } = batch.substring(number);
                rows.symbols(&corpus.shards().indexes()[shard], range, self.tab)?.end()?;
            }
            Ok(Remarks::default())
        })
    }
}
