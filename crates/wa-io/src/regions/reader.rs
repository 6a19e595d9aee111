//! A file of regions, line by line.

use std::fmt;

use super::bed::BedParser;
use super::gff::GffParser;
use super::region::RegionListParser;
use super::{Catalog, Row, RowParser};
use crate::read::{GUESSED_UTF_16, Lines, decode, decompress};
use crate::{Error, Observer, Reader, Result};

/// How a file lists its regions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegionFormat {
    /// One region a line, as [`Catalog::parse`] reads it.
    List,
    /// BED, or the same columns as a spreadsheet saves them.
    Bed,
    /// GFF3 or GTF. Each feature becomes a row with BED's name, score and strand.
    Gff {
        /// The types of feature to take, such as `gene`. Without any, all are taken.
        features: Vec<String>,
    },
}

/// What one line of a file of regions holds.
#[derive(Debug)]
pub enum Line<'a> {
    /// A region.
    Row(Row<'a>),
    /// Nothing: it is blank, a comment or a header.
    Skipped,
    /// A fault of this line alone. Reading can go on.
    Bad(Error),
}

/// Reads regions as a stream, compressed or not, in flat memory.
///
/// ```
/// use wa_io::{Catalog, Line, Reader, RegionFormat, RegionReader};
///
/// let catalog = Catalog::new(vec![("chr1", 100)]);
/// let bed = Reader::new("probes.bed", &b"chr1\t10\t20\tprobe\n"[..]);
/// let mut regions = RegionReader::new(bed, RegionFormat::Bed)?;
/// let Some(Line::Row(row)) = regions.next_line(&catalog)? else { panic!() };
/// assert_eq!((row.region.range, row.name), (10..20, &b"probe"[..]));
/// # Ok::<(), wa_io::Error>(())
/// ```
pub struct RegionReader<'a> {
    name: String,
    lines: Lines<'a>,
    parser: Box<dyn RowParser>,
    line: u64,
    has_rows: bool,
    is_guessed_utf_16: bool,
}

impl<'a> RegionReader<'a> {
    /// Begins to read, as far as it takes to tell the compression and the encoding.
    ///
    /// # Errors
    /// If the stream cannot be read or is not text.
    pub fn new(reader: Reader<'a>, format: RegionFormat) -> Result<Self> {
        let Reader { name, stream } = reader;
        let text = decompress(stream).and_then(|content| decode(content, true));
        let (text, is_guessed_utf_16) = text.map_err(|error| Error::from(error).in_file(&name))?;
        let parser: Box<dyn RowParser> = match format {
            RegionFormat::List => Box::new(RegionListParser::default()),
            RegionFormat::Bed => Box::new(BedParser::default()),
            RegionFormat::Gff { features } => Box::new(GffParser::new(features)),
        };
        Ok(Self {
            name,
            lines: Lines::prompt(text),
            parser,
            line: 0,
            has_rows: false,
            is_guessed_utf_16,
        })
    }

    /// The next line, or `None` at the end.
    ///
    /// # Errors
    /// If the file can be read no further, or has turned out to be of another format.
    #[inline]
    pub fn next_line(&mut self, catalog: &Catalog<'_>) -> Result<Option<Line<'_>>> {
        let line = self.lines.next_line().map_err(|error| error.in_file(&self.name))?;
        let Some(line) = line else { return Ok(None) };
        self.line = line.number;
        let parsed = self.parser.parse(line.bytes, catalog);
        self.has_rows |= !matches!(parsed, Ok(None));
        Ok(Some(match parsed {
            Ok(Some(row)) => Line::Row(row),
            Ok(None) => Line::Skipped,
            Err(error) => match error.on_line(line.number).in_file(&self.name) {
                error if error.is_of_whole_file() => return Err(error),
                error => Line::Bad(error),
            },
        }))
    }

    /// Whether the next line is already here, so that asking for it will not wait for a pipe.
    #[inline]
    pub fn is_ready(&self) -> bool {
        self.lines.is_ready()
    }

    /// Gives the file and the last line to an `error` that its row has led to.
    pub fn place(&self, error: Error) -> Error {
        error.on_line(self.line).in_file(&self.name)
    }

    /// Warns of what was doubtful in the file, once for each kind.
    pub fn finish(self, observer: &dyn Observer) {
        if self.is_guessed_utf_16 {
            observer.warn(&format!("{}: {GUESSED_UTF_16}", self.name));
        }
        if !self.has_rows {
            observer.warn(&format!("{} holds no regions", self.name));
        }
        self.parser.warnings().iter().for_each(|warning| observer.warn(warning));
    }
}

impl fmt::Debug for RegionReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RegionReader").field("name", &self.name).field("line", &self.line).finish()
    }
}
