use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use same_file::Handle;
use wa_io::{Input, Source};

use crate::console::{Console, Progress};
use crate::source::BuildOptions;

const EXAMPLES: &str = "\
Examples:
  wa index genome.fa.gz -o genome.wa
  wa index strains/*.fna.xz --documents files -o strains.wa";

/// Build an index and store it, so that other commands start at once
///
/// The file holds the text, the records and the options, and every command takes it as SOURCE.
/// An earlier index at that path is replaced only when the new one is complete.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Index {
    /// Files of FASTA, FASTQ or bytes, compressed or not; - is standard input
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::FilePath)]
    inputs: Vec<Input>,
    /// Where to store the index
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Input,
    #[command(flatten)]
    options: BuildOptions,
}

impl Index {
    pub(super) fn run(self) -> Result<()> {
        let output = &self.output;
        let path = output.path().context("an index is a file; it cannot go to standard output")?;
        let cannot_write = || format!("cannot write {output}");
        self.check_output(path).with_context(cannot_write)?;
        let source = Source::files(self.inputs).options(self.options.to_options());
        let index = source.build(&Console::default())?;
        Progress::during("writing the index", || index.save(path)).with_context(cannot_write)
    }

    /// Refuses, before any work, a path that cannot be written or whose content would be lost.
    fn check_output(&self, path: &Path) -> Result<()> {
        let Ok(existing) = path.metadata() else {
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            ensure!(folder.is_none_or(Path::is_dir), "its folder does not exist");
            return Ok(());
        };
        ensure!(existing.is_file(), "it is not a regular file");
        let output = Handle::from_path(path)?;
        let is_output = |input: &Input| match input.path() {
            // Opening a named pipe to compare it would use up its writer.
            Some(_) if input.size().is_none() => false,
            Some(path) => Handle::from_path(path).is_ok_and(|input| input == output),
            None => Handle::stdin().is_ok_and(|input| input == output),
        };
        ensure!(!self.inputs.iter().any(is_output), "it is also an input");
        ensure!(
            existing.len() == 0 || self.output.is_index(),
            "it exists and is not an index; remove it first if it may be lost"
        );
        Ok(())
    }
}
