//! Regions from arguments, lists and BED files, and patterns, streamed to a command in batches.

mod batch;
mod files;
mod patterns;
mod run;
mod search;
mod tally;
mod track;

use std::ffi::OsString;
use std::ops::Range;

use anyhow::{Result, ensure};
use clap::Args;
use wa_io::{Corpus, Reader, RegionFormat};

use crate::source::Source;
use crate::write::{Rows, in_order};
pub(crate) use batch::Batch;
use files::RegionFiles;
pub(crate) use patterns::PatternArgs;
use run::Run;
use search::Searcher;
pub(crate) use search::{Answer, HitArgs, SearchArgs, Shown};
pub(crate) use tally::Remarks;
use tally::Tally;
pub(crate) use track::{Kmers, TrackArgs};

/// A source and the regions to look up in it.
#[derive(Args)]
pub(crate) struct QueryArgs {
    #[command(flatten)]
    source: Source,
    /// START..END or NAME:START..END (from 0, end excluded), or NAME[:BEGIN[-END]] as in samtools
    #[arg(value_name = "REGION", help_heading = None::<&str>)]
    operands: Vec<OsString>,
    #[command(flatten)]
    files: RegionFiles,
    /// Report a bad region and go on to the next; the run still fails
    #[arg(long, help_heading = "Regions")]
    keep_going: bool,
    /// Begin with a line of column titles
    #[arg(long, help_heading = None::<&str>)]
    pub(crate) header: bool,
    #[arg(skip)]
    opened: Vec<(Reader<'static>, RegionFormat)>,
}

/// The titles of a command's columns.
pub(crate) struct Titles {
    /// Each row begins with its query's columns.
    repeats_query: bool,
    own: Vec<String>,
}

impl Titles {
    pub(crate) fn after_query(own: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { repeats_query: true, own: own.into_iter().map(Into::into).collect() }
    }
}

impl QueryArgs {
    /// Writes this `answer` for each region.
    pub(crate) fn search(mut self, args: SearchArgs, answer: Answer) -> Result<()> {
        let corpus = self.open(matches!(answer, Answer::Nodes))?;
        let searcher = args.searcher(&corpus, &self.source, false, self.keep_going, answer)?;
        self.answer(&corpus, searcher.titles(), |batch, numbers, rows| {
            let (all, first) = (batch.queries(), numbers.start);
            let mut remarks = searcher.write(all.part(numbers), batch, first, rows)?;
            remarks.missed.retain(|&number| !searcher.search.can_match(all, number));
            Ok(remarks)
        })
    }

    /// Opens the region files and then the source, so that a wrong path costs no build. Shards are refused
    /// if the command `needs_one` index.
    pub(crate) fn open(&mut self, needs_one: bool) -> Result<Corpus> {
        self.operands.splice(..0, self.source.take_operand());
        ensure!(
            !self.operands.is_empty() || self.files.inputs().next().is_some(),
            "no regions: give a REGION such as 0..10 or chr1:1-10, or a file with --regions, --bed or --gff"
        );
        self.source.check_stdin(self.files.inputs())?;
        self.opened = self.files.open()?;
        if needs_one { self.source.load().map(Corpus::from) } else { self.source.load_corpus() }
    }

    /// Has all threads `write` the rows of the regions with some numbers in a batch, and tell which of
    /// those cannot match.
    pub(crate) fn answer(
        self,
        corpus: &Corpus,
        titles: Titles,
        write: impl Fn(&Batch<'_>, Range<usize>, &mut Rows<'_>) -> Result<Remarks> + Sync,
    ) -> Result<()> {
        let (catalog, mut tally) = (&corpus.catalog()?, Tally::new("region"));
        let (batch, header) = (Batch::new(corpus.shards(), catalog), self.header.then_some(titles));
        let (write, keep_going) = (&write, self.keep_going);
        let note = |(count, remarks)| tally.note(count, remarks);
        in_order(note, |queue| {
            let mut run = Run { catalog, write, queue, batch, header, keep_going };
            run.read_operands(&self.operands)?;
            self.opened.into_iter().try_for_each(|(file, format)| run.read_file(file, format))?;
            run.write_header()
        })?;
        tally.finish()
    }
}
