//! The commands, one a file: its arguments, its help, and its output.

mod completions;
mod count;
mod index;
mod locate;
mod locus;
mod stats;
mod verify;

use anyhow::Result;
use clap::Subcommand;

#[derive(Subcommand)]
pub(crate) enum Command {
    Count(count::Count),
    Locate(locate::Locate),
    Locus(locus::Locus),
    Index(index::Index),
    Stats(stats::Stats),
    Verify(verify::Verify),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Count(command) => command.run(),
            Self::Locate(command) => command.run(),
            Self::Locus(command) => command.run(),
            Self::Index(command) => command.run(),
            Self::Stats(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
