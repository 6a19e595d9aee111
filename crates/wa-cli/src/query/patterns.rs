//! Strings from arguments and files, searched in batches on all threads and written in order.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::sync::mpsc::{Receiver, sync_channel};

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use wa_core::Alphabet;
use wa_io::{Input, PatternFormat, Reader, Strings, read_patterns};

use crate::console::{Console, Progress};
use crate::source::Source;

/// A batch ends with so many strings or bytes.
const BATCH_LEN: usize = 1 << 12;
const BATCH_BYTES: usize = 1 << 18;
/// No more is read while batches of so many bytes wait.
const WAITING_BYTES: usize = 1 << 26;

/// A source and the strings to look for in it.
#[derive(Args)]
pub(crate) struct PatternArgs {
    /// Read patterns from a file: FASTA, FASTQ or one a line; - is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    patterns: Option<Input>,
    /// Take each line of --patterns as a pattern, even if it begins with '>' or '@'
    #[arg(long, requires = "patterns")]
    pattern_lines: bool,
    /// Take all of --patterns as one pattern, line ends too
    #[arg(long, requires = "patterns", conflicts_with = "pattern_lines")]
    whole_file: bool,
    #[command(flatten)]
    source: Source,
    /// The symbols to look for; for an index of tokens, their numbers with commas between
    #[arg(value_name = "PATTERN", help_heading = None::<&str>)]
    operands: Vec<OsString>,
}

/// Strings that are ready to be read.
pub(crate) struct Patterns {
    operands: Vec<OsString>,
    file: Option<Reader<'static>>,
    format: PatternFormat,
}

impl PatternArgs {
    /// Opens the file, so that a wrong path costs no build.
    pub(crate) fn open(self) -> Result<(Source, Patterns)> {
        let Self { patterns, pattern_lines, whole_file, mut source, operands } = self;
        let operands: Vec<_> = source.take_operand().into_iter().chain(operands).collect();
        ensure!(
            !operands.is_empty() || patterns.is_some(),
            "no patterns: give a PATTERN, or --patterns FILE"
        );
        source.check_stdin(&patterns)?;
        let format = match (pattern_lines, whole_file) {
            (true, _) => PatternFormat::Lines,
            (_, true) => PatternFormat::Whole,
            _ => PatternFormat::Detect,
        };
        let file = patterns.as_ref().map(Input::open).transpose()?;
        Ok((source, Patterns { operands, file, format }))
    }
}

impl Patterns {
    /// How many of the first strings were typed as arguments.
    pub(crate) fn arguments(&self) -> usize {
        self.operands.len()
    }

    /// Lets rayon's threads `search` the batches, while this one reads ahead and has them `write` in
    /// order. What precedes a fault is still written. `longest` is as for [`read_patterns`].
    pub(crate) fn answer<A: Send>(
        self,
        alphabet: Alphabet,
        longest: usize,
        search: impl Fn(&Strings) -> wa_io::Result<A> + Sync,
        mut write: impl FnMut(&Strings, A) -> wa_io::Result<()>,
    ) -> wa_io::Result<()> {
        let (progress, threads) = (Progress::writing("patterns"), rayon::current_num_threads());
        // With one thread, nothing is read while a batch is searched.
        let most_waiting = if threads == 1 { 0 } else { 4 * threads };
        let mut waiting = VecDeque::<(usize, Receiver<_>)>::new();
        let mut failure = None;
        let read = rayon::in_place_scope(|scope| {
            let mut hand_over = |batch: Strings, most_waiting: usize| {
                let ((sender, receiver), search) = (sync_channel(1), &search);
                waiting.push_back((batch.size_in_bytes(), receiver));
                scope.spawn(move |_| drop(sender.send((search(&batch), batch))));
                while failure.is_none()
                    && (waiting.len() > most_waiting
                        || waiting.iter().map(|batch| batch.0).sum::<usize>() > WAITING_BYTES)
                    && let Some(Ok((found, batch))) = waiting.pop_front().map(|it| it.1.recv())
                {
                    failure = found.and_then(|found| write(&batch, found)).err();
                    progress.advance(batch.len());
                }
                failure.is_none()
            };
            let mut batch = Strings::new(alphabet);
            let mut take = |name: &[u8], text: &[u8]| {
                batch.push(name, text)?;
                let is_full = batch.len() == BATCH_LEN || batch.size_in_bytes() >= BATCH_BYTES;
                if is_full
                    && !hand_over(
                        std::mem::replace(&mut batch, Strings::new(alphabet)),
                        most_waiting,
                    )
                {
                    // This only ends the reading: `failure` has the cause, which is not the file's.
                    return Err(wa_core::Error::Interrupted.into());
                }
                Ok(())
            };
            let mut texts = self.operands.iter().map(|operand| operand.as_encoded_bytes());
            let read = texts.try_for_each(|text| take(text, text)).and_then(|()| {
                let Some(file) = self.file else { return Ok(()) };
                read_patterns(file, self.format, alphabet, longest, &Console::default(), take)
            });
            hand_over(batch, 0);
            read
        });
        failure.map_or(read, Err)
    }
}
