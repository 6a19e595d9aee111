//! Gathers the records of all inputs, keeping their names distinct and their size within bounds.

use anyhow::{Result, bail, ensure};
use foldhash::HashMap;
use wa_core::{Builder, Collection, Error, Index};

use super::memory::Allowance;
use super::options::BuildOptions;
use super::sequences::Sink;
use crate::parse::quoted;

/// The longest record name, in bytes.
const MAX_NAME_LEN: usize = 65_535;

/// What a record costs beside its symbols and name: offsets, and its place in the table of names.
const BYTES_PER_RECORD: u64 = 128;
/// The size is checked each time that this many bytes have been added.
const CHECK_EVERY: u64 = 1 << 20;

/// Where a name was last seen.
#[derive(Clone, Copy)]
struct Sighting {
    file: usize,
    line: u64,
    /// The record that bears the bare name, until a second file has the name too.
    record: Option<usize>,
}

/// A collection being read.
pub(super) struct Collector {
    collection: Collection,
    names: HashMap<Box<str>, Sighting>,
    /// What stands before the `#` for each file so far.
    stems: Vec<String>,

    symbols: u64,
    overhead: u64,
    checked_at: u64,
    builder: Builder,
    allowance: Allowance,
    max_symbols: u64,
}

impl Collector {
    /// Collects no more than `builder` can index within the limits of `options`.
    pub(super) fn new(builder: Builder, options: &BuildOptions) -> Self {
        Self {
            collection: Collection::new(),
            names: HashMap::default(),
            stems: Vec::new(),

            symbols: 0,
            overhead: 0,
            checked_at: 0,
            builder,
            allowance: Allowance::new(options.max_memory),
            max_symbols: options.max_symbols,
        }
    }

    /// Begins the records of another file.
    pub(super) fn start_file(&mut self, stem: &str, is_document: bool) {
        self.stems.push(stem.to_owned());
        if is_document {
            self.collection.start_document(stem);
        }
    }

    /// Appends tokens to the last record.
    pub(super) fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        self.grow(tokens.len() as u64, 0)?;
        self.collection.extend_tokens(tokens);
        Ok(())
    }

    /// Refuses now if at least `more` symbols are yet to come and would not fit.
    pub(super) fn expect(&self, more: u64) -> Result<()> {
        self.check(self.symbols.saturating_add(more), " or more")
    }

    pub(super) fn collection(&self) -> &Collection {
        &self.collection
    }

    /// Indexes the collection with `builder`, which knows the alphabet by now, if it will fit.
    pub(super) fn build(mut self, builder: &Builder) -> Result<Index> {
        self.builder = builder.clone();
        self.check(self.symbols, "")?;
        let Self { collection, allowance, overhead, symbols, .. } = self;
        let built = builder.clone().max_memory(allowance.left_after(overhead)).build(collection);
        if let Err(Error::MemoryLimit { needed, .. }) = built {
            let work = format_args!("indexing {symbols} symbols with so many long repeats");
            allowance.check(overhead.saturating_add(needed as u64), work)?;
        }
        Ok(built?)
    }

    /// Counts a new record and returns the name that it gets: `name`, or `stem#name` if another
    /// file has that too.
    fn claim(&mut self, name: &str, line: u64) -> Result<String> {
        ensure!(
            name.len() <= MAX_NAME_LEN,
            "the name {} has {} bytes; the limit is {MAX_NAME_LEN}",
            quoted(name.as_bytes()),
            name.len()
        );
        self.grow(0, BYTES_PER_RECORD + 2 * name.len() as u64)?;
        let (file, record) = (self.stems.len() - 1, self.collection.len());
        let sighting = Sighting { file, line, record: Some(record) };
        let Some(last) = self.names.get_mut(name) else {
            self.names.insert(name.into(), sighting);
            return Ok(name.to_owned());
        };
        let earlier = std::mem::replace(last, Sighting { record: None, ..sighting });
        if earlier.file == file {
            bail!("the name {} is already used on line {}", quoted(name.as_bytes()), earlier.line);
        }
        if let Some(earlier_record) = earlier.record {
            let qualified = self.qualify(name, earlier)?;
            self.collection.rename(earlier_record, &qualified);
        }
        self.qualify(name, sighting)
    }

    fn qualify(&mut self, name: &str, sighting: Sighting) -> Result<String> {
        let qualified = format!("{}#{name}", self.stems[sighting.file]);
        ensure!(
            self.names.insert(qualified.as_str().into(), sighting).is_none(),
            "several files have a record {}, and the name {} is taken too",
            quoted(name.as_bytes()),
            quoted(qualified.as_bytes())
        );
        Ok(qualified)
    }

    fn grow(&mut self, symbols: u64, overhead: u64) -> Result<()> {
        self.symbols += symbols;
        self.overhead += overhead;
        if self.symbols + self.overhead >= self.checked_at + CHECK_EVERY {
            self.checked_at = self.symbols + self.overhead;
            self.expect(0)?;
        }
        Ok(())
    }

    fn check(&self, symbols: u64, or_more: &str) -> Result<()> {
        let limit = self.max_symbols;
        ensure!(symbols <= limit, "the text has {symbols} symbols{or_more}; the limit is {limit}");
        let estimate =
            self.builder.memory_estimate(symbols.try_into().unwrap_or(usize::MAX)) as u64;
        self.allowance.check(
            estimate.saturating_add(self.overhead),
            format_args!("indexing {symbols} symbols{or_more}"),
        )
    }
}

impl Sink for Collector {
    fn start_record(&mut self, name: &str, line: u64) -> Result<()> {
        let name = self.claim(name, line)?;
        self.collection.push(&name, b"");
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        self.grow(symbols.len() as u64, 0)?;
        self.collection.extend(symbols);
        Ok(())
    }
}
