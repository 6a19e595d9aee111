//! The SOURCE on the command line, and the options for reading it.

mod options;

use std::ffi::OsString;

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueHint};
use wa_core::{Index, Shards, Stats, Structure};
use wa_io::{Allowance, Corpus, Input};

use crate::console::Console;
pub(crate) use options::{BUILD_HEADING, BuildOptions, format_parser};

pub(crate) const SOURCE_HEADING: &str = "Source";

/// The text to search.
#[derive(Args)]
pub(crate) struct Source {
    /// A stored index or folder of shards, or a file of sequences, text or tokens, compressed or not; - is standard input
    #[arg(value_name = "SOURCE", required_unless_present = "text", value_hint = ValueHint::FilePath)]
    first: Option<OsString>,
    /// Search this string, in place of SOURCE
    #[arg(long, value_name = "STRING", allow_hyphen_values = true, conflicts_with = "add")]
    #[arg(help_heading = SOURCE_HEADING)]
    text: Option<OsString>,
    /// Index this file together with SOURCE; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = SOURCE_HEADING)]
    add: Vec<Input>,
    /// Read a stored index into huge pages, and verify it, before heavy use
    #[arg(long, help_heading = SOURCE_HEADING)]
    preload: bool,
    #[command(flatten)]
    options: BuildOptions,
}

impl Source {
    /// With `--text`, the first operand is no SOURCE: this hands it back to the command.
    pub(crate) fn take_operand(&mut self) -> Option<OsString> {
        self.first.take_if(|_| self.text.is_some())
    }

    /// Refuses to read standard input both for the source and for one of the `others`.
    pub(crate) fn check_stdin<'a>(
        &self,
        others: impl IntoIterator<Item = &'a Input>,
    ) -> Result<()> {
        let is_stdin = |input: &Input| input.path().is_none();
        let uses = self.inputs().iter().filter(|input| is_stdin(input)).count()
            + others.into_iter().filter(|input| is_stdin(input)).count();
        ensure!(uses <= 1, "standard input can be read only once, but - is given {uses} times");
        Ok(())
    }

    pub(crate) fn options(&self) -> wa_io::Options {
        self.options.to_options()
    }

    /// Opens or builds the index.
    pub(crate) fn load(&self) -> Result<Index> {
        self.load_at_most(u64::MAX)
    }

    /// Like [`load`](Self::load), for a command that can answer from a folder of shards too.
    pub(crate) fn load_corpus(&self) -> Result<Corpus> {
        Ok(self.resolve(u64::MAX)?.load_corpus(&Console::default())?)
    }

    /// Like [`load`](Self::load), but a text of more than `symbols` is an error.
    pub(crate) fn load_at_most(&self, symbols: u64) -> Result<Index> {
        Ok(self.resolve(symbols)?.load(&Console::default())?)
    }

    /// Each record's name and length.
    pub(crate) fn records(&self) -> Result<Vec<(String, usize)>> {
        Ok(self.resolve(u64::MAX)?.records(&Console::default())?)
    }

    /// Refuses the `work` if the `structures` that it builds on `index` would not fit in memory.
    pub(crate) fn check_room(
        &self,
        index: &Index,
        structures: &[Structure],
        work: &str,
    ) -> Result<()> {
        let needed: usize = structures.iter().map(|&it| index.memory_estimate(it)).sum();
        let (allowance, taken) = self.allowance(std::slice::from_ref(index));
        Ok(allowance.check((needed + taken) as u64, work)?)
    }

    /// The bytes that may be taken beside `corpus`.
    pub(crate) fn room(&self, corpus: &Corpus) -> usize {
        let (allowance, taken) = self.allowance(corpus.shards().indexes());
        allowance.left_after(taken as u64)
    }

    /// The memory that may be taken, and how much of it `indexes` have.
    fn allowance(&self, indexes: &[Index]) -> (Allowance, usize) {
        let max_memory = self.options().max_memory;
        let is_stored = |it: &Input| it.is_index() || it.path().is_some_and(Shards::is_folder);
        let is_mapped = matches!(&self.inputs()[..], [input] if is_stored(input)) && !self.preload;
        let size = |index: &Index| {
            let Stats { engine_parts, other_parts, .. } = index.stats();
            engine_parts.iter().chain(&other_parts).map(|part| part.1).sum::<usize>()
        };
        // What the system has available leaves out the indexes already.
        let counts = max_memory.is_some() && !is_mapped;
        (Allowance::new(max_memory), if counts { indexes.iter().map(size).sum() } else { 0 })
    }

    fn resolve(&self, max_symbols: u64) -> Result<wa_io::Source> {
        let inputs = self.inputs();
        let source = match (&self.text, inputs.first()) {
            (Some(_), Some(input)) => bail!("--text replaces SOURCE, but {input} is given too"),
            (Some(text), None) => wa_io::Source::text(text.as_encoded_bytes()),
            (None, _) => wa_io::Source::files(inputs),
        };
        let mut options = self.options();
        options.preload = self.preload;
        options.max_symbols = options.max_symbols.min(max_symbols);
        Ok(source.options(options))
    }

    /// The files that are read.
    pub(crate) fn inputs(&self) -> Vec<Input> {
        self.first.iter().map(Input::from).chain(self.add.iter().cloned()).collect()
    }
}
