use std::io::{self, Write};
use std::num::NonZero;
use std::path::PathBuf;

use anyhow::Result;
use clap::{ArgMatches, Args, ValueHint};
use wa_io::{Screen, Screening};

use crate::console::{self, Console, Progress};
use crate::query::PatternArgs;
use crate::write::{self, Stdout};

const EXAMPLES: &str = "\
Examples:
  wa overlap --text mississippi kissing spin --min-len 4
  wa overlap host.wa --patterns R1.fq.gz R2.fq.gz --min-len 31 --unmatched clean1.fq.gz clean2.fq.gz
  wa overlap corpus --patterns test.jsonl --pattern-format jsonl --min-len 50 --min-covered 0.5 --matched seen.jsonl";

/// Tell which reads or documents the text holds, and sort them into two files
///
/// Prints for each string, in order: its name, its length, the symbols that are covered by matches of
/// at least N, the longest such match or 0, and a document that holds it. A summary follows on
/// standard error. The files get the records as they were, and appear only once they are whole.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Overlap {
    /// Leave out shorter matches
    #[arg(short = 'l', long, value_name = "N")]
    min_len: NonZero<usize>,
    /// Call a string matched only if this share of it is covered, such as 0.5 [default: if anything is]
    #[arg(long, value_name = "FRACTION")]
    min_covered: Option<f64>,
    /// Write the matched records to this file, compressed as its name says; or to one for each mate
    #[arg(long, value_name = "FILE", num_args = 1..=2, value_hint = ValueHint::FilePath)]
    matched: Vec<PathBuf>,
    /// Likewise, for the others
    #[arg(long, value_name = "FILE", num_args = 1..=2, value_hint = ValueHint::FilePath)]
    unmatched: Vec<PathBuf>,
    /// Keep mates together, from each two files or by turns from one; two output files imply it
    #[arg(long)]
    paired: bool,
    /// Begin with a line of column titles
    #[arg(long)]
    header: bool,
    #[command(flatten)]
    patterns: PatternArgs,
}

impl Overlap {
    pub(super) fn run(self, matches: &ArgMatches) -> Result<()> {
        let (source, patterns) = self.patterns.open(matches)?;
        let has_files = !self.matched.is_empty() || !self.unmatched.is_empty();
        let mut screening = Screening::new(self.min_len.get());
        (screening.min_covered, screening.paired) = (self.min_covered.unwrap_or(0.0), self.paired);
        (screening.matched, screening.unmatched) = (self.matched, self.unmatched);
        let screen = screening.begin(patterns, &source.inputs())?;
        let corpus = source.load_corpus()?;
        write::table(self.header, Screen::TITLES).flush()?;
        let mut rows = Counted(Progress::writing("strings"));
        match screen.run(&corpus, None, &mut rows, &Console::default()).map_err(Into::into) {
            Err(error) if has_files && write::is_closed_pipe(&error) => {
                anyhow::bail!("standard output was closed before the end, so no file is written")
            }
            screened => screened.map(console::report),
        }
    }
}

/// Standard output, with its rows shown as progress.
struct Counted(Progress);

impl Write for Counted {
    fn write(&mut self, rows: &[u8]) -> io::Result<usize> {
        self.0.advance(memchr::memchr_iter(b'\n', rows).count());
        Stdout.write(rows)
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}
