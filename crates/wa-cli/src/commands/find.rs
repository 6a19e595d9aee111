use std::ffi::OsString;

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use wa_io::{Finder, Found, HitWriter, Input, PatternFormat, printable, read_patterns};

use crate::console::{Console, Progress};
use crate::source::Source;
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa find --text mississippi ssi spi
  wa find genome.wa --patterns primers.fa --locate
  wa find 16s.wa --degenerate GTGYCAGCMGCCGCGGTAA";

/// Look up patterns from outside the text
///
/// Prints each pattern, or its name, and then its node's first rank, count and string depth. One
/// that does not occur has count 0, and a dot for its rank and depth. Unlike a region, a pattern
/// takes time by its length.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Find {
    /// Read patterns from a file: FASTA, FASTQ or one a line; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    patterns: Option<Input>,
    /// Take each line of --patterns as a pattern, even if it begins with '>' or '@'
    #[arg(long, requires = "patterns")]
    pattern_lines: bool,
    /// Let an IUPAC letter in a pattern stand for each of its bases; rank and depth are then dots
    #[arg(long)]
    degenerate: bool,
    /// Print every occurrence instead, as BED6
    #[arg(long)]
    locate: bool,
    /// Begin with a line of column titles
    #[arg(long)]
    header: bool,
    #[command(flatten)]
    source: Source,
    /// The symbols to look for; for an index of tokens, their numbers with commas between
    #[arg(value_name = "PATTERN", help_heading = None::<&str>)]
    operands: Vec<OsString>,
}

impl Find {
    pub(super) fn run(mut self) -> Result<()> {
        let operands: Vec<_> =
            self.source.take_operand().into_iter().chain(self.operands).collect();
        ensure!(
            !operands.is_empty() || self.patterns.is_some(),
            "no patterns: give a PATTERN, or --patterns FILE"
        );
        self.source.check_stdin(&self.patterns)?;
        let file = self.patterns.as_ref().map(Input::open).transpose()?;
        let index = self.source.load()?;

        let titles = if self.locate {
            HitWriter::TITLES
        } else {
            &["pattern", "first_rank", "count", "depth"]
        };
        let mut table = write::table(self.header, titles);
        let mut hits = HitWriter::new(&index);
        let progress = Progress::writing("patterns");
        let mut finder =
            if self.degenerate { Finder::degenerate(&index)? } else { Finder::new(&index) };
        let mut answer = |name: &[u8], found: Found| {
            progress.advance(1);
            if self.locate {
                let each = found.loci.iter().map(|locus| index.positions(locus.ranks.clone()));
                let positions = each.collect::<Result<Vec<_>, _>>()?.into_iter().flatten();
                return hits.write(positions, found.len, name, &mut table);
            }
            let row = table.start(printable(name));
            match self.degenerate {
                true => row.text(".").number(found.count()).text("."),
                false => row.locus(found.loci.into_iter().next()),
            }
            .end()
        };
        let console = Console::default();
        let answered = (|| {
            for pattern in operands.iter().map(|operand| operand.as_encoded_bytes()) {
                answer(pattern, finder.find_argument(pattern)?)?;
            }
            let Some(file) = file else { return Ok(()) };
            let format =
                if self.pattern_lines { PatternFormat::Lines } else { PatternFormat::Detect };
            read_patterns(file, format, &index, &console, |name, pattern| {
                answer(name, finder.find(pattern)?)
            })
        })();
        answered.and(table.flush())?;
        finder.finish(&console);
        Ok(())
    }
}
