//! BED, and the same columns as a spreadsheet saves them.

use super::cells::{Cell, Cells, SEPARATORS, holds_no_data};
use super::number::{is_numeric, parse_number};
use super::{Catalog, Row, RowParser};
use crate::error::{bail, counted};
use crate::read::trim;
use crate::{Result, quoted};

/// Where BED keeps its optional fields, counted from the fourth column.
const NAME: usize = 0;
const STRAND: usize = 2;
const BLOCK_COUNT: usize = 6;
const BLOCK_STARTS: usize = 8;

/// Parses the lines of one BED file, in order.
#[derive(Default)]
pub(super) struct BedParser {
    /// The current row's columns after the third, each with a tab before it.
    columns: Vec<u8>,
    /// The most such columns that any row has filled.
    width: usize,
    past_header: bool,
    /// The column that a header row calls the strand.
    strand_column: Option<usize>,
    /// Rows that have several blocks.
    spliced_rows: u64,
    /// Rows whose strand column holds something else.
    odd_strands: u64,
    /// Rows whose further columns are not UTF-8.
    undecodable_rows: u64,
}

impl RowParser for BedParser {
    #[inline]
    fn parse<'a>(&'a mut self, line: &'a [u8], catalog: &Catalog<'_>) -> Result<Option<Row<'a>>> {
        if holds_no_data(line) || is_browser_line(line, catalog) {
            return Ok(None);
        }
        let is_first = !std::mem::replace(&mut self.past_header, true);
        // `s 1 3<tab>5<tab>7` has coordinates under two separators, but a record under only one.
        let known = splits(line, is_numeric)
            .find_map(|([name, start, end], rest)| Some((catalog.find(name)?, start, end, rest)));
        let Some((record, start, end, rest)) = known else {
            return self.parse_header(line, is_first, catalog).map(|()| None);
        };
        let start = parse_number(start).map_err(|error| error.within("the start"))?;
        let end = parse_number(end).map_err(|error| error.within("the end"))?;
        let region = catalog.region(record, start, Some(end))?;
        let (name_len, reverse) = self.read_columns(rest);
        let name = self.columns.get(1..name_len).unwrap_or_default();
        Ok(Some(Row { region, reverse, name, columns: &self.columns }))
    }

    fn warnings(&self) -> Vec<String> {
        let remarks = [
            (self.spliced_rows, "with several blocks: used the outer span, gaps included"),
            (self.odd_strands, "without '+', '-' or '.' as the strand: took the forward strand"),
            (self.undecodable_rows, "with text that is not UTF-8: copied its bytes as they are"),
        ];
        let made = remarks.into_iter().filter(|&(rows, _)| rows > 0);
        made.map(|(rows, remark)| format!("{} {remark}", counted(rows, "BED row"))).collect()
    }
}

impl BedParser {
    /// Fills `columns`. Returns where the name ends in it, and whether the strand is `-`.
    fn read_columns(&mut self, cells: Cells<'_>) -> (usize, bool) {
        let (mut name_len, mut reverse, mut has_blocks) = (0, false, false);
        let mut kept_len = 0;
        self.columns.clear();
        for (column, cell) in cells.enumerate() {
            cell.append_to(&mut self.columns);
            // Empty cells at the end are dropped, unless they keep this row aligned with others.
            if !cell.text.is_empty() || column < self.width {
                kept_len = self.columns.len();
                self.width = self.width.max(column + 1);
            }
            match column {
                _ if column == self.strand_column.unwrap_or(STRAND) => {
                    reverse = self.is_reverse(cell)
                }
                NAME => name_len = kept_len,
                BLOCK_COUNT => has_blocks = cell.text != b"1" && is_numeric(cell.text),
                BLOCK_STARTS if has_blocks && cell.text.starts_with(b"0,") => {
                    self.spliced_rows += 1
                }
                _ => {}
            }
        }
        self.columns.truncate(kept_len);
        if !self.columns.is_ascii() && str::from_utf8(&self.columns).is_err() {
            self.undecodable_rows += 1;
        }
        (name_len, reverse)
    }

    fn is_reverse(&mut self, strand: Cell<'_>) -> bool {
        match strand.text {
            // Word processors turn a hyphen into a minus sign or an en dash.
            b"-" | b"\xe2\x88\x92" | b"\xe2\x80\x93" => return true,
            b"+" | b"." | b"*" | b"?" | b"" => {}
            _ => self.odd_strands += 1,
        }
        false
    }

    /// Accepts a line that is no row if it holds the column titles, or else says what is wrong.
    #[cold]
    fn parse_header(&mut self, line: &[u8], is_first: bool, catalog: &Catalog<'_>) -> Result<()> {
        if let Some(([name, ..], _)) = splits(line, is_numeric).next() {
            catalog.require(name)?;
        }
        let is_title = |cell: &[u8]| cell.iter().any(u8::is_ascii_alphabetic) && !is_numeric(cell);
        if let Some((first @ [record, start, end], rest)) = splits(line, is_title).next()
            && catalog.find(record).is_none()
            && start != end
            && (is_first || has_word(start, &["start"]) && has_word(end, &["end"]))
        {
            let rest: Vec<_> = rest.map(|cell| cell.text).collect();
            let is_elsewhere = |title, word| {
                !has_word(title, &[word])
                    && first.iter().chain(&rest).any(|other| has_word(other, &[word]))
            };
            let is_misplaced = is_elsewhere(start, "start")
                || has_word(start, &["start"]) && is_elsewhere(end, "end");
            if is_misplaced || has_word(end, &["len", "width", "size"]) {
                let [record, start, end] = first.map(quoted);
                bail!(
                    Malformed,
                    "the columns are {record}, {start} and {end}, but BED begins with record, start and end"
                );
            }
            self.strand_column =
                rest.iter().position(|title| title.eq_ignore_ascii_case(b"strand"));
            return Ok(());
        }
        if let Some(([_, start, end], _)) = splits(line, |_| true).next() {
            parse_number(start).map_err(|error| error.within("the start"))?;
            parse_number(end).map_err(|error| error.within("the end"))?;
        }
        let advice =
            if line.contains(&b':') { "; for a list of regions use --regions" } else { "" };
        bail!(
            Malformed,
            "expected a record, a start and an end, but found {}{advice}",
            quoted(line)
        )
    }
}

/// The ways to cut `line` that make its second and third cells `fit`.
#[inline]
fn splits(
    line: &[u8],
    fit: impl Fn(&[u8]) -> bool,
) -> impl Iterator<Item = ([&[u8]; 3], Cells<'_>)> {
    SEPARATORS.into_iter().filter_map(move |separator| {
        let mut cells = Cells::new(line, separator);
        let first = [cells.next()?.text, cells.next()?.text, cells.next()?.text];
        (fit(first[1]) && fit(first[2])).then_some((first, cells))
    })
}

/// Whether `title` begins or ends with one of `words`, in either case.
fn has_word(title: &[u8], words: &[&str]) -> bool {
    let title = String::from_utf8_lossy(title).to_lowercase();
    words.iter().any(|word| title.starts_with(word) || title.ends_with(word))
}

/// Whether the first word is `track` or `browser`, and no record of that name has a row here.
#[inline]
fn is_browser_line(line: &[u8], catalog: &Catalog<'_>) -> bool {
    let line = trim(line);
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    [&b"track"[..], b"browser"].into_iter().any(|word| {
        matches!(line.strip_prefix(word), Some([] | [b' ' | b'\t' | b',' | b';', ..]))
            && (catalog.find(word).is_none() || splits(line, is_numeric).next().is_none())
    })
}
