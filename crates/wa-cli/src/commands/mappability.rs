use anyhow::Result;
use clap::Args;
use wa_io::Value;

use crate::query::{Kmers, TrackArgs};

const EXAMPLES: &str = "\
Examples:
  wa mappability genome.wa -k 31 > k31.bedGraph
  wa mappability genome.wa -k 100 chr1:1-50,000 --counts
  wa mappability genome.wa -k 100 -m 2 --multi-read -o k100.bw";

/// Write 1 / count for the k-mer that starts at each position, as bedGraph or bigWig
///
/// Equal neighbours are merged, and k-mers with more than E ambiguous letters are left out. One index
/// serves every k and E.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Mappability {
    #[command(flatten)]
    kmers: Kmers,
    /// Write the count itself; with --multi-read, the number of unique k-mers
    #[arg(long)]
    counts: bool,
    #[command(flatten)]
    track: TrackArgs,
}

impl Mappability {
    pub(super) fn run(self) -> Result<()> {
        let title = if self.counts { "count" } else { "mappability" };
        self.track.write(Some(&self.kmers), title, &|count| match self.kmers.multi_read {
            _ if self.counts => Value::Whole(count),
            true => Value::Fraction(count, self.kmers.k.get()),
            false => Value::Fraction(1, count),
        })
    }
}
