//! Gathers records for one index, keeping their size within bounds.

use wa_core::{Alphabet, Builder, Collection, Error, Index};

use super::{Options, Sink};
use crate::error::ensure;
use crate::{Allowance, Result};

/// The size is checked each time that this many bytes have been added.
const CHECK_EVERY: u64 = 1 << 20;

/// What a record costs beside its symbols: its name twice, offsets, and its place in the table of names.
pub(super) fn record_cost(name: &str) -> u64 {
    128 + 2 * name.len() as u64
}

/// The [`Sink`] that gathers records for one index. It refuses them as soon as they would not fit.
#[derive(Debug)]
pub struct Collector {
    collection: Collection,
    symbols: u64,
    overhead: u64,
    checked_at: u64,
    options: Options,
    /// It has the alphabet, as far as that is known.
    builder: Builder,
    allowance: Allowance,
}

impl Collector {
    /// Collects no more than can be indexed within the limits of `options`.
    pub fn new(options: &Options) -> Self {
        Self {
            collection: Collection::new(),
            symbols: 0,
            overhead: 0,
            checked_at: 0,
            options: options.clone(),
            builder: options.builder(options.plain_alphabet()),
            allowance: Allowance::new(options.max_memory),
        }
    }

    /// Indexes the records.
    ///
    /// # Errors
    /// If they will not fit, or are not of that `alphabet`.
    pub fn build(mut self, alphabet: Alphabet) -> Result<Index> {
        self.builder = self.options.builder(alphabet);
        self.check(self.symbols, "")?;
        let Self { collection, allowance, overhead, symbols, builder, .. } = self;
        let built = builder.max_memory(allowance.left_after(overhead)).build(collection);
        if let Err(Error::MemoryLimit { needed, .. }) = built {
            let work = format_args!("indexing {symbols} symbols with so many long repeats");
            allowance.check(overhead.saturating_add(needed as u64), work)?;
        }
        Ok(built?)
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
        let limit = self.options.max_symbols;
        ensure!(
            symbols <= limit,
            Malformed,
            "the text has {symbols} symbols{or_more}; the limit is {limit}"
        );
        let estimate =
            self.builder.memory_estimate(symbols.try_into().unwrap_or(usize::MAX)) as u64;
        self.allowance.check(
            estimate.saturating_add(self.overhead),
            format_args!("indexing {symbols} symbols{or_more}"),
        )
    }
}

impl Sink for Collector {
    fn start_document(&mut self, name: &str) -> Result<()> {
        self.collection.start_document(name);
        Ok(())
    }

    fn start_record(&mut self, name: &str) -> Result<()> {
        self.grow(0, record_cost(name))?;
        self.collection.push(name, b"");
        Ok(())
    }

    fn rename(&mut self, record: usize, name: &str) -> Result<()> {
        ensure!(record < self.collection.len(), UnknownRecord, "there is no record {record}");
        self.collection.rename(record, name);
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        self.grow(symbols.len() as u64, 0)?;
        self.collection.extend(symbols);
        Ok(())
    }

    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        self.builder = self.options.builder(Alphabet::Tokens);
        self.grow(tokens.len() as u64, 0)?;
        self.collection.extend_tokens(tokens);
        Ok(())
    }

    fn expect(&mut self, symbols: u64) -> Result<()> {
        self.check(self.symbols.saturating_add(symbols), " or more")
    }

    fn hold(&mut self, bytes: u64) -> Result<()> {
        self.allowance
            .check(bytes.saturating_add(self.symbols + self.overhead), "reading this file")
    }
}
