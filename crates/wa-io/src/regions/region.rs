//! `START..END`, `name:START..END`, and the notation of samtools.

use memchr::{memmem, memrchr};

use super::number::{is_numeric, parse_number, parse_scaled};
use super::{Catalog, Region, Row, RowParser};
use crate::error::{bail, ensure};
use crate::read::cells::{Cells, Separator, holds_no_data};
use crate::read::trim;
use crate::{Result, option, quoted};

impl Catalog<'_> {
    /// Parses `START..END` or `NAME:START..END`, which count from 0, or `NAME[:BEGIN[-END]]` as
    /// samtools does.
    ///
    /// # Errors
    /// If `text` is no region, names no record or passes its record's end.
    pub fn parse(&self, text: impl AsRef<[u8]>) -> Result<Region> {
        let text = text.as_ref();
        parse_region(if self.find(text).is_some() { text } else { trim(text) }, self)
            .map_err(|error| error.within(format_args!("region {}", quoted(text))))
    }
}

fn parse_region(text: &[u8], catalog: &Catalog<'_>) -> Result<Region> {
    let whole = catalog.find(text);
    if let Some((name, after)) = split_braces(text).filter(|_| whole.is_none()) {
        let record = catalog.require(name)?;
        return match after {
            [] => catalog.region(record, 0, None),
            [b':', range @ ..] => parse_range(record, range, catalog),
            _ => bail!(Malformed, "a colon must follow the closing brace"),
        };
    }
    let split = memrchr(b':', text).map(|colon| (&text[..colon], &text[colon + 1..]));
    match (whole, split) {
        (Some(_), Some((name, range)))
            if (range.is_empty() || is_numeric(range)) && catalog.find(name).is_some() =>
        {
            let [text, name, range] = [text, name, range].map(String::from_utf8_lossy);
            bail!(
                UnknownRecord,
                "ambiguous: both '{text}' and '{name}' are records; \
                 write {{{text}}} for the first, or {{{name}}}:{range} for a range of the second"
            )
        }
        (Some(record), _) => catalog.region(record, 0, None),
        (None, Some((name, range))) => {
            parse_range(catalog.require(trim(name))?, trim(range), catalog)
        }
        (None, None) if is_numeric(text) && split_dots(text).is_some() => {
            match catalog.records().len() {
                1 => parse_range(0, text, catalog),
                0 => bail!(BadRange, "the range passes the end: the source has no records"),
                records => bail!(
                    UnknownRecord,
                    "the source has {records} records, so name one, as in {}",
                    quoted(&[catalog.records()[0].0.as_bytes(), b":", text].concat())
                ),
            }
        }
        (None, None) => {
            let is_pair = is_numeric(text) && text.contains(&b'-');
            ensure!(!is_pair, Malformed, "write START..END (from 0) or NAME:BEGIN-END (from 1)");
            catalog.region(catalog.require(text)?, 0, None)
        }
    }
}

/// `{name}rest` as its two parts.
fn split_braces(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let inner = text.strip_prefix(b"{")?;
    let close = memrchr(b'}', inner)?;
    Some((&inner[..close], &inner[close + 1..]))
}

fn split_dots(text: &[u8]) -> Option<(&[u8], &[u8])> {
    memmem::find(text, b"..").map(|dots| (&text[..dots], &text[dots + 2..]))
}

/// Parses what follows the colon.
fn parse_range(record: usize, text: &[u8], catalog: &Catalog<'_>) -> Result<Region> {
    if let Some((start, end)) = split_dots(text) {
        return catalog.region(record, parse_number(start)?, Some(parse_number(end)?));
    }
    let (begin, end) = match text.iter().position(|&byte| byte == b'-') {
        Some(dash) => (&text[..dash], &text[dash + 1..]),
        None => (text, &b""[..]),
    };
    let begin = match (begin, text) {
        (_, []) => return catalog.region(record, 0, None),
        ([], [b'-', _, ..]) if !end.contains(&b'-') => 1,
        ([], _) => parse_number(text)?,
        _ => parse_scaled(begin)?,
    };
    ensure!(
        begin > 0,
        BadRange,
        "BEGIN-END counts from 1, so it cannot begin at 0; START..END counts from 0"
    );
    if end.is_empty() {
        catalog.region(record, begin - 1, Some(begin))?;
        return catalog.region(record, begin - 1, None);
    }
    let end = parse_scaled(end)?;
    ensure!(begin <= end, BadRange, "the begin, {begin}, is greater than the end, {end}");
    catalog.region(record, begin - 1, Some(end))
}

/// Titles that a spreadsheet's one column of regions may have.
const TITLES: [&str; 12] = [
    "region",
    "regions",
    "range",
    "ranges",
    "interval",
    "intervals",
    "locus",
    "loci",
    "location",
    "position",
    "coordinates",
    "query",
];

/// Parses a file with one region a line.
#[derive(Default)]
pub(super) struct RegionListParser {
    past_header: bool,
}

impl RowParser for RegionListParser {
    fn parse<'a>(&'a mut self, line: &'a [u8], catalog: &Catalog<'_>) -> Result<Option<Row<'a>>> {
        // A name such as `#1` begins no comment.
        if holds_no_data(line) && !(trim(line).starts_with(b"#") && catalog.parse(line).is_ok()) {
            return Ok(None);
        }
        let is_first = !std::mem::replace(&mut self.past_header, true);
        // Commas and semicolons occur within regions, so only those at the end are empty cells.
        let mut text = trim(line);
        if matches!(text, [.., b',' | b';']) && catalog.find(text).is_none() {
            while let [rest @ .., b',' | b';'] = text {
                text = trim(rest);
            }
        }
        let mut cells = Cells::new(text, Separator::Byte(b'\t'));
        let region = cells.next().map_or(text, |cell| cell.text);
        ensure!(
            cells.next().is_none(),
            Malformed,
            "{} has several columns, but a list has one region a line; for BED use {}",
            quoted(text),
            option("bed")
        );
        let is_title = || TITLES.iter().any(|title| region.eq_ignore_ascii_case(title.as_bytes()));
        match catalog.parse(region) {
            Ok(parsed) => Ok(Some(Row::bare(parsed, region))),
            Err(_) if is_first && is_title() => Ok(None),
            Err(error) => Err(error),
        }
    }
}
