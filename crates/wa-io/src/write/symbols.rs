//! A range of the text, as people write it.

use std::io::Write;
use std::ops::Range;

use wa_core::{Alphabet, Index};

use super::Table;
use crate::Result;

/// Symbols after which the output is passed on, so that a chromosome is never held.
const PART: usize = 1 << 16;

impl<W: Write> Table<W> {
    /// Continues the last column with the symbols at `range` of `index`, as they were indexed.
    ///
    /// An ambiguous letter is N in DNA and X in protein. Tokens are numbers with commas between. If
    /// `escaped`, a tab, a line end or a backslash is written as `\t`, `\n`, `\r` or `\\`.
    ///
    /// # Errors
    /// If [`Index::symbols`] or writing fails.
    pub fn symbols(
        &mut self,
        index: &Index,
        range: Range<usize>,
        escaped: bool,
    ) -> Result<&mut Self> {
        let alphabet = index.options().alphabet;
        let ambiguous = if alphabet == Alphabet::Protein { b'X' } else { b'N' };
        for (offset, symbol) in index.symbols(range)?.enumerate() {
            let symbol = symbol.unwrap_or(ambiguous.into());
            match symbol as u8 {
                _ if alphabet == Alphabet::Tokens => {
                    self.start(if offset > 0 { "," } else { "" });
                    self.start(itoa::Buffer::new().format(symbol))
                }
                byte @ (b'\t' | b'\n' | b'\r' | b'\\') if escaped => {
                    self.start(Vec::from_iter(byte.escape_ascii()))
                }
                byte => self.start([byte]),
            };
            if offset % PART == PART - 1 {
                self.flush()?;
            }
        }
        Ok(self)
    }
}
