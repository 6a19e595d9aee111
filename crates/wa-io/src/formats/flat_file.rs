//! GenBank and EMBL: entries of annotation and then sequence, each ended by `//`.

use wa_core::Alphabet;

use super::detect::is_comment;
use super::sequences::push_residues;
use super::{Format, Records, Symbols, as_name};
use crate::error::{ensure, fault};
use crate::read::{Lines, trim};
use crate::{Result, quoted};

/// What stands in the first line of a file of a GenBank release, before its first entry.
const RELEASE_TITLE: &[u8] = b"Genetic Sequence Data Bank";

/// The format whose entries begin with the line `first`, if its other keywords follow or the file
/// is `named` as holding sequences.
pub(super) fn detect<'a>(
    first: &[u8],
    mut rest: impl Iterator<Item = &'a [u8]>,
    named: bool,
) -> Option<Format> {
    let (format, keywords): (_, &[&[u8]]) = match words(first).next()? {
        b"LOCUS" => (Format::GenBank, &[b"ORIGIN", b"FEATURES", b"DEFINITION", b"ACCESSION"]),
        b"ID" if first.starts_with(b"ID   ") => (Format::Embl, &[b"SQ", b"XX", b"AC", b"FT"]),
        _ => return first.ends_with(RELEASE_TITLE).then_some(Format::GenBank),
    };
    let has_keyword = |line| words(line).next().is_some_and(|word| keywords.contains(&word));
    (named || rest.any(has_keyword)).then_some(format)
}

/// Reads the entries' sequences. Returns their alphabet if all that state one agree.
pub(crate) fn read_flat_file(
    lines: &mut Lines<'_>,
    format: Format,
    symbols: Symbols,
    into: &mut impl Records,
) -> Result<Option<Alphabet>> {
    let any_symbol = symbols != Symbols::Residues;
    let mut parser =
        Parser { format, any_symbol, entry: None, in_preface: false, alphabets: Vec::new() };
    while let Some(line) = lines.next_line()? {
        parser.take(line.bytes, line.number, into).map_err(|error| error.on_line(line.number))?;
    }
    if let Some(Entry { line, .. }) = parser.entry {
        return Err(fault!(Malformed, "the last entry is cut short: no '//' ends it").on_line(line));
    }
    Ok(parser.alphabets.first().copied().filter(|_| parser.alphabets.len() == 1))
}

struct Parser {
    format: Format,
    any_symbol: bool,
    entry: Option<Entry>,
    in_preface: bool,
    /// The different alphabets that entries have stated.
    alphabets: Vec<Alphabet>,
}

struct Entry {
    line: u64,
    name: String,
    stated_len: Option<u64>,
    /// The symbols so far, once the sequence has begun.
    len: Option<u64>,
}

impl Parser {
    fn take(&mut self, line: &[u8], number: u64, into: &mut impl Records) -> Result<()> {
        let text = trim(line);
        let Some(word) = words(text).next() else { return Ok(()) };
        let (opening, origin) =
            if self.format == Format::GenBank { ("LOCUS", "ORIGIN") } else { ("ID", "SQ") };
        let Some(entry) = &mut self.entry else {
            if word == opening.as_bytes() {
                self.in_preface = false;
                self.entry = Some(self.open(text, number)?);
            } else {
                self.in_preface |= text.ends_with(RELEASE_TITLE);
                let is_aside = self.in_preface || is_comment(text);
                ensure!(
                    is_aside,
                    Malformed,
                    "expected an entry's {opening} line, but found {}",
                    quoted(text)
                );
            }
            return Ok(());
        };
        // Within an entry, a line that is indented carries on the one before.
        let keyword = if line.starts_with(word) { word } else { b"" };
        ensure!(
            keyword != opening.as_bytes(),
            Malformed,
            "no '//' ends the entry on line {}",
            entry.line
        );
        match &mut entry.len {
            _ if keyword == b"//" => {
                entry.check()?;
                self.entry = None;
            }
            Some(len) => {
                // GenBank puts a position before each line, and EMBL after it.
                for part in text.split(u8::is_ascii_digit).filter(|part| !part.is_empty()) {
                    *len += push_residues(trim(part), into, self.any_symbol)? as u64;
                }
            }
            None if keyword == origin.as_bytes() => {
                entry.len = Some(0);
                into.start_record(&entry.name)?;
            }
            // The same name as in the database's FASTA and GFF. Tools leave placeholders here.
            None if keyword == b"VERSION" => {
                let version = words(text)
                    .nth(1)
                    .filter(|it| it[0].is_ascii_alphanumeric() && it.contains(&b'.'));
                if let Some(version) = version {
                    entry.name = as_name(version)?.into();
                }
            }
            None => {}
        }
        Ok(())
    }

    /// Parses `LOCUS name 20 bp ...`, or `ID name; SV 1; ...; 20 BP.`
    fn open(&mut self, text: &[u8], line: u64) -> Result<Entry> {
        let words: Vec<_> =
            words(text).map(|word| word.strip_suffix(b";").unwrap_or(word)).collect();
        let mut name = as_name(words.get(1).copied().unwrap_or_default())?.to_owned();
        let mut stated_len = None;
        for pair in words[2..].windows(2) {
            let number = |word| str::from_utf8(word).ok()?.parse::<u64>().ok();
            let alphabet = match (pair[0], pair[1]) {
                (b"SV", version) => {
                    name.extend(number(version).map(|version| format!(".{version}")));
                    continue;
                }
                (_, b"bp" | b"BP.") => Alphabet::Dna,
                (_, b"aa" | b"AA.") => Alphabet::Protein,
                _ => continue,
            };
            stated_len = number(pair[0]);
            if !self.alphabets.contains(&alphabet) {
                self.alphabets.push(alphabet);
            }
        }
        Ok(Entry { line, name, stated_len, len: None })
    }
}

impl Entry {
    fn check(&self) -> Result<()> {
        let (name, len) = (quoted(self.name.as_bytes()), self.len.unwrap_or(0));
        ensure!(
            self.len.is_some(),
            Malformed,
            "the entry {name} has annotation but no sequence; fetch it in full, or as FASTA"
        );
        let stated = self.stated_len.unwrap_or(len);
        ensure!(
            len == stated,
            Malformed,
            "the entry {name} has {len} symbols, but line {} says {stated}",
            self.line
        );
        Ok(())
    }
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}
