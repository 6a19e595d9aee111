//! Reading a source into a folder of shards, one shard at a time.

use std::path::{Path, PathBuf};

use foldhash::HashSet;
use wa_core::{Alphabet, EngineKind, Shard, ShardInput, ShardWriter, Shards};

use super::intake::{Intake, Target};
use super::options::is_by_file;
use super::{Collector, Content, DocumentUnit, Options, Sink, Source, inputs};
use crate::error::{bail, ensure};
use crate::{Error, Input, Observer, Result, Stage};

/// Where a source's shards go, and how large they are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sharding {
    /// The folder.
    pub folder: PathBuf,
    /// A shard ends with the document that brings it to so many symbols, where the border between two
    /// records counts as one. By default, all is one shard.
    pub shard_size: u64,
    /// Keeps the folder's shards, and reads the source with their options. By default, they are replaced.
    pub append: bool,
}

impl Sharding {
    /// The defaults, for `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), shard_size: u64::MAX, append: false }
    }

    fn about(&self, error: impl Into<Error>) -> Error {
        error.into().at(&self.folder)
    }
}

impl Source {
    /// Indexes the source into a folder, in memory by the size of a shard. After an interruption, the
    /// same call reads the source again but builds only the shards that are not there.
    ///
    /// It is [`lock_shards`](Self::lock_shards), [`build_shards`](Self::build_shards) and
    /// [`ShardWriter::commit`].
    ///
    /// # Errors
    /// As for those.
    pub fn build_to_folder(&self, sharding: &Sharding, observer: &dyn Observer) -> Result<Shards> {
        let writer = self.lock_shards(sharding, observer)?;
        writer.commit(self.build_shards(sharding, observer)?).map_err(|error| sharding.about(error))
    }

    /// Checks the list of inputs and the options, and becomes the folder's one writer.
    ///
    /// # Errors
    /// If an input is missing or given twice, the options contradict the shards that stay, shards would be
    /// replaced whose inputs are not among these, or as for
    /// [`ShardWriter`].
    pub fn lock_shards(&self, sharding: &Sharding, observer: &dyn Observer) -> Result<ShardWriter> {
        let given = match &self.content {
            Content::Files(given) => &given[..],
            Content::Text(_) => &[],
        };
        inputs::check(given, &self.options)?;
        self.options.check_storable()?;
        let begin = if sharding.append { ShardWriter::append } else { ShardWriter::create };
        let writer = begin(&sharding.folder).map_err(|error| sharding.about(error))?;
        let whole = |name: &str| std::path::absolute(name).ok();
        let given = HashSet::from_iter(given.iter().map(|input| whole(&name_of(input))));
        let mut known = writer.earlier().iter().flat_map(Shard::inputs).map(|input| &input.name);
        let folder = sharding.folder.display();
        if sharding.append {
            self.continuing(sharding)?;
            if let Some(again) = known.find(|name| *name != "-" && given.contains(&whole(name))) {
                observer.warn(&format!(
                    "{folder} has an input {again} already; what is the same in both will count twice"
                ));
            }
        } else if let Some(lost) = known.find(|name| !given.contains(&whole(name))) {
            bail!(
                BadOptions,
                "{folder} holds {lost}, which is not among these inputs; \
                 --append adds to the folder, or remove it first if it may be lost"
            );
        }
        Ok(writer)
    }

    /// Stores the source's shards in the folder, and commits nothing. Any process may do this, for any
    /// part of the inputs, while one holds the [lock](Self::lock_shards).
    ///
    /// # Errors
    /// As for [`build_to_file`](Self::build_to_file), or if the first shard's letters showed another
    /// alphabet than the whole source's, or than that of the shards that stay.
    pub fn build_shards(&self, sharding: &Sharding, observer: &dyn Observer) -> Result<Vec<Shard>> {
        self.options.check_storable()?;
        self.options.check_temp_dir()?;
        let (options, earlier) =
            if sharding.append { self.continuing(sharding)? } else { (self.options.clone(), None) };
        let mut sharder = Sharder {
            sharding,
            options: &options,
            observer,
            earlier,
            alphabet: None,
            input: None,
            open: OpenShard::new(&options),
            done: Vec::new(),
        };
        let intake = Intake::new(Target::Shards(&mut sharder));
        let alphabet = self.read_into(intake, &options, observer)?;
        if let Some(first) = sharder.alphabet {
            ensure!(
                first == alphabet,
                BadOptions,
                "the first shard was indexed as {first}, but the whole input looks like {alphabet}; \
                 --alphabet settles it"
            );
        }
        sharder.close(alphabet)?;
        Ok(sharder.done)
    }

    /// The options for appending to the folder, and its alphabet if it has any symbols.
    fn continuing(&self, sharding: &Sharding) -> Result<(Options, Option<Alphabet>)> {
        let shards = Shards::open(&sharding.folder).map_err(|error| sharding.about(error))?;
        let options = self.options.continuing(&shards).map_err(|error| sharding.about(error))?;
        Ok((options, has_symbols(&shards).then(|| shards.options().alphabet)))
    }
}

/// An input as the manifest names it.
fn name_of(input: &Input) -> String {
    input.path().map_or("-".into(), Path::to_string_lossy).replace(char::is_control, "_")
}

fn has_symbols(shards: &Shards) -> bool {
    shards.indexes().iter().map(wa_core::Index::records).any(|records| {
        (0..records.len()).any(|record| records.record_len(record).is_some_and(|len| len > 0))
    })
}

impl Options {
    /// These options, with what they leave open taken from the `earlier` shards.
    fn continuing(&self, earlier: &Shards) -> Result<Self> {
        let (mut options, built) = (self.clone(), earlier.options());
        let how_to_read = Self { format: None, field: None, name_field: None, ..self.clone() };
        if has_symbols(earlier) {
            Self { engine: None, ..how_to_read }.check_against(earlier)?;
            options.keep_case = built.keep_case;
            options.forward_only = built.forward_only;
        }
        if is_by_file(earlier) {
            options.documents.get_or_insert(DocumentUnit::Files);
        }
        let last = earlier.indexes().last().and_then(|index| index.stats().engine);
        options.engine = options.engine.or(last.filter(|&engine| engine == EngineKind::Compact));
        Ok(options)
    }
}

/// Gathers records, and stores a shard each time that it has enough.
pub(super) struct Sharder<'a> {
    sharding: &'a Sharding,
    options: &'a Options,
    observer: &'a dyn Observer,
    /// The alphabet of the shards that stay.
    earlier: Option<Alphabet>,
    /// That of the first new shard with symbols, which the others must take too.
    alphabet: Option<Alphabet>,
    input: Option<Input>,
    open: OpenShard,
    done: Vec<Shard>,
}

struct OpenShard {
    collector: Collector,
    inputs: Vec<ShardInput>,
}

impl OpenShard {
    fn new(options: &Options) -> Self {
        Self { collector: Collector::new(options), inputs: Vec::new() }
    }
}

impl Sharder<'_> {
    pub(super) fn sink(&mut self) -> &mut dyn Sink {
        &mut self.open.collector
    }

    /// `shown` is the alphabet that the letters so far show, if any count.
    pub(super) fn start_file(&mut self, input: &Input, shown: Option<Alphabet>) -> Result<()> {
        self.input = Some(input.clone());
        self.close_if_full(shown)?;
        let (records, _) = self.open.collector.size();
        self.open.inputs.push(ShardInput::new(&name_of(input), records, self.is_by_file()));
        Ok(())
    }

    /// Likewise, before a record.
    pub(super) fn start_record(&mut self, shown: Option<Alphabet>) -> Result<()> {
        if self.is_by_file() { Ok(()) } else { self.close_if_full(shown) }
    }

    fn is_by_file(&self) -> bool {
        self.options.documents == Some(DocumentUnit::Files)
    }

    fn close_if_full(&mut self, shown: Option<Alphabet>) -> Result<()> {
        let (records, symbols) = self.open.collector.size();
        if records == 0 || symbols + (records as u64 - 1) < self.sharding.shard_size {
            return Ok(());
        }
        let tokens = self.open.collector.has_tokens().then_some(Alphabet::Tokens);
        let alphabet = self.alphabet.or(self.options.alphabet).or(tokens).or(shown);
        self.close(alphabet.unwrap_or(self.options.plain_alphabet()))?;
        self.input.iter().for_each(|input| self.observer.begin(Stage::Reading(input)));
        Ok(())
    }

    fn close(&mut self, alphabet: Alphabet) -> Result<()> {
        if self.open.collector.size().1 > 0 {
            self.alphabet = Some(alphabet);
            let earlier = self.earlier.unwrap_or(alphabet);
            ensure!(
                earlier == alphabet,
                BadOptions,
                "the input is read as {alphabet}, but {} holds {earlier}; --alphabet says how to read it",
                self.sharding.folder.display()
            );
        }
        let OpenShard { collector, inputs } =
            std::mem::replace(&mut self.open, OpenShard::new(self.options));
        let folder = &self.sharding.folder;
        let mut shard =
            collector.store(alphabet, folder, self.observer, |builder, collection| {
                Shard::build(folder, &builder, collection)
            })?;
        inputs.into_iter().for_each(|input| shard.note_input(input));
        self.done.push(shard);
        Ok(())
    }
}
