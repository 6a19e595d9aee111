//! Reading one file into records, whatever its format, and whether they are indexed or sought.

use wa_core::{Alphabet, Index};

use super::flat_file::read_flat_file;
use super::foreign::{refuse_packed, resemblance};
use super::json_lines::{is_json_lines, read_json_lines};
use super::npy::read_npy;
use super::plain::{Parted, read_bytes, read_lines, read_tokens};
use super::sequences::{read_fasta, read_fastq};
use super::two_bit::read_two_bit;
use super::{Content, Format, Reading, Records, Role, SAMPLE_LEN, is_mostly_bases};
use crate::error::ensure;
use crate::read::{GUESSED_UTF_16, Lines, Peek, Stream, decode, decompress, split_name};
use crate::{Observer, Result, option};

/// A file whose format is settled.
pub(crate) struct File<'a> {
    pub(crate) format: Format,
    /// The start of its content.
    pub(crate) sample: Vec<u8>,
    pub(crate) is_compressed: bool,
    stream: Stream<'a>,
    /// What warnings call it, and the name of the one record that a file of bytes or tokens is.
    name: &'a str,
    reading: Reading<'a>,
    observer: &'a dyn Observer,
}

impl<'a> File<'a> {
    /// Reads as far as it takes to tell the compression and the format.
    pub(crate) fn open(
        stream: Stream<'a>,
        name: &'a str,
        reading: Reading<'a>,
        observer: &'a dyn Observer,
    ) -> Result<Self> {
        let mut stored = Peek::new(stream);
        let stored_sample = stored.head(SAMPLE_LEN)?.to_vec();
        let stream = stored.resume(0);
        let mut content = Peek::new(if reading.raw { stream } else { decompress(stream)? });
        let sample = content.head(SAMPLE_LEN)?.to_vec();
        let format = reading.choose_format(&sample, name, observer)?;
        reading.check(format)?;
        let (is_compressed, stream) = (sample != stored_sample, content.resume(0));
        Ok(Self { format, sample, is_compressed, stream, name, reading, observer })
    }

    /// Hands over the records. Returns their alphabet, if the file states it.
    pub(crate) fn read(self, into: &mut dyn Records) -> Result<Option<Alphabet>> {
        let Self { format, stream, name, reading, observer, .. } = self;
        let warn = &|doubt: &str| observer.warn(&format!("{name}: {doubt}"));
        let lines = |stream| {
            let (text, is_guess) = decode(stream, reading.may_guess_utf_16(format))?;
            if is_guess {
                warn(GUESSED_UTF_16);
            }
            Result::<_>::Ok(Lines::new(text))
        };
        match format {
            Format::Bytes => {
                if read_bytes(stream, name, into)? && reading.has_letters() {
                    observer.warn(&format!(
                        "{name} is read as plain bytes, so its line ends part the sequence and no match spans them; \
                         put a '>' header first to join the lines, or give {}",
                        reading.option("format lines")
                    ));
                }
            }
            Format::Fasta => read_fasta(lines(stream)?, &reading, into)?,
            Format::Fastq => read_fastq(lines(stream)?, &reading, into)?,
            Format::Lines => read_lines(lines(stream)?, into)?,
            Format::JsonLines => read_json_lines(lines(stream)?, &reading, into, warn)?,
            Format::GenBank | Format::Embl => {
                return read_flat_file(lines(stream)?, format, &reading, into, warn);
            }
            Format::TwoBit => return read_two_bit(stream, into).map(|()| Some(Alphabet::Dna)),
            Format::U16 | Format::U32 | Format::Npy => {
                let mut parted = Parted::new(into, reading.separator);
                match format {
                    Format::U16 => read_tokens::<2>(stream, name, &mut parted)?,
                    Format::U32 => read_tokens::<4>(stream, name, &mut parted)?,
                    _ => read_npy(stream, name, &mut parted)?,
                }
                if let Some(separator) = parted.unseen_separator() {
                    warn(&format!("the separator {separator} does not occur"));
                }
            }
        }
        Ok(None)
    }
}

impl Reading<'_> {
    /// The format given, or else the one that `sample` shows. Says so if that is in doubt.
    fn choose_format(&self, sample: &[u8], name: &str, observer: &dyn Observer) -> Result<Format> {
        let is_source = self.role == Role::Source;
        ensure!(
            self.raw || !sample.starts_with(&Index::MAGIC),
            Malformed,
            "this is a stored index, which must be given alone, as an uncompressed regular file"
        );
        if !is_source {
            refuse_packed(sample, "")?;
        } else if !self.raw && self.format != Some(Format::Bytes) {
            refuse_packed(
                sample,
                &format!(", or take its bytes as they are with {}", option("raw")),
            )?;
        }
        let named = Format::of_extension(split_name(name).1);
        let format = match (self.format, self.detect(sample, named)) {
            // The header has the width, and is no tokens.
            (Some(Format::U16 | Format::U32), Format::Npy) if !self.raw => Format::Npy,
            (Some(given), _) => given,
            (None, detected @ (Format::Fasta | Format::Fastq)) => detected,
            (None, _) if self.raw => Format::Bytes,
            (None, Format::Bytes) if is_source => Format::Bytes,
            (None, Format::Bytes) => Format::Lines,
            (None, detected) => detected,
        };
        let is_plain = format.content() == Content::Bytes;
        if is_plain && self.format.is_none() && !self.raw && !sample.is_empty() {
            self.doubt(sample, named, format).inspect(|it| observer.warn(&format!("{name} {it}")));
        }
        if is_plain && self.alphabet.is_none() && is_mostly_bases(sample) {
            observer.hint(&format!(
                "{name} is searched as plain bytes; for both strands of DNA, add {}",
                option("alphabet dna")
            ));
        }
        Ok(format)
    }

    /// Patterns are short, so little of their file may read as sequence: a header is enough.
    fn detect(&self, sample: &[u8], named: Option<Format>) -> Format {
        let detect = |named| Format::detect(sample, named, self.may_guess_utf_16(Format::Fasta));
        let begun = detect(Some(Format::Fasta));
        // In text, a line may well begin with `@` or `LOCUS`, and so does SAM.
        let is_enough =
            begun == Format::Fasta || self.has_letters() && resemblance(sample).is_none();
        if is_enough && self.role != Role::Source { begun } else { detect(named) }
    }

    /// What speaks against reading a file in the `plain` format, which is chosen when no other fits.
    fn doubt(&self, sample: &[u8], named: Option<Format>, plain: Format) -> Option<String> {
        let how = if plain == Format::Bytes { "plain bytes" } else { "one pattern a line" };
        let decodes = format!("{} decodes a field of each line", self.option("format jsonl"));
        let json = || is_json_lines(sample).then_some(("JSON Lines", &*decodes));
        if let Some((what, advice)) = resemblance(sample).or_else(json) {
            let keeps = self.option(&format!("format {plain}"));
            return Some(format!(
                "looks like {what}, but is read as {how}; {advice}; {keeps} keeps it as it is"
            ));
        }
        let start = match named? {
            Format::Fasta | Format::Fastq => "a '>' or '@' header",
            Format::GenBank | Format::Embl => "a LOCUS or ID line",
            _ => "its format's magic number",
        };
        let settles = self.option("format");
        Some(format!("does not begin with {start}, so it is read as {how}; {settles} settles it"))
    }
}
