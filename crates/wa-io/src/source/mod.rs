//! From files to records, and from those to an index: opened if stored, built otherwise.

mod collector;
mod file;
mod intake;
mod options;

use std::path::Path;

use wa_core::{Alphabet, Index};

use crate::error::{bail, ensure};
use crate::observer::Watched;
use crate::{Allowance, Format, Input, Observer, Result, Stage};
pub use collector::Collector;
use file::Origin;
use intake::Intake;
pub use options::{DocumentUnit, Options};

/// What takes records as they are read. An error from any method ends the reading.
pub trait Sink {
    /// The records that follow are one document. It is called only for [`DocumentUnit::Files`].
    fn start_document(&mut self, name: &str) -> Result<()>;

    /// Begins an empty record.
    fn start_record(&mut self, name: &str) -> Result<()>;

    /// Gives another name to a record, counted from 0 over all inputs, since its own is not unique.
    fn rename(&mut self, record: usize, name: &str) -> Result<()>;

    /// Appends to the last record.
    fn extend(&mut self, symbols: &[u8]) -> Result<()>;

    /// Appends tokens to the last record.
    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()>;

    /// At least so many symbols are yet to come: a chance to refuse them unread.
    fn expect(&mut self, _symbols: u64) -> Result<()> {
        Ok(())
    }
}

/// The text to search, and how to read it.
#[derive(Clone, Debug)]
pub struct Source {
    content: Content,
    options: Options,
}

#[derive(Clone, Debug)]
enum Content {
    Files(Vec<Input>),
    Text(Vec<u8>),
}

impl Source {
    /// One stored index, or any files to be indexed together.
    pub fn files(inputs: impl IntoIterator<Item = impl Into<Input>>) -> Self {
        let content = Content::Files(inputs.into_iter().map(Into::into).collect());
        Self { content, options: Options::default() }
    }

    /// These bytes, as a record called `text` unless the options give a format.
    pub fn text(text: impl Into<Vec<u8>>) -> Self {
        Self { content: Content::Text(text.into()), options: Options::default() }
    }

    /// Reads with these options.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Opens the source if it is a stored index, and builds one otherwise.
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if the stored index is faulty or contradicts the options.
    pub fn load(&self, observer: &dyn Observer) -> Result<Index> {
        if let Content::Files(inputs) = &self.content
            && let [input] = &inputs[..]
            && let Some(path) = input.path().filter(|_| !self.options.raw && input.is_index())
        {
            return self.open(path, observer).map_err(|error| error.in_file(input));
        }
        self.build(observer)
    }

    /// Reads the records and indexes them together.
    ///
    /// # Errors
    /// As for [`read`](Self::read), or if the index would not fit in memory.
    pub fn build(&self, observer: &dyn Observer) -> Result<Index> {
        let mut collector = Collector::new(&self.options);
        let alphabet = self.read(&mut collector, observer)?;
        let alphabet = alphabet.unwrap_or_else(|| Alphabet::detect(collector.collection()));
        observer.begin(Stage::Building);
        collector.build(alphabet)
    }

    /// Hands the records to `sink` as a stream, and keeps only their names. Returns their alphabet,
    /// or `None` if their letters must tell.
    ///
    /// # Errors
    /// If an input cannot be read, is faulty or is a stored index, or the first that `sink` gives.
    pub fn read(&self, sink: &mut dyn Sink, observer: &dyn Observer) -> Result<Option<Alphabet>> {
        let options = &self.options;
        let mut intake = Intake::new(sink);
        let has_sequences = match &self.content {
            Content::Files(inputs) => read_files(inputs, options, &mut intake, observer)?,
            Content::Text(text) => read_text(text, options, &mut intake, observer)?,
        };
        Ok(if has_sequences { options.alphabet } else { Some(options.plain_alphabet()) })
    }

    fn open(&self, path: &Path, observer: &dyn Observer) -> Result<Index> {
        let index = Index::open(path)?;
        self.options.check_against(&index)?;
        if self.options.preload {
            // The map goes first: it counts against `ulimit -v`.
            drop(index);
            let size = path.metadata()?.len();
            Allowance::new(self.options.max_memory).check(size, "--preload")?;
            observer.begin(Stage::Preloading);
            return Ok(Index::preload(path)?);
        }
        Ok(index)
    }
}

/// Returns whether the files hold sequences.
fn read_files(
    inputs: &[Input],
    options: &Options,
    intake: &mut Intake<'_>,
    observer: &dyn Observer,
) -> Result<bool> {
    let stems = file::stems_of(inputs);
    let mut seen = foldhash::HashSet::default();
    for (input, stem) in inputs.iter().zip(&stems) {
        ensure!(seen.insert(stem), BadOptions, "{input} is given twice");
        if let Some(path) = input.path() {
            path.metadata().map_err(|error| input.cannot_open(error))?;
        }
    }
    options.check()?;
    let mut formats = Vec::new();
    for (input, stem) in inputs.iter().zip(&stems) {
        observer.begin(Stage::Reading(input));
        let stream = Box::new(Watched(input.open()?.stream, observer));
        let origin = Origin { stream, size: input.size(), name: file::name_of(input) };
        intake.start_file(stem, options.documents == Some(DocumentUnit::Files))?;
        let format =
            file::read(origin, options, intake, observer).map_err(|error| error.in_file(input))?;
        formats.extend(format.map(|format| (format.holds_sequences(), input)));
    }
    let first = |wanted| formats.iter().find(|(holds_sequences, _)| *holds_sequences == wanted);
    if let (Some((_, sequences)), Some((_, bytes)), None) =
        (first(true), first(false), options.alphabet)
    {
        bail!(
            BadOptions,
            "{sequences} holds sequences but {bytes} holds plain bytes; to index them together, give --alphabet"
        );
    }
    Ok(first(true).is_some())
}

fn read_text(
    text: &[u8],
    options: &Options,
    intake: &mut Intake<'_>,
    observer: &dyn Observer,
) -> Result<bool> {
    options.check()?;
    let format = options.format.unwrap_or(Format::Bytes);
    let options = Options { format: Some(format), raw: true, ..options.clone() };
    intake.start_file("text", options.documents == Some(DocumentUnit::Files))?;
    let origin = Origin { stream: Box::new(text), size: None, name: "text".into() };
    file::read(origin, &options, intake, observer).map_err(|error| error.in_file("--text"))?;
    Ok(format.holds_sequences())
}
