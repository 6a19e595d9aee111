//! Reading files into a sink, and noting the names and the letters of the records that pass.

use wa_core::Alphabet;

use super::alphabet::{self, Survey};
use super::naming::Naming;
use super::sharder::Sharder;
use super::{DocumentUnit, Options, Sink, inputs};
use crate::error::ensure;
use crate::formats::{Content, File, Records};
use crate::observer::Watched;
use crate::read::Stream;
use crate::{Format, Input, Observer, Result, Stage, option, quoted};

/// The longest record name, in bytes.
const MAX_NAME_LEN: usize = 65_535;

/// Where records go.
pub(super) enum Target<'a, 'b> {
    Sink(&'a mut dyn Sink),
    /// It keeps no names, so that memory does not grow with the records.
    Shards(&'a mut Sharder<'b>),
}

impl Target<'_, '_> {
    fn sink(&mut self) -> &mut dyn Sink {
        match self {
            Self::Sink(sink) => *sink,
            Self::Shards(sharder) => sharder.sink(),
        }
    }
}

/// The records on their way to a target.
pub(super) struct Intake<'a, 'b, 'c> {
    target: Target<'a, 'b>,
    options: &'c Options,
    observer: &'c dyn Observer,
    naming: Naming,
    survey: Survey,
    /// The letters of this file must tell its alphabet.
    counts_letters: bool,
    /// The name of the record being read.
    name: String,
    /// The first name that held a control character.
    mended_name: Option<String>,
}

impl<'a, 'b, 'c> Intake<'a, 'b, 'c> {
    pub(super) fn new(
        target: Target<'a, 'b>,
        options: &'c Options,
        observer: &'c dyn Observer,
    ) -> Self {
        let (naming, survey, counts_letters, name, mended_name) = Default::default();
        Self { target, options, observer, naming, survey, counts_letters, name, mended_name }
    }

    /// Returns the records' alphabet.
    pub(super) fn read_files(mut self, inputs: &[Input]) -> Result<Alphabet> {
        inputs::check(inputs, self.options)?;
        for (input, stem) in inputs.iter().zip(inputs::stems_of(inputs)) {
            self.observer.begin(Stage::Reading(input));
            let stream = Box::new(Watched(input.open()?.stream, self.observer));
            self.start_file(input, &stem)?;
            let (name, shown) = (inputs::name_of(input), input.to_string());
            self.read(stream, input.size(), &name, &shown).map_err(|error| error.in_file(input))?;
        }
        self.finish()
    }

    /// Likewise, for a text that is no file.
    pub(super) fn read_text(mut self, text: &[u8]) -> Result<Alphabet> {
        self.start_file(&"text".into(), "text")?;
        let shown = option("text");
        self.read(Box::new(text), None, "text", &shown).map_err(|error| error.in_file(&shown))?;
        self.finish()
    }

    /// Reads a file of this `size`. A record of bytes or tokens takes its `name`, and messages call it `shown`.
    fn read(
        &mut self,
        stream: Stream<'_>,
        size: Option<u64>,
        name: &str,
        shown: &str,
    ) -> Result<()> {
        let file = File::open(stream, name, self.options.reading(), self.observer)?;
        let (format, is_empty) = (file.format, file.sample.is_empty());
        if is_empty {
            self.observer.warn(&format!("{name} is empty"));
        }
        let symbol_len = match format {
            Format::Bytes => Some(1),
            Format::U16 => Some(2),
            Format::U32 => Some(4),
            _ => None,
        };
        if let (Some(size), Some(symbol_len), false) = (size, symbol_len, file.is_compressed) {
            self.expect(size / symbol_len)?;
        }
        self.counts_letters =
            self.options.alphabet.is_none() && format.content() == Content::Sequences;
        let stated = file.read(self)?.or(alphabet::in_name(name));
        self.survey.end_record(&self.name);
        if !is_empty {
            self.survey.end_file(shown, format.content(), stated);
        }
        Ok(())
    }

    fn start_file(&mut self, input: &Input, stem: &str) -> Result<()> {
        match &mut self.target {
            Target::Sink(_) => self.naming.start_file(stem),
            Target::Shards(sharder) => sharder.start_file(input, self.survey.so_far())?,
        }
        if self.options.documents == Some(DocumentUnit::Files) {
            self.target.sink().start_document(stem)
        } else {
            Ok(())
        }
    }

    /// Settles the names, and returns the alphabet.
    fn finish(mut self) -> Result<Alphabet> {
        let Self { options, observer, .. } = self;
        let alphabet = self.survey.finish(options.alphabet, observer)?;
        if let Some(name) = self.mended_name {
            observer
                .warn(&format!("control characters in names, as in {name}, are replaced by '_'"));
        }
        self.naming
            .rename(true, observer, &mut |record, name| self.target.sink().rename(record, name))?;
        Ok(alphabet.unwrap_or(options.plain_alphabet()))
    }
}

impl Records for Intake<'_, '_, '_> {
    fn start_record(&mut self, name: &str) -> Result<()> {
        ensure!(
            name.len() <= MAX_NAME_LEN,
            Malformed,
            "the name {} has {} bytes; the limit is {MAX_NAME_LEN}",
            quoted(name.as_bytes()),
            name.len()
        );
        self.survey.end_record(&self.name);
        name.clone_into(&mut self.name);
        if name.contains(char::is_control) {
            self.mended_name.get_or_insert_with(|| quoted(name.as_bytes()));
            self.name = name.replace(char::is_control, "_");
        }
        match &mut self.target {
            Target::Sink(_) => self.naming.push(&self.name),
            Target::Shards(sharder) => sharder.start_record(self.survey.so_far())?,
        }
        self.target.sink().start_record(&self.name)
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        if self.counts_letters {
            self.survey.add(symbols);
        }
        self.target.sink().extend(symbols)
    }

    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        self.target.sink().extend_tokens(tokens)
    }

    fn expect(&mut self, symbols: u64) -> Result<()> {
        match &mut self.target {
            Target::Sink(sink) => sink.expect(symbols),
            // They may be many records, and so many shards.
            Target::Shards(_) => Ok(()),
        }
    }

    fn hold(&mut self, bytes: u64) -> Result<()> {
        self.target.sink().hold(bytes)
    }
}
