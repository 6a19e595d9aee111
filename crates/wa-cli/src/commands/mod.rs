//! The commands, one a file: its arguments, its help, and its output.

mod completions;
mod count;
mod dedup;
mod documents;
mod duplicates;
mod extract;
mod find;
mod index;
mod locate;
mod locus;
mod mappability;
mod markers;
mod matches;
mod overlap;
mod records;
mod repeats;
mod stats;
mod tree;
mod unique;
mod verify;

use anyhow::Result;
use clap::{ArgMatches, Subcommand};

/// The headings of the help, each after the name of the first command under it.
pub(crate) const TASKS: [(&str, &str); 7] = [
    ("index", "Build and inspect an index"),
    ("count", "Look up regions of the indexed text"),
    ("find", "Search for patterns, reads and documents"),
    ("markers", "Find what is unique"),
    ("repeats", "Find and remove repeats"),
    ("locus", "Explore the suffix tree"),
    ("completions", "Set up the shell"),
];

#[derive(Subcommand)]
pub(crate) enum Command {
    Index(index::Index),
    Records(records::Records),
    Stats(stats::Stats),
    Verify(verify::Verify),
    Count(count::Count),
    Locate(locate::Locate),
    Documents(documents::Documents),
    Extract(extract::Extract),
    Find(find::Find),
    Match(matches::Matches),
    Overlap(overlap::Overlap),
    Markers(markers::Markers),
    Mappability(mappability::Mappability),
    Unique(unique::Unique),
    Repeats(repeats::Repeats),
    Duplicates(duplicates::Duplicates),
    Dedup(dedup::Dedup),
    Locus(locus::Locus),
    Tree(tree::Tree),
    Completions(completions::Completions),
}

impl Command {
    /// `matches` is what the command was parsed from.
    pub(crate) fn run(self, matches: &ArgMatches) -> Result<()> {
        match self {
            Self::Count(command) => command.run(),
            Self::Locate(command) => command.run(),
            Self::Locus(command) => command.run(),
            Self::Documents(command) => command.run(),
            Self::Extract(command) => command.run(),
            Self::Find(command) => command.run(matches),
            Self::Match(command) => command.run(matches),
            Self::Overlap(command) => command.run(matches),
            Self::Mappability(command) => command.run(),
            Self::Markers(command) => command.run(),
            Self::Unique(command) => command.run(),
            Self::Repeats(command) => command.run(),
            Self::Duplicates(command) => command.run(),
            Self::Dedup(command) => command.run(),
            Self::Tree(command) => command.run(),
            Self::Index(command) => command.run(),
            Self::Records(command) => command.run(),
            Self::Stats(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
