use std::num::NonZero;

use anyhow::Result;
use clap::Args;
use wa_io::Value;

use crate::query::{Measure, TrackArgs};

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
    /// The length of the k-mers
    #[arg(short, value_name = "K")]
    k: NonZero<usize>,
    /// Count the k-mers that differ in up to E symbols too; an ambiguous letter always differs
    #[arg(short, long, value_name = "E", default_value_t = 0)]
    mismatches: usize,
    /// Count the documents that hold each k-mer, in place of its occurrences
    #[arg(long)]
    count_documents: bool,
    /// Write instead, for each base, the share of the K k-mers over it that are unique
    #[arg(long)]
    multi_read: bool,
    /// Write the count itself; with --multi-read, the number of unique k-mers
    #[arg(long)]
    counts: bool,
    #[command(flatten)]
    track: TrackArgs,
}

impl Mappability {
    pub(super) fn run(self) -> Result<()> {
        let k = self.k.get();
        self.track.write(&Measure {
            title: if self.counts { "count" } else { "mappability" },
            track: &|subject| {
                let mut windows = subject.windows(k, self.mismatches)?;
                if self.count_documents {
                    windows = windows.by_documents();
                }
                Ok(if self.multi_read { windows.unique_cover() } else { windows.counts() }?)
            },
            takes_shards: true,
            value: &|count| match (self.counts, self.multi_read) {
                (true, _) => Value::Whole(count),
                (false, true) => Value::Fraction(count, k),
                (false, false) => Value::Fraction(1, count),
            },
            fills_gaps: self.multi_read,
        })
    }
}
