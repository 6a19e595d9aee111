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
pub(crate) use patterns::{PatternArgs, Patterns};
use run::Run;
use search::Searcher;
pub(crate) use search::{Answer, HitArgs, SearchArgs, Shown};
pub(crate) use tally::Remarks;
use tally::Tally;
pub(crate) use track::{Measure, TrackArgs};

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
    header: bool,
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

/// Regions that are ready to be read.
pub(crate) struct Queries {
    pub(crate) source: Source,
    operands: Vec<OsString>,
    files: Vec<(Reader<'static>, RegionFormat)>,
    keep_going: bool,
    header: bool,
}

impl QueryArgs {
    pub(crate) fn has_header(&self) -> bool {
        self.header
    }

    /// Writes this `answer` for each region.
    pub(crate) fn search(self, args: SearchArgs, answer: Answer) -> Result<()> {
        let (corpus, queries) = self.open()?;
        let (searcher, keep_going) =
            (args.searcher(&corpus, &queries.source, false, answer)?, queries.keep_going);
        queries.answer(&corpus, searcher.titles(), |batch, numbers, rows| {
            let all = batch.queries();
            let mut remarks = searcher.write(
                all.part(numbers.clone()),
                (batch, numbers.start),
                keep_going,
                rows,
            )?;
            remarks.missed.retain(|&number| !searcher.search.can_match(all, number));
            Ok(remarks)
        })
    }

    /// Opens the region files and then the source, so that a wrong path costs no build.
    pub(crate) fn open(self) -> Result<(Corpus, Queries)> {
        let queries = self.open_files()?;
        Ok((queries.source.load_corpus()?, queries))
    }

    /// Opens the region files alone.
    pub(crate) fn open_files(self) -> Result<Queries> {
        let Self { mut source, operands, files, keep_going, header } = self;
        let operands: Vec<_> = source.take_operand().into_iter().chain(operands).collect();
        ensure!(
            !operands.is_empty() || files.inputs().next().is_some(),
            "no regions: give a REGION such as 0..10 or chr1:1-10, or a file with --regions, --bed or --gff"
        );
        source.check_stdin(files.inputs())?;
        let files = files.open()?;
        Ok(Queries { source, operands, files, keep_going, header })
    }
}

impl Queries {
    /// Has all threads `write` the rows of the regions with some numbers in a batch, and tell which of
    /// those cannot match.
    pub(crate) fn answer(
        self,
        corpus: &Corpus,
        titles: Titles,
        write: impl Fn(&Batch<'_>, Range<usize>, &mut Rows<'_>) -> Result<Remarks> + Sync,
    ) -> Result<()> {
        let (catalog, tally) = (&corpus.catalog()?, Tally::new("region"));
        let (batch, header) = (Batch::new(corpus.shards(), catalog), self.header.then_some(titles));
        in_order(|queue| {
            let mut run = Run {
                catalog,
                write: &write,
                tally: &tally,
                queue,
                batch,
                header,
                keep_going: self.keep_going,
            };
            run.read_operands(&self.operands)?;
            self.files
                .into_iter()
                .try_for_each(|(reader, format)| run.read_file(reader, format))?;
            run.write_header()
        })?;
        tally.finish()
    }
}
