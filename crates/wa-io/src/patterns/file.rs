//! A file of patterns: records, or one a line.

use std::io::Read;

use wa_core::Alphabet;

use crate::error::bail;
use crate::formats::{self, Format, Records, SAMPLE_LEN, Symbols};
use crate::read::{Lines, Peek, Stream, decode, decompress, trim};
use crate::{Observer, Reader, Result, quoted};

/// How a file lists its patterns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PatternFormat {
    /// FASTA, FASTQ, GenBank or EMBL if it begins so, and otherwise one pattern a line.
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
    take: impl FnMut(&[u8], &[u8]) -> Result<()>,
) -> Result<()> {
    let bytes_per_symbol = if alphabet == Alphabet::Tokens { "4294967295, ".len() } else { 1 };
    let mut patterns = Patterns {
        alphabet,
        // A short text must not cut a list of tokens that is only padded with blanks.
        max_len: longest.saturating_mul(bytes_per_symbol).max(1 << 24),
        take,
        name: String::new(),
        text: Vec::new(),
        is_wrapped: false,
        has_any: false,
        doubt: None,
    };
    patterns
        .read(reader.stream, format, &reader.name)
        .map_err(|error| error.in_file(&reader.name))?;
    if !patterns.has_any {
        observer.warn(&format!("{} holds no patterns", reader.name));
    }
    if let Some(doubt) = patterns.doubt {
        observer.warn(&format!(
            "{} is read as records, {doubt}; --pattern-lines takes each line as it is",
            reader.name
        ));
    }
    Ok(())
}

struct Patterns<F> {
    alphabet: Alphabet,
    max_len: usize,
    take: F,
    /// The record being read. Its name is empty before the first.
    name: String,
    text: Vec<u8>,
    is_wrapped: bool,
    has_any: bool,
    /// The first sign that a file read as records was meant as lines of text.
    doubt: Option<String>,
}

impl<F: FnMut(&[u8], &[u8]) -> Result<()>> Patterns<F> {
    fn read(&mut self, stream: Stream<'_>, format: PatternFormat, name: &str) -> Result<()> {
        let has_letters = matches!(self.alphabet, Alphabet::Dna | Alphabet::Protein);
        let mut content = Peek::new(decompress(stream)?);
        let sample = content.head(SAMPLE_LEN)?;
        formats::refuse_packed(sample, "")?;
        if format == PatternFormat::Whole {
            content.resume(0).read_to_end(&mut self.text)?;
            self.has_any = true;
            return (self.take)(name.as_bytes(), &self.text);
        }
        let format = match (format, Format::detect(sample, Some(Format::Fasta))) {
            (PatternFormat::Lines, _) => Format::Lines,
            // In text, a line may well begin with `@` or `LOCUS`.
            (_, Format::Fastq | Format::GenBank | Format::Embl) if !has_letters => {
                Format::detect(sample, None)
            }
            (_, detected) => detected,
        };
        let symbols = if has_letters { Symbols::Residues } else { Symbols::Verbatim };
        let lines = &mut Lines::new(decode(content.resume(0))?);
        match format {
            Format::Fasta => formats::read_fasta(lines, self, symbols)?,
            Format::Fastq => formats::read_fastq(lines, self, symbols)?,
            Format::GenBank | Format::Embl => {
                formats::read_flat_file(lines, format, symbols, self)?;
            }
            Format::TwoBit | Format::Npy => {
                bail!(Malformed, "this is {format}, but patterns must be text")
            }
            _ => self.read_lines(lines)?,
        }
        self.hand_over()
    }

    fn read_lines(&mut self, lines: &mut Lines<'_>) -> Result<()> {
        while let Some(line) = lines.next_line()? {
            // Among bytes, blanks and `#` are symbols like any other.
            let is_text = self.alphabet == Alphabet::Bytes;
            let pattern = if is_text { line.bytes } else { trim(line.bytes) };
            if !pattern.is_empty() && (is_text || pattern[0] != b'#') {
                self.has_any = true;
                (self.take)(pattern, pattern).map_err(|error| error.on_line(line.number))?;
            }
        }
        Ok(())
    }

    fn hand_over(&mut self) -> Result<()> {
        if self.name.is_empty() {
            return Ok(());
        }
        self.has_any = true;
        if self.alphabet == Alphabet::Bytes && self.doubt.is_none() {
            let name = || quoted(self.name.as_bytes());
            if self.text.is_empty() {
                self.doubt = Some(format!("but {} is empty", name()));
            } else if self.is_wrapped && self.text.contains(&b' ') {
                self.doubt =
                    Some(format!("so the lines of {} are joined without their line ends", name()));
            }
        }
        (self.take)(self.name.as_bytes(), &self.text)
    }
}

impl<F: FnMut(&[u8], &[u8]) -> Result<()>> Records for Patterns<F> {
    fn start_record(&mut self, name: &str) -> Result<()> {
        self.hand_over()?;
        name.clone_into(&mut self.name);
        self.text.clear();
        self.is_wrapped = false;
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        if symbols == b"\n" {
            self.is_wrapped = !self.text.is_empty();
            if self.alphabet != Alphabet::Tokens {
                return Ok(());
            }
        }
        if self.text.len() <= self.max_len {
            self.text.extend_from_slice(symbols);
        }
        Ok(())
    }
}
