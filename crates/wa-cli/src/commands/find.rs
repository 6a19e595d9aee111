use std::ffi::OsString;

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use wa_core::{Alphabet, Index, Locus};
use wa_io::{HitWriter, Input, parse_tokens, read_patterns};

use crate::console::Progress;
use crate::source::Source;
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa find --text mississippi ssi spi
  wa find genome.wa --patterns primers.fa --locate";

/// Look up patterns from outside the text
///
/// Prints each pattern, or its name, and then its node's first rank, count and string depth. One
/// that does not occur has count 0, and a dot for its rank and depth. Unlike a region, a pattern
/// takes time by its length.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Find {
    /// Read patterns from a FASTA or FASTQ file; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    patterns: Option<Input>,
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
        let mut answer = |name: &[u8], pattern: &[u8]| {
            progress.advance(1);
            match find(&index, pattern)? {
                (locus, _) if !self.locate => table.start(name).locus(locus).end(),
                (Some(locus), len) => {
                    hits.write(index.positions(locus.ranks)?, len, name, &mut table)
                }
                (None, _) => Ok(()),
            }
        };
        let answered = (|| {
            for pattern in operands.iter().map(|operand| operand.as_encoded_bytes()) {
                // A tab or a line end in the name would break the row.
                let breaks_row = pattern.iter().any(u8::is_ascii_control);
                let escaped = breaks_row.then(|| pattern.escape_ascii().to_string());
                answer(escaped.as_ref().map_or(pattern, String::as_bytes), pattern)?;
            }
            file.map_or(Ok(()), |file| read_patterns(file, &index, answer))
        })();
        Ok(answered.and(table.flush())?)
    }
}

/// The pattern's locus, and its length in symbols. Like an empty region, an empty pattern has none.
fn find(index: &Index, pattern: &[u8]) -> wa_io::Result<(Option<Locus>, usize)> {
    if pattern.is_empty() {
        return Ok((None, 0));
    }
    if index.options().alphabet != Alphabet::Tokens {
        return Ok((index.find(pattern)?, pattern.len()));
    }
    let tokens = parse_tokens(pattern)?;
    Ok((index.find(&tokens)?, tokens.len()))
}
