use std::num::NonZero;

use anyhow::Result;
use clap::Args;
use wa_io::Value;

use crate::query::{Measure, TrackArgs};

const EXAMPLES: &str = "\
Examples:
  wa mappability genome.wa -k 31 > k31.bedGraph
  wa mappability genome.wa -k 100 chr1:1-50,000 --counts
  wa mappability genome.wa -k 100 --multi-read -o k100.bw";

/// Write 1 / count for the k-mer that starts at each position, as bedGraph or bigWig
///
/// Equal neighbours are merged, and k-mers with an ambiguous letter are left out. One index serves
/// every k, in time that does not depend on it.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Mappability {
    /// The length of the k-mers
    #[arg(short, value_name = "K")]
    k: NonZero<usize>,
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
            track: &|index| {
                Ok(if self.multi_read {
                    index.unique_cover_track(k)
                } else {
                    index.window_count_track(k)
                }?)
            },
            value: &|count| match (self.counts, self.multi_read) {
                (true, _) => Value::Whole(count),
                (false, true) => Value::Fraction(count, k),
                (false, false) => Value::Fraction(1, count),
            },
            fills_gaps: self.multi_read,
        })
    }
}
