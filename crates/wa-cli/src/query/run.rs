//! The loop that reads regions, has them answered and keeps count of the faulty ones.

use std::ffi::OsString;

use anyhow::{Context, Error, Result, ensure};
use wa_core::Index;

use super::{Batch, Titles};
use crate::console::{self, Progress, counted};
use crate::parse::{Catalog, Row, RowParser, parse_region, quoted};
use crate::read::{Input, Lines, Stream, decode, decompress};
use crate::write::Table;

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
    answered: u64,
    unmatchable: u64,
    bad: u64,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        index: &'a Index,
        catalog: &'a Catalog<'a>,
        header: Option<Titles>,
        keep_going: bool,
        answer: &'a mut Answer<'a>,
    ) -> Self {
        Self {
            catalog,
            answer,
            batch: Batch::new(index, catalog),
            table: Table::default(),
            header,
            keep_going,
            progress: Progress::writing("regions"),
            answered: 0,
            unmatchable: 0,
            bad: 0,
        }
    }

    pub(super) fn read_operands(&mut self, operands: &[OsString]) -> Result<()> {
        for text in operands.iter().map(|operand| operand.as_encoded_bytes()) {
            let region = parse_region(text, self.catalog);
            if let Err(error) = region.and_then(|region| self.batch.push(Row::bare(region, text))) {
                self.reject(error.context(format!("region {}", quoted(text))))?;
            }
        }
        self.answer_batch()
    }

    /// A batch is the lines that one read brings. So memory stays flat, a file gives thousands of
    /// queries at a time, and nothing is left unanswered while a slow pipe is awaited.
    pub(super) fn read_file(
        &mut self,
        input: &Input,
        stream: Stream<'_>,
        parser: &mut impl RowParser,
    ) -> Result<()> {
        let in_file = || input.to_string();
        let mut lines = Lines::new(decompress(stream).and_then(decode).with_context(in_file)?);
        let before = self.answered + self.bad;
        while let Some(line) = lines.next_line().with_context(in_file)? {
            let row = parser.parse(line.bytes, self.catalog);
            if let Err(error) = row.and_then(|row| row.map_or(Ok(()), |row| self.batch.push(row))) {
                self.reject(error.context(format!("{input}: line {}", line.number)))?;
            }
            if !lines.is_ready() {
                self.answer_batch()?;
            }
        }
        if self.answered + self.bad == before {
            console::warn(format_args!("{input} holds no regions"));
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<()> {
        self.write_header();
        self.table.flush()?;
        if self.unmatchable > 0 {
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
        self.answered += self.batch.len() as u64;
        self.unmatchable += (self.batch.len() - self.batch.ranges().len()) as u64;
        self.progress.advance(self.batch.len());
        self.batch.clear();
        self.table.flush()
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
        self.table =
            Table::with_header(true, &titles.chain(own.iter().copied()).collect::<Vec<_>>());
    }
}
