//! FASTA and FASTQ. Lines arrive in pieces, so a chromosome on one line is never held twice.

use wa_core::Alphabet;

use super::{Reading, Records, Role, as_name};
use crate::error::{bail, ensure, fault};
use crate::read::{Lines, Piece, trim};
use crate::{Result, option, quoted};

/// A letter, a stop or a gap: what a sequence consists of.
#[inline]
pub(super) fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() | matches!(byte, b'*' | b'-' | b'.')
}

pub(super) fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b';' | b'#', ..])
}

/// Patterns of bytes or tokens are kept as they are, with an LF before each line that is not empty.
/// None of their lines is a comment.
fn is_verbatim(reading: &Reading<'_>) -> bool {
    reading.role != Role::Source && !reading.has_letters()
}

/// Appends a piece of a line of sequence, and returns its length.
fn push(piece: &Piece<'_>, reading: &Reading<'_>, into: &mut dyn Records) -> Result<usize> {
    if !is_verbatim(reading) {
        return for_residues(trim(piece.bytes), reading, |residues| into.extend(residues));
    }
    if piece.starts_line {
        into.extend(b"\n")?;
    }
    into.extend(piece.bytes).map(|()| piece.bytes.len())
}

/// Reads FASTA records.
pub(super) fn read_fasta(
    lines: Lines<'_>,
    reading: &Reading<'_>,
    into: &mut dyn Records,
) -> Result<()> {
    let (mut has_record, mut in_sequence) = (false, false);
    lines.for_each(|piece| {
        let text = trim(piece.bytes);
        if piece.starts_line {
            let is_remark = is_comment(text) && !(has_record && is_verbatim(reading));
            in_sequence = !is_remark && !text.starts_with(b">");
            if let [b'>', header @ ..] = text {
                if std::mem::replace(&mut has_record, true) {
                    into.end_record()?;
                }
                into.start_record(name_in(header)?)?;
            }
        }
        if in_sequence && !text.is_empty() {
            ensure!(
                has_record,
                Malformed,
                "expected a FASTA header, '>' and a name, but found {}",
                quoted(text)
            );
            push(piece, reading, into)?;
        }
        into.keep(piece.written)
    })?;
    if has_record { into.end_record() } else { Ok(()) }
}

/// The part of a FASTQ record that the next line belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Header,
    Sequence,
    Qualities,
}

/// Reads FASTQ records, wrapped or not. Qualities may begin with `@`, so they are told from the
/// next header by their number.
pub(super) fn read_fastq(
    lines: Lines<'_>,
    reading: &Reading<'_>,
    into: &mut dyn Records,
) -> Result<()> {
    let mut part = Part::Header;
    let (mut header_line, mut bases, mut qualities) = (0, 0, 0);
    let mut in_title = false;
    lines.for_each(|piece| {
        in_title &= !piece.starts_line;
        match (part, trim(piece.bytes)) {
            (_, text) if text.is_empty() || in_title => {}
            (Part::Header, [b'@', header @ ..]) => {
                // Only now, since the empty line of an empty read's qualities is a part of it.
                if header_line > 0 && bases == 0 {
                    into.end_record()?;
                }
                (part, in_title) = (Part::Sequence, true);
                (header_line, bases, qualities) = (piece.number, 0, 0);
                into.start_record(name_in(header)?)?;
            }
            (Part::Header, text) if header_line == 0 && is_comment(text) => in_title = true,
            (Part::Header, text) => {
                bail!(
                    Malformed,
                    "expected a FASTQ header, '@' and a name, but found {}",
                    quoted(text)
                )
            }
            (Part::Sequence, [b'+', ..]) => (part, in_title) = (Part::Qualities, true),
            (Part::Sequence, [b'@', ..]) => {
                bail!(Malformed, "the read on line {header_line} has no '+' line")
            }
            (Part::Sequence, _) => bases += push(piece, reading, into)?,
            (Part::Qualities, text) => {
                qualities += text.len();
                ensure!(
                    qualities <= bases,
                    Malformed,
                    "the qualities of the read on line {header_line} do not match its {bases} bases"
                );
            }
        }
        into.keep(piece.written)?;
        let is_whole = part == Part::Qualities && qualities == bases;
        part = if is_whole { Part::Header } else { part };
        if is_whole && bases > 0 { into.end_record() } else { Ok(()) }
    })?;
    if part != Part::Header {
        let has = format_args!("it has {bases} bases and {qualities} qualities");
        return Err(fault!(Malformed, "the last read is cut short: {has}").on_line(header_line));
    }
    if header_line > 0 && bases == 0 { into.end_record() } else { Ok(()) }
}

/// The first word of a header.
fn name_in(header: &[u8]) -> Result<&str> {
    as_name(trim(header).split(u8::is_ascii_whitespace).next().unwrap_or_default())
}

/// Hands over a line of sequence, without the blanks in it, and returns its length.
pub(super) fn for_residues(
    text: &[u8],
    reading: &Reading<'_>,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<usize> {
    // A fold, unlike `all`, has no early exit and so is vectorised.
    if text.iter().fold(true, |clean, &byte| clean & is_residue(byte)) {
        take(text)?;
        return Ok(text.len());
    }
    let any_symbol = reading.alphabet == Some(Alphabet::Bytes) || is_verbatim(reading);
    let (mut len, mut spaced) = (0, text.to_vec());
    // A sequence that is copied from a web page has no-break spaces.
    for at in memchr::memmem::find_iter(text, b"\xc2\xa0").filter(|_| !any_symbol) {
        spaced[at..at + 2].fill(b' ');
    }
    for word in spaced.split(u8::is_ascii_whitespace) {
        match word.iter().find(|&&byte| !is_residue(byte)) {
            Some(_) if any_symbol => {}
            Some(b'>') => {
                bail!(
                    Malformed,
                    "a '>' within a sequence; were files joined without a final line end?"
                )
            }
            Some(&byte) => bail!(
                Malformed,
                "{} in {} is no base or residue; {} allows it in a sequence, and {} reads the whole file as it is",
                quoted(&[byte]),
                quoted(word),
                option("alphabet bytes"),
                reading.option("format bytes")
            ),
            None => {}
        }
        take(word)?;
        len += word.len();
    }
    Ok(len)
}
