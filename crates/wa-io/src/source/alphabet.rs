//! Choosing one alphabet for all inputs, and saying so when the choice is in doubt.

use wa_core::{Alphabet, Letters};

use crate::error::bail;
use crate::formats::Content;
use crate::read::split_name;
use crate::{Observer, Result, option, quoted};

/// From so many letters on, what they clearly show counts even against the file's name or the
/// other records.
const TELLING_LEN: usize = 30;

/// The evidence so far.
#[derive(Default)]
pub(super) struct Survey {
    record: Letters,
    file: Letters,
    /// The first file of each kind of content.
    contents: Vec<(Content, String)>,
    /// The first file of each alphabet.
    files: Vec<(Alphabet, String)>,
    /// The first record that clearly shows each alphabet.
    records: Vec<(Alphabet, String)>,
    /// The first doubt about a file's alphabet.
    doubt: Option<String>,
}

impl Survey {
    pub(super) fn add(&mut self, letters: &[u8]) {
        self.record.add(letters);
    }

    pub(super) fn end_record(&mut self, name: &str) {
        let letters = std::mem::take(&mut self.record);
        if letters.count() >= TELLING_LEN && letters.are_clear() {
            note_first(&mut self.records, letters.alphabet(), name);
        }
        self.file += letters;
    }

    /// The file's format or name may have `stated` its alphabet.
    pub(super) fn end_file(&mut self, name: &str, content: Content, stated: Option<Alphabet>) {
        note_first(&mut self.contents, content, name);
        let letters = std::mem::take(&mut self.file);
        if letters.count() == 0 {
            return;
        }
        let (shown, are_clear) = (letters.alphabet(), letters.are_clear());
        let (alphabet, doubt) = match stated {
            Some(stated) if stated == shown || !are_clear => (stated, None),
            Some(stated) if letters.count() < TELLING_LEN => (
                stated,
                Some(format!("as its name or format says, but its letters look like {shown}")),
            ),
            Some(stated) => {
                (shown, Some(format!("by its letters, but its name or format says {stated}")))
            }
            None => (shown, (!are_clear).then(|| "but its letters leave that in doubt".to_owned())),
        };
        if self.doubt.is_none() {
            self.doubt = doubt.map(|doubt| format!("{name} is read as {alphabet}, {doubt}"));
        }
        note_first(&mut self.files, alphabet, name);
    }

    /// The alphabet that the letters so far show, if any were counted.
    pub(super) fn so_far(&self) -> Option<Alphabet> {
        let unfinished = || (self.file.count() > 0).then(|| self.file.alphabet());
        self.files.first().map(|(alphabet, _)| *alphabet).or_else(unfinished)
    }

    /// The alphabet `given`, or else that of the inputs, if they have one.
    pub(super) fn finish(
        self,
        given: Option<Alphabet>,
        observer: &dyn Observer,
    ) -> Result<Option<Alphabet>> {
        let together = format!("to index them together, give {}", option("alphabet"));
        let has = |wanted| self.contents.iter().any(|(content, _)| *content == wanted);
        if let [(one, first), (other, second), ..] = &self.contents[..]
            && given.is_none()
        {
            let advice =
                if has(Content::Tokens) { "they cannot be indexed together" } else { &together };
            bail!(BadOptions, "{first} holds {one} but {second} holds {other}; {advice}");
        }
        if given.is_some() || !has(Content::Sequences) {
            return Ok(given.or(has(Content::Tokens).then_some(Alphabet::Tokens)));
        }
        let alphabet = match &self.files[..] {
            [] => Alphabet::Dna,
            [(alphabet, _)] => *alphabet,
            [(one, first), (other, second), ..] => {
                bail!(BadOptions, "{first} holds {one} but {second} holds {other}; {together}")
            }
        };
        let stray =
            self.records.iter().find(|(shown, _)| *shown != alphabet).map(|(shown, name)| {
                format!(
                    "the record {} looks like {shown}, but is read as {alphabet} with the rest",
                    quoted(name.as_bytes())
                )
            });
        if let Some(doubt) = self.doubt.or(stray) {
            let (dna, protein) = (option("alphabet dna"), option("alphabet protein"));
            observer.warn(&format!("{doubt}; {dna} or {protein} settles it"));
        }
        Ok(Some(alphabet))
    }
}

/// The alphabet that a file's extension states.
pub(super) fn in_name(name: &str) -> Option<Alphabet> {
    match split_name(name).1.to_ascii_lowercase().as_str() {
        "faa" | "pep" => Some(Alphabet::Protein),
        "fna" | "ffn" | "frn" => Some(Alphabet::Dna),
        _ => None,
    }
}

fn note_first<K: PartialEq>(firsts: &mut Vec<(K, String)>, kind: K, name: &str) {
    if firsts.iter().all(|(other, _)| *other != kind) {
        firsts.push((kind, name.to_owned()));
    }
}
