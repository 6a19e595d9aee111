//! From files to records, and from those to an index: opened if stored, built otherwise.

mod alphabet;
mod collector;
mod corpus;
mod inputs;
mod intake;
mod lengths;
mod naming;
mod options;
mod sharder;
mod sharding;
mod windows;

use std::path::Path;

use wa_core::{Alphabet, Index, Shards};

use crate::error::bail;
use crate::{Allowance, Format, Input, Observer, Result, Stage, option};
pub use collector::Collector;
pub use corpus::Corpus;
pub(crate) use inputs::name_of;
use intake::{Intake, Target};
use lengths::Lengths;
pub use options::{DocumentUnit, Options};
pub use sharder::Sharding;

/// What takes records as they are read. An error from any method ends the reading.
pub trait Sink {
    /// The records that follow are one document. It is called only for [`DocumentUnit::Files`].
    fn start_document(&mut self, name: &str) -> Result<()>;

    /// Begins an empty record.
    fn start_record(&mut self, name: &str) -> Result<()>;

    /// Gives another name to a record, counted from 0 over all inputs, since its own is not unique.
    /// It is called once all inputs are read.
    fn rename(&mut self, record: usize, name: &str) -> Result<()>;

    /// Appends to the last record.
    fn extend(&mut self, symbols: &[u8]) -> Result<()>;

    /// Appends tokens to the last record.
    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()>;

    /// At least so many symbols are yet to come: a chance to refuse them unread.
    fn expect(&mut self, _symbols: u64) -> Result<()> {
        Ok(())
    }

    /// The parser is about to hold so many bytes of its own, such as a long line: a chance to refuse.
    fn hold(&mut self, _bytes: u64) -> Result<()> {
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
    /// One stored index or folder of shards, or any files to be indexed together.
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
    /// As for [`load_corpus`](Self::load_corpus), or if the source is a folder of shards.
    pub fn load(&self, observer: &dyn Observer) -> Result<Index> {
        if let Some(folder) = self.folder() {
            bail!(
                BadOptions,
                "{} is a folder of shards, but this needs one index, since ranks and the suffix tree \
                 belong to one; index the input into a file, where the compact engine saves memory",
                folder.display()
            );
        }
        Ok(self.load_corpus(observer)?.shards().indexes()[0].clone())
    }

    /// Like [`load`](Self::load), but the source may be a folder of shards too.
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if what is stored is faulty or contradicts the options.
    pub fn load_corpus(&self, observer: &dyn Observer) -> Result<Corpus> {
        let Some(path) = self.stored() else { return Ok(self.build(observer)?.into()) };
        Ok(self.open(path, observer).map_err(|error| error.at(path))?.into())
    }

    /// Reads the records and indexes them together.
    ///
    /// # Errors
    /// As for [`read`](Self::read), or if the index would not fit in memory.
    pub fn build(&self, observer: &dyn Observer) -> Result<Index> {
        let (collector, alphabet) = self.collect(observer)?;
        collector.build(alphabet, observer)
    }

    /// Like [`build`](Self::build), but stores the index at `path`, after checking that its disk has room.
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if the engine has no stored form or the file cannot be written.
    pub fn build_to_file(&self, path: impl AsRef<Path>, observer: &dyn Observer) -> Result<()> {
        self.options.check_storable()?;
        let (collector, alphabet) = self.collect(observer)?;
        collector.build_to_file(alphabet, path.as_ref(), observer)
    }

    /// Hands the records to `sink` as a stream, and keeps only their names. Returns their alphabet.
    ///
    /// # Errors
    /// If an input cannot be read, is faulty or is a stored index, or the first that `sink` gives.
    pub fn read(&self, sink: &mut dyn Sink, observer: &dyn Observer) -> Result<Alphabet> {
        self.read_into(Target::Sink(sink), &self.options, observer)
    }

    /// Each record's name and length, as an index of the source has them. None is built.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn records(&self, observer: &dyn Observer) -> Result<Vec<(String, usize)>> {
        if self.stored().is_some() {
            let corpus = self.load_corpus(observer)?;
            let owned = |&(name, len): &(&str, usize)| (name.to_owned(), len);
            return Ok(corpus.catalog()?.records().iter().map(owned).collect());
        }
        let mut lengths = Lengths::new(&self.options);
        self.read(&mut lengths, observer)?;
        Ok(lengths.records)
    }

    fn read_into(
        &self,
        target: Target<'_, '_>,
        options: &Options,
        observer: &dyn Observer,
    ) -> Result<Alphabet> {
        match &self.content {
            Content::Files(inputs) => Intake::new(target, options, observer).read_files(inputs),
            Content::Text(text) => {
                let format = options.format.or(Some(Format::Bytes));
                let options = Options { format, raw: true, ..options.clone() };
                Intake::new(target, &options, observer).read_text(text)
            }
        }
    }

    fn collect(&self, observer: &dyn Observer) -> Result<(Collector, Alphabet)> {
        self.options.check_temp_dir()?;
        let mut collector = Collector::new(&self.options);
        let alphabet = self.read(&mut collector, observer)?;
        Ok((collector, alphabet))
    }

    /// The stored index or the folder of shards that the source is, if it is one.
    fn stored(&self) -> Option<&Path> {
        let Content::Files(inputs) = &self.content else { return None };
        let [input] = &inputs[..] else { return None };
        input.path().filter(|path| !self.options.raw && input.is_index() || Shards::is_folder(path))
    }

    fn folder(&self) -> Option<&Path> {
        self.stored().filter(|path| path.is_dir())
    }

    fn open(&self, path: &Path, observer: &dyn Observer) -> Result<Shards> {
        let is_folder = path.is_dir();
        let shards = if is_folder { Shards::open(path)? } else { Index::open(path)?.into() };
        self.options.check_against(&shards)?;
        if !self.options.preload {
            return Ok(shards);
        }
        let files = shards.shards().iter().map(|shard| path.join(shard.file_name()));
        let files = if is_folder { files.collect() } else { vec![path.to_owned()] };
        // The maps go first: they count against `ulimit -v`.
        drop(shards);
        let size = files.iter().map(|file| Ok(file.metadata()?.len())).sum::<Result<u64>>()?;
        Allowance::new(self.options.max_memory).check(size, option("preload"))?;
        observer.begin(Stage::Preloading);
        Ok(if is_folder { Shards::preload(path)? } else { Index::preload(path)?.into() })
    }
}
