//! Which strings the text holds: a row for each, and their records sorted into two files.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;

use wa_core::{Overlap, SharedPart};

use super::{Patterns, Strings};
use crate::error::{check_amounts, ensure, share_of};
use crate::write::Output;
use crate::{Corpus, Input, Observer, Result, Table, printable};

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
#[derive(Clone, Debug, Default)]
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
        Self { min_len, ..Self::default() }
    }

    /// Begins the files, so that one that is not to be had costs no build. `source` is the files of the text.
    ///
    /// # Errors
    /// If a file cannot be written, is given twice or is an input; or if the options do not fit `patterns`.
    pub fn begin(self, patterns: Patterns, source: &[Input]) -> Result<Screen> {
        check_amounts(self.min_len, "min-covered", self.min_covered)?;
        let most = self.matched.len().max(self.unmatched.len());
        ensure!(
            most <= 2,
            BadOptions,
            "records go to one file, or to one for each mate, but {most} are given"
        );
        let mut patterns = patterns.in_parts(self.min_len);
        (patterns.is_paired, patterns.keeps_records) = (self.paired || most == 2, most > 0);
        let (files, typed) = (patterns.files.len(), patterns.arguments());
        ensure!(
            !patterns.is_paired || typed == 0 && (files == 1 || files.is_multiple_of(2)),
            BadOptions,
            "mates stand in each two files, or by turns in one, but {files} files and {typed} patterns are given"
        );
        let (inputs, mut begun) = ([source, &patterns.files].concat(), Vec::new());
        let mut begin = |path: &PathBuf| {
            let output = Output::begin(path, &inputs)?;
            let (place, path) = (output.place()?, path.display());
            ensure!(!begun.contains(&place), BadOptions, "{path} is given for two outputs");
            begun.push(place);
            Ok(output)
        };
        let [unmatched, matched, rows] = [&self.unmatched[..], &self.matched, self.rows.as_slice()]
            .map(|paths| paths.iter().map(&mut begin).collect::<Result<_>>());
        Ok(Screen { screening: self, patterns, outputs: [unmatched?, matched?, rows?] })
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
        let Self { screening: Screening { min_len, min_covered, .. }, mut patterns, mut outputs } =
            self;
        patterns.is_remote = remote.is_some();
        let (shards, mut report) = (corpus.shards(), ScreenReport::default());
        let [unmatched, matched, file_of_rows] = &mut outputs;
        let mut table = Table::new(file_of_rows.first_mut().map_or(rows, |file| file));
        let search = |batch: &Strings| {
            let all = remote
                .map_or_else(|| batch.shared_parts(shards, min_len), |search| search(batch))?;
            all.iter().map(|parts| Ok(Overlap::of(shards, parts)?)).collect::<Result<Vec<_>>>()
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
                let len = batch.symbol_count(number);
                let is_matched = is_matched(number) || patterns.is_paired && is_matched(number ^ 1);
                let holder = document.map_or(Ok("."), |document| corpus.document_name(document))?;
                let row = table.start(printable(batch.name(number))).number(len);
                row.number(covered).number(longest).text(holder).end()?;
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
        write!(f, "matched {}, ", share_of(self.matched, self.strings, "string"))?;
        write!(f, "covering {}", share_of(self.covered, self.symbols, "symbol"))
    }
}
