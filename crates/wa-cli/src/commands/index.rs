use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use wa_core::Shards;
use wa_io::{Input, Sharding, Source, parse_size};

use crate::console::Console;
use crate::source::BuildOptions;

const EXAMPLES: &str = "\
Examples:
  wa index genome.fa.gz -o genome.wa
  wa index strains/*.fna.xz --documents files -o strains.wa
  wa index human.fa.gz --engine compact --max-memory 16G -o human.wa
  wa index corpus/*.jsonl.zst --format jsonl --shard-size 1G -o corpus
  wa index new.jsonl.zst --format jsonl --append -o corpus";

/// Build an index and store it, so that other commands start at once
///
/// The file holds the text, the records and the options, and every command takes it as SOURCE.
/// An earlier index at that path is replaced only when the new one is complete.
/// A folder of shards is built one at a time, and the same command resumes after an interruption.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Index {
    /// Files of sequences, text or tokens, compressed or not; - is standard input
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::FilePath)]
    inputs: Vec<Input>,
    /// Where to store the index
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Input,
    /// Store a folder of shards, each ending with the document that brings it to this size, such as 1G
    #[arg(long, value_name = "SYMBOLS", value_parser = parse_size)]
    shard_size: Option<u64>,
    /// Add shards to a folder, and leave those that it has as they are
    #[arg(long)]
    append: bool,
    /// Drop what a folder of shards holds, even if these inputs lack it
    #[arg(long, conflicts_with = "append")]
    replace: bool,
    #[command(flatten)]
    options: BuildOptions,
}

impl Index {
    pub(super) fn run(self) -> Result<()> {
        let output = &self.output;
        let path = output.path().context("an index is a file; it cannot go to standard output")?;
        let source = Source::files(self.inputs.clone()).options(self.options.to_options());
        if self.shard_size.is_some() || self.append || self.replace {
            let mut sharding = Sharding::new(path);
            sharding.shard_size = self.shard_size.unwrap_or(sharding.shard_size);
            (sharding.append, sharding.replace) = (self.append, self.replace);
            return Ok(source.build_to_folder(&sharding, &Console::default()).map(drop)?);
        }
        self.check_output(path).with_context(|| format!("cannot write {output}"))?;
        Ok(source.build_to_file(path, &Console::default())?)
    }

    /// Refuses, before any work, a path that cannot be written or whose content would be lost.
    fn check_output(&self, path: &Path) -> Result<()> {
        ensure!(
            !Shards::is_folder(path),
            "it is a folder of shards; --append adds to them, and --shard-size builds them anew"
        );
        wa_io::begin_output(path, &self.inputs)?;
        ensure!(
            self.output.size().is_none_or(|size| size == 0) || self.output.is_index(),
            "it exists and is not an index; remove it first if it may be lost"
        );
        Ok(())
    }
}
