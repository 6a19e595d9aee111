use std::num::NonZero;

use anyhow::Result;
use clap::Args;

use crate::query::TrackArgs;

const EXAMPLES: &str = "\
Examples:
  wa mappability genome.wa -k 31 > k31.bedGraph
  wa mappability genome.wa -k 100 chr1:1-50,000 --counts";

/// Print 1 / count for the k-mer that starts at each position, as bedGraph
///
/// Equal neighbours are merged, and k-mers with an ambiguous letter are left out. One index serves
/// every k, in time that does not depend on it.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Mappability {
    /// The length of the k-mers
    #[arg(short, value_name = "K")]
    k: NonZero<usize>,
    /// Print the count itself
    #[arg(long)]
    counts: bool,
    #[command(flatten)]
    track: TrackArgs,
}

impl Mappability {
    pub(super) fn run(self) -> Result<()> {
        let common: Vec<_> = (1..=256).map(reciprocal).collect();
        self.track.print(
            if self.counts { "count" } else { "mappability" },
            |index| Ok(index.window_count_track(self.k.get())?),
            |count, table| match common.get(count - 1) {
                _ if self.counts => table.number(count),
                Some(reciprocal) => table.text(reciprocal),
                None => table.text(reciprocal(count)),
            },
        )
    }
}

/// 1 / `count` to six significant digits, or to as many as tell it from its neighbours.
fn reciprocal(count: usize) -> String {
    let digits = count.ilog10() as usize + 1;
    let decimals = digits + digits.max(5);
    let text = format!("{:.decimals$}", 1.0 / count as f64);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[test]
fn a_reciprocal_gives_its_count_back() {
    assert_eq!([1, 3, 10, 300].map(reciprocal), ["1", "0.333333", "0.1", "0.00333333"]);
    for count in
        (1..33).flat_map(|bits| (1usize << bits) - 1..(1 << bits) + 2).chain([99_999, 999_999])
    {
        assert_eq!((1.0 / reciprocal(count).parse::<f64>().unwrap()).round() as usize, count);
    }
}
