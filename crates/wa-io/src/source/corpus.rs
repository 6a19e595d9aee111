//! One index or a folder of shards, with the names that one index would have.

use foldhash::{HashMap, HashSet};
use once_cell::race::OnceBox;
use wa_core::{Index, Records, Shard, Shards};

use super::inputs::stems_of;
use super::naming::Naming;
use crate::{Catalog, Input, Result};

/// What a source is searched as: [`Shards`], of which a plain index is the only one, and their names.
///
/// A shard keeps its records' names as they were read, since a later shard may use them again. They are
/// told apart here, by the rules for one index, when the first is asked for. That takes time and
/// memory by the number of records.
#[derive(Debug)]
pub struct Corpus {
    shards: Shards,
    /// No thread waits for another to work them out, since in a forked process that one may not exist.
    names: OnceBox<Names>,
}

/// The names that differ from those in the shards, by the number of the record or document.
#[derive(Debug, Default)]
struct Names {
    records: HashMap<usize, Box<str>>,
    documents: HashMap<usize, Box<str>>,
}

impl Corpus {
    /// The shards, which answer the queries.
    #[inline]
    pub fn shards(&self) -> &Shards {
        &self.shards
    }

    /// The index, unless this is a folder.
    #[inline]
    pub fn index(&self) -> Option<&Index> {
        self.shards.folder().is_none().then(|| &self.shards.indexes()[0])
    }

    /// The name of `record`.
    ///
    /// # Errors
    /// If there is no such record, or a shard is damaged.
    #[inline]
    pub fn record_name(&self, record: usize) -> Result<&str> {
        let (shard, own) = self.shards.record(record)?;
        match self.names()?.records.get(&record) {
            Some(name) => Ok(name),
            None => described(&self.shards, shard, |records| records.name(own)),
        }
    }

    /// The name of `document`.
    ///
    /// # Errors
    /// If there is no such document, or a shard is damaged.
    pub fn document_name(&self, document: usize) -> Result<&str> {
        let (shard, own) = self.shards.document(document)?;
        match self.names()?.documents.get(&document) {
            Some(name) => Ok(name),
            None => described(&self.shards, shard, |records| records.document_name(own)),
        }
    }

    /// The names of all documents.
    ///
    /// # Errors
    /// If a shard is damaged.
    pub fn document_names(&self) -> Result<Vec<&str>> {
        let count = self.shards.document_starts()[self.shards.indexes().len()];
        (0..count).map(|document| self.document_name(document)).collect()
    }

    /// The names and lengths of all records.
    ///
    /// # Errors
    /// If a shard is damaged.
    pub fn catalog(&self) -> Result<Catalog<'_>> {
        let mut all = Vec::new();
        for (shard, index) in self.shards.indexes().iter().enumerate() {
            for own in 0..index.records().len() {
                let len = described(&self.shards, shard, |records| records.record_len(own))?;
                all.push((self.record_name(all.len())?, len));
            }
        }
        Ok(Catalog::new(all))
    }

    #[inline]
    fn names(&self) -> Result<&Names> {
        self.names.get_or_try_init(|| Names::of(&self.shards).map(Box::new))
    }
}

impl From<Shards> for Corpus {
    fn from(shards: Shards) -> Self {
        Self { shards, names: OnceBox::new() }
    }
}

impl From<Index> for Corpus {
    fn from(index: Index) -> Self {
        Shards::from(index).into()
    }
}

impl Names {
    fn of(shards: &Shards) -> Result<Self> {
        let (mut names, mut naming) = (Self::default(), Naming::default());
        let mut stems = distinct_stems(shards).into_iter();
        naming.start_file("");
        for (number, (shard, index)) in shards.shards().iter().zip(shards.indexes()).enumerate() {
            let (mut inputs, len) = (shard.inputs().iter().peekable(), index.records().len());
            let mut document = shards.document_starts()[number];
            for own in 0..=len {
                while let Some(input) = inputs.next_if(|it| it.first_record <= own || own == len) {
                    let stem = stems.next().unwrap_or_default();
                    naming.start_file(&stem);
                    if input.is_document {
                        names.documents.insert(document, stem.into());
                        document += 1;
                    }
                }
                if own < len {
                    naming.push(described(shards, number, |records| records.name(own))?);
                }
            }
        }
        naming.rename(false, &|_: &str| (), &mut |record, name| {
            // A record that is its own document gives it its name.
            let (shard, own) = shards.record(record)?;
            let records = shards.indexes()[shard].records();
            if records.document_count() == records.len()
                && records.document_name(own) == records.name(own)
            {
                let document = shards.document_starts()[shard] + own;
                names.documents.entry(document).or_insert_with(|| name.into());
            }
            names.records.insert(record, name.into());
            Ok(())
        })?;
        Ok(names)
    }
}

/// What tells each input from the others. Appending can bring one path several times.
fn distinct_stems(shards: &Shards) -> Vec<String> {
    let inputs = shards.shards().iter().flat_map(Shard::inputs);
    let mut stems = stems_of(&Vec::from_iter(inputs.map(|input| Input::from(&input.name))));
    let (given, mut uses) = (HashSet::from_iter(stems.clone()), HashMap::<_, usize>::default());
    for stem in &mut stems {
        let uses = uses.entry(stem.clone()).or_default();
        *uses += 1;
        if *uses > 1 {
            while given.contains(&format!("{stem}~{uses}")) {
                *uses += 1;
            }
            *stem = format!("{stem}~{uses}");
        }
    }
    stems
}

/// What `get` finds in the records of `shard`, which must have it.
#[inline]
fn described<'a, T>(
    shards: &'a Shards,
    shard: usize,
    get: impl FnOnce(&'a Records) -> Option<T>,
) -> Result<T> {
    let damaged =
        || wa_core::Error::Damaged { cause: "its table of records cannot be read".into() };
    Ok(shards.in_shard(shard, |index| get(index.records()).ok_or_else(damaged))?)
}
