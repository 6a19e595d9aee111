//! Regions from arguments, lists and BED files, and patterns, streamed to a command in batches.

mod batch;
mod files;
mod holders;
mod patterns;
mod run;
mod scope;
mod track;

use std::ffi::OsString;

use anyhow::{Result, ensure};
use clap::Args;
use wa_io::{Corpus, Reader, RegionFormat};

use crate::source::Source;
use crate::write::Table;
pub(crate) use batch::Batch;
use files::RegionFiles;
pub(crate) use holders::Holders;
pub(crate) use patterns::{PatternArgs, Patterns};
use run::Run;
pub(crate) use scope::ScopeArg;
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
#[derive(Clone, Copy)]
pub(crate) enum Titles {
    /// Each row repeats its query's columns and then has these.
    AfterQuery(&'static [&'static str]),
    /// These are all the columns.
    Only(&'static [&'static str]),
}

/// Regions that are ready to be read.
pub(crate) struct Queries {
    pub(crate) source: Source,
    operands: Vec<OsString>,
    files: Vec<(Reader<'static>, RegionFormat)>,
    keep_going: bool,
    header: bool,
    is_matching: bool,
}

impl QueryArgs {
    pub(crate) fn has_header(&self) -> bool {
        self.header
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
        Ok(Queries { source, operands, files, keep_going, header, is_matching: true })
    }
}

impl Queries {
    /// The regions are not looked for, so those that cannot match need no warning.
    pub(crate) fn without_matching(self) -> Self {
        Self { is_matching: false, ..self }
    }

    /// Hands all the regions to `answer`, in order, to write their rows.
    pub(crate) fn answer(
        self,
        corpus: &Corpus,
        titles: Titles,
        mut answer: impl FnMut(&Batch<'_>, &mut Table) -> Result<()>,
    ) -> Result<()> {
        let catalog = corpus.catalog()?;
        let mut run = Run::new(
            corpus.shards(),
            &catalog,
            self.header.then_some(titles),
            self.keep_going,
            &mut answer,
        );

        run.read_operands(&self.operands)?;
        for (reader, format) in self.files {
            run.read_file(reader, format)?;
        }
        run.finish(self.is_matching)
    }
}
