//! GFF3 and GTF, which count from 1 and include the end.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::number::{is_numeric, parse_number};
use super::{Catalog, Row, RowParser};
use crate::error::{bail, ensure, fault};
use crate::read::cells::{Cells, SEPARATORS, Separator, holds_no_data, is_reverse};
use crate::read::trim;
use crate::{Result, option, quoted};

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
    /// The records that a row has called circular.
    circular: BTreeSet<Vec<u8>>,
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
        if self.has_ended
            || holds_no_data(line)
                && (catalog.find_oddly_named(line).is_none() || split(text).is_none())
        {
            return Ok(None);
        }
        let Some(([record, _, feature, start, end, score, strand, _], attributes)) = split(text)
        else {
            if text.starts_with(b"track ") || text.starts_with(b"browser ") {
                return Ok(None);
            }
            bail!(
                Malformed,
                "expected the nine columns of GFF or GTF, but found {}; for BED use {}",
                quoted(text),
                option("bed")
            );
        };
        if memchr::memmem::find(&attributes, b"Is_circular=true").is_some() {
            self.circular.insert(record.into());
        }
        if !self.takes(feature) {
            return Ok(None);
        }
        let is_circular = self.circular.contains(record);
        let record = match catalog.find(record) {
            Some(record) => record,
            None => catalog.require(&Vec::from_iter(unescaped(record)))?,
        };
        let start = parse_number(start).map_err(|error| error.within("the start"))?;
        let end = parse_number(end).map_err(|error| error.within("the end"))?;
        ensure!(start > 0, BadRange, "GFF counts from 1, so a feature cannot start at 0");
        let (name, len) = catalog.records()[record];
        ensure!(
            !is_circular || start > len as u64 || (start..=len as u64).contains(&end),
            BadRange,
            "the feature crosses the origin of the circular record {}, so it is no substring; split it after {len}",
            quoted(name.as_bytes())
        );
        ensure!(start <= end, BadRange, "the start, {start}, is greater than the end, {end}");
        let region = catalog.region(record, start - 1, Some(end))?;
        let reverse = is_reverse(strand).ok_or_else(|| {
            fault!(Malformed, "the strand is {}, not '+', '-', '.' or '?'", quoted(strand))
        })?;

        let name = name_in(&attributes);
        let printable = |byte: u8| if byte.is_ascii_control() { b' ' } else { byte };
        self.columns.clear();
        self.columns.push(b'\t');
        self.columns.extend(name.as_deref().unwrap_or(b".").iter().copied().map(printable));
        let name_end = if name.is_some() { self.columns.len() } else { 1 };
        self.columns.push(b'\t');
        self.columns.extend(score.iter().copied().map(printable));
        self.columns.extend(match strand {
            _ if reverse => b"\t-",
            b"+" => b"\t+",
            _ => b"\t.",
        });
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
type Columns<'a> = ([&'a [u8]; 8], Cow<'a, [u8]>);

fn split(line: &[u8]) -> Option<Columns<'_>> {
    SEPARATORS.into_iter().find_map(|separator| {
        let (mut cells, mut columns) = (Cells::new(line, separator), [&line[..0]; 8]);
        for column in &mut columns {
            *column = cells.next()?.text;
        }
        // Attributes hold commas and semicolons too, so they are one cell only if a spreadsheet quoted them.
        let attributes = match (cells.rest(), cells.next()) {
            (_, Some(cell)) if cell.quoted => cell.unquoted().collect(),
            (rest, _) => rest.into(),
        };
        let is_row = separator == Separator::Byte(b'\t') || is_numeric(columns[3]);
        (is_row && !is_numeric(columns[2])).then_some((columns, attributes))
    })
}

/// The value of the best of [`NAME_KEYS`], from `key=value` in GFF3 or `key "value"` in GTF.
fn name_in(mut attributes: &[u8]) -> Option<Vec<u8>> {
    let named = std::iter::from_fn(|| {
        let pair = Some(trim(attributes)).filter(|pair| !pair.is_empty())?;
        let key_len = pair.iter().position(|byte| b"= ;\"\xc2".contains(byte));
        let (key, rest) = pair.split_at(key_len.unwrap_or(pair.len()));
        let escaped = trim(rest).strip_prefix(b"=");
        let value;
        (value, attributes) = split_value(trim(escaped.unwrap_or(rest)));
        let rank = NAME_KEYS.iter().position(|name| name.as_bytes() == key);
        Some(rank.filter(|_| !value.is_empty()).map(|rank| (rank, value, escaped.is_some())))
    });
    let (_, value, is_escaped) = named.flatten().min_by_key(|&(rank, ..)| rank)?;
    Some(if is_escaped { unescaped(value).collect() } else { value.into() })
}

/// The value that begins `text`, without its quotes, and what follows its semicolon.
fn split_value(text: &[u8]) -> (&[u8], &[u8]) {
    let closes = |&at: &usize| text[at] == b'"' && text[at - 1] != b'\\';
    let close = text.starts_with(b"\"").then(|| (1..text.len()).find(closes)).flatten();
    let end = (close.unwrap_or(0)..text.len()).find(|&at| text[at] == b';').unwrap_or(text.len());
    let value = close.map_or(&text[..end], |close| &text[1..close]);
    (trim(value), text.get(end + 1..).unwrap_or_default())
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
