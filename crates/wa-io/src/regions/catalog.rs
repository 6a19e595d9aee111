//! The names and lengths of the records that regions refer to.

use foldhash::HashMap;
use wa_core::Index;

use super::Region;
use crate::error::{ensure, fault};
use crate::read::trim;
use crate::{Error, Result, quoted};

/// How many records are compared with a misspelt name by edit distance.
const MAX_COMPARED: usize = 10_000;
/// How many of the records that shared a name are listed.
const MAX_LISTED: usize = 25;

/// The names and lengths of records, against which regions are parsed and checked.
#[derive(Clone, Debug)]
pub struct Catalog<'a> {
    records: Vec<(&'a str, usize)>,
    by_name: HashMap<&'a [u8], usize>,
}

impl<'a> Catalog<'a> {
    /// The records of `index`.
    ///
    /// # Errors
    /// If the index is damaged.
    pub fn of(index: &'a Index) -> Result<Self> {
        let records = index.records();
        let described = |record| Some((records.name(record)?, records.record_len(record)?));
        let records: Option<_> = (0..records.len()).map(described).collect();
        records.map(Self::new).ok_or_else(Error::damaged_records)
    }

    /// Takes each record's name and length. Of equal names, the first is found.
    pub fn new(records: Vec<(&'a str, usize)>) -> Self {
        let numbered =
            records.iter().enumerate().map(|(record, &(name, _))| (name.as_bytes(), record));
        Self { by_name: numbered.rev().collect(), records }
    }

    /// Each record's name and length, by its number.
    #[inline]
    pub fn records(&self) -> &[(&'a str, usize)] {
        &self.records
    }

    /// The number of the record called `name`.
    ///
    /// # Errors
    /// If there is none, with a suggestion.
    pub fn record(&self, name: &str) -> Result<usize> {
        self.require(name.as_bytes())
    }

    #[inline]
    pub(super) fn find(&self, name: &[u8]) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The record that the first column of `line` names as it stands, if only the names can tell it
    /// from a comment or a quoted cell.
    #[inline]
    pub(super) fn find_oddly_named(&self, line: &[u8]) -> Option<usize> {
        let first = line.split(|&byte| byte == b'\t').next()?;
        self.find(Some(first).filter(|first| {
            first.starts_with(b"#") || first.starts_with(b"\"") || trim(first) != *first
        })?)
    }

    /// The record called `name`, or an error that suggests another.
    #[inline]
    pub(super) fn require(&self, name: &[u8]) -> Result<usize> {
        self.find(name).ok_or_else(|| self.unknown(name))
    }

    /// Checks a range against its record. Without an `end`, it runs to the record's.
    #[inline]
    pub(super) fn region(&self, record: usize, start: u64, end: Option<u64>) -> Result<Region> {
        let (name, len) = self.records[record];
        let end = end.unwrap_or(start.max(len as u64));
        ensure!(start <= end, BadRange, "the start, {start}, is greater than the end, {end}");
        ensure!(
            end <= len as u64,
            BadRange,
            "out of range: {start}..{end} passes the end of {}, whose length is {len}",
            quoted(name.as_bytes())
        );
        Ok(Region { record, range: start as usize..end as usize })
    }

    #[cold]
    fn unknown(&self, name: &[u8]) -> Error {
        let names = self.records.iter().map(|&(name, _)| name.as_bytes());
        fault!(UnknownRecord, "no record is named {}{}", quoted(name), suggestion(name, names))
    }
}

/// The end of a message about the unknown `name`: the likeliest of `names`, or else the first few.
pub(super) fn suggestion<'a>(name: &[u8], names: impl Iterator<Item = &'a [u8]> + Clone) -> String {
    if str::from_utf8(name).is_err() {
        return "; the name is not UTF-8, so save the file as UTF-8".into();
    }
    let mut sharing = names.clone().filter(|other| is_numbered(name, other));
    let listed: Vec<_> = sharing.by_ref().take(MAX_LISTED).map(quoted).collect();
    if !listed.is_empty() {
        let more =
            Some(sharing.count()).filter(|&more| more > 0).map(|more| format!(" and {more} more"));
        return format!(
            "; several shared that name, and are now {}{}",
            listed.join(", "),
            more.unwrap_or_default()
        );
    }
    let names = names.take(MAX_COMPARED);
    let mut similar: Vec<_> =
        names.clone().filter(|other| is_alias(name, other)).take(3).map(quoted).collect();
    if similar.is_empty() {
        similar.extend(names.clone().filter(|other| is_one_edit(name, other)).take(3).map(quoted));
    }
    if !similar.is_empty() {
        return format!("; did you mean {}?", similar.join(" or "));
    }
    let first: Vec<_> = names.take(4).map(quoted).collect();
    match first.len() {
        0 => "; there are none".into(),
        1 => format!("; the only one is {}", first[0]),
        2 | 3 => format!("; the names are {}", first.join(", ")),
        _ => format!("; the first names are {}", first[..3].join(", ")),
    }
}

/// Whether `other` is `name~N` or `stem#name~N`.
fn is_numbered(name: &[u8], other: &[u8]) -> bool {
    let digits = other.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let base = other[..other.len() - digits].strip_suffix(b"~").filter(|_| digits > 0);
    matches!(base.and_then(|base| base.strip_suffix(name)), Some([] | [.., b'#']))
}

/// Whether two names differ only in case, `chr`, a version such as `.3`, or a `stem#` prefix.
fn is_alias(name: &[u8], other: &[u8]) -> bool {
    fn core(name: &[u8]) -> &[u8] {
        let name = name.rsplit(|&byte| byte == b'#').next().unwrap_or(name);
        let name = name.split(|&byte| byte == b'.').next().unwrap_or(name);
        match name.split_at_checked(3) {
            Some((prefix, b"M")) if prefix.eq_ignore_ascii_case(b"chr") => b"MT",
            Some((prefix, rest)) if prefix.eq_ignore_ascii_case(b"chr") => rest,
            _ => name,
        }
    }
    core(name).eq_ignore_ascii_case(core(other))
}

fn is_one_edit(name: &[u8], other: &[u8]) -> bool {
    (3..100).contains(&name.len())
        && name.len().abs_diff(other.len()) <= 1
        && strsim::osa_distance(&String::from_utf8_lossy(name), &String::from_utf8_lossy(other))
            == 1
}
