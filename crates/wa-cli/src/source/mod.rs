//! From the SOURCE on the command line to an index: opened if stored, built otherwise.

mod collector;
mod file;
mod format;
mod memory;
mod options;
mod patterns;
mod sequences;

use std::ffi::OsString;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueHint};
use wa_core::{Alphabet, Builder, EngineKind, Index};

use crate::console::Progress;
use crate::read::Input;
use collector::Collector;
use file::Origin;
use format::Format;
use memory::Allowance;
pub(crate) use options::BuildOptions;
use options::{Documents, EngineArg};
pub(crate) use patterns::for_each_sequence;

/// The error for a record or document that a stored index lists but cannot describe.
pub(crate) const DAMAGED: &str = "the index is damaged: its table of records cannot be read";

/// The text to search.
#[derive(Args)]
pub(crate) struct Source {
    /// A stored index, or a file of FASTA, FASTQ or bytes, compressed or not; - is standard input
    #[arg(value_name = "SOURCE", required_unless_present = "text", value_hint = ValueHint::FilePath)]
    first: Option<OsString>,
    /// Search this string, in place of SOURCE
    #[arg(long, value_name = "STRING", allow_hyphen_values = true, conflicts_with = "add")]
    text: Option<OsString>,
    /// Index this file together with SOURCE; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    add: Vec<Input>,
    /// The structure that answers queries
    #[arg(long, value_enum, default_value_t)]
    engine: EngineArg,
    /// Read a stored index into huge pages, and verify it, before heavy use
    #[arg(long)]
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

    /// Makes a text of more than `symbols` an error.
    pub(crate) fn at_most(mut self, symbols: u64) -> Self {
        self.options.max_symbols = symbols;
        self
    }

    /// Opens or builds the index.
    pub(crate) fn load(&self) -> Result<Index> {
        let inputs = self.inputs();
        if let Some(text) = &self.text {
            if let Some(input) = inputs.first() {
                bail!("--text replaces SOURCE, but {input} is given too");
            }
            return build_text(text.as_encoded_bytes(), &self.options, self.engine.into());
        }
        match &inputs[..] {
            [input] if !self.options.raw && is_index(input) => self
                .open(input.path().context("an index is a file")?)
                .with_context(|| input.to_string()),
            _ => build(&inputs, &self.options, self.engine.into()),
        }
    }

    fn inputs(&self) -> Vec<Input> {
        self.first.iter().cloned().map(Input::from).chain(self.add.iter().cloned()).collect()
    }

    fn open(&self, path: &Path) -> Result<Index> {
        let index = Index::open(path)?;
        ensure!(
            self.engine == EngineArg::Anchored,
            "--engine paper contradicts this index, which holds the anchored engine; \
             the paper's is built in memory, so give the original input as SOURCE"
        );
        self.options.check_against(&index)?;
        if self.preload {
            // The map goes first: it counts against `ulimit -v`.
            drop(index);
            let size = path.metadata()?.len();
            Allowance::new(self.options.max_memory).check(size, "--preload")?;
            return Ok(Progress::during("preloading the index", || Index::preload(path))?);
        }
        Ok(index)
    }
}

/// Whether `input` is a regular file that begins like a stored index, or is named like one. The
/// name catches an index with a damaged start, which would otherwise be searched as bytes.
pub(crate) fn is_index(input: &Input) -> bool {
    let begins_so = || {
        let mut start = [0; Index::MAGIC.len()];
        input.open().is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
            && start == Index::MAGIC
    };
    let is_named_so =
        input.path().and_then(Path::extension).is_some_and(|extension| extension == "wa");
    input.size().is_some() && (is_named_so || begins_so())
}

/// Reads `inputs` and indexes them together.
pub(crate) fn build(inputs: &[Input], options: &BuildOptions, engine: EngineKind) -> Result<Index> {
    let stems = file::stems_of(inputs);
    let mut seen = foldhash::HashSet::default();
    for (input, stem) in inputs.iter().zip(&stems) {
        ensure!(seen.insert(stem), "{input} is given twice");
        if let Some(path) = input.path() {
            path.metadata().with_context(|| format!("cannot open {input}"))?;
        }
    }
    build_with(options, engine, |collector| {
        let mut formats = Vec::new();
        for (input, stem) in inputs.iter().zip(&stems) {
            let progress = Progress::reading(format!("reading {input}"));
            let stream = Box::new(progress.watch(input.open()?));
            let origin = Origin { stream, size: input.size(), name: file::name_of(input) };
            collector.start_file(stem, options.documents == Some(Documents::Files));
            let format =
                file::read(origin, options, collector).with_context(|| input.to_string())?;
            formats.extend(format.map(|format| (format.holds_sequences(), input)));
        }
        let first = |wanted| formats.iter().find(|(holds_sequences, _)| *holds_sequences == wanted);
        if let (Some((_, sequences)), Some((_, bytes)), None) =
            (first(true), first(false), options.alphabet)
        {
            bail!(
                "{sequences} holds sequences but {bytes} holds plain bytes; to index them together, give --alphabet"
            );
        }
        Ok(first(true).is_some())
    })
}

fn build_text(text: &[u8], options: &BuildOptions, engine: EngineKind) -> Result<Index> {
    let format = options.format.unwrap_or(Format::Bytes);
    let mut options = options.clone();
    (options.format, options.raw) = (Some(format), true);
    build_with(&options, engine, |collector| {
        collector.start_file("text", options.documents == Some(Documents::Files));
        let origin = Origin { stream: Box::new(text), size: None, name: "text".into() };
        file::read(origin, &options, collector).context("--text")?;
        Ok(format.holds_sequences())
    })
}

/// Indexes what `read` collects. It returns whether that came from FASTA or FASTQ.
fn build_with(
    options: &BuildOptions,
    engine: EngineKind,
    read: impl FnOnce(&mut Collector) -> Result<bool>,
) -> Result<Index> {
    let has_tokens = options.format.and_then(Format::token_len).is_some();
    ensure!(!has_tokens || options.alphabet.is_none(), "--alphabet does not apply to tokens");
    let builder = Builder::new()
        .engine(engine)
        .keep_case(options.keep_case)
        .forward_only(options.forward_only);
    let plain = if has_tokens { Alphabet::Tokens } else { Alphabet::Bytes };
    let mut builder = builder.alphabet(options.alphabet.map_or(plain, Alphabet::from));
    let mut collector = Collector::new(builder.clone(), options);
    if read(&mut collector)? && options.alphabet.is_none() {
        builder = builder.alphabet(Alphabet::detect(collector.collection()));
    }
    Progress::during("building the index", || collector.build(&builder))
}
