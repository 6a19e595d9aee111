use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use wa_io::{Input, Source};

use crate::console::Console;
use crate::source::BuildOptions;
use crate::write::output;

const EXAMPLES: &str = "\
Examples:
  wa index genome.fa.gz -o genome.wa
  wa index strains/*.fna.xz --documents files -o strains.wa
  wa index human.fa.gz --engine compact --max-memory 16G -o human.wa";

/// Build an index and store it, so that other commands start at once
///
/// The file holds the text, the records and the options, and every command takes it as SOURCE.
/// An earlier index at that path is replaced only when the new one is complete.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Index {
    /// Files of sequences, text or tokens, compressed or not; - is standard input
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
        self.check_output(path).with_context(|| format!("cannot write {output}"))?;
        let source = Source::files(self.inputs).options(self.options.to_options());
        Ok(source.build_to_file(path, &Console::default())?)
    }

    /// Refuses, before any work, a path that cannot be written or whose content would be lost.
    fn check_output(&self, path: &Path) -> Result<()> {
        output::begin(path, &self.inputs)?;
        ensure!(
            self.output.size().is_none_or(|size| size == 0) || self.output.is_index(),
            "it exists and is not an index; remove it first if it may be lost"
        );
        Ok(())
    }
}
