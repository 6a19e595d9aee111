//! Gathers records for one index, keeping their size within bounds.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use wa_core::{Alphabet, Builder, Collection, Error, Index};

use super::{Options, Sink};
use crate::error::{ensure, in_units};
use crate::{Allowance, Observer, Result, Stage, option};

/// The size is checked each time that this many bytes have been added.
const CHECK_EVERY: u64 = 1 << 20;

/// What a record costs beside its symbols: its name three times, offsets, and its place in the table of names.
pub(super) fn record_cost(name: &str) -> u64 {
    176 + 3 * name.len() as u64
}

/// The [`Sink`] that gathers records for one index. It refuses them as soon as they would not fit.
#[derive(Debug)]
pub struct Collector {
    collection: Collection,
    symbols: u64,
    overhead: u64,
    checked_at: u64,
    options: Options,
    /// Those that the records may yet turn out to have. They are refused once none would fit.
    alphabets: Vec<Alphabet>,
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
            alphabets: options.likely_alphabets(),
            allowance: Allowance::new(options.max_memory),
        }
    }

    /// Indexes the records.
    ///
    /// # Errors
    /// If they will not fit, or are not of that `alphabet`.
    pub fn build(self, alphabet: Alphabet, observer: &dyn Observer) -> Result<Index> {
        self.build_with(alphabet, None, observer, |builder, collection| builder.build(collection))
    }

    /// Indexes the records, and stores the index at `path`.
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if the file cannot be written or its disk has no room.
    pub fn build_to_file(
        self,
        alphabet: Alphabet,
        path: &Path,
        observer: &dyn Observer,
    ) -> Result<()> {
        self.build_with(alphabet, Some(path), observer, |builder, collection| {
            builder.build_to_file(collection, path)
        })
    }

    /// The numbers of records and of symbols so far.
    pub(super) fn size(&self) -> (usize, u64) {
        (self.collection.len(), self.symbols)
    }

    pub(super) fn has_tokens(&self) -> bool {
        self.alphabets.contains(&Alphabet::Tokens)
    }

    /// Lets `build` index the records, and store them at `path` if there is one.
    pub(super) fn build_with<T>(
        mut self,
        alphabet: Alphabet,
        path: Option<&Path>,
        observer: &dyn Observer,
        build: impl FnOnce(Builder, Collection) -> Result<T, Error>,
    ) -> Result<T> {
        self.alphabets = vec![alphabet];
        self.check(self.symbols, "")?;
        observer.begin(Stage::Building);
        let (builder, amount) = (self.builder(alphabet), self.amount(self.symbols));
        let Self { collection, allowance, overhead, options, .. } = self;
        // Only the compact engine reports progress, so the first report shows that it was chosen.
        let notice = options.engine.is_none().then(|| {
            format!(
                "building the compact engine, whose queries are slower: the anchored one would not fit, \
                 as {allowance}; {} chooses", option("engine")
            )
        });
        let (has_begun, handle) = (Arc::new(AtomicBool::new(false)), observer.handle());
        let late_notice = notice.clone().filter(|_| handle.is_none());
        let listener = {
            let has_begun = has_begun.clone();
            move |done| {
                let is_first = !has_begun.swap(true, Ordering::Relaxed);
                let Some(handle) = &handle else { return ControlFlow::Continue(()) };
                notice.iter().filter(|_| is_first).for_each(|notice| handle.warn(notice));
                handle.progress(done)
            }
        };
        let built = build(builder.progress(listener), collection);
        if let Some(notice) = late_notice.filter(|_| has_begun.load(Ordering::Relaxed)) {
            observer.warn(&notice);
        }
        let (cause, needed) = match built {
            Err(Error::MemoryLimit { needed, .. }) => ("long repeats", needed),
            Err(Error::MemoryLimitFor { cause, needed, .. }) => (cause, needed),
            Err(Error::Io(cause)) if let Some(path) = path => {
                let writing = format!("cannot write {}", path.display());
                return Err(crate::Error::from(cause).within(writing));
            }
            _ => return Ok(built?),
        };
        let work = format_args!("indexing {amount} with so many {cause}");
        allowance.check(overhead.saturating_add(needed as u64), work)?;
        Ok(built?)
    }

    fn builder(&self, alphabet: Alphabet) -> Builder {
        self.options.builder(alphabet).max_memory(self.allowance.left_after(self.overhead))
    }

    /// A length of input as a refusal tells it. A base is two symbols where both strands are indexed.
    fn amount(&self, len: u64) -> String {
        match self.alphabets[..] {
            [Alphabet::Dna] => format!("{len} bases"),
            [_] => format!("{len} symbols"),
            _ => format!("an input of length {len}"),
        }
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
        let records = self.collection.len();
        let len = usize::try_from(symbols).unwrap_or(usize::MAX).saturating_add(records);
        let estimates = self.alphabets.iter().map(|&it| self.builder(it).memory_estimate(len));
        let estimate = estimates.min().unwrap_or(0) as u64;
        let mut work = format!("indexing {}{or_more}", self.amount(symbols));
        if self.overhead > estimate / 4 && records > 1 {
            work += &format!(
                " in {records} records, whose names and places take {},",
                in_units(self.overhead)
            );
        }
        self.allowance.check(estimate.saturating_add(self.overhead), work)
    }
}

impl Sink for Collector {
    fn start_document(&mut self, name: &str) -> Result<()> {
        self.grow(0, record_cost(name))?;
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
        self.grow(0, record_cost(name) / 2)?;
        self.collection.rename(record, name);
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        self.grow(symbols.len() as u64, 0)?;
        self.collection.extend(symbols);
        Ok(())
    }

    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        self.alphabets.fill(Alphabet::Tokens);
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
