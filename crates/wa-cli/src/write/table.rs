//! Tab-separated rows on standard output.

use std::io::{self, ErrorKind, Write};
use std::ops::Range;

use anyhow::{Context, Result};
use wa_core::{Locus, Strand};

/// How much output is gathered before it is written.
const BUFFER_LEN: usize = 64 << 10;

/// Whether `error` means only that the reader of the output has gone, as `head` does.
pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

/// Writes `bytes` to standard output now.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush());
    written.context("cannot write to standard output")
}

/// Rows under construction. Each begins with [`Table::start`] and ends with [`Table::end`].
#[derive(Default)]
pub(crate) struct Table {
    buffer: Vec<u8>,
}

impl Table {
    /// A table that begins with a line of `titles` if it is `wanted`. The line is a comment to
    /// programs that read BED.
    pub(crate) fn with_header(wanted: bool, titles: &[&str]) -> Self {
        let header = if wanted { format!("#{}\n", titles.join("\t")) } else { String::new() };
        Self { buffer: header.into_bytes() }
    }

    /// Writes the first column, or continues the last.
    #[inline]
    pub(crate) fn start(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.buffer.extend_from_slice(bytes.as_ref());
        self
    }

    /// Writes the three columns that begin a BED row.
    #[inline]
    pub(crate) fn span(&mut self, record: impl AsRef<[u8]>, range: &Range<usize>) -> &mut Self {
        self.start(record).number(range.start).number(range.end)
    }

    #[inline]
    pub(crate) fn text(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.buffer.push(b'\t');
        self.start(bytes)
    }

    #[inline]
    pub(crate) fn number(&mut self, number: usize) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    #[inline]
    pub(crate) fn strand(&mut self, strand: Strand) -> &mut Self {
        self.text(if strand == Strand::Forward { "+" } else { "-" })
    }

    /// Writes a node's first rank, count and depth, or that there is no node.
    #[inline]
    pub(crate) fn locus(&mut self, locus: Option<Locus>) -> &mut Self {
        match locus {
            Some(Locus { ranks, depth }) => {
                self.number(ranks.start).number(ranks.len()).number(depth)
            }
            None => self.text(".").number(0).text("."),
        }
    }

    #[inline]
    pub(crate) fn end(&mut self) -> Result<()> {
        self.buffer.push(b'\n');
        if self.buffer.len() < BUFFER_LEN { Ok(()) } else { self.flush() }
    }

    /// Writes the rows gathered so far. It must be called after the last.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let written = print(&self.buffer);
        self.buffer.clear();
        written
    }
}
