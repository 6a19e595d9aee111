//! Strings from arguments and files, searched in batches on all threads and answered in order.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};

use super::Strings;
use super::doubts::{Survey, holds, mistaken_for};
use super::file::{Pattern, Rules};
use super::mates::{are_mates, read_by_turns};
use crate::error::ensure;
use crate::formats::Content;
use crate::read::cells::holds_no_data;
use crate::{Corpus, Format, Input, Observer, Options, Result, option, quoted};

/// A batch ends with so many strings or bytes.
const BATCH_LEN: usize = 1 << 12;
const BATCH_BYTES: usize = 1 << 18;
/// Batches are so many times as large for a search on other machines.
const REMOTE_SCALE: usize = 32;
/// No more is read while batches of so many bytes wait.
const WAITING_BYTES: usize = 1 << 26;

/// Strings to look for: those that a person typed, and then those in files of any format.
///
/// ```
/// let corpus = wa_io::Source::text("mississippi").load_corpus(&|_: &str| ())?;
/// let patterns = wa_io::Patterns::new(["ssi", "spi"], [])?;
/// let search = |batch: &wa_io::Strings| batch.maximal_matches(&corpus.shards().indexes()[0], 3);
/// patterns.answer(&corpus, &|_: &str| (), search, |batch, matches| {
///     assert_eq!((batch.name(1), matches[0].len(), matches[1].len()), (&b"spi"[..], 1, 0));
///     Ok(())
/// })?;
/// # Ok::<(), wa_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    typed: Vec<Vec<u8>>,
    pub(super) files: Vec<Input>,
    options: Options,
    /// That of the parts that are sought, unless whole patterns are.
    min_len: Option<usize>,
    /// Each string with an even number is followed by its mate, in the same batch.
    pub(super) is_paired: bool,
    pub(super) keeps_records: bool,
    /// The search is done on other machines.
    pub(super) is_remote: bool,
}

impl Patterns {
    /// Reads nothing yet.
    ///
    /// # Errors
    /// If a file cannot be opened, so that a wrong path costs no build.
    pub fn new(
        typed: impl IntoIterator<Item = impl Into<Vec<u8>>>,
        files: impl IntoIterator<Item = Input>,
    ) -> Result<Self> {
        let files = Vec::from_iter(files);
        // Opening a named pipe would use up its writer.
        let is_pipe = |file: &&Input| {
            file.size().is_none() && file.path().is_some_and(|it| it.exists() && !it.is_dir())
        };
        files.iter().filter(|file| !is_pipe(file)).try_for_each(|file| file.open().map(drop))?;
        let typed = typed.into_iter().map(Into::into).collect();
        Ok(Self { typed, files, ..Self::default() })
    }

    /// Reads the files with the `format`, `field`, `name_field`, `separator`, `skip_bad` and `max_memory` of `options`.
    /// [`Format::Bytes`](crate::Format::Bytes) makes each file one pattern.
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// Says that parts of at least `min_len` symbols are sought, rather than whole patterns. No string is
    /// cut then, and those that cannot match are warned of.
    #[must_use]
    pub fn in_parts(self, min_len: usize) -> Self {
        Self { min_len: Some(min_len), ..self }
    }

    /// How many of the first strings were typed.
    pub fn arguments(&self) -> usize {
        self.typed.len()
    }

    /// Lets rayon's threads `search` the batches, while this one reads ahead and has them `write` in
    /// order. Memory does not grow with the number of strings.
    ///
    /// # Errors
    /// If a file is faulty, or the first that `search` or `write` gives. What precedes it is still written.
    pub fn answer<A: Send>(
        &self,
        corpus: &Corpus,
        observer: &dyn Observer,
        search: impl Fn(&Strings) -> Result<A> + Sync,
        mut write: impl FnMut(&Strings, A) -> Result<()>,
    ) -> Result<()> {
        let threads = rayon::current_num_threads();
        // With one thread, nothing is read while a batch is searched.
        let most_waiting = if threads == 1 { 0 } else { 4 * threads };
        let mut waiting = VecDeque::<(usize, Receiver<_>)>::new();
        let mut failure = None;
        let read = rayon::in_place_scope(|scope| {
            self.read(corpus, observer, &mut |batch, is_last| {
                let ((sender, receiver), search) = (sync_channel(1), &search);
                waiting.push_back((batch.size_in_bytes(), receiver));
                scope.spawn(move |_| drop(sender.send((search(&batch), batch))));
                while failure.is_none()
                    && (is_last
                        || waiting.len() > most_waiting
                        || waiting.iter().map(|batch| batch.0).sum::<usize>() > WAITING_BYTES)
                    && let Some((found, batch)) = waiting.pop_front().and_then(|it| wait_for(&it.1))
                {
                    failure = found.and_then(|found| write(&batch, found)).err();
                }
                failure.is_none()
            })
        });
        failure.map_or(read, Err)
    }

    /// Hands over each batch, and whether it is the last, for as long as `hand_over` is content.
    ///
    /// # Errors
    /// If a file is faulty, or `hand_over` has had enough.
    pub fn read(
        &self,
        corpus: &Corpus,
        observer: &dyn Observer,
        hand_over: &mut dyn FnMut(Strings, bool) -> bool,
    ) -> Result<()> {
        let alphabet = corpus.shards().options().alphabet;
        let rules = Rules {
            options: &self.options,
            alphabet,
            may_hold_zeros: alphabet == wa_core::Alphabet::Bytes && holds(corpus, b"\0"),
            longest: self.min_len.map_or(corpus.shards().text_len(), |_| usize::MAX),
            keeps_records: self.keeps_records,
            observer,
        };
        let (mut batch, mut earlier) = (Strings::new(alphabet), None);
        let scale = if self.is_remote { REMOTE_SCALE } else { 1 };
        let mut read = |files: &[Input]| {
            let (mut survey, mut is_first) = (Survey::default(), true);
            let take = &mut |pattern: Pattern<'_>| {
                if self.keeps_records && std::mem::take(&mut is_first) {
                    self.check_format(pattern, &mut earlier, observer)?;
                }
                self.push(pattern, &mut batch)?;
                survey.add(pattern.text, batch.symbol_count(batch.len() - 1));
                let is_full = batch.len() == scale * BATCH_LEN
                    || batch.size_in_bytes() >= scale * BATCH_BYTES;
                if is_full
                    && !self.lacks_mate(&batch)
                    && !hand_over(std::mem::replace(&mut batch, Strings::new(alphabet)), false)
                {
                    // This only ends the reading: the caller has the cause, which is not the file's.
                    return Err(wa_core::Error::Interrupted.into());
                }
                Ok(())
            };
            match files {
                [first, second] => read_by_turns(rules, first, second, take)?,
                [file] => rules.read(file.open()?, take)?,
                _ => self.typed.iter().try_for_each(|text| {
                    let format = Format::Lines;
                    take(Pattern { name: text, text, written: text, heading: b"", format })
                })?,
            }
            ensure!(
                !self.lacks_mate(&batch),
                Malformed,
                "the last read, {}, has no mate",
                quoted(batch.name(batch.len() - 1))
            );
            self.doubt(corpus, files.first(), &survey).inspect(|doubt| observer.warn(doubt));
            Ok(())
        };
        let read = read(&[])
            .and_then(|()| self.files.chunks(1 + usize::from(self.is_paired)).try_for_each(read));
        hand_over(batch, true);
        read
    }

    fn lacks_mate(&self, batch: &Strings) -> bool {
        self.is_paired && batch.len() % 2 == 1
    }

    fn push(&self, pattern: Pattern<'_>, batch: &mut Strings) -> Result<()> {
        // A line has no name but itself.
        if self.lacks_mate(batch) && pattern.format != Format::Lines {
            let names = [batch.name(batch.len() - 1), pattern.name];
            ensure!(
                are_mates(names[0], names[1]),
                Malformed,
                "{} are no mates; the reads are out of step",
                names.map(quoted).join(" and ")
            );
        }
        batch.push(pattern.name, pattern.text)?;
        if self.keeps_records {
            batch.written.push(pattern.written);
            if batch.len() == 1 {
                batch.heading = pattern.heading.into();
            }
        }
        Ok(())
    }

    /// Refuses the `first` record of a file unless it can be written after those of the file before, whose
    /// format, first name and titles are `earlier`.
    fn check_format(
        &self,
        first: Pattern<'_>,
        earlier: &mut Option<(Format, Vec<u8>, Vec<u8>)>,
        observer: &dyn Observer,
    ) -> Result<()> {
        let Pattern { name, format, heading, .. } = first;
        let is_text = format.content() != Content::Tokens && format != Format::TwoBit;
        ensure!(
            is_text,
            BadOptions,
            "records of {format} cannot be sorted into files; the rows tell which are matched"
        );
        let mut lines = heading.rsplit(|byte| matches!(byte, b'\n' | b'\r'));
        let titles = lines
            .find(|line| !holds_no_data(line) && !line.starts_with(b"```"))
            .unwrap_or_default();
        let Some((known, other, their_titles)) =
            earlier.replace((format, name.into(), titles.into()))
        else {
            return Ok(());
        };
        ensure!(
            format == known,
            BadOptions,
            "records of {known} and {format} cannot be written to one file"
        );
        ensure!(
            titles == their_titles,
            BadOptions,
            "rows with the titles {} cannot be written to one file",
            [&their_titles, titles].map(quoted).join(" and ")
        );
        if !self.is_paired && format.content() == Content::Sequences && are_mates(&other, name) {
            let (names, paired) = ([&other, name].map(quoted).join(" and "), option("paired"));
            observer.warn(&format!(
                "{names} look like mates, but are sorted apart; {paired} keeps them together"
            ));
        }
        Ok(())
    }

    /// What is amiss with the strings in a `file`, or else with those typed. For whole patterns,
    /// [`Misses`](crate::Misses) tells that.
    fn doubt(&self, corpus: &Corpus, file: Option<&Input>, survey: &Survey) -> Option<String> {
        let unmatchable = survey.doubt(corpus.shards().options().alphabet, self.min_len?);
        let Some(file) = file else {
            let mistake = self.typed.iter().find_map(|text| {
                let mistake = mistaken_for(corpus, text).filter(|_| !holds(corpus, text))?;
                Some(format!("{} {mistake}", quoted(text)))
            });
            return mistake
                .or(unmatchable.map(|cause| format!("the patterns cannot match: {cause}")));
        };
        unmatchable.map(|cause| format!("the patterns in {file} cannot match: {cause}"))
    }
}

/// What a task sends, unless it panics. One of rayon's own threads must not just wait: the task may be queued on it.
fn wait_for<T>(receiver: &Receiver<T>) -> Option<T> {
    loop {
        match receiver.try_recv() {
            Ok(sent) => return Some(sent),
            Err(_) if rayon::yield_now() == Some(rayon::Yield::Executed) => {}
            Err(_) => return receiver.recv().ok(),
        }
    }
}
