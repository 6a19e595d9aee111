//! FASTA and FASTQ. Lines arrive in pieces, so a chromosome on one line is never held twice.

use super::Records;
use super::detect::{is_comment, is_residue};
use crate::error::{bail, ensure, fault};
use crate::read::{Lines, trim};
use crate::{Result, quoted};

/// Reads FASTA records. With `any_symbol`, a sequence may hold more than residues.
pub(crate) fn read_fasta(
    lines: &mut Lines<'_>,
    into: &mut impl Records,
    any_symbol: bool,
) -> Result<()> {
    let (mut has_record, mut in_sequence) = (false, false);
    while let Some(piece) = lines.next_piece()? {
        let (text, line) = (trim(piece.bytes), piece.number);
        let mut step = || {
            if piece.starts_line {
                in_sequence = !is_comment(text) && !text.starts_with(b">");
                if let [b'>', header @ ..] = text {
                    has_record = true;
                    return into.start_record(name_in(header)?, line);
                }
            }
            if in_sequence && !text.is_empty() {
                ensure!(
                    has_record,
                    Malformed,
                    "expected a FASTA header, '>' and a name, but found {}",
                    quoted(text)
                );
                push_residues(text, into, any_symbol)?;
            }
            Ok(())
        };
        step().map_err(|error| error.on_line(line))?;
    }
    Ok(())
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
pub(crate) fn read_fastq(
    lines: &mut Lines<'_>,
    into: &mut impl Records,
    any_symbol: bool,
) -> Result<()> {
    let mut part = Part::Header;
    let (mut header_line, mut bases, mut qualities) = (0, 0, 0);
    let mut in_title = false;
    while let Some(piece) = lines.next_piece()? {
        let (text, line) = (trim(piece.bytes), piece.number);
        in_title &= !piece.starts_line;
        if text.is_empty() || in_title {
            continue;
        }
        let mut step = || {
            match (part, text) {
                (Part::Header, [b'@', header @ ..]) => {
                    (part, in_title) = (Part::Sequence, true);
                    (header_line, bases, qualities) = (line, 0, 0);
                    into.start_record(name_in(header)?, line)?;
                }
                (Part::Header, _) if header_line == 0 && is_comment(text) => in_title = true,
                (Part::Header, _) => {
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
                (Part::Sequence, _) => bases += push_residues(text, into, any_symbol)?,
                (Part::Qualities, _) => {
                    qualities += text.len();
                    ensure!(
                        qualities <= bases,
                        Malformed,
                        "the qualities of the read on line {header_line} do not match its {bases} bases"
                    );
                }
            }
            Ok(())
        };
        step().map_err(|error| error.on_line(line))?;
        if part == Part::Qualities && qualities == bases {
            part = Part::Header;
        }
    }
    if part != Part::Header {
        let has = format_args!("it has {bases} bases and {qualities} qualities");
        return Err(fault!(Malformed, "the last read is cut short: {has}").on_line(header_line));
    }
    Ok(())
}

/// The first word of a header.
fn name_in(header: &[u8]) -> Result<&str> {
    let word = trim(header).split(u8::is_ascii_whitespace).next().unwrap_or_default();
    ensure!(!word.is_empty(), Malformed, "the header has no name");
    str::from_utf8(word).map_err(|_| {
        fault!(Malformed, "the name {} is not UTF-8; save the file as UTF-8", quoted(word))
    })
}

/// Appends a line of sequence, without the blanks in it, and returns its length.
fn push_residues(text: &[u8], into: &mut impl Records, any_symbol: bool) -> Result<usize> {
    // A fold, unlike `all`, has no early exit and so is vectorised.
    if text.iter().fold(true, |clean, &byte| clean & is_residue(byte)) {
        into.extend(text)?;
        return Ok(text.len());
    }
    let mut len = 0;
    for word in text.split(u8::is_ascii_whitespace) {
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
                "{} in {} is no base or residue; --alphabet bytes allows it in a sequence, \
                 and --format bytes reads the whole file as it is",
                quoted(&[byte]),
                quoted(word)
            ),
            None => {}
        }
        into.extend(word)?;
        len += word.len();
    }
    Ok(len)
}
