//! GenBank and EMBL: entries of annotation and then sequence, each ended by `//`.

use wa_core::Alphabet;

use super::sequences::{for_residues, is_comment};
use super::{Format, Reading, Records, as_name};
use crate::error::{bail, ensure, fault};
use crate::read::{Lines, Piece, trim};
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
pub(super) fn read_flat_file(
    mut lines: Lines<'_>,
    format: Format,
    reading: &Reading<'_>,
    into: &mut dyn Records,
    warn: &dyn Fn(&str),
) -> Result<Option<Alphabet>> {
    let mut parser = Parser { is_embl: format == Format::Embl, ..Parser::default() };
    while let Some(line) = lines.next_line()? {
        parser.take(&line, reading, into).map_err(|error| error.on_line(line.number))?;
    }
    if let Some(Entry { line, .. }) = parser.entry {
        return Err(fault!(Malformed, "the last entry is cut short: no '//' ends it").on_line(line));
    }
    parser.doubt.iter().for_each(|doubt| warn(doubt));
    Ok(parser.alphabets.first().copied().filter(|_| parser.alphabets.len() == 1))
}

#[derive(Default)]
struct Parser {
    is_embl: bool,
    entry: Option<Entry>,
    entries: u64,
    in_preface: bool,
    /// The different alphabets that entries have stated.
    alphabets: Vec<Alphabet>,
    /// The first name that was mended or made.
    doubt: Option<String>,
}

#[derive(Default)]
struct Entry {
    line: u64,
    name: String,
    /// The lengths that it states, each with its line.
    stated: Vec<(u64, u64)>,
    /// The symbols so far, once the sequence has begun.
    len: Option<u64>,
    /// A long name may have run into the length. Only the sequence tells where it ends, so that waits here.
    waiting: Option<Vec<u8>>,
}

impl Parser {
    fn take(
        &mut self,
        line: &Piece<'_>,
        reading: &Reading<'_>,
        into: &mut dyn Records,
    ) -> Result<()> {
        into.keep(line.written)?;
        let (text, number) = (trim(line.bytes), line.number);
        let Some(word) = words(text).next() else { return Ok(()) };
        let (opening, origin) = if self.is_embl { ("ID", "SQ") } else { ("LOCUS", "ORIGIN") };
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
        let keyword = if line.bytes.starts_with(word) { word } else { b"" };
        ensure!(
            keyword != opening.as_bytes(),
            Malformed,
            "no '//' ends the entry on line {}",
            entry.line
        );
        match &mut entry.len {
            _ if keyword == b"//" => {
                entry.check()?;
                if let Some(sequence) = entry.waiting.take() {
                    if let Some(name) = entry.name.strip_suffix(&sequence.len().to_string()) {
                        entry.name = name.into();
                        self.doubt.get_or_insert(entry.renamed("has run into the length"));
                    }
                    into.start_record(&entry.name)?;
                    into.extend(&sequence)?;
                }
                self.entry = None;
                into.end_record()?;
            }
            Some(len) => {
                // GenBank puts a position before each line, and EMBL after it.
                for part in text.split(u8::is_ascii_digit).filter(|part| !part.is_empty()) {
                    *len += for_residues(trim(part), reading, |residues| {
                        let Some(waiting) = &mut entry.waiting else {
                            return into.extend(residues);
                        };
                        waiting.extend_from_slice(residues);
                        into.hold(2 * waiting.len() as u64)
                    })? as u64;
                }
            }
            None if keyword == origin.as_bytes() => {
                entry.len = Some(0);
                let stated = words(text).nth(2).filter(|_| self.is_embl).and_then(number_in);
                entry.stated.extend(stated.map(|len| (len, number)));
                if entry.name.is_empty() {
                    entry.name = format!("entry{}", self.entries);
                    self.doubt.get_or_insert(entry.renamed("is missing"));
                }
                if entry.waiting.is_none() {
                    into.start_record(&entry.name)?;
                }
            }
            // The same name as in the database's FASTA and GFF. Tools leave placeholders here.
            None if keyword == b"VERSION" => {
                if let Some(version) = words(text).nth(1).filter(|word| is_accession(word)) {
                    (entry.name, entry.waiting) = (as_name(version)?.into(), None);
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
        let (mut entry, mut name) = (Entry { line, ..Entry::default() }, words.get(1).copied());
        let mut version = None;
        for (at, &[value, unit]) in words.array_windows().enumerate().skip(1) {
            let alphabet = match (value, unit) {
                (b"SV", _) => {
                    version = number_in(unit);
                    continue;
                }
                (_, b"bp" | b"BP.") => Alphabet::Dna,
                (_, b"aa" | b"AA.") => Alphabet::Protein,
                _ => continue,
            };
            entry.stated.extend(number_in(value).map(|len| (len, line)));
            match (at, number_in(value)) {
                (1, Some(_)) => name = None,
                (1, None) => entry.waiting = Some(Vec::new()),
                _ => {}
            }
            if !self.alphabets.contains(&alphabet) {
                self.alphabets.push(alphabet);
            }
        }
        if let Some(name) = name.filter(|name| !name.is_empty()) {
            entry.name = as_name(name)?.into();
            entry.name.extend(version.map(|version| format!(".{version}")));
        }
        self.entries += 1;
        Ok(entry)
    }
}

impl Entry {
    fn check(&self) -> Result<()> {
        let name = quoted(self.name.as_bytes());
        let Some(len) = self.len else {
            bail!(
                Malformed,
                "the entry {name} has annotation but no sequence; fetch it in full, or as FASTA"
            )
        };
        match self.stated.iter().find(|(stated, _)| *stated != len) {
            Some((stated, line)) => bail!(
                Malformed,
                "the entry {name} has {len} symbols, but line {line} says {stated}"
            ),
            None => Ok(()),
        }
    }

    fn renamed(&self, cause: &str) -> String {
        let name = quoted(self.name.as_bytes());
        format!("the name on line {} {cause}, so the entry is called {name}", self.line)
    }
}

/// Whether `word` is like `X1.2`, and no version of a program or a file, such as `1.0` or `v2.1`.
fn is_accession(word: &[u8]) -> bool {
    let bare = word.strip_prefix(b"v").unwrap_or(word);
    word[0].is_ascii_alphanumeric()
        && word.contains(&b'.')
        && bare.iter().any(u8::is_ascii_alphabetic)
}

fn number_in(word: &[u8]) -> Option<u64> {
    str::from_utf8(word).ok()?.parse().ok()
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}
