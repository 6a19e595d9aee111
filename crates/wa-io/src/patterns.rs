//! Sequences that are looked up one by one rather than indexed.

use wa_core::{Alphabet, Index};

use crate::error::fault;
use crate::formats::{Format, Records, SAMPLE_LEN, read_fasta, read_fastq};
use crate::read::{Lines, Peek, Stream, decode, decompress};
use crate::{Reader, Result, quoted};

/// Hands the name and the text of each FASTA or FASTQ record to `take`. Of a sequence that is too
/// long to occur in `index`, only enough is kept to show that it is.
///
/// # Errors
/// If the file is faulty, or the first that `take` gives.
pub fn read_patterns(
    reader: Reader<'_>,
    index: &Index,
    take: impl FnMut(&[u8], &[u8]) -> Result<()>,
) -> Result<()> {
    let (any_symbol, bytes_per_symbol) = match index.options().alphabet {
        Alphabet::Tokens => (true, "4294967295, ".len()),
        alphabet => (alphabet == Alphabet::Bytes, 1),
    };
    for_each_sequence(reader.stream, any_symbol, bytes_per_symbol * index.text_len(), take)
        .map_err(|error| error.in_file(reader.name))
}

/// Parses a pattern of tokens, such as `3,65539`.
///
/// # Errors
/// If `text` is no such list.
pub fn parse_tokens(text: &[u8]) -> Result<Vec<u32>> {
    let token = |digits| str::from_utf8(digits).ok()?.trim().parse::<u32>().ok();
    let tokens: Option<_> = text.split(|&byte| byte == b',').map(token).collect();
    tokens.ok_or_else(|| {
        fault!(Malformed, "{} is not a list of tokens, such as 3,65539", quoted(text))
    })
}

fn for_each_sequence(
    stream: Stream<'_>,
    any_symbol: bool,
    max_len: usize,
    take: impl FnMut(&[u8], &[u8]) -> Result<()>,
) -> Result<()> {
    let mut content = Peek::new(decompress(stream)?);
    let format = Format::detect(content.head(SAMPLE_LEN)?, Some(Format::Fasta));
    let read = if format == Format::Fastq { read_fastq } else { read_fasta };
    let mut last = LastRecord { name: String::new(), symbols: Vec::new(), max_len, take };
    read(&mut Lines::new(decode(content.resume(0))?), &mut last, any_symbol)?;
    last.hand_over()
}

/// The record being read. Its name is empty before the first.
struct LastRecord<F> {
    name: String,
    symbols: Vec<u8>,
    max_len: usize,
    take: F,
}

impl<F: FnMut(&[u8], &[u8]) -> Result<()>> LastRecord<F> {
    fn hand_over(&mut self) -> Result<()> {
        if self.name.is_empty() { Ok(()) } else { (self.take)(self.name.as_bytes(), &self.symbols) }
    }
}

impl<F: FnMut(&[u8], &[u8]) -> Result<()>> Records for LastRecord<F> {
    fn start_record(&mut self, name: &str, _line: u64) -> Result<()> {
        self.hand_over()?;
        name.clone_into(&mut self.name);
        self.symbols.clear();
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        if self.symbols.len() <= self.max_len {
            self.symbols.extend_from_slice(symbols);
        }
        Ok(())
    }
}
