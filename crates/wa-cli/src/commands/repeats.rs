use anyhow::Result;
use clap::Args;
use clap::builder::RangedU64ValueParser;
use wa_core::{Locus, Structure};
use wa_io::{Error, HitWriter};

use crate::console::Progress;
use crate::source::Source;
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa repeats --text mississippi --min-len 2
  wa repeats genome.wa --min-len 1000 --min-count 5 --locate";

/// List the maximal repeats: those that lose an occurrence if widened on either side
///
/// Prints the record, start and end of each repeat's first occurrence, a name for the repeat, and
/// its count. A repeat and its reverse complement are one.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Repeats {
    /// Leave out shorter repeats
    #[arg(short = 'l', long, value_name = "N", default_value_t = 20, value_parser = at_least(1))]
    min_len: usize,
    /// Leave out repeats with fewer occurrences
    #[arg(short = 'c', long, value_name = "N", default_value_t = 2, value_parser = at_least(2))]
    min_count: usize,
    /// Print every occurrence instead, as BED6
    #[arg(long)]
    locate: bool,
    /// Begin with a line of column titles
    #[arg(long)]
    header: bool,
    #[command(flatten)]
    source: Source,
}

fn at_least(least: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..)
}

impl Repeats {
    pub(super) fn run(self) -> Result<()> {
        let index = self.source.load()?;
        self.source.check_room(&index, &[Structure::PlacedRepeats], "finding repeats")?;
        let progress = Progress::writing("repeats");
        let titles = if self.locate {
            HitWriter::TITLES
        } else {
            &["record", "start", "end", "name", "count"]
        };
        let mut table = write::table(self.header, titles);
        let corpus = index.clone().into();
        let mut hits = HitWriter::new(&corpus);
        for (number, repeat) in (1u64..).zip(index.placed_repeats(self.min_len, self.min_count)) {
            let (first, Locus { ranks, depth }) = repeat.map_err(Error::from)?;
            let name = format!("repeat{number}");
            if self.locate {
                hits.write(0, index.positions(ranks)?, depth, name.as_bytes(), &mut table)?;
            } else {
                let record =
                    index.records().name(first.record).ok_or_else(Error::damaged_records)?;
                table.span(record, &first.range).text(name).number(ranks.len()).end()?;
            }
            progress.advance(1);
        }
        Ok(table.flush()?)
    }
}
