//! Regions from arguments, lists and BED files, streamed to a command in batches.

mod batch;
mod run;

use std::ffi::OsString;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use wa_core::Index;

use crate::console::{self, counted};
use crate::output::Table;
use crate::parse::{BedParser, Catalog, RegionListParser};
use crate::read::{Input, Stream};
use crate::source::{DAMAGED, Source};
pub(crate) use batch::Batch;
use run::Run;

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
    regions: Option<(Input, Stream<'static>)>,
    bed: Option<(Input, Stream<'static>)>,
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
        let open = |input: Input| input.open().map(|stream| (input, stream));
        let (regions, bed) = (regions.map(open).transpose()?, bed.map(open).transpose()?);
        Ok((source.load()?, Queries { operands, regions, bed, keep_going, header }))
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
        let records = index.records();
        let described =
            |record| Some((records.name(record)?.as_bytes(), records.record_len(record)?));
        let catalog = Catalog::new(
            (0..records.len()).map(described).collect::<Option<_>>().context(DAMAGED)?,
        );
        let mut run =
            Run::new(index, &catalog, self.header.then_some(titles), self.keep_going, &mut answer);

        run.read_operands(&self.operands)?;
        if let Some((input, stream)) = self.regions {
            run.read_file(&input, stream, &mut RegionListParser::default())?;
        }
        let mut bed = BedParser::default();
        if let Some((input, stream)) = self.bed {
            run.read_file(&input, stream, &mut bed)?;
        }
        if bed.spliced_rows > 0 {
            let rows = counted(bed.spliced_rows, "BED12 row");
            console::warn(format_args!(
                "used the outer span, gaps included, of {rows} with several blocks"
            ));
        }
        if bed.odd_strands > 0 {
            let rows = counted(bed.odd_strands, "BED row");
            console::warn(format_args!(
                "took the forward strand for {rows} without '+', '-' or '.' in the strand column"
            ));
        }
        run.finish()
    }
}
