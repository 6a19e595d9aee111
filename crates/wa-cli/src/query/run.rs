//! The loop that reads regions, has them answered and keeps count of the faulty ones.

use std::ffi::OsString;

use anyhow::{Context, Error, Result, anyhow, ensure};
use wa_core::Shards;
use wa_io::{Catalog, Fault, Line, Reader, RegionFormat, RegionReader, Row, quoted};

use super::{Batch, Titles};
use crate::console::{self, Console, Progress, counted};
use crate::write::{Stdout, Table};

/// BED's names for its columns.
const BED_TITLES: [&str; 12] = [
    "record",
    "start",
    "end",
    "name",
    "score",
    "strand",
    "thick_start",
    "thick_end",
    "item_rgb",
    "block_count",
    "block_sizes",
    "block_starts",
];

type Answer<'a> = dyn FnMut(&Batch<'_>, &mut Table) -> Result<()> + 'a;

/// One pass over a command's regions.
pub(super) struct Run<'a> {
    catalog: &'a Catalog<'a>,
    answer: &'a mut Answer<'a>,
    batch: Batch<'a>,
    table: Table,
    /// The header, until it is written.
    header: Option<Titles>,
    keep_going: bool,
    progress: Progress,
    unmatchable: u64,
    bad: u64,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        shards: &'a Shards,
        catalog: &'a Catalog<'a>,
        header: Option<Titles>,
        keep_going: bool,
        answer: &'a mut Answer<'a>,
    ) -> Self {
        Self {
            catalog,
            answer,
            batch: Batch::new(shards, catalog),
            table: Table::new(Stdout),
            header,
            keep_going,
            progress: Progress::writing("regions"),
            unmatchable: 0,
            bad: 0,
        }
    }

    pub(super) fn read_operands(&mut self, operands: &[OsString]) -> Result<()> {
        for text in operands.iter().map(|operand| operand.as_encoded_bytes()) {
            let pushed =
                self.catalog.parse(text).map_err(|error| as_pattern(error, text)).and_then(
                    |region| {
                        let pushed = self.batch.push(Row::bare(region, text.trim_ascii()));
                        pushed.with_context(|| format!("region {}", quoted(text)))
                    },
                );
            pushed.or_else(|error| self.reject(error))?;
        }
        self.answer_batch()
    }

    /// A batch is the lines that one read brings. So memory stays flat, a file gives thousands of
    /// queries at a time, and nothing is left unanswered while a slow pipe is awaited.
    pub(super) fn read_file(&mut self, reader: Reader<'_>, format: RegionFormat) -> Result<()> {
        let mut regions = RegionReader::new(reader, format)?;
        while let Some(line) = regions.next_line(self.catalog)? {
            let pushed = match line {
                Line::Row(row) => self.batch.push(row).map_err(|error| regions.place(error)),
                Line::Skipped => Ok(()),
                Line::Bad(error) => Err(error),
            };
            pushed.or_else(|error| self.reject(error.into()))?;
            if !regions.is_ready() {
                self.answer_batch()?;
            }
        }
        regions.finish(&Console::default());
        Ok(())
    }

    pub(super) fn finish(mut self, is_matching: bool) -> Result<()> {
        self.write_header();
        self.table.flush()?;
        if is_matching && self.unmatchable > 0 {
            let regions = counted(self.unmatchable, "region");
            console::warn(format_args!(
                "count 0 for {regions} that cannot match: empty, or with an ambiguous letter"
            ));
        }
        ensure!(self.bad == 0, "skipped {}", counted(self.bad, "bad region"));
        Ok(())
    }

    /// Deals with a bad region, after answering those before it.
    fn reject(&mut self, error: Error) -> Result<()> {
        self.answer_batch()?;
        if !self.keep_going {
            return Err(error);
        }
        console::error(&error);
        self.bad += 1;
        Ok(())
    }

    fn answer_batch(&mut self) -> Result<()> {
        if self.batch.len() == 0 {
            return Ok(());
        }
        self.write_header();
        (self.answer)(&self.batch, &mut self.table)?;
        self.unmatchable += (self.batch.len() - self.batch.ranges().len()) as u64;
        self.progress.advance(self.batch.len());
        self.batch.clear();
        Ok(self.table.flush()?)
    }

    /// The header waits for the first query, which tells how many columns are repeated.
    fn write_header(&mut self) {
        let (repeated, own) = match self.header.take() {
            Some(Titles::AfterQuery(own)) => (3 + self.batch.extra_columns(), own),
            Some(Titles::Only(own)) => (0, own),
            None => return,
        };
        let numbered: Vec<_> =
            (BED_TITLES.len()..repeated).map(|at| format!("column{}", at + 1)).collect();
        let titles =
            BED_TITLES.into_iter().take(repeated).chain(numbered.iter().map(String::as_str));
        self.table.header(&titles.chain(own.iter().copied()).collect::<Vec<_>>());
    }
}

/// Adds to the `error` about an operand that it may have been meant as a pattern.
fn as_pattern(error: wa_io::Error, operand: &[u8]) -> Error {
    if matches!(error.fault(), Fault::UnknownRecord(_))
        && !operand.contains(&b':')
        && !operand.contains(&b'.')
    {
        return anyhow!("{error}; to look for these symbols, use wa find or wa find --locate");
    }
    error.into()
}
