//! BED, and the same columns as a spreadsheet saves them.

use super::number::{is_numeric, parse_number};
use super::titles::{FROM_ONE, Layout, Titles, refuse_other_formats};
use super::{Catalog, Row, RowParser};
use crate::error::{bail, counted, fault};
use crate::read::cells::{Cells, Separator, holds_no_data, is_reverse, splits};
use crate::read::trim;
use crate::{Error, Result, option, quoted};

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
    has_rows: bool,
    layout: Layout,
    /// Rows without a strand that have a `-` in another column, and the first such column.
    stray_strands: u64,
    stray_column: usize,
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
        let oddly_named =
            catalog.find_oddly_named(line).filter(|_| splits(line, is_numeric).next().is_some());
        if oddly_named.is_none() && holds_no_data(line) {
            return self.parse_comment(line).map(|()| None);
        }
        if is_browser_line(line, catalog) {
            return Ok(None);
        }
        if !self.has_rows {
            refuse_other_formats(line).map_err(Error::of_whole_file)?;
        }
        let is_first = !std::mem::replace(&mut self.past_header, true);
        // `s 1 3<tab>5<tab>7` has coordinates under two separators, but a record under only one.
        let known = splits(line, is_numeric).find_map(|([name, start, end], rest)| {
            Some((oddly_named.or_else(|| catalog.find(name))?, start, end, rest))
        });
        let Some((record, start, end, rest)) = known else {
            return self.parse_header(line, is_first, catalog).map(|()| None);
        };
        let start = parse_number(start).map_err(|error| error.within("the start"))?;
        let end = parse_number(end).map_err(|error| error.within("the end"))?;
        let region = catalog.region(record, start, Some(end))?;
        if let Some(column) = self.layout.length
            && let Some(cell) = rest.clone().nth(column)
            && parse_number(cell.text).is_ok_and(|len| len.checked_sub(1) == Some(end - start))
        {
            let len = quoted(cell.text);
            return Err(fault!(
                Malformed,
                "the length {len} is one more than the end less the start: {FROM_ONE}"
            )
            .of_whole_file());
        }
        self.has_rows = true;
        let (name_len, reverse) = self.read_columns(self.reparted(rest));
        let name = self.columns.get(1..name_len).unwrap_or_default();
        Ok(Some(Row { region, reverse, name, columns: &self.columns }))
    }

    fn warnings(&self) -> Vec<String> {
        let stray = format!(
            "with '-' in column {}: took the forward strand, since the strand is column 6 or the one titled 'strand'",
            self.stray_column
        );
        let remarks = [
            (self.stray_strands, &*stray),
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
        let (mut name_len, mut reverse, mut has_blocks) = (0, None, false);
        let (mut is_odd, mut stray) = (false, None);
        let mut kept_len = 0;
        self.columns.clear();
        for (column, cell) in cells.enumerate() {
            cell.append_to(&mut self.columns);
            // Empty cells at the end are dropped, unless they keep this row aligned with others.
            if !cell.text.is_empty() || column < self.width {
                kept_len = self.columns.len();
                self.width = self.width.max(column + 1);
            }
            if is_reverse(cell.text) == Some(true) || cell.text.ends_with(b" -") {
                stray.get_or_insert(column);
            }
            match column {
                _ if column == self.layout.strand.unwrap_or(STRAND) => {
                    reverse = is_reverse(cell.text);
                    is_odd = reverse.is_none() && !cell.text.is_empty();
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
        match (reverse, stray) {
            (None, Some(column)) => {
                if self.stray_strands == 0 {
                    self.stray_column = column + 4;
                }
                self.stray_strands += 1;
            }
            _ => self.odd_strands += u64::from(is_odd),
        }
        (name_len, reverse == Some(true))
    }

    /// The further cells, parted by blanks instead of tabs if only that gives a score and a strand.
    #[inline]
    fn reparted<'a>(&self, cells: Cells<'a>) -> Cells<'a> {
        let is_strand = |cell: &[u8]| is_reverse(cell).is_some();
        if cells.rest().is_empty()
            || cells.separator() != Separator::Byte(b'\t')
            || self.layout.strand.is_some()
            || !cells.rest().contains(&b' ') && !cells.rest().windows(2).any(|pair| pair == b"\t\t")
            || cells.clone().nth(STRAND).is_some_and(|cell| is_strand(cell.text))
        {
            return cells;
        }
        let by_blanks = Cells::new(cells.rest(), Separator::Blanks);
        let mut after_name = by_blanks.clone().skip(1).map(|cell| cell.text);
        let has_score = after_name.next().is_some_and(|score| score == b"." || is_numeric(score));
        if has_score && after_name.next().is_some_and(is_strand) { by_blanks } else { cells }
    }

    /// Titles count behind a `#` as they do without.
    #[cold]
    fn parse_comment(&mut self, line: &[u8]) -> Result<()> {
        refuse_other_formats(line).map_err(Error::of_whole_file)?;
        Titles::in_comment(line).map_or(Ok(()), |titles| self.adopt(&titles))
    }

    fn adopt(&mut self, titles: &Titles<'_>) -> Result<()> {
        self.layout = titles.layout().map_err(Error::of_whole_file)?;
        Ok(())
    }

    /// Accepts a line that is no row if it holds the column titles, or else says what is wrong.
    #[cold]
    fn parse_header(&mut self, line: &[u8], is_first: bool, catalog: &Catalog<'_>) -> Result<()> {
        refuse_other_formats(line)?;
        if let Some(([name, ..], _)) = splits(line, is_numeric).next() {
            catalog.require(name)?;
        }
        if let Some(titles) = Titles::of(line)
            && catalog.find(titles.record()).is_none()
            && (is_first || titles.name_start_and_end())
        {
            return self.adopt(&titles);
        }
        if let Some(([_, start, end], _)) = splits(line, |_| true).next() {
            parse_number(start).map_err(|error| error.within("the start"))?;
            parse_number(end).map_err(|error| error.within("the end"))?;
        }
        let advice = line
            .contains(&b':')
            .then(|| format!("; for a list of regions use {}", option("regions")));
        let advice = advice.unwrap_or_default();
        bail!(
            Malformed,
            "expected a record, a start and an end, but found {}{advice}",
            quoted(line)
        )
    }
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
