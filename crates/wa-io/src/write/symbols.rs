//! A range of the text, as people write it.

use std::io::Write;
use std::ops::Range;

use wa_core::{Alphabet, Index, Options, Queries, Search, Substring};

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
        self.symbols_with(index, range, &[], escaped)
    }

    /// Like [`symbols`](Self::symbols), for a `substring` that `search` found for the query with this
    /// `number`. Its mismatches are in lower case, or in square brackets where case matters.
    ///
    /// # Errors
    /// If [`Search::differences`] or writing fails.
    pub fn marked(
        &mut self,
        search: &Search,
        queries: Queries<'_>,
        number: usize,
        substring: &Substring,
        escaped: bool,
    ) -> Result<&mut Self> {
        let marks = search.differences(queries, number, substring)?;
        let index = &search.shards().indexes()[substring.shard];
        self.symbols_with(index, substring.range.clone(), &marks, escaped)
    }

    fn symbols_with(
        &mut self,
        index: &Index,
        range: Range<usize>,
        mut marks: &[usize],
        escaped: bool,
    ) -> Result<&mut Self> {
        let Options { alphabet, keep_case, .. } = index.options();
        let ambiguous = if alphabet == Alphabet::Protein { b'X' } else { b'N' };
        for (offset, symbol) in index.symbols(range)?.enumerate() {
            let symbol = symbol.unwrap_or(ambiguous.into());
            let is_marked = marks.first() == Some(&offset) && marks.split_off_first().is_some();
            if alphabet == Alphabet::Tokens && offset > 0 {
                self.start(",");
            }
            if is_marked && keep_case {
                self.start("[");
            }
            match symbol as u8 {
                _ if alphabet == Alphabet::Tokens => self.start(itoa::Buffer::new().format(symbol)),
                byte @ (b'\t' | b'\n' | b'\r' | b'\\') if escaped => {
                    self.start(Vec::from_iter(byte.escape_ascii()))
                }
                byte if is_marked && !keep_case => self.start([byte.to_ascii_lowercase()]),
                byte => self.start([byte]),
            };
            if is_marked && keep_case {
                self.start("]");
            }
            if offset % PART == PART - 1 {
                self.flush()?;
            }
        }
        Ok(self)
    }
}
