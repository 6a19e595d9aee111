//! Sequences that are looked up one by one rather than indexed.

use anyhow::Result;

use super::format::{Format, SAMPLE_LEN};
use super::sequences::{Sink, read_fasta, read_fastq};
use crate::read::{Lines, Peek, Stream, decode, decompress};

/// Hands the name and the symbols of each FASTA or FASTQ record to `take`. Of a sequence longer
/// than `max_len`, only enough is kept to show that it is.
pub(crate) fn for_each_sequence(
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

impl<F: FnMut(&[u8], &[u8]) -> Result<()>> Sink for LastRecord<F> {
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
