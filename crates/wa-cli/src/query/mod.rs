//! Regions from arguments, lists and BED files, streamed to a command in batches.

mod batch;
mod run;
mod scope;
mod track;

use std::ffi::OsString;

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use wa_core::Index;
use wa_io::{Catalog, Input, Reader, RegionFormat};

use crate::source::Source;
use crate::write::Table;
pub(crate) use batch::Batch;
use run::Run;
pub(crate) use scope::ScopeArg;
pub(crate) use track::TrackArgs;

/// A source and the regions to look up in it.
#[derive(Args)]
pub(crate) struct QueryArgs {
    #[command(flatten)]
    source: Source,
    /// START..END or NAME:START..END (from 0, end excluded), or NAME[:BEGIN[-END]] as in samtools
    #[arg(value_name = "REGION", help_heading = None::<&str>)]
    operands: Vec<OsString>,
    /// Read regions from a file, one a line; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Regions")]
    regions: Option<Input>,
    /// Read regions from a BED file; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Regions")]
    bed: Option<Input>,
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
    operands: Vec<OsString>,
    files: Vec<(Reader<'static>, RegionFormat)>,
    keep_going: bool,
    header: bool,
}

impl QueryArgs {
    /// Opens the region files and then the source, so that a wrong path costs no build.
    pub(crate) fn open(self) -> Result<(Index, Queries)> {
        let Self { mut source, operands, regions, bed, keep_going, header } = self;
        let operands: Vec<_> = source.take_operand().into_iter().chain(operands).collect();
        ensure!(
            !operands.is_empty() || regions.is_some() || bed.is_some(),
            "no regions: give a REGION such as 0..10 or chr1:1-10, or --regions FILE, or --bed FILE"
        );
        source.check_stdin(regions.iter().chain(&bed))?;
        let mut files = Vec::new();
        for (input, format) in [(regions, RegionFormat::List), (bed, RegionFormat::Bed)] {
            files.extend(input.map(|input| input.open()).transpose()?.map(|file| (file, format)));
        }
        Ok((source.load()?, Queries { operands, files, keep_going, header }))
    }
}

impl Queries {
    /// Hands all the regions to `answer`, in order, to write their rows.
    pub(crate) fn answer(
        self,
        index: &Index,
        titles: Titles,
        mut answer: impl FnMut(&Batch<'_>, &mut Table) -> Result<()>,
    ) -> Result<()> {
        let catalog = Catalog::of(index)?;
        let mut run =
            Run::new(index, &catalog, self.header.then_some(titles), self.keep_going, &mut answer);

        run.read_operands(&self.operands)?;
        for (reader, format) in self.files {
            run.read_file(reader, format)?;
        }
        run.finish()
    }
}
