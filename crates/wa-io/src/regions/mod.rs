//! Regions, and rows of BED and GFF, parsed from bytes and checked against the records.

mod bed;
mod catalog;
mod cover;
mod document;
mod gff;
mod number;
mod reader;
mod region;
mod titles;

use std::ops::Range;

use wa_core::{Alphabet, Index, Shards, Substring};

use crate::error::fault;
use crate::{Result, option};
pub use catalog::Catalog;
pub use cover::Cover;
pub use document::find_document;
pub use reader::{Line, RegionFormat, RegionReader};

/// A range that lies within a record.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Region {
    /// The record's number.
    pub record: usize,
    /// The range within the record, from 0.
    pub range: Range<usize>,
}

impl Region {
    /// Where the region lies in the text of `index`, on the forward strand.
    ///
    /// # Errors
    /// If it is no region of this index.
    #[inline]
    pub fn in_text(&self, index: &Index) -> Result<Range<usize>> {
        Ok(index.records().range(self.record, self.range.clone())?)
    }
}

/// A region, and what its line says beside it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// The region.
    pub region: Region,
    /// The row asks for the reverse complement.
    pub reverse: bool,
    /// What the input calls this query. It may be empty.
    pub name: &'a [u8],
    /// The columns after the third, each with a tab before it.
    pub columns: &'a [u8],
}

impl<'a> Row<'a> {
    /// A row that is only a region, named as it was written.
    pub fn bare(region: Region, name: &'a [u8]) -> Self {
        Self { region, reverse: false, name, columns: b"" }
    }

    /// The substring of `shards` that the row asks for, on its strand.
    ///
    /// # Errors
    /// If it is no region of these shards, or they lack its strand.
    #[inline]
    pub fn in_text(&self, shards: &Shards) -> Result<Substring> {
        on_strand(
            shards,
            shards.substring(self.region.record, self.region.range.clone())?,
            self.reverse,
        )
    }
}

/// A `substring` of `shards`, or if `reverse`, the one that is its reverse complement.
///
/// # Errors
/// If they lack that strand.
#[inline]
pub fn on_strand(shards: &Shards, substring: Substring, reverse: bool) -> Result<Substring> {
    if !reverse {
        return Ok(substring);
    }
    let Substring { shard, range } = substring;
    let index = &shards.indexes()[shard];
    index.records().opposite(range).map(|range| Substring { shard, range }).ok_or_else(|| {
        let cause = match index.options().alphabet {
            Alphabet::Dna => &format!("the index was built with {}", option("forward-only")),
            _ => "the source is not indexed as DNA",
        };
        fault!(
            BadRange,
            "the strand is '-', but {cause}; without a strand, the region is searched as it stands"
        )
    })
}

/// A format with at most one region a line.
trait RowParser: Send {
    /// Parses the next line. Blank lines, comments and headers give `None`.
    fn parse<'a>(&'a mut self, line: &'a [u8], catalog: &Catalog<'_>) -> Result<Option<Row<'a>>>;

    /// What was doubtful in the lines so far.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}
