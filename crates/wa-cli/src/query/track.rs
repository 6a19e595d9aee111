//! What the commands that print bedGraph share.

use std::ffi::OsString;

use anyhow::Result;
use clap::Args;
use wa_core::{Index, Run, Track};
use wa_io::Catalog;

use crate::console::Progress;
use crate::source::Source;
use crate::write::{self, Table};

/// A source, and the parts of it that a track covers.
#[derive(Args)]
pub(crate) struct TrackArgs {
    #[command(flatten)]
    source: Source,
    /// Print only the positions in these regions [default: all]
    #[arg(value_name = "REGION", help_heading = None::<&str>)]
    operands: Vec<OsString>,
    /// Begin with a line of column titles
    #[arg(long, help_heading = None::<&str>)]
    header: bool,
}

impl TrackArgs {
    /// Prints the runs of `track`, with a last column called `title` that `write_value` fills.
    pub(crate) fn print(
        mut self,
        title: &str,
        track: impl Fn(&Index) -> Result<Track<'_>>,
        write_value: impl Fn(usize, &mut Table) -> &mut Table,
    ) -> Result<()> {
        let operands: Vec<_> =
            self.source.take_operand().into_iter().chain(self.operands).collect();
        let index = self.source.load()?;
        let catalog = Catalog::of(&index)?;
        let part = |operand: &OsString| {
            Ok(track(&index)?
                .within(catalog.parse(operand.as_encoded_bytes())?.in_text(&index)?)?)
        };
        let mut tracks = operands.iter().map(part).collect::<Result<Vec<_>>>()?;
        if tracks.is_empty() {
            tracks.push(track(&index)?);
        }
        let progress = Progress::writing("positions");
        let mut table = write::table(self.header, &["record", "start", "end", title]);
        for run in tracks.into_iter().flatten() {
            let Run { record, range, value, .. } = run?;
            write_value(value, table.span(catalog.records()[record].0, &range)).end()?;
            progress.advance(range.len());
        }
        Ok(table.flush()?)
    }
}
