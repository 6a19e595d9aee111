//! Regions and BED rows, parsed from bytes and checked against the records. Nothing here allocates
//! for a valid row, and nothing knows of files or the index.

mod bed;
mod catalog;
mod cells;
mod number;
mod region;

use std::ops::Range;

pub(crate) use bed::BedParser;
pub(crate) use catalog::{Catalog, suggestion};
pub(crate) use cells::trim;
pub(crate) use region::{RegionListParser, parse_region};

/// A range that lies within a record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub(crate) record: usize,
    pub(crate) range: Range<usize>,
}

/// A region, and what its line says beside it.
#[derive(Debug)]
pub(crate) struct Row<'a> {
    pub(crate) region: Region,
    /// The row asks for the reverse complement.
    pub(crate) reverse: bool,
    /// What the input calls this query. It may be empty.
    pub(crate) name: &'a [u8],
    /// The columns after the third, each with a tab before it.
    pub(crate) columns: &'a [u8],
}

impl<'a> Row<'a> {
    /// A row that is only a region, named as it was written.
    pub(crate) fn bare(region: Region, name: &'a [u8]) -> Self {
        Self { region, reverse: false, name, columns: b"" }
    }
}

/// A format with at most one region a line.
pub(crate) trait RowParser {
    /// Parses the next line. Blank lines, comments and headers give `None`.
    fn parse<'a>(
        &'a mut self,
        line: &'a [u8],
        catalog: &Catalog<'_>,
    ) -> anyhow::Result<Option<Row<'a>>>;
}

/// Input as a message shows it: quoted, escaped and cut to a readable length.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    const SHOWN: usize = 80;
    let mut shown = String::from("'");
    for chunk in bytes[..bytes.len().min(SHOWN)].utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '"' | '\'' | '\\' => shown.push(letter),
                _ => shown.extend(letter.escape_debug()),
            }
        }
        shown += &chunk.invalid().escape_ascii().to_string();
    }
    shown + if bytes.len() > SHOWN { "...'" } else { "'" }
}
