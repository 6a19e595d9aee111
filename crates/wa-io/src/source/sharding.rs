//! Reading a source into a folder of shards: who may write, with which options, and in which steps.

use std::path;

use foldhash::HashSet;
use wa_core::{Alphabet, EngineKind, Shard, ShardWriter, Shards};

use super::intake::Target;
use super::options::is_by_file;
use super::sharder::{Sharder, Sharding, name_of};
use super::{Content, DocumentUnit, Options, Source, inputs};
use crate::error::ensure;
use crate::{Error, Observer, Result, option};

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
        let committed = writer.commit(self.build_shards(sharding, observer)?);
        committed.map_err(|error| Error::from(error).at(&sharding.folder))
    }

    /// Checks the list of inputs and the options, and becomes the folder's one writer.
    ///
    /// # Errors
    /// If an input is missing or given twice, the options contradict the shards that stay, or as for
    /// [`ShardWriter`]. Its commit refuses to count an input twice, or to lose one unasked.
    pub fn lock_shards(&self, sharding: &Sharding, observer: &dyn Observer) -> Result<ShardWriter> {
        let given = match &self.content {
            Content::Files(given) => &given[..],
            Content::Text(_) => &[],
        };
        inputs::check(given, &self.options)?;
        self.options.check_storable()?;
        let folder = &sharding.folder;
        ensure!(
            !(sharding.append && sharding.replace),
            BadOptions,
            "{} keeps the folder's shards, but {} drops them",
            option("append"),
            option("replace")
        );
        let writer = match (sharding.append, sharding.replace) {
            (true, _) => ShardWriter::append(folder),
            (_, true) => ShardWriter::create(folder),
            _ => ShardWriter::rebuild(folder).map_err(|error| match error {
                wa_core::Error::Damaged { cause } => wa_core::Error::LostInput {
                    name: format!("inputs that are no longer known ({cause})"),
                },
                other => other,
            }),
        };
        let writer = writer.map_err(|error| Error::from(error).at(folder))?;
        self.options_for(sharding)?;

        // Only the commit knows what the inputs hold, but a path can be a reason to think again now.
        let whole = |name: &str| path::absolute(name).ok();
        let given = HashSet::from_iter(given.iter().map(|input| whole(&name_of(input.path()))));
        let known = writer.earlier().iter().flat_map(Shard::inputs).map(|input| &input.name);
        let (again, absent): (Vec<_>, Vec<_>) =
            known.filter(|name| *name != "-").partition(|name| given.contains(&whole(name)));
        let folder = folder.display();
        match (again.first(), absent.first()) {
            (Some(again), _) if sharding.append => observer.warn(&format!(
                "{folder} has an input called {again} already; if this one has only a part in common \
                 with it, that part will count twice"
            )),
            (_, Some(absent)) if !sharding.append && !sharding.replace => observer.hint(&format!(
                "{folder} was built from {absent}; unless these inputs have its text, the build will be refused at its end"
            )),
            _ => {}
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
        let mut shards = Vec::new();
        self.cut(sharding, observer, Some(&mut shards)).map(|_| shards)
    }

    /// Reads the source as [`build_shards`](Self::build_shards) does, but builds nothing, and so finds
    /// faulty input early. Returns the alphabet, unless there are no symbols.
    ///
    /// # Errors
    /// Those of [`build_shards`](Self::build_shards) that reading shows.
    pub fn check_shards(
        &self,
        sharding: &Sharding,
        observer: &dyn Observer,
    ) -> Result<Option<Alphabet>> {
        self.cut(sharding, observer, None)
    }

    fn cut(
        &self,
        sharding: &Sharding,
        observer: &dyn Observer,
        shards: Option<&mut Vec<Shard>>,
    ) -> Result<Option<Alphabet>> {
        let (options, earlier) = self.options_for(sharding)?;
        let mut sharder = Sharder::new(sharding, &options, observer, earlier, shards);
        let alphabet = self.read_into(Target::Shards(&mut sharder), &options, observer)?;
        sharder.finish(alphabet)
    }

    /// The options to read with, and the alphabet of the shards that stay, if they have any symbols.
    fn options_for(&self, sharding: &Sharding) -> Result<(Options, Option<Alphabet>)> {
        self.options.check_storable()?;
        self.options.check_temp_dir()?;
        if !sharding.append {
            return Ok((self.options.clone(), None));
        }
        let continuing = || -> Result<_> {
            let shards = Shards::open(&sharding.folder)?;
            let alphabet = has_symbols(&shards).then(|| shards.options().alphabet);
            Ok((self.options.continuing(&shards)?, alphabet))
        };
        continuing().map_err(|error| error.at(&sharding.folder))
    }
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
        let how_to_read =
            Self { format: None, field: None, name_field: None, separator: None, ..self.clone() };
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
