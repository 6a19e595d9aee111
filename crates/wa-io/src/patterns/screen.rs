//! Which strings the text holds: a row for each, and their records sorted into two files.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;

use super::{Overlap, Patterns, SharedPart, Strings};
use crate::error::{counted, ensure, percent};
use crate::write::Output;
use crate::{Corpus, Input, Observer, Result, Table, option, printable};

/// Batches are so many times as large for a search that is done elsewhere.
const REMOTE_SCALE: usize = 32;

/// A search for each string's [parts](SharedPart::find) on other machines.
pub type RemoteSearch<'a> = &'a (dyn Fn(&Strings) -> Result<Vec<Vec<SharedPart>>> + Sync);

/// What counts as matched, and where the records go. Start from [`new`](Self::new).
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let clean = folder.path().join("clean.txt");
/// let corpus = wa_io::Source::text("mississippi").load_corpus(&|_: &str| ())?;
/// let mut screening = wa_io::Screening::new(4);
/// screening.unmatched = vec![clean.clone()];
/// let screen = screening.begin(wa_io::Patterns::new(["kissing", "sipping", "spin"], [])?, &[])?;
/// let mut rows = Vec::new();
/// assert_eq!(screen.run(&corpus, None, &mut rows, &|_: &str| ())?.matched, 2);
/// assert!(rows.starts_with(b"kissing\t7\t4\t4\ttext\n"));
/// assert_eq!(std::fs::read(clean)?, b"spin\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Screening {
    /// A match counts from so many symbols on.
    pub min_len: usize,
    /// A string is matched if anything is covered, and at least this share of it, from 0 to 1.
    pub min_covered: f64,
    /// The strings are mates, in each two files or by turns in one. A pair is matched if either mate is.
    /// Two files for either kind of record imply it.
    pub paired: bool,
    /// The file for the matched records, as they were written, compressed as its name says; or one for each mate.
    pub matched: Vec<PathBuf>,
    /// Likewise, for the others.
    pub unmatched: Vec<PathBuf>,
    /// The file for the rows, in place of what [`Screen::run`] is given.
    pub rows: Option<PathBuf>,
}

/// A [`Screening`] whose files are begun.
#[derive(Debug)]
pub struct Screen {
    screening: Screening,
    patterns: Patterns,
    /// For the unmatched records, the matched ones and the rows.
    outputs: [Vec<Output>; 3],
}

/// How much a [`Screen`] found. It displays as one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScreenReport {
    /// The strings that were read.
    pub strings: u64,
    /// Those that are matched, or whose mates are.
    pub matched: u64,
    /// The symbols of all strings.
    pub symbols: u64,
    /// Those that lie in a match.
    pub covered: u64,
}

impl Screening {
    /// Any match of `min_len` symbols counts, and no file is written.
    pub fn new(min_len: usize) -> Self {
        Self {
            min_len,
            min_covered: 0.0,
            paired: false,
            matched: Vec::new(),
            unmatched: Vec::new(),
            rows: None,
        }
    }

    /// Begins the files, so that one that is not to be had costs no build. `source` is the files of the text.
    ///
    /// # Errors
    /// If a file cannot be written, is given twice or is an input; or if the options do not fit `patterns`.
    pub fn begin(mut self, patterns: Patterns, source: &[Input]) -> Result<Screen> {
        ensure!(self.min_len > 0, BadOptions, "{} must be at least 1", option("min-len"));
        ensure!(
            (0.0..=1.0).contains(&self.min_covered),
            BadOptions,
            "{} must be from 0 to 1",
            option("min-covered")
        );
        let most = self.matched.len().max(self.unmatched.len());
        ensure!(
            most <= 2,
            BadOptions,
            "records go to one file, or to one for each mate, but {most} are given"
        );
        self.paired |= most == 2;
        let patterns = patterns.in_parts(self.min_len).for_screening(self.paired, most > 0)?;
        let (inputs, mut begun) = ([source, patterns.files()].concat(), Vec::new());
        let mut outputs = [Vec::new(), Vec::new(), Vec::new()];
        for (outputs, paths) in
            outputs.iter_mut().zip([&self.unmatched[..], &self.matched, self.rows.as_slice()])
        {
            for path in paths {
                let output = Output::begin(path, &inputs)?;
                let place = output.place()?;
                ensure!(
                    !begun.contains(&place),
                    BadOptions,
                    "{} is given for two outputs",
                    path.display()
                );
                begun.push(place);
                outputs.push(output);
            }
        }
        Ok(Screen { screening: self, patterns, outputs })
    }
}

impl Screen {
    /// The titles of the columns.
    pub const TITLES: &'static [&'static str] =
        &["name", "length", "covered", "longest", "document"];

    /// Writes a row for each string to `rows`, and its record to its file. Memory does not grow with the
    /// number of strings. The search is on rayon's threads, unless it is `remote`.
    ///
    /// # Errors
    /// If a file is faulty, mates are out of step, records cannot be written as they were, or searching or writing fails.
    /// No file appears then.
    pub fn run(
        self,
        corpus: &Corpus,
        remote: Option<RemoteSearch<'_>>,
        rows: &mut dyn Write,
        observer: &dyn Observer,
    ) -> Result<ScreenReport> {
        let Self {
            screening: Screening { min_len, min_covered, paired, .. },
            mut patterns,
            mut outputs,
        } = self;
        patterns.scale = if remote.is_some() { REMOTE_SCALE } else { 1 };
        let (shards, mut report) = (corpus.shards(), ScreenReport::default());
        let [unmatched, matched, file_of_rows] = &mut outputs;
        let mut table = Table::new(file_of_rows.first_mut().map_or(rows, |file| file));
        let search = |batch: &Strings| {
            let all = remote
                .map_or_else(|| batch.shared_parts(shards, min_len), |search| search(batch))?;
            all.iter().map(|parts| Overlap::of(shards, parts)).collect::<Result<Vec<_>>>()
        };
        let answered = patterns.answer(corpus, observer, search, |batch, overlaps| {
            for output in unmatched.iter_mut().chain(&mut *matched).filter(|it| it.is_empty()) {
                output.append(&batch.heading)?;
            }
            let is_matched = |number: usize| {
                let covered = overlaps.get(number).map_or(0, |it| it.covered);
                covered > 0 && covered as f64 / batch.symbol_count(number) as f64 >= min_covered
            };
            for (number, &Overlap { covered, longest, document, .. }) in overlaps.iter().enumerate()
            {
                let (len, is_matched) = (
                    batch.symbol_count(number),
                    is_matched(number) || paired && is_matched(number ^ 1),
                );
                let holder = document.map_or(Ok("."), |document| corpus.document_name(document))?;
                table
                    .start(printable(batch.name(number)))
                    .number(len)
                    .number(covered)
                    .number(longest)
                    .text(holder)
                    .end()?;
                let files = if is_matched { &mut *matched } else { &mut *unmatched };
                if let Some(file) = number.checked_rem(files.len()) {
                    files[file].append_lines(batch.written.get(number))?;
                }
                report.strings += 1;
                report.matched += u64::from(is_matched);
                report.symbols += len as u64;
                report.covered += covered as u64;
            }
            observer.advance(0).map_err(Into::into)
        });
        answered.and(table.flush())?;
        Output::commit(outputs.into_iter().flatten().collect()).map(|()| report)
    }
}

impl fmt::Display for ScreenReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { strings, matched, symbols, covered } = *self;
        write!(
            f,
            "matched {matched} of {} ({}), ",
            counted(strings, "string"),
            percent(matched, strings)
        )?;
        write!(
            f,
            "covering {covered} of {} ({})",
            counted(symbols, "symbol"),
            percent(covered, symbols)
        )
    }
}
