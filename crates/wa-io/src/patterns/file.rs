//! A file of patterns: its records, gathered whole, as text that [`Strings`](crate::Strings) takes.

use wa_core::Alphabet;

use super::table::Table;
use crate::formats::{File, Format, Reading, Records, Role};
use crate::read::{split_name, trim};
use crate::{Allowance, Observer, Options, Reader, Result, quoted};

/// Memory is looked at from so many bytes in one pattern on.
const LONG: usize = 1 << 20;
/// The bytes that reading and searching take for each of those.
const COST: u64 = 8;

/// How a file lists its patterns. [`Patterns`](crate::Patterns) has more choices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatternFormat {
    /// As a source is read, but one pattern a line if no format fits.
    #[default]
    Detect,
    /// One pattern a line, which is also its name.
    Lines,
    /// All of it is one pattern, with its line ends, and has the file's name.
    Whole,
}

/// Hands the name and the text of each pattern to `take`, as [`Strings::push`](crate::Strings::push)
/// wants them. Of a record of more than `longest` symbols, only enough may be kept to show that it is.
///
/// # Errors
/// If the file is faulty, or the first that `take` gives.
pub fn read_patterns(
    reader: Reader<'_>,
    format: PatternFormat,
    alphabet: Alphabet,
    longest: usize,
    observer: &dyn Observer,
    mut take: impl FnMut(&[u8], &[u8]) -> Result<()>,
) -> Result<()> {
    let format = match format {
        PatternFormat::Detect => None,
        PatternFormat::Lines => Some(Format::Lines),
        PatternFormat::Whole => Some(Format::Bytes),
    };
    let options = &Options { format, ..Options::default() };
    let rules =
        Rules { options, alphabet, may_hold_zeros: false, longest, keeps_records: false, observer };
    rules.read(reader, &mut |pattern| take(pattern.name, pattern.text))
}

/// One pattern of a file.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a> {
    pub(super) name: &'a [u8],
    pub(super) text: &'a [u8],
    /// Its whole record as it was written, if those are kept.
    pub(super) written: &'a [u8],
    /// Likewise the lines before it, such as a table's titles, if it is the first.
    pub(super) heading: &'a [u8],
    pub(super) format: Format,
}

pub(super) type Take<'a> = &'a mut dyn FnMut(Pattern<'_>) -> Result<()>;

/// How files of patterns are read for one index.
#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub(super) options: &'a Options,
    pub(super) alphabet: Alphabet,
    /// The index does.
    pub(super) may_hold_zeros: bool,
    /// As for [`read_patterns`].
    pub(super) longest: usize,
    pub(super) keeps_records: bool,
    pub(super) observer: &'a dyn Observer,
}

impl Rules<'_> {
    pub(super) fn read(self, reader: Reader<'_>, take: Take<'_>) -> Result<()> {
        let Self { options, alphabet, may_hold_zeros, longest, keeps_records, observer } = self;
        let Reader { name, stream } = reader;
        let role = Role::Patterns { may_hold_zeros };
        let reading = Reading { role, alphabet: Some(alphabet), raw: false, ..options.reading() };
        let file =
            File::open(stream, &name, reading, observer).map_err(|error| error.in_file(&name))?;
        let is_guess = options.format.is_none();
        let has_fields = reading.field.or(reading.name_field).is_some();
        let bytes_per_symbol = if alphabet == Alphabet::Tokens { "4294967295, ".len() } else { 1 };
        let mut gatherer = Gatherer {
            take,
            alphabet,
            format: file.format,
            table: (reading.has_letters() && (is_guess || has_fields)).then(|| Table::new(reading)),
            // A line is its own name. A short text must not cut a list of tokens that is only padded with blanks.
            max_len: match file.format {
                Format::Lines => usize::MAX,
                _ => longest.saturating_mul(bytes_per_symbol).max(1 << 24),
            },
            max_memory: options.max_memory,
            allowance: None,
            name: String::new(),
            text: Vec::new(),
            written: keeps_records.then(Vec::new),
            record_start: 0,
            is_wrapped: false,
            has_any: false,
            doubt: is_quotation(&file, &name).then(|| "since it begins with '>'".into()),
        };
        file.read(&mut gatherer).map_err(|error| error.in_file(&name))?;
        if !gatherer.has_any {
            observer.warn(&format!("{name} holds no patterns"));
        }
        if let Some(doubt) = gatherer.doubt.filter(|_| is_guess && alphabet == Alphabet::Bytes) {
            let (format, remedy) = (gatherer.format.name().to_uppercase(), reading.option("lines"));
            observer.warn(&format!(
                "{name} is read as {format}, {doubt}; {remedy} takes each line as it is"
            ));
        }
        if let Some(doubt) = gatherer.table.and_then(|table| table.doubt) {
            observer.warn(&format!("{name}: {doubt}"));
        }
        Ok(())
    }
}

/// Whether a file is taken for FASTA only for a first line that may as well be quoted prose.
fn is_quotation(file: &File<'_>, name: &str) -> bool {
    let first = trim(&file.sample).split(|byte| matches!(byte, b'\n' | b'\r')).next();
    file.format == Format::Fasta
        && first.is_some_and(|header| trim(header).contains(&b' '))
        && Format::detect(&file.sample, Format::of_extension(split_name(name).1), true)
            != Format::Fasta
}

struct Gatherer<'a, 'b> {
    take: Take<'b>,
    alphabet: Alphabet,
    format: Format,
    /// Lines may be the rows of one.
    table: Option<Table<'a>>,
    max_len: usize,
    max_memory: Option<u64>,
    allowance: Option<Allowance>,
    /// The record being read.
    name: String,
    text: Vec<u8>,
    /// What has been read since the last pattern, and where the record began in that.
    written: Option<Vec<u8>>,
    record_start: usize,
    is_wrapped: bool,
    has_any: bool,
    /// The first sign that a file read as records was meant as lines of text.
    doubt: Option<String>,
}

impl Gatherer<'_, '_> {
    /// Whether the parser marks each line of a record with an LF.
    fn has_headers(&self) -> bool {
        matches!(self.format, Format::Fasta | Format::Fastq)
    }

    fn doubt_record(&self) -> Option<String> {
        let name = || quoted(self.name.as_bytes());
        if self.text.is_empty() {
            return Some(format!("but {} is empty", name()));
        }
        let is_prose = self.is_wrapped && self.text.contains(&b' ');
        is_prose.then(|| format!("so the lines of {} are joined without their line ends", name()))
    }
}

impl Records for Gatherer<'_, '_> {
    fn start_record(&mut self, name: &str) -> Result<()> {
        name.clone_into(&mut self.name);
        self.text.clear();
        self.is_wrapped = false;
        self.record_start = self.written.as_ref().map_or(0, Vec::len);
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        if symbols == b"\n" && self.has_headers() {
            self.is_wrapped = !self.text.is_empty();
            if self.alphabet != Alphabet::Tokens {
                return Ok(());
            }
        }
        if self.text.len() <= self.max_len {
            self.hold(COST * symbols.len() as u64)?;
            self.text.extend_from_slice(symbols);
        }
        Ok(())
    }

    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        tokens.iter().try_for_each(|&token| {
            self.extend(if self.text.is_empty() { b"" } else { b"," })?;
            self.extend(itoa::Buffer::new().format(token).as_bytes())
        })
    }

    fn keep(&mut self, written: &[u8]) -> Result<()> {
        let Some(kept) = &mut self.written else { return Ok(()) };
        kept.extend_from_slice(written);
        let len = kept.len() as u64;
        self.hold(4 * len)
    }

    fn hold(&mut self, bytes: u64) -> Result<()> {
        let needed = bytes.saturating_add(COST * self.text.len() as u64);
        if needed < COST * LONG as u64 {
            return Ok(());
        }
        let allowance = self.allowance.get_or_insert_with(|| Allowance::new(self.max_memory));
        allowance.check(needed, "a pattern of this length or more")
    }

    fn end_record(&mut self) -> Result<()> {
        if self.doubt.is_none() && self.has_headers() {
            self.doubt = self.doubt_record();
        }
        let (name, text) = match (self.format, &mut self.table) {
            (Format::Lines, table) => {
                // Among bytes, blanks and `#` are symbols like any other.
                let is_text = self.alphabet == Alphabet::Bytes;
                let line = if is_text { &self.text } else { trim(&self.text) };
                match table {
                    _ if line.is_empty() || !is_text && line[0] == b'#' => return Ok(()),
                    Some(table) => match table.row(&self.text)? {
                        Some(row) => row,
                        None => return Ok(()),
                    },
                    None => (line, line),
                }
            }
            _ => (self.name.as_bytes(), &self.text[..]),
        };
        let (format, is_first) = (self.format, !std::mem::replace(&mut self.has_any, true));
        let written =
            self.written.as_deref().map(|kept| if format == Format::Bytes { text } else { kept });
        let has_heading = is_first && format == Format::Lines;
        let (heading, written) =
            written.unwrap_or_default().split_at(if has_heading { self.record_start } else { 0 });
        (self.take)(Pattern { name, text, written, heading, format })?;
        self.written.iter_mut().for_each(Vec::clear);
        Ok(())
    }
}
