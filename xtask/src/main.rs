//! The workspace's chores. Run `cargo xtask` for the list.

mod bench;
mod corpus;
mod layers;
mod package;
mod process;
mod python;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::{Result, bail};

const USAGE: &str = "\
Usage: cargo xtask TASK

  corpus [FOLDER] [--only NAME,...]
                    make the benchmark texts in FOLDER, or $WA_CORPUS, or target/corpus;
                    a name such as mammal-3.1e9 asks for a simulated genome of that many bases
  bench [ARGS]...   run the comparison and write its report; see `cargo xtask bench --help`
  layers            check that each crate, and each part of wa-core, depends only on what it may
  package           package the publishable crates together, then test each package alone
  python            build the Python package in an environment of its own, then lint and test it";

fn main() -> ExitCode {
    match run(&env::args_os().skip(1).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &[OsString]) -> Result<()> {
    let (task, rest) =
        args.split_first().map_or((Some("help"), args), |(task, rest)| (task.to_str(), rest));
    match (task, rest) {
        (Some("bench"), _) => bench::run(rest),
        (Some("corpus"), _) if let Some((folder, only)) = corpus_args(rest) => {
            corpus::make(&folder.map_or_else(corpus::folder, |it| Ok(it.into()))?, only)
        }
        (Some("layers"), []) => layers::check(),
        (Some("package"), []) => package::check(),
        (Some("python"), []) => python::check(),
        _ if task == Some("help") || args.iter().any(|arg| arg == "--help" || arg == "-h") => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no task `{}`\n\n{USAGE}", args.join(" ".as_ref()).display()),
    }
}

/// The folder and the names in `[FOLDER] [--only NAMES]`, unless the arguments are something else.
fn corpus_args(args: &[OsString]) -> Option<(Option<&OsString>, Option<&str>)> {
    let folder = args.first().filter(|first| !first.as_encoded_bytes().starts_with(b"-"));
    match &args[usize::from(folder.is_some())..] {
        [] => Some((folder, None)),
        [flag, names] if flag == "--only" => Some((folder, Some(names.to_str()?))),
        _ => None,
    }
}
