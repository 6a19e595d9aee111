//! The loop that reads regions, has them answered and keeps count of the faulty ones.

use std::ffi::OsString;
use std::ops::Range;

use anyhow::{Context, Error, Result, anyhow};
use wa_io::{Catalog, Fault, Line, Reader, RegionFormat, RegionReader, Row, quoted};

use super::{Batch, Remarks, Titles};
use crate::console::Console;
use crate::write::{self, Queue, Rows};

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

/// Writes the rows of the regions with some numbers in a batch.
pub(super) type WriteRows<'a> =
    dyn Fn(&Batch<'_>, Range<usize>, &mut Rows<'_>) -> Result<Remarks> + Sync + 'a;

/// One pass over a command's regions.
pub(super) struct Run<'r, 'q, 'a> {
    pub(super) catalog: &'a Catalog<'a>,
    pub(super) write: &'a WriteRows<'a>,
    /// Each job tells how many regions it has done.
    pub(super) queue: &'r mut Queue<'q, 'a, (usize, Remarks)>,
    pub(super) batch: Batch<'a>,
    /// The header, until it is written.
    pub(super) header: Option<Titles>,
    pub(super) keep_going: bool,
}

impl Run<'_, '_, '_> {
    pub(super) fn read_operands(&mut self, operands: &[OsString]) -> Result<()> {
        for text in operands.iter().map(|operand| operand.as_encoded_bytes()) {
            let region = self.catalog.parse(text).map_err(|error| as_pattern(error, text));
            let pushed = region.and_then(|region| {
                let pushed = self.batch.push(Row::bare(region, text.trim_ascii()));
                pushed.with_context(|| format!("region {}", quoted(text)))
            });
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

    /// The header waits for the first query, which tells how many columns are repeated.
    pub(super) fn write_header(&mut self) -> Result<()> {
        let Some(Titles { repeats_query, own }) = self.header.take() else { return Ok(()) };
        let repeated = if repeats_query { 3 + self.batch.extra_columns() } else { 0 };
        let title = |at: usize| {
            BED_TITLES.get(at).map_or_else(|| format!("column{}", at + 1), |&it| it.into())
        };
        write::header((0..repeated).map(title).chain(own))
    }

    /// Deals with a bad region, after answering those before it.
    fn reject(&mut self, error: Error) -> Result<()> {
        self.answer_batch()?;
        if !self.keep_going {
            return Err(error);
        }
        let remarks = Remarks { refused: vec![error], ..Remarks::default() };
        Ok(self.queue.push(Box::new(move |_| Ok((0, remarks))))?)
    }

    fn answer_batch(&mut self) -> Result<()> {
        if self.batch.len() == 0 {
            return Ok(());
        }
        self.write_header()?;
        let (batch, write) = (self.batch.take(), self.write);
        Ok(self.queue.share(batch.len(), batch, move |batch, numbers, rows| {
            Ok((numbers.len(), write(&batch, numbers, rows)?))
        })?)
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
