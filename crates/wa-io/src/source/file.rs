//! Reading one input file into records, whatever its format.

use wa_core::{Alphabet, Index};

use super::Options;
use super::inputs::split_name;
use super::intake::Intake;
use crate::error::ensure;
use crate::formats::{self, BoundedRecords, Content, SAMPLE_LEN, Symbols, is_mostly_bases};
use crate::read::{Lines, Peek, Stream, decode, decompress};
use crate::{Format, Observer, Result};

/// An input, or the `--text`, with the names that its records may take from it.
pub(super) struct Origin<'a> {
    pub(super) stream: Stream<'a>,
    /// The size of the bytes in `stream`, if known.
    pub(super) size: Option<u64>,
    /// The name of the one record that a file of bytes or tokens is.
    pub(super) name: String,
}

/// What a file that is not empty turned out to hold.
pub(super) struct Found {
    pub(super) content: Content,
    /// The alphabet that its format or its name states.
    pub(super) stated: Option<Alphabet>,
}

pub(super) fn read(
    origin: Origin<'_>,
    options: &Options,
    into: &mut Intake<'_, '_>,
    observer: &dyn Observer,
) -> Result<Option<Found>> {
    let Origin { stream, size, name } = origin;
    let mut stored = Peek::new(stream);
    let stored_sample = stored.head(SAMPLE_LEN)?.to_vec();
    let stream = stored.resume(0);
    let mut content = Peek::new(if options.raw { stream } else { decompress(stream)? });
    let sample = content.head(SAMPLE_LEN)?;
    let format = choose_format(sample, &name, options, observer)?;
    options.check_against_format(format)?;
    let is_empty = sample.is_empty();
    if is_empty {
        observer.warn(&format!("{name} is empty"));
    }
    let symbol_len = match format {
        Format::Bytes => Some(1),
        Format::U16 => Some(2),
        Format::U32 => Some(4),
        _ => None,
    };
    if let (Some(size), Some(symbol_len), true) = (size, symbol_len, sample == stored_sample) {
        into.expect(size / symbol_len)?;
    }
    into.counts_letters = options.alphabet.is_none() && format.content() == Content::Sequences;
    let stated = read_as(format, content.resume(0), &name, options, into, observer)?;
    let named = match split_name(&name).1.to_ascii_lowercase().as_str() {
        "faa" | "pep" => Some(Alphabet::Protein),
        "fna" | "ffn" | "frn" => Some(Alphabet::Dna),
        _ => None,
    };
    Ok((!is_empty).then_some(Found { content: format.content(), stated: stated.or(named) }))
}

/// The format given, or else the one that `sample` shows. Says so if that is in doubt.
fn choose_format(
    sample: &[u8],
    name: &str,
    options: &Options,
    observer: &dyn Observer,
) -> Result<Format> {
    ensure!(
        options.raw || !sample.starts_with(&Index::MAGIC),
        Malformed,
        "this is a stored index, which must be given alone, as an uncompressed regular file"
    );
    if !options.takes_any_file() {
        formats::refuse_packed(sample, ", or take its bytes as they are with --raw")?;
    }
    let named = Format::of_extension(split_name(name).1);
    let format = match (options.format, Format::detect(sample, named)) {
        // The header has the width, and is no tokens.
        (Some(Format::U16 | Format::U32), Format::Npy) if !options.raw => Format::Npy,
        (Some(given), _) => given,
        (None, detected @ (Format::Fasta | Format::Fastq)) => detected,
        (None, _) if options.raw => Format::Bytes,
        (None, detected) => detected,
    };
    if options.format.is_none() && format == Format::Bytes && !sample.is_empty() {
        if let Some((what, advice)) = formats::resemblance(sample).filter(|_| !options.raw) {
            observer.warn(&format!(
                "{name} looks like {what}, but is read as plain bytes; {advice}; --format bytes keeps it as it is"
            ));
        } else if let Some(named) = named.filter(|_| !options.raw) {
            let start = match named {
                Format::Fasta | Format::Fastq => "a '>' or '@' header",
                Format::GenBank | Format::Embl => "a LOCUS or ID line",
                _ => "its format's magic number",
            };
            observer.warn(&format!(
                "{name} does not begin with {start}, so it is read as plain bytes; --format settles it"
            ));
        }
    }
    if options.alphabet.is_none() && format.content() == Content::Bytes && is_mostly_bases(sample) {
        observer.hint(&format!(
            "{name} is searched as plain bytes; for both strands of DNA, add --alphabet dna"
        ));
    }
    Ok(format)
}

/// Returns the alphabet, if the file states it.
fn read_as(
    format: Format,
    stream: Stream<'_>,
    name: &str,
    options: &Options,
    into: &mut Intake<'_, '_>,
    observer: &dyn Observer,
) -> Result<Option<Alphabet>> {
    let lines = |stream| decode(stream).map(Lines::new);
    let symbols =
        if options.alphabet == Some(Alphabet::Bytes) { Symbols::Any } else { Symbols::Residues };
    match format {
        Format::Bytes => {
            let has_lines = formats::read_bytes(stream, name, into)?;
            if has_lines && matches!(options.alphabet, Some(Alphabet::Dna | Alphabet::Protein)) {
                observer.warn(&format!(
                    "{name} is read as plain bytes, so its line ends part the sequence and no match spans them; \
                     put a '>' header first to join the lines, or give --format lines"
                ));
            }
        }
        Format::Fasta => formats::read_fasta(&mut lines(stream)?, into, symbols)?,
        Format::Fastq => formats::read_fastq(&mut lines(stream)?, into, symbols)?,
        Format::Lines => formats::read_lines(&mut lines(stream)?, into)?,
        Format::U16 => {
            formats::read_tokens(stream, name, into, |token| u16::from_le_bytes(token).into())?
        }
        Format::U32 => formats::read_tokens(stream, name, into, u32::from_le_bytes)?,
        Format::Npy => formats::read_npy(stream, name, into)?,
        Format::JsonLines => {
            let field = options.field.as_deref().unwrap_or("text");
            formats::read_json_lines(
                &mut lines(stream)?,
                field,
                options.name_field.as_deref(),
                into,
            )?;
        }
        Format::GenBank | Format::Embl => {
            return formats::read_flat_file(&mut lines(stream)?, format, symbols, into);
        }
        Format::TwoBit => return formats::read_two_bit(stream, into).map(|()| Some(Alphabet::Dna)),
    }
    Ok(None)
}
