//! The names and lengths of records, without their symbols.

use super::collector::record_cost;
use super::{Options, Sink};
use crate::{Allowance, Result};

pub(super) struct Lengths {
    pub(super) records: Vec<(String, usize)>,
    used: u64,
    allowance: Allowance,
}

impl Lengths {
    pub(super) fn new(options: &Options) -> Self {
        Self { records: Vec::new(), used: 0, allowance: Allowance::new(options.max_memory) }
    }

    fn grow(&mut self, symbols: usize) -> Result<()> {
        if let Some((_, len)) = self.records.last_mut() {
            *len += symbols;
        }
        Ok(())
    }
}

impl Sink for Lengths {
    fn start_document(&mut self, _name: &str) -> Result<()> {
        Ok(())
    }

    fn start_record(&mut self, name: &str) -> Result<()> {
        self.records.push((name.to_owned(), 0));
        self.used += record_cost(name);
        self.allowance.check(self.used, "listing the records")
    }

    fn rename(&mut self, record: usize, name: &str) -> Result<()> {
        name.clone_into(&mut self.records[record].0);
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        self.grow(symbols.len())
    }

    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        self.grow(tokens.len())
    }

    fn hold(&mut self, bytes: u64) -> Result<()> {
        self.allowance.check(self.used.saturating_add(bytes), "reading this file")
    }
}
