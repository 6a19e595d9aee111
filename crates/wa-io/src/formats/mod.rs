//! The formats of a source, each read as a stream of records.

mod detect;
mod sequences;

use std::fmt;
use std::str::FromStr;

use crate::error::fault;
use crate::{Error, Result, quoted};
pub(crate) use detect::{SAMPLE_LEN, is_mostly_bases};
pub(crate) use sequences::{read_fasta, read_fastq};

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
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Bytes, Self::Fasta, Self::Fastq, Self::Lines, Self::U16, Self::U32];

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
        }
    }

    pub(crate) fn holds_sequences(self) -> bool {
        matches!(self, Self::Fasta | Self::Fastq)
    }

    /// The bytes in a token, for the formats of tokens.
    pub(crate) fn token_len(self) -> Option<usize> {
        match self {
            Self::U16 => Some(2),
            Self::U32 => Some(4),
            _ => None,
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

/// What takes records as a parser finds them.
pub(crate) trait Records {
    /// Begins an empty record, whose header is on `line`.
    fn start_record(&mut self, name: &str, line: u64) -> Result<()>;

    /// Appends to the last record.
    fn extend(&mut self, symbols: &[u8]) -> Result<()>;
}
