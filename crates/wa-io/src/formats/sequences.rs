//! FASTA and FASTQ. Lines arrive in pieces, so a chromosome on one line is never held twice.

use super::detect::{is_comment, is_residue};
use super::{Records, as_name};
use crate::error::{bail, ensure, fault};
use crate::read::{Lines, Piece, trim};
use crate::{Result, quoted};

/// What the lines of a sequence may hold.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symbols {
    /// Residues. Blanks are dropped.
    Residues,
    /// Anything. Blanks are dropped.
    Any,
    /// Anything, kept as it is, with an LF before each line that is not empty. No line is a comment.
    Verbatim,
}

impl Symbols {
    /// Appends a piece of a line of sequence, and returns its length.
    fn push(self, piece: &Piece<'_>, into: &mut impl Records) -> Result<usize> {
        if self != Self::Verbatim {
            return push_residues(trim(piece.bytes), into, self == Self::Any);
        }
        if piece.starts_line {
            into.extend(b"\n")?;
        }
        into.extend(piece.bytes).map(|()| piece.bytes.len())
    }
}

/// Reads FASTA records.
pub(crate) fn read_fasta(
    lines: &mut Lines<'_>,
    into: &mut impl Records,
    symbols: Symbols,
) -> Result<()> {
    let (mut has_record, mut in_sequence) = (false, false);
    while let Some(piece) = lines.next_piece()? {
        let (text, line) = (trim(piece.bytes), piece.number);
        let mut step = || {
            if piece.starts_line {
                let is_remark = is_comment(text) && !(has_record && symbols == Symbols::Verbatim);
                in_sequence = !is_remark && !text.starts_with(b">");
                if let [b'>', header @ ..] = text {
                    has_record = true;
                    return into.start_record(name_in(header)?);
                }
            }
            if in_sequence && !text.is_empty() {
                ensure!(
                    has_record,
                    Malformed,
                    "expected a FASTA header, '>' and a name, but found {}",
                    quoted(text)
                );
                symbols.push(&piece, into)?;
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
    symbols: Symbols,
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
                    into.start_record(name_in(header)?)?;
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
                (Part::Sequence, _) => bases += symbols.push(&piece, into)?,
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
    as_name(trim(header).split(u8::is_ascii_whitespace).next().unwrap_or_default())
}

/// Appends a line of sequence, without the blanks in it, and returns its length.
pub(super) fn push_residues(
    text: &[u8],
    into: &mut impl Records,
    any_symbol: bool,
) -> Result<usize> {
    // A fold, unlike `all`, has no early exit and so is vectorised.
    if text.iter().fold(true, |clean, &byte| clean & is_residue(byte)) {
        into.extend(text)?;
        return Ok(text.len());
    }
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
