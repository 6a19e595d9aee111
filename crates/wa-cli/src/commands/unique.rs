use anyhow::Result;
use clap::Args;
use wa_io::Value;

use crate::query::TrackArgs;

const EXAMPLES: &str = "\
Examples:
  wa unique --text mississippi
  wa unique genome.wa chr1 > chr1.unique.bedGraph
  wa unique genome.wa --bed exons.bed -o unique.bw";

/// Write the minimum unique length at each position, as bedGraph or bigWig
///
/// That is the length of the shortest substring that starts there and occurs only once. A position
/// is left out if the record's end or an ambiguous letter comes first.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Unique {
    #[command(flatten)]
    track: TrackArgs,
}

impl Unique {
    pub(super) fn run(self) -> Result<()> {
        self.track.write(None, "unique_len", &Value::Whole)
    }
}
