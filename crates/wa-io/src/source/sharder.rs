//! Cutting a stream of records into shards.

use std::path::{Path, PathBuf};

use wa_core::{Alphabet, Shard, ShardInput};

use super::{Collector, DocumentUnit, Options, Sink};
use crate::error::ensure;
use crate::{Input, Observer, Result, Stage, option};

/// Where a source's shards go, and how large they are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sharding {
    /// The folder.
    pub folder: PathBuf,
    /// A shard ends with the document that brings it to so many symbols, where the border between two
    /// records counts as one. By default, all is one shard.
    pub shard_size: u64,
    /// Keeps the folder's shards, and reads the source with their options. By default, they are built
    /// anew from the source, which must have all that they hold.
    pub append: bool,
    /// Lets the source take the place of the folder's shards, whatever is lost with them.
    pub replace: bool,
    /// What to call the inputs, in order, if not by the paths that this process reads them from.
    pub input_names: Vec<PathBuf>,
}

impl Sharding {
    /// The defaults, for `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            shard_size: u64::MAX,
            append: false,
            replace: false,
            input_names: Vec::new(),
        }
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
    input_names: std::slice::Iter<'a, PathBuf>,
    /// The records of the next shard, and the inputs that begin in it.
    collector: Collector,
    inputs: Vec<ShardInput>,
    /// `None` in a trial, which builds nothing.
    done: Option<&'a mut Vec<Shard>>,
}

impl<'a> Sharder<'a> {
    pub(super) fn new(
        sharding: &'a Sharding,
        options: &'a Options,
        observer: &'a dyn Observer,
        earlier: Option<Alphabet>,
        done: Option<&'a mut Vec<Shard>>,
    ) -> Self {
        Self {
            sharding,
            options,
            observer,
            earlier,
            alphabet: None,
            input: None,
            input_names: sharding.input_names.iter(),
            collector: Collector::new(options),
            inputs: Vec::new(),
            done,
        }
    }

    pub(super) fn sink(&mut self) -> &mut dyn Sink {
        &mut self.collector
    }

    /// `shown` is the alphabet that the letters so far show, if any count.
    pub(super) fn start_file(&mut self, input: &Input, shown: Option<Alphabet>) -> Result<()> {
        self.input = Some(input.clone());
        self.close_if_full(shown)?;
        let name = name_of(self.input_names.next().map(PathBuf::as_path).or(input.path()));
        self.inputs.push(ShardInput::new(&name, self.collector.size().0, self.is_by_file()));
        Ok(())
    }

    /// Likewise, before a record.
    pub(super) fn start_record(&mut self, shown: Option<Alphabet>) -> Result<()> {
        if self.is_by_file() { Ok(()) } else { self.close_if_full(shown) }
    }

    /// Ends the last shard, now that the `whole` source's alphabet is known. Returns that, unless there
    /// were no symbols.
    pub(super) fn finish(mut self, whole: Alphabet) -> Result<Option<Alphabet>> {
        let first = self.alphabet.unwrap_or(whole);
        ensure!(
            first == whole,
            BadOptions,
            "the first shard was indexed as {first}, but the whole input looks like {whole}; \
             {} settles it",
            option("alphabet")
        );
        self.close(whole)?;
        Ok(self.alphabet)
    }

    fn is_by_file(&self) -> bool {
        self.options.documents == Some(DocumentUnit::Files)
    }

    fn close_if_full(&mut self, shown: Option<Alphabet>) -> Result<()> {
        let (records, symbols) = self.collector.size();
        if records == 0 || symbols + (records as u64 - 1) < self.sharding.shard_size {
            return Ok(());
        }
        let tokens = self.collector.has_tokens().then_some(Alphabet::Tokens);
        let alphabet = self.alphabet.or(self.options.alphabet).or(tokens).or(shown);
        self.close(alphabet.unwrap_or(self.options.plain_alphabet()))?;
        self.input.iter().for_each(|input| self.observer.begin(Stage::Reading(input)));
        Ok(())
    }

    fn close(&mut self, alphabet: Alphabet) -> Result<()> {
        if self.collector.size().1 > 0 {
            self.alphabet = Some(alphabet);
            let earlier = self.earlier.unwrap_or(alphabet);
            ensure!(
                earlier == alphabet,
                BadOptions,
                "the input is read as {alphabet}, but {} holds {earlier}; {} says how to read it",
                self.sharding.folder.display(),
                option("alphabet")
            );
        }
        let collector = std::mem::replace(&mut self.collector, Collector::new(self.options));
        let inputs = std::mem::take(&mut self.inputs);
        let Some(done) = &mut self.done else { return Ok(()) };
        let folder = &self.sharding.folder;
        let mut shard = collector.build_with(
            alphabet,
            Some(folder),
            self.observer,
            |builder, collection| Shard::build(folder, &builder, collection),
        )?;
        inputs.into_iter().for_each(|input| shard.note_input(input));
        done.push(shard);
        Ok(())
    }
}

/// An input as the manifest names it.
pub(super) fn name_of(path: Option<&Path>) -> String {
    path.map_or("-".into(), Path::to_string_lossy).replace(char::is_control, "_")
}
