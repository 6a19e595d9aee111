//! The `wa` program: how often, and where, a region of a genome or corpus occurs.

mod commands;
mod console;
mod help;
mod query;
mod source;
mod write;

use std::num::NonZero;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};

const EXAMPLES: &str = "\
Examples:
  wa count --text mississippi 1..5
  wa index genome.fa.gz -o genome.wa
  wa locate genome.wa chr1:1001-1031
  wa help find";

/// How often, and where, does this region of a genome or corpus occur?
#[derive(Parser)]
#[command(name = "wa", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
    /// Threads to use [default: one for each core]
    #[arg(short, long, global = true, value_name = "N", help_heading = "General")]
    threads: Option<NonZero<u16>>,
    /// Show no progress and no warnings
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
}

fn main() -> ExitCode {
    // A cap on the size of files then makes a write fail, rather than end the process without a word.
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no code, and no other thread exists yet.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    let matches = help::arranged(Cli::command()).get_matches();
    match run(&matches) {
        Err(error) if !write::is_closed_pipe(&error) => {
            console::error(&error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(matches: &ArgMatches) -> Result<()> {
    let cli = Cli::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    if cli.quiet {
        console::be_quiet();
    }
    rayon::ThreadPoolBuilder::new()
        .num_threads(cli.threads.map_or(0, |threads| threads.get().into()))
        .build_global()
        .context("cannot start the threads; try fewer with --threads")?;
    cli.command.run(matches.subcommand().map_or(matches, |(_, own)| own))
}
