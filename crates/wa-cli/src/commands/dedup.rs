use std::num::NonZero;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueHint};
use wa_io::{Input, parse_size};

use crate::console::{self, Console};
use crate::source::BuildOptions;

const EXAMPLES: &str = "\
Examples:
  wa dedup corpus.jsonl.zst --min-len 100 -o clean.jsonl.zst
  mkdir clean && wa dedup parts/*.jsonl --min-len 100 --drop-above 0.8 -o clean/
  wa dedup train.bin --format u16 --separator 50256 --min-len 50 -o clean.bin";

/// Write a corpus again without its repeats
///
/// Cuts out what duplicates --keep-first lists, from JSON Lines, lines, plain text or tokens, and
/// reports how much went. Other fields stay as they were, and no character is cut. A corpus that
/// does not fit in memory goes through shards, in --temp-dir or beside the output.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Dedup {
    /// Files of one format, compressed or not; - is standard input
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::FilePath)]
    inputs: Vec<Input>,
    /// A file, compressed as its name says; or a folder that exists, for a file of each input's name
    #[arg(short, long, value_name = "OUTPUT", value_hint = ValueHint::AnyPath)]
    output: PathBuf,
    /// The least length of a repeat, in bytes or tokens
    #[arg(short = 'l', long, value_name = "N")]
    min_len: NonZero<usize>,
    /// Drop a document of which nothing is left
    #[arg(long)]
    drop_empty: bool,
    /// Drop a document of which more than this share is repeats, such as 0.8
    #[arg(long, value_name = "FRACTION")]
    drop_above: Option<f64>,
    /// List the repeats in a new field, counted in characters, instead of cutting them [default: duplicates]
    #[arg(long, value_name = "KEY", num_args = 0..=1, require_equals = true, default_missing_value = "duplicates")]
    annotate: Option<String>,
    /// Go through shards of this size, such as 1G [default: only if one index does not fit]
    #[arg(long, value_name = "SYMBOLS", value_parser = parse_size)]
    shard_size: Option<u64>,
    #[command(flatten)]
    options: BuildOptions,
}

impl Dedup {
    pub(super) fn run(self) -> Result<()> {
        let mut job = wa_io::Dedup::new(self.inputs, self.output, self.min_len.get());
        job.options = self.options.to_options();
        (job.drop_empty, job.drop_above) = (self.drop_empty, self.drop_above);
        (job.annotate, job.shard_size) = (self.annotate, self.shard_size);
        let report = job.run(&Console::default())?;
        console::report(report);
        Ok(())
    }
}
