//! Strings to look for, from arguments and files.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use clap::{ArgMatches, Args, ValueHint};
use wa_io::{Format, Input, Misses, Options, Patterns, Strings, printable};

use super::{Remarks, Searcher, Shown, Tally, Titles};
use crate::console::Console;
use crate::source::{Source, format_parser};
use crate::write::{self, Rows};

const HEADING: &str = "Reading patterns";

/// A source and the strings to look for in it.
#[derive(Args)]
pub(crate) struct PatternArgs {
    /// Read patterns from these files, in any format of a source or one a line; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    patterns: Vec<Input>,
    /// Take each line of --patterns as a pattern, even if it begins with '>' or '@'
    #[arg(long, requires = "patterns", group = "layout", help_heading = HEADING)]
    pattern_lines: bool,
    /// Take each file of --patterns as one pattern, line ends too
    #[arg(long, requires = "patterns", group = "layout", help_heading = HEADING)]
    whole_file: bool,
    /// As --format, for --patterns [default: by their content, and one a line if nothing else fits]
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(), hide_possible_values = true)]
    #[arg(requires = "patterns", group = "layout", help_heading = HEADING)]
    pattern_format: Option<Format>,
    /// As --field, for --patterns; in a table of DNA or protein, the column's title or number
    #[arg(long, value_name = "KEY", requires = "patterns", help_heading = HEADING)]
    pattern_field: Option<String>,
    /// Likewise, for their names
    #[arg(long, value_name = "KEY", requires = "patterns", help_heading = HEADING)]
    pattern_name_field: Option<String>,
    /// As --separator, for --patterns
    #[arg(long, value_name = "TOKEN", requires = "patterns", help_heading = HEADING)]
    pattern_separator: Option<u32>,
    #[command(flatten)]
    source: Source,
    /// The symbols to look for; for an index of tokens, their numbers with commas between
    #[arg(value_name = "PATTERN", help_heading = None::<&str>)]
    operands: Vec<OsString>,
}

impl PatternArgs {
    /// Looks at the files, so that a wrong path costs no build. `matches` is what these were parsed from.
    pub(crate) fn open(mut self, matches: &ArgMatches) -> Result<(Source, Patterns)> {
        let mut options = Options::default();
        options.format = match (self.pattern_lines, self.whole_file) {
            (true, _) => Some(Format::Lines),
            (_, true) => Some(Format::Bytes),
            _ => self.pattern_format,
        };
        (options.field, options.name_field) = (self.pattern_field, self.pattern_name_field);
        options.separator = self.pattern_separator;
        let shared = self.source.options();
        (options.skip_bad, options.max_memory) = (shared.skip_bad, shared.max_memory);

        let operands = self.source.take_operand().into_iter().chain(self.operands).collect();
        let (typed, files) = sort(operands, self.patterns, matches)?;
        ensure!(
            !typed.is_empty() || !files.is_empty(),
            "no patterns: give a PATTERN, or --patterns FILE"
        );
        self.source.check_stdin(&files)?;
        let typed = typed.into_iter().map(OsString::into_encoded_bytes);
        Ok((self.source, Patterns::new(typed, files)?.options(options)))
    }
}

/// The patterns and the files, each in order. An operand that follows a file of patterns is one too if
/// it exists, or if it has the same extension and so was meant to. `--patterns` cannot just take all that
/// follows it, since that may be SOURCE or a PATTERN.
fn sort(
    operands: Vec<OsString>,
    files: Vec<Input>,
    matches: &ArgMatches,
) -> Result<(Vec<OsString>, Vec<Input>)> {
    let places_of = |id| matches.indices_of(id).into_iter().flatten();
    let (mut typed, mut files) = (Vec::new(), Vec::from_iter(places_of("patterns").zip(files)));
    let places = Vec::from_iter(places_of("first").chain(places_of("operands")));
    let (source, places) = places.split_at(places.len() - operands.len());
    for (&place, operand) in places.iter().zip(operands) {
        let (path, before) =
            (Path::new(&operand), |place| files.iter().find(|file| file.0 + 1 == place));
        let exists = operand == "-" || path.exists() && !path.is_dir();
        let is_like = |file: &Input| {
            path.extension().is_some_and(|it| file.path().and_then(Path::extension) == Some(it))
        };
        ensure!(
            !(exists && source == [place - 1] && before(place - 1).is_some()),
            "it is not clear which file is SOURCE; give it before --patterns"
        );
        if before(place).is_some_and(|(_, file)| exists || is_like(file)) {
            files.push((place, operand.into()));
        } else {
            typed.push(operand);
        }
    }
    files.sort_by_key(|file| file.0);
    Ok((typed, files.into_iter().map(|file| file.1).collect()))
}

impl Searcher<'_> {
    /// Writes the rows of each of `patterns`, after a `header` if one is wanted.
    pub(crate) fn write_patterns(&self, patterns: &Patterns, header: bool) -> Result<()> {
        let Titles { repeats_query, own } = self.titles();
        if header {
            write::header(repeats_query.then(|| "pattern".into()).into_iter().chain(own))?;
        }
        let mut misses = Misses::of(self.corpus, self.search.clone());
        let (mut tally, mut arguments) = (Tally::new("pattern"), patterns.arguments());
        let note = |(batch, typed, len, mut remarks): (Arc<Strings>, usize, usize, Remarks)| {
            remarks.missed.drain(..).for_each(|at| misses.note(&batch, at, at < typed));
            tally.note(len, remarks);
        };
        write::in_order(note, |queue| {
            let mut submit = |batch: Strings, _| {
                let typed = arguments;
                arguments = arguments.saturating_sub(batch.len());
                let shared = queue.share(batch.len(), batch, move |batch, numbers, rows| {
                    let (first, len) = (numbers.start, numbers.len());
                    let remarks =
                        batch.with_queries(numbers, |it| self.write(it, &*batch, first, rows))?;
                    Ok((batch, typed, len, remarks))
                });
                shared.is_ok()
            };
            Ok(patterns.read(self.corpus, &Console::default(), &mut submit)?)
        })?;
        misses.finish(&Console::default());
        tally.finish()
    }
}

impl Shown for Strings {
    fn echo(&self, number: usize, rows: &mut Rows<'_>) {
        rows.start(printable(Strings::name(self, number)));
    }

    fn name<'b>(&'b self, number: usize, _: &'b mut Vec<u8>) -> &'b [u8] {
        Strings::name(self, number)
    }
}
