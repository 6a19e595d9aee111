//! The formats of a source, each read as a stream of records.

mod detect;
mod file;
mod flat_file;
mod foreign;
mod json_lines;
mod npy;
mod plain;
mod reading;
mod sequences;
mod two_bit;

use std::fmt;
use std::io::{ErrorKind, Read};
use std::str::FromStr;

use crate::error::{ensure, fault};
use crate::{Error, Result, quoted};
pub(crate) use detect::{SAMPLE_LEN, is_mostly_bases};
pub(crate) use file::File;
pub(crate) use json_lines::{is_json_lines, span_of_field};
pub(crate) use npy::TokenLayout;
pub(crate) use reading::{Reading, Role};

/// How a file's bytes become records. It parses from its [name](Self::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One record of all the bytes.
    Bytes,
    /// FASTA.
    Fasta,
    /// FASTQ.
    Fastq,
    /// One record a line.
    Lines,
    /// One record of little-endian 16-bit tokens.
    U16,
    /// One record of little-endian 32-bit tokens.
    U32,
    /// GenBank or GenPept.
    GenBank,
    /// EMBL, or UniProt's text.
    Embl,
    /// UCSC's 2bit.
    TwoBit,
    /// A NumPy array of integers, as tokens.
    Npy,
    /// JSON Lines: one record for each object.
    JsonLines,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Bytes,
        Self::Fasta,
        Self::Fastq,
        Self::Lines,
        Self::U16,
        Self::U32,
        Self::GenBank,
        Self::Embl,
        Self::TwoBit,
        Self::Npy,
        Self::JsonLines,
    ];

    /// The word that chooses it, such as `fasta`.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// A line of help on it.
    pub fn summary(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Bytes => ("bytes", "One record of all the bytes, named after the file"),
            Self::Fasta => ("fasta", "Sequences under '>' headers"),
            Self::Fastq => ("fastq", "Reads under '@' headers; qualities are dropped"),
            Self::Lines => ("lines", "One record a line, named by its number from 1"),
            Self::U16 => ("u16", "One record of little-endian 16-bit tokens"),
            Self::U32 => ("u32", "One record of little-endian 32-bit tokens"),
            Self::GenBank => ("genbank", "The sequences of GenBank or GenPept entries"),
            Self::Embl => ("embl", "The sequences of EMBL or UniProt entries"),
            Self::TwoBit => ("2bit", "UCSC's packed DNA"),
            Self::Npy => {
                ("npy", "A NumPy array of integers, as tokens; each row of a matrix is a record")
            }
            Self::JsonLines => {
                ("jsonl", "One record for each line of JSON; see --field and --name-field")
            }
        }
    }

    pub(crate) fn content(self) -> Content {
        match self {
            Self::Bytes | Self::Lines | Self::JsonLines => Content::Bytes,
            Self::U16 | Self::U32 | Self::Npy => Content::Tokens,
            Self::Fasta | Self::Fastq | Self::GenBank | Self::Embl | Self::TwoBit => {
                Content::Sequences
            }
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name).ok_or_else(|| {
            let names = Vec::from_iter(Self::ALL.iter().map(|format| format.name())).join(", ");
            fault!(BadOptions, "{} is no format; the formats are {names}", quoted(name.as_bytes()))
        })
    }
}

/// What a format's records consist of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    Sequences,
    Bytes,
    Tokens,
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sequences => "sequences",
            Self::Bytes => "plain bytes",
            Self::Tokens => "tokens",
        })
    }
}

/// What takes records as a parser finds them.
pub(crate) trait Records {
    /// Begins an empty record.
    fn start_record(&mut self, name: &str) -> Result<()>;

    /// Appends to the last record.
    fn extend(&mut self, symbols: &[u8]) -> Result<()>;

    /// Appends tokens to the last record.
    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()>;

    /// Refuses now if so many more symbols would not fit.
    fn expect(&mut self, _symbols: u64) -> Result<()> {
        Ok(())
    }

    /// Refuses now if the parser cannot hold so many bytes of its own.
    fn hold(&mut self, _bytes: u64) -> Result<()> {
        Ok(())
    }

    /// Takes a part of a text file as it is `written`, line ends too. It belongs to the record that ends next.
    fn keep(&mut self, _written: &[u8]) -> Result<()> {
        Ok(())
    }

    /// A `separator` stands between records of tokens.
    fn separate(&mut self, _separator: u32) -> Result<()> {
        Ok(())
    }

    /// The last record is whole.
    fn end_record(&mut self) -> Result<()> {
        Ok(())
    }
}

/// How much of a binary file is converted at a time. Any token's size divides it.
const BLOCK_LEN: usize = 256 << 10;

/// Fills `buffer` from a file of the given binary `format`.
fn read_exactly(stream: &mut impl Read, buffer: &mut [u8], format: Format) -> Result<()> {
    stream.read_exact(buffer).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => fault!(Malformed, "the {format} file is cut short"),
        _ => error.into(),
    })
}

/// Refuses more data after a file of the given binary `format`, but for the line end that some tools add.
fn require_end(stream: &mut impl Read, format: Format) -> Result<()> {
    let mut more = Vec::new();
    stream.take(3).read_to_end(&mut more)?;
    ensure!(
        matches!(&more[..], b"" | b"\n" | b"\r\n"),
        Malformed,
        "more data follows the end of the {format} file; if several were joined, give each as a file"
    );
    Ok(())
}

/// A record's name, which must be text.
fn as_name(word: &[u8]) -> Result<&str> {
    ensure!(!word.is_empty(), Malformed, "the header has no name");
    str::from_utf8(word).map_err(|_| {
        fault!(Malformed, "the name {} is not UTF-8; save the file as UTF-8", quoted(word))
    })
}
