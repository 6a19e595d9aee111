//! Lines of DNA or protein that may be the rows of a table, such as a spreadsheet of primers.

use wa_core::Alphabet;

use crate::error::fault;
use crate::formats::{Reading, is_mostly_bases};
use crate::read::cells::{Cells, SEPARATORS, Separator, holds_no_data};
use crate::read::trim;
use crate::{Result, option, quoted};

/// Words in the title of a column of patterns.
const TEXT_TITLES: [&str; 12] = [
    "sequence",
    "sequences",
    "seq",
    "pattern",
    "patterns",
    "primer",
    "primers",
    "oligo",
    "probe",
    "guide",
    "motif",
    "kmer",
];
const NAME_TITLES: [&str; 3] = ["name", "id", "label"];
/// A shorter cell, such as `gag` or `tat`, may be a name though its letters are bases.
const MIN_DOUBTED_LEN: usize = 4;

/// Parses the lines of one file, in order.
#[derive(Default)]
pub(super) struct Table<'a> {
    is_dna: bool,
    /// The titles or numbers that are given for the columns of the patterns and of their names.
    field: Option<&'a str>,
    name_field: Option<&'a str>,
    /// That of the first line with several cells.
    separator: Option<Separator>,
    titles: Vec<Vec<u8>>,
    /// Those of the name and of the pattern, as the first row showed them.
    columns: Option<(Option<usize>, usize)>,
    has_rows: bool,
    /// A column that may have been meant too.
    pub(super) doubt: Option<String>,
}

impl<'a> Table<'a> {
    pub(super) fn new(reading: Reading<'a>) -> Self {
        let Reading { field, name_field, alphabet, .. } = reading;
        Self { is_dna: alphabet == Some(Alphabet::Dna), field, name_field, ..Self::default() }
    }

    /// The name and the pattern in `line`, unless it holds titles or nothing.
    pub(super) fn row<'b>(&mut self, line: &'b [u8]) -> Result<Option<(&'b [u8], &'b [u8])>> {
        if self.has_rows && self.columns.is_none() && line.iter().all(u8::is_ascii_alphabetic) {
            return Ok(Some((line, line)));
        } else if holds_no_data(line) || line.starts_with(b"```") {
            return Ok(None);
        }
        let cells = self.cells(line);
        let filled = Vec::from_iter(cells.iter().copied().filter(|cell| !cell.is_empty()));
        if self.columns.is_none() && self.are_titles(&filled) || self.titles == cells {
            self.titles = cells.iter().map(|cell| cell.to_vec()).collect();
            return Ok(None);
        }
        self.has_rows = true;
        let (name, text) = match (self.columns, &filled[..]) {
            (None, &[only]) if self.titles.len() < 2 => return Ok(Some((only, only))),
            (Some(_), &[only]) if cells.len() == 1 && self.is_sequence(only) => {
                return Ok(Some((only, only)));
            }
            (Some(columns), _) => columns,
            (None, _) => {
                let columns = self.choose_columns(&cells)?;
                *self.columns.insert(columns)
            }
        };
        let text = cells.get(text).copied().unwrap_or_default();
        let name = name.and_then(|name| cells.get(name)).filter(|name| !name.is_empty());
        // A row of units, or of sums, lacks no pattern.
        let is_aside = text.is_empty() && name.is_none_or(|name| has_word(name, "total"));
        Ok((!is_aside).then(|| (name.copied().unwrap_or(text), text)))
    }

    /// Blanks part only a name from DNA: within a sequence they are a mistake.
    fn cells<'b>(&mut self, line: &'b [u8]) -> Vec<&'b [u8]> {
        let cut =
            |line, separator| Vec::from_iter(Cells::new(line, separator).map(|cell| cell.text));
        let settled = self.separator.filter(|_| self.columns.is_some());
        let parts = |&separator: &Separator| match (separator, &cut(trim(line), separator)[..]) {
            (Separator::Blanks, &[name, text]) => {
                settled == Some(separator)
                    || self.is_dna && !self.is_sequence(name) && self.is_sequence(text)
            }
            (Separator::Blanks, _) => false,
            (_, cells) => cells.len() > 1,
        };
        let separator = self.separator.iter().copied().chain(SEPARATORS).find(parts);
        self.separator = settled.or(separator);
        cut(line, separator.unwrap_or(SEPARATORS[0]))
    }

    fn is_sequence(&self, cell: &[u8]) -> bool {
        let is_letter = |byte: &u8| match self.is_dna {
            true => b"ACGTURYSWKMBDHVNI".contains(&byte.to_ascii_uppercase()),
            false => byte.is_ascii_uppercase() || *byte == b'*',
        };
        !cell.is_empty() && cell.iter().all(is_letter)
    }

    /// Whether the `filled` cells of a row before the table's first are its titles, or its heading.
    fn are_titles(&self, filled: &[&[u8]]) -> bool {
        let is_asked_for = |cell: &&[u8]| {
            self.field.is_some_and(|it| it.as_bytes() == *cell && it.parse::<usize>().is_err())
        };
        let is_known = |cell: &&[u8]| {
            TEXT_TITLES.iter().any(|word| has_word(cell, word))
                && !cell.iter().any(u8::is_ascii_digit)
        };
        // `Strand` and `Tm` are IUPAC letters, and `GC` is bases.
        let is_dna = |cell: &&[u8]| {
            let is_plain =
                cell.len() >= MIN_DOUBTED_LEN && !cell.iter().any(u8::is_ascii_lowercase);
            is_mostly_bases(cell) && *cell != b"GC" || is_plain && self.is_sequence(cell)
        };
        let has_titles = self.titles.iter().filter(|title| !title.is_empty()).count() > 1;
        let is_prose = matches!(filled, [[b'A'..=b'Z', b'a'..=b'z', ..]]);
        let is_first_of_dna = self.is_dna && !has_titles && (self.separator.is_some() || is_prose);
        filled.iter().any(is_asked_for)
            || !(self.is_dna && filled.iter().any(is_dna) || self.has_rows && filled.len() == 1)
                && (is_first_of_dna || filled.iter().any(is_known))
    }

    /// Without options, the pattern is the longest sequence in the first row, and its name the first other cell.
    fn choose_columns(&mut self, cells: &[&[u8]]) -> Result<(Option<usize>, usize)> {
        let title = |column: usize| self.titles.get(column).map_or(&[][..], Vec::as_slice);
        let given = |field: Option<&str>, name: &str| {
            let Some(field) = field else { return Ok(None) };
            let numbered = field.parse::<usize>().ok().filter(|it| (1..=cells.len()).contains(it));
            let titled = self.titles.iter().position(|title| title == field.as_bytes());
            let (field, option) = (quoted(field.as_bytes()), option(name));
            titled.or(numbered.map(|number| number - 1)).map(Some).ok_or_else(|| {
                fault!(
                    BadOptions,
                    "there is no column {field}; {option} takes a title, or a number from 1"
                )
            })
        };
        let is_titled =
            |column: usize, words: &[&str]| words.iter().any(|word| has_word(title(column), word));
        let likeness = |&column: &usize| {
            let (cell, is_name) = (cells[column], is_titled(column, &NAME_TITLES));
            (!is_name, self.is_sequence(cell), is_titled(column, &TEXT_TITLES), cell.len())
        };
        let chosen = given(self.field, "pattern-field")?;
        let text = chosen.or((0..cells.len()).max_by_key(likeness)).unwrap_or(0);
        let mut others = (0..cells.len()).filter(|&column| column != text);
        let titled = others.clone().find(|&column| is_titled(column, &NAME_TITLES));
        let first = others.clone().find(|&column| {
            let cell = cells[column];
            column < text && !cell.is_empty() || cell.iter().any(u8::is_ascii_alphabetic)
        });
        let name = given(self.name_field, "pattern-name-field")?.or(titled);
        let is_rival = |&it: &usize| {
            Some(it) != name && cells[it].len() >= MIN_DOUBTED_LEN && self.is_sequence(cells[it])
        };
        self.doubt = others.find(is_rival).filter(|_| chosen.is_none()).map(|other| {
            let (text, other, option) = (text + 1, other + 1, option("pattern-field"));
            format!("the patterns are taken from column {text}, but column {other} holds sequences too; {option} chooses")
        });
        Ok((name.or(first), text))
    }
}

fn has_word(title: &[u8], word: &str) -> bool {
    title
        .split(|byte| !byte.is_ascii_alphanumeric())
        .any(|it| it.eq_ignore_ascii_case(word.as_bytes()))
}
