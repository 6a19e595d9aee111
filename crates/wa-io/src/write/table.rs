//! Tab-separated rows.

use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;

use wa_core::{Locus, Strand};

use crate::Result;

/// How much output is gathered before it is written.
const BUFFER_LEN: usize = 64 << 10;

/// Writes rows of tab-separated columns, many at a time.
///
/// A row begins with [`start`](Self::start) or [`span`](Self::span), and ends with
/// [`end`](Self::end). Nothing is escaped. [`flush`](Self::flush) must follow the last row.
///
/// ```
/// let mut bytes = Vec::new();
/// let mut table = wa_io::Table::new(&mut bytes);
/// table.span("chr1", &(0..4)).number(3).end()?;
/// table.flush()?;
/// assert_eq!(bytes, b"chr1\t0\t4\t3\n");
/// # Ok::<(), wa_io::Error>(())
/// ```
#[derive(Debug)]
pub struct Table<W> {
    buffer: Vec<u8>,
    out: W,
}

impl<W: Write> Table<W> {
    /// A table that writes to `out`, which needs no buffer of its own.
    pub fn new(out: W) -> Self {
        Self { buffer: Vec::new(), out }
    }

    /// Writes a whole line of `titles`. It is a comment to programs that read BED.
    pub fn header(&mut self, titles: &[&str]) -> &mut Self {
        self.start("#").start(titles.join("\t")).start("\n")
    }

    /// Writes the first column, or continues the last.
    #[inline]
    pub fn start(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.buffer.extend_from_slice(bytes.as_ref());
        self
    }

    /// Writes the three columns that begin a BED row.
    #[inline]
    pub fn span(&mut self, record: impl AsRef<[u8]>, range: &Range<usize>) -> &mut Self {
        self.start(record).number(range.start).number(range.end)
    }

    /// Writes a further column.
    #[inline]
    pub fn text(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.buffer.push(b'\t');
        self.start(bytes)
    }

    /// Writes a further column of a number.
    #[inline]
    pub fn number(&mut self, number: usize) -> &mut Self {
        self.text(itoa::Buffer::new().format(number))
    }

    /// Writes a further column of `+` or `-`.
    #[inline]
    pub fn strand(&mut self, strand: Strand) -> &mut Self {
        self.text(if strand == Strand::Forward { "+" } else { "-" })
    }

    /// Writes a node's first rank, count and depth, or that there is no node.
    #[inline]
    pub fn locus(&mut self, locus: Option<Locus>) -> &mut Self {
        match locus {
            Some(Locus { ranks, depth }) => {
                self.number(ranks.start).number(ranks.len()).number(depth)
            }
            None => self.text(".").number(0).text("."),
        }
    }

    /// Ends the row.
    ///
    /// # Errors
    /// If writing fails.
    #[inline]
    pub fn end(&mut self) -> Result<()> {
        self.buffer.push(b'\n');
        if self.buffer.len() < BUFFER_LEN { Ok(()) } else { self.flush() }
    }

    /// Writes the rows gathered so far.
    ///
    /// # Errors
    /// If writing fails.
    pub fn flush(&mut self) -> Result<()> {
        let written = self.out.write_all(&self.buffer).and_then(|()| self.out.flush());
        self.buffer.clear();
        Ok(written?)
    }
}

/// `name` as a column: escaped if it holds a control character, which could break its row.
pub fn printable(name: &[u8]) -> Cow<'_, [u8]> {
    if name.iter().any(u8::is_ascii_control) {
        Cow::Owned(name.escape_ascii().collect())
    } else {
        name.into()
    }
}
