//! Between the parsers and a sink: notes the names and the letters of the records that pass.

use wa_core::Alphabet;

use super::alphabet::Survey;
use super::file::Found;
use super::naming::Naming;
use super::sharder::Sharder;
use super::{DocumentUnit, Options, Sink};
use crate::error::ensure;
use crate::formats::Records;
use crate::{Input, Observer, Result, quoted};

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
pub(super) struct Intake<'a, 'b> {
    target: Target<'a, 'b>,
    naming: Naming,
    survey: Survey,
    /// The letters of this file must tell its alphabet.
    pub(super) counts_letters: bool,
    /// The name of the record being read.
    name: String,
    /// The first name that held a control character.
    mended_name: Option<String>,
}

impl<'a, 'b> Intake<'a, 'b> {
    pub(super) fn new(target: Target<'a, 'b>) -> Self {
        let (naming, survey) = Default::default();
        Self {
            target,
            naming,
            survey,
            counts_letters: false,
            name: String::new(),
            mended_name: None,
        }
    }

    /// Ends the file that messages call `shown`.
    pub(super) fn end_file(&mut self, shown: &str, found: Option<Found>) {
        self.survey.end_record(&self.name);
        if let Some(found) = found {
            self.survey.end_file(shown, found);
        }
    }

    /// Begins the records of another file.
    pub(super) fn start_file(
        &mut self,
        input: &Input,
        stem: &str,
        options: &Options,
    ) -> Result<()> {
        match &mut self.target {
            Target::Sink(_) => self.naming.start_file(stem),
            Target::Shards(sharder) => sharder.start_file(input, self.survey.so_far())?,
        }
        if options.documents == Some(DocumentUnit::Files) {
            self.target.sink().start_document(stem)
        } else {
            Ok(())
        }
    }

    /// Settles the names, and returns the alphabet.
    pub(super) fn finish(mut self, options: &Options, observer: &dyn Observer) -> Result<Alphabet> {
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

impl Records for Intake<'_, '_> {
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
