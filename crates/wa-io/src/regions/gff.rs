//! GFF3 and GTF, which count from 1 and include the end.

use std::collections::BTreeSet;

use super::cells::{Cells, SEPARATORS, Separator, holds_no_data, is_reverse};
use super::number::{is_numeric, parse_number};
use super::{Catalog, Row, RowParser};
use crate::error::{bail, ensure, fault};
use crate::read::trim;
use crate::{Result, quoted};

/// The attributes that may name a feature, the best first.
const NAME_KEYS: [&str; 6] = ["Name", "ID", "gene_name", "gene_id", "transcript_id", "Parent"];
/// How many of the types that were passed over a warning lists.
const MAX_TYPES: usize = 20;

/// Parses the lines of one file, in order, into rows of BED6.
#[derive(Default)]
pub(super) struct GffParser {
    /// The types to take, each with whether it has been seen. Without any, all are taken.
    wanted: Vec<(String, bool)>,
    passed_over: BTreeSet<Vec<u8>>,
    /// The rest of the file is FASTA.
    has_ended: bool,
    /// The current row's name, score and strand, each with a tab before it.
    columns: Vec<u8>,
}

impl GffParser {
    pub(super) fn new(features: Vec<String>) -> Self {
        Self { wanted: features.into_iter().map(|it| (it, false)).collect(), ..Self::default() }
    }

    fn takes(&mut self, feature: &[u8]) -> bool {
        let mut is_wanted = self.wanted.is_empty();
        for (_, seen) in self.wanted.iter_mut().filter(|(it, _)| it.as_bytes() == feature) {
            (*seen, is_wanted) = (true, true);
        }
        if !is_wanted && self.passed_over.len() < MAX_TYPES && !self.passed_over.contains(feature) {
            self.passed_over.insert(feature.into());
        }
        is_wanted
    }
}

impl RowParser for GffParser {
    fn parse<'a>(&'a mut self, line: &'a [u8], catalog: &Catalog<'_>) -> Result<Option<Row<'a>>> {
        let text = trim(line);
        self.has_ended |= text.starts_with(b"##FASTA") || text.starts_with(b">");
        if self.has_ended || holds_no_data(line) {
            return Ok(None);
        }
        let Some(([record, _, feature, start, end, score, strand, _], attributes)) = split(text)
        else {
            if text.starts_with(b"track ") || text.starts_with(b"browser ") {
                return Ok(None);
            }
            bail!(
                Malformed,
                "expected the nine columns of GFF or GTF, but found {}; for BED use --bed",
                quoted(text)
            );
        };
        if !self.takes(feature) {
            return Ok(None);
        }
        let record = match catalog.find(record) {
            Some(record) => record,
            None => catalog.require(&Vec::from_iter(unescaped(record)))?,
        };
        let start = parse_number(start).map_err(|error| error.within("the start"))?;
        let end = parse_number(end).map_err(|error| error.within("the end"))?;
        ensure!(start > 0, BadRange, "GFF counts from 1, so a feature cannot start at 0");
        ensure!(start <= end, BadRange, "the start, {start}, is greater than the end, {end}");
        let region = catalog.region(record, start - 1, Some(end))?;
        let reverse = is_reverse(strand).ok_or_else(|| {
            fault!(Malformed, "the strand is {}, not '+', '-', '.' or '?'", quoted(strand))
        })?;

        let name = NAME_KEYS.iter().find_map(|key| attribute(attributes, key));
        let printable = |byte: u8| if byte.is_ascii_control() { b' ' } else { byte };
        self.columns.clear();
        self.columns.push(b'\t');
        self.columns.extend(unescaped(name.unwrap_or(b".")).map(printable));
        let name_end = if name.is_some() { self.columns.len() } else { 1 };
        self.columns.push(b'\t');
        self.columns.extend(score.iter().copied().map(printable));
        self.columns.extend([
            b'\t',
            if reverse {
                b'-'
            } else if strand == b"+" {
                b'+'
            } else {
                b'.'
            },
        ]);
        Ok(Some(Row { region, reverse, name: &self.columns[1..name_end], columns: &self.columns }))
    }

    fn warnings(&self) -> Vec<String> {
        let others = Vec::from_iter(self.passed_over.iter().map(|it| quoted(it))).join(", ");
        let others = if others.is_empty() { others } else { format!("; other types are {others}") };
        let unseen = self.wanted.iter().filter(|(_, seen)| !seen);
        unseen
            .map(|(it, _)| format!("no feature has the type {}{others}", quoted(it.as_bytes())))
            .collect()
    }
}

/// The first eight columns, and the attributes.
fn split(line: &[u8]) -> Option<([&[u8]; 8], &[u8])> {
    SEPARATORS.into_iter().find_map(|separator| {
        let (mut cells, mut columns) = (Cells::new(line, separator), [&line[..0]; 8]);
        for column in &mut columns {
            *column = cells.next()?.text;
        }
        // Attributes hold commas and semicolons too.
        let is_row = separator == Separator::Byte(b'\t') || is_numeric(columns[3]);
        (is_row && !is_numeric(columns[2])).then(|| (columns, cells.rest()))
    })
}

/// The value of `key=value` in GFF3, or of `key "value"` in GTF.
fn attribute<'a>(attributes: &'a [u8], key: &str) -> Option<&'a [u8]> {
    // A spreadsheet quotes the whole column, and doubles the quotes within.
    fn bare(mut text: &[u8]) -> &[u8] {
        while let [b'"', rest @ ..] | [rest @ .., b'"'] = trim(text) {
            text = rest;
        }
        trim(text)
    }
    attributes.split(|&byte| byte == b';').find_map(|pair| {
        match bare(pair).strip_prefix(key.as_bytes())? {
            [b'=' | b' ', value @ ..] | [0xc2, 0xa0, value @ ..] => {
                Some(bare(value)).filter(|value| !value.is_empty())
            }
            _ => None,
        }
    })
}

/// `text` with each escape such as `%3B` as its byte.
fn unescaped(mut text: &[u8]) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let digit = |at: usize| char::from(*text.get(at)?).to_digit(16);
        let (byte, len) = match (*text.first()?, digit(1), digit(2)) {
            (b'%', Some(high), Some(low)) => ((high << 4 | low) as u8, 3),
            (byte, ..) => (byte, 1),
        };
        text = &text[len..];
        Some(byte)
    })
}
