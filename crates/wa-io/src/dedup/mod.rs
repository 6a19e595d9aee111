//! A corpus without its repeats: index it, list the later copies, and read it again to cut them out.

mod cutter;

use std::ffi::OsStr;
use std::fmt;
use std::fs::File as Stored;
use std::io;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use wa_core::Shards;

use crate::error::{check_amounts, counted, ensure, fault, share_of};
use crate::formats::{Content, File, Reading, TokenLayout, is_json_lines};
use crate::observer::Watched;
use crate::source::name_of;
use crate::write::Output;
use crate::{Allowance, Fault, Format, Input, Observer, Options, Result, Sharding, Source, Stage};
use cutter::Cutter;

/// The first shards that are tried have a symbol for so many bytes of the memory allowed.
const BYTES_A_SYMBOL: u64 = 48;
/// No smaller ones are tried.
const MIN_SHARD_SIZE: u64 = 1 << 14;

/// Writes a corpus again, in its own format, without what [`Shards::duplicates`] lists with `keep_first`.
///
/// It takes JSON Lines, lines, plain text and tokens. Of JSON, only the text's field changes.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let (input, output) = (folder.path().join("in.jsonl"), folder.path().join("out.jsonl"));
/// std::fs::write(&input, "{\"text\": \"to be or not to be\", \"n\": 1.50}\n")?;
/// let report = wa_io::Dedup::new([input], &output, 5).run(&|_: &str| ())?;
/// assert_eq!(std::fs::read_to_string(output)?, "{\"text\": \"to be or not \", \"n\": 1.50}\n");
/// assert_eq!(report.removed, 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dedup {
    /// The files, in the order that decides which copy is the first.
    pub inputs: Vec<Input>,
    /// A file, compressed as its name says; or a folder, which gets a file of each input's name.
    pub output: PathBuf,
    /// A repeat counts from so many symbols on.
    pub min_len: usize,
    /// How the inputs are read and indexed. JSON Lines is known without a `format`.
    pub options: Options,
    /// Drops a document of which nothing is left.
    pub drop_empty: bool,
    /// Drops a document of which more than this share, from 0 to 1, is repeats.
    pub drop_above: Option<f64>,
    /// Cuts nothing, and lists the repeats in a new field of this name, counted in characters. For
    /// inputs that are not JSON, the output is JSON Lines of each record's name and that field.
    pub annotate: Option<String>,
    /// Goes through shards of this size. By default, that is done only if one index does not fit in memory.
    pub shard_size: Option<u64>,
}

/// How much a [`Dedup`] took out. It displays as one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DedupReport {
    /// The documents that were read.
    pub documents: u64,
    /// Those with a repeat.
    pub with_repeats: u64,
    /// Those that were dropped.
    pub dropped: u64,
    /// The symbols that were read: bytes of text, or tokens.
    pub symbols: u64,
    /// Those in repeats.
    pub repeated: u64,
    /// Those that were cut out, or dropped with their document.
    pub removed: u64,
}

impl Dedup {
    /// Cuts out the repeats, and drops nothing.
    pub fn new(
        inputs: impl IntoIterator<Item = impl Into<Input>>,
        output: impl Into<PathBuf>,
        min_len: usize,
    ) -> Self {
        let inputs = inputs.into_iter().map(Into::into).collect();
        Self { inputs, output: output.into(), min_len, ..Self::default() }
    }

    /// Does it all. Shards, and a copy of any input that cannot be read twice, are kept meanwhile in
    /// the options' `temp_dir`, or else beside the output.
    ///
    /// # Errors
    /// As for [`check`](Self::check), [`Source::build`] and [`write`](Self::write).
    pub fn run(&self, observer: &dyn Observer) -> Result<DedupReport> {
        self.outputs()?;
        let place = self.scratch_place()?;
        let scratch = tempfile::Builder::new().prefix(".wa-dedup-").tempdir_in(&place);
        let scratch =
            scratch.map_err(|error| crate::Error::from(error).in_file(place.display()))?;
        let mut job = self.clone();
        for (number, input) in
            job.inputs.iter_mut().enumerate().filter(|(_, it)| it.size().is_none())
        {
            let folder = scratch.path().join(number.to_string());
            let (mut stream, copy) =
                (Watched(input.open()?.stream, observer), folder.join(file_name(input)));
            std::fs::create_dir(folder)?;
            io::copy(&mut stream, &mut Stored::create(&copy)?)?;
            *input = copy.into();
        }
        job.options.format = Some(job.check(observer)?);
        let shards = job.index(&scratch.path().join("shards"), observer)?;
        let go_on = &mut |_| match observer.advance(0) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        let plan = self.options.shuffle(&shards, self.min_len, true)?;
        let spans = plan.run(&shards, Some(scratch.path()), go_on)?;
        let mut spans = spans.map(|span| Ok(span.map(|it| (it.record, it.range))?));
        job.write(&shards, &mut spans, observer)
    }

    /// Refuses, before any work, what cannot be done. Returns the format in which the inputs are to be indexed.
    ///
    /// # Errors
    /// If an input is no regular file, or holds sequences or another format than the first; an output cannot be
    /// written or is an input; or the options do not fit the format.
    pub fn check(&self, observer: &dyn Observer) -> Result<Format> {
        check_amounts(self.min_len, "drop-above", self.drop_above.unwrap_or(0.0))?;
        let is_joined = self.outputs()?.len() < self.inputs.len();
        let mut first = None;
        for input in &self.inputs {
            let format =
                self.format_of(input, is_joined, observer).map_err(|error| error.in_file(input))?;
            let (known, other) = *first.get_or_insert((format, input));
            ensure!(
                format == known,
                BadOptions,
                "{other} is read as {known}, but {input} as {format}"
            );
        }
        first.map(|(format, _)| format).ok_or_else(|| fault!(BadOptions, "no files are given"))
    }

    /// The last step alone, for a caller that has indexed the inputs as `shards` and found the `spans`
    /// elsewhere: each a record and a range in it, in order.
    ///
    /// # Errors
    /// As for [`check`](Self::check), or if the inputs are not those of `shards` or writing fails.
    pub fn write(
        &self,
        shards: &Shards,
        spans: &mut dyn Iterator<Item = Result<(usize, Range<usize>)>>,
        observer: &dyn Observer,
    ) -> Result<DedupReport> {
        // All warnings were given at the first reading.
        let observer = &Silent(observer);
        let reading = Reading { format: Some(self.check(observer)?), ..self.options.reading() };
        let (outputs, mut cutter) = (self.outputs()?, Cutter::new(self, reading, shards, spans));
        for (path, inputs) in
            outputs.iter().zip(self.inputs.chunks(self.inputs.len() / outputs.len()))
        {
            let mut output = Output::begin(path, &self.inputs)?;
            for input in inputs {
                observer.begin(Stage::Reading(input));
                let (name, stream) =
                    (name_of(input), Box::new(Watched(input.open()?.stream, observer)));
                let file = File::open(stream, &name, reading, observer);
                file.and_then(|file| cutter.copy(file, &mut output))
                    .map_err(|error| error.in_file(input))?;
            }
            if Some(path) == outputs.last() {
                cutter.check_end()?;
            }
            Output::commit(vec![output])?;
        }
        Ok(cutter.report)
    }

    fn scratch_place(&self) -> io::Result<PathBuf> {
        let output = std::path::absolute(&self.output)?;
        let beside = output.ancestors().find(|it| it.is_dir()).unwrap_or(&output);
        Ok(self.options.temp_dir.as_deref().unwrap_or(beside).into())
    }

    /// The one output, or else that of each input, which are all found to be writable.
    fn outputs(&self) -> Result<Vec<PathBuf>> {
        let mut paths = vec![self.output.clone()];
        if self.output.is_dir() {
            paths = self.inputs.iter().map(|input| self.output.join(file_name(input))).collect();
        }
        let mut seen = HashSet::default();
        for path in &paths {
            let shown = path.display();
            ensure!(seen.insert(path), BadOptions, "several inputs would be written to {shown}");
            Output::begin(path, &self.inputs)?;
        }
        Ok(paths)
    }

    fn format_of(&self, input: &Input, is_joined: bool, observer: &dyn Observer) -> Result<Format> {
        let (name, reading) = (name_of(input), self.options.reading());
        ensure!(
            input.open().map(|_| input.size())?.is_some(),
            BadOptions,
            "it must be a regular file, to be read twice"
        );
        let open = |reading, observer| File::open(input.open()?.stream, &name, reading, observer);
        let silent = Silent(observer);
        let bare = open(Reading { field: None, name_field: None, ..reading }, &silent)?;
        let is_named_so = matches!(crate::read::split_name(&name).1, "jsonl" | "ndjson");
        let is_json = is_named_so || reading.field.is_some() || is_json_lines(&bare.sample);
        let format = reading.format.or((is_json && !reading.raw).then_some(Format::JsonLines));
        let file = open(Reading { format, ..reading }, observer)?;
        let (format, has_parts) = (file.format, reading.separator.is_some());
        ensure!(
            format.content() != Content::Sequences && !reading.has_letters(),
            BadOptions,
            "sequences are not deduplicated, since a cut would join what was never joined; list their duplicates instead"
        );
        let is_one = format == Format::Bytes
            || format == Format::Npy
            || format.content() == Content::Tokens && !has_parts;
        if self.annotate.is_none() {
            ensure!(
                !(is_joined && is_one),
                BadOptions,
                "files of {format} cannot be joined, so the output must be a folder that exists"
            );
            TokenLayout::of(format, &file.sample)?;
        }
        Ok(format)
    }

    /// One index if it fits, and otherwise ever smaller shards in `folder`.
    fn index(&self, folder: &Path, observer: &dyn Observer) -> Result<Shards> {
        let source = Source::files(self.inputs.clone()).options(self.options.clone());
        let largest = Allowance::new(self.options.max_memory).left_after(0) as u64 / BYTES_A_SYMBOL;
        let mut shard_size = self.shard_size;
        loop {
            let built = match shard_size {
                None => source.build(observer).map(Shards::from),
                Some(shard_size) => source
                    .build_to_folder(&Sharding { shard_size, ..Sharding::new(folder) }, observer),
            };
            let smaller = shard_size.map_or(largest, |size| size / 4);
            match built {
                Err(error)
                    if matches!(error.fault(), Fault::Memory(_)) && smaller >= MIN_SHARD_SIZE =>
                {
                    observer.hint(&format!(
                        "that does not fit in memory; trying shards of {smaller} symbols"
                    ));
                    shard_size = Some(smaller);
                }
                built => return built,
            }
        }
    }
}

/// An observer that is told all but warnings and hints.
struct Silent<'a>(&'a dyn Observer);

impl Observer for Silent<'_> {
    fn warn(&self, _message: &str) {}

    fn begin(&self, stage: Stage<'_>) {
        self.0.begin(stage);
    }

    fn advance(&self, bytes: usize) -> io::Result<()> {
        self.0.advance(bytes)
    }
}

fn file_name(input: &Input) -> &OsStr {
    input.path().and_then(Path::file_name).unwrap_or("stdin".as_ref())
}

impl fmt::Display for DedupReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { documents, with_repeats, dropped, symbols, repeated, removed } = *self;
        write!(f, "{} are repeats, ", share_of(repeated, symbols, "symbol"))?;
        write!(f, "in {with_repeats} of {}; ", counted(documents, "document"))?;
        write!(f, "removed {} and {}", counted(removed, "symbol"), counted(dropped, "document"))
    }
}
