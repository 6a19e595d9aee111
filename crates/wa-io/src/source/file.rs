//! Reading one input file into records, whatever its format.

use std::io::Read;
use std::path::Path;

use wa_core::{Alphabet, Index};

use super::Options;
use super::intake::Intake;
use crate::error::{bail, ensure};
use crate::formats::{Records, SAMPLE_LEN, is_mostly_bases, read_fasta, read_fastq};
use crate::read::{CODEC_EXTENSIONS, Lines, Peek, Stream, decode, decompress};
use crate::{Format, Input, Observer, Result};

/// An input, or the `--text`, with the names that its records may take from it.
pub(super) struct Origin<'a> {
    pub(super) stream: Stream<'a>,
    /// The size of the bytes in `stream`, if known.
    pub(super) size: Option<u64>,
    /// The name of the one record that a file of bytes or tokens is.
    pub(super) name: String,
}

/// Reads `origin` and returns its format, or `None` if it is empty and so has any.
pub(super) fn read(
    origin: Origin<'_>,
    options: &Options,
    into: &mut Intake<'_>,
    observer: &dyn Observer,
) -> Result<Option<Format>> {
    let Origin { stream, size, name } = origin;
    let mut stored = Peek::new(stream);
    let stored_sample = stored.head(SAMPLE_LEN)?.to_vec();
    let stream = stored.resume(0);
    let mut content = Peek::new(if options.raw { stream } else { decompress(stream)? });
    let sample = content.head(SAMPLE_LEN)?;
    if !options.raw && sample.starts_with(&Index::MAGIC) {
        bail!(
            Malformed,
            "this is a stored index, which must be given alone, as an uncompressed regular file"
        );
    }
    let format = options.format.unwrap_or_else(|| detect(sample, &name, observer));
    if options.alphabet.is_none()
        && matches!(format, Format::Bytes | Format::Lines)
        && is_mostly_bases(sample)
    {
        observer.hint(&format!(
            "{name} is searched as plain bytes; for both strands of DNA, add --alphabet dna"
        ));
    }
    let is_empty = sample.is_empty();
    if is_empty {
        observer.warn(&format!("{name} is empty"));
    }
    if let (Some(size), true, Format::Bytes | Format::U16 | Format::U32) =
        (size, sample == stored_sample, format)
    {
        into.sink.expect(size / format.token_len().unwrap_or(1) as u64)?;
    }

    let stream = content.resume(0);
    let any_symbol = options.alphabet == Some(Alphabet::Bytes);
    match format {
        Format::Bytes => {
            into.start_record(&name, 1)?;
            for_each_block(stream, |block| into.extend(block))?;
        }
        Format::Fasta => read_fasta(&mut Lines::new(decode(stream)?), into, any_symbol)?,
        Format::Fastq => read_fastq(&mut Lines::new(decode(stream)?), into, any_symbol)?,
        Format::Lines => read_lines(&mut Lines::new(decode(stream)?), into)?,
        Format::U16 => read_tokens(stream, &name, into, |token| u16::from_le_bytes(token).into())?,
        Format::U32 => read_tokens(stream, &name, into, u32::from_le_bytes)?,
    }
    Ok((!is_empty).then_some(format))
}

/// The file's name without its folders.
pub(super) fn name_of(input: &Input) -> String {
    match input.path() {
        Some(path) => as_name(path.file_name().map_or(path, Path::new)),
        None => "stdin".into(),
    }
}

/// What tells each input from the others: its name without extensions, or else its whole path.
pub(super) fn stems_of(inputs: &[Input]) -> Vec<String> {
    let stem_of = |input| split_name(&name_of(input)).0.to_owned();
    let mut uses = foldhash::HashMap::<String, usize>::default();
    for input in inputs {
        *uses.entry(stem_of(input)).or_default() += 1;
    }
    let distinct = |input| match (stem_of(input), Input::path(input)) {
        (stem, Some(path)) if uses[&stem] > 1 => as_name(path),
        (stem, _) => stem,
    };
    inputs.iter().map(distinct).collect()
}

/// A path as a name that cannot break a row of output.
fn as_name(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "_")
}

/// `("k12", "fa")` for `k12.fa.gz`.
fn split_name(name: &str) -> (&str, &str) {
    fn split(name: &str) -> (&str, &str) {
        name.rsplit_once('.').filter(|(stem, _)| !stem.is_empty()).unwrap_or((name, ""))
    }
    match split(name) {
        (inner, extension) if CODEC_EXTENSIONS.contains(&extension) => split(inner),
        parts => parts,
    }
}

fn detect(sample: &[u8], name: &str, observer: &dyn Observer) -> Format {
    let named = Format::of_extension(split_name(name).1);
    let format = Format::detect(sample, named);
    if named.is_some() && format == Format::Bytes && !sample.is_empty() {
        observer.warn(&format!(
            "{name} does not begin with a '>' or '@' header, so it is read as plain bytes"
        ));
    }
    format
}

fn read_lines(lines: &mut Lines<'_>, into: &mut Intake<'_>) -> Result<()> {
    while let Some(piece) = lines.next_piece()? {
        if piece.starts_line {
            into.start_record(itoa::Buffer::new().format(piece.number), piece.number)?;
        }
        into.extend(piece.bytes)?;
    }
    Ok(())
}

fn read_tokens<const LEN: usize>(
    stream: Stream<'_>,
    name: &str,
    into: &mut Intake<'_>,
    value: impl Fn([u8; LEN]) -> u32,
) -> Result<()> {
    into.start_record(name, 1)?;
    let mut size = 0;
    for_each_block(stream, |block| {
        let (whole, rest) = block.as_chunks();
        size += block.len();
        ensure!(rest.is_empty(), Malformed, "the size, {size} bytes, is not a multiple of {LEN}");
        into.sink.extend_tokens(&whole.iter().copied().map(&value).collect::<Vec<_>>())
    })
}

/// Hands over `stream` in blocks, all but the last of a size that any token's divides.
fn for_each_block(mut stream: Stream<'_>, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    const BLOCK_LEN: usize = 256 << 10;
    let mut block = Vec::with_capacity(BLOCK_LEN);
    loop {
        block.clear();
        stream.by_ref().take(BLOCK_LEN as u64).read_to_end(&mut block)?;
        take(&block)?;
        if block.len() < BLOCK_LEN {
            return Ok(());
        }
    }
}
