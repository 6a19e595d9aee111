use std::num::NonZero;
use std::ops::ControlFlow;

use anyhow::Result;
use clap::Args;
use wa_core::Hit;
use wa_io::Error;

use crate::console::Progress;
use crate::source::Source;
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa duplicates --text 'to be or not to be' --min-len 4
  wa duplicates corpus.wa --min-len 100 --keep-first > drop.bed";

/// List the spans that occur more than once, as merged BED
///
/// Prints record, start and end of each span that is covered by substrings of N symbols that occur
/// elsewhere too, on either strand. In a record of UTF-8, spans shrink to whole characters.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Duplicates {
    /// The length of the substrings
    #[arg(short = 'l', long, value_name = "N")]
    min_len: NonZero<usize>,
    /// Spare the earliest copy of each substring
    #[arg(long)]
    keep_first: bool,
    /// Begin with a line of column titles
    #[arg(long)]
    header: bool,
    #[command(flatten)]
    source: Source,
}

impl Duplicates {
    pub(super) fn run(self) -> Result<()> {
        let corpus = self.source.load_corpus()?;
        let mut table = write::table(self.header, &["record", "start", "end"]);
        let progress = Progress::writing("spans");
        let (options, go_on) = (self.source.options(), &mut |_| ControlFlow::Continue(()));
        let plan = options.shuffle(corpus.shards(), self.min_len.get(), self.keep_first)?;
        for span in
            plan.run(corpus.shards(), options.temp_dir.as_deref(), go_on).map_err(Error::from)?
        {
            let Hit { record, range, .. } = span.map_err(Error::from)?;
            table.span(corpus.record_name(record)?, &range).end()?;
            progress.advance(1);
        }
        Ok(table.flush()?)
    }
}
