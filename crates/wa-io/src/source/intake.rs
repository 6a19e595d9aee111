//! Between the parsers and a sink: gives the records of all inputs distinct names.

use foldhash::HashMap;

use super::Sink;
use crate::error::{bail, ensure};
use crate::formats::Records;
use crate::{Result, quoted};

/// The longest record name, in bytes.
const MAX_NAME_LEN: usize = 65_535;

/// Where a name was last seen.
#[derive(Clone, Copy)]
struct Sighting {
    file: usize,
    line: u64,
    /// The record that bears the bare name, until a second file has the name too.
    record: Option<usize>,
}

/// The records on their way to a sink.
pub(super) struct Intake<'a> {
    pub(super) sink: &'a mut dyn Sink,
    records: usize,
    names: HashMap<Box<str>, Sighting>,
    /// What stands before the `#` for each file so far.
    stems: Vec<String>,
}

impl<'a> Intake<'a> {
    pub(super) fn new(sink: &'a mut dyn Sink) -> Self {
        Self { sink, records: 0, names: HashMap::default(), stems: Vec::new() }
    }

    /// Begins the records of another file.
    pub(super) fn start_file(&mut self, stem: &str, is_document: bool) -> Result<()> {
        self.stems.push(stem.to_owned());
        if is_document { self.sink.start_document(stem) } else { Ok(()) }
    }

    /// Renames `record` to `stem#name`.
    fn qualify(&mut self, record: usize, name: &str, sighting: Sighting) -> Result<()> {
        let qualified = format!("{}#{name}", self.stems[sighting.file]);
        ensure!(
            self.names.insert(qualified.as_str().into(), sighting).is_none(),
            Malformed,
            "several files have a record {}, and the name {} is taken too",
            quoted(name.as_bytes()),
            quoted(qualified.as_bytes())
        );
        self.sink.rename(record, &qualified)
    }
}

impl Records for Intake<'_> {
    fn start_record(&mut self, name: &str, line: u64) -> Result<()> {
        ensure!(
            name.len() <= MAX_NAME_LEN,
            Malformed,
            "the name {} has {} bytes; the limit is {MAX_NAME_LEN}",
            quoted(name.as_bytes()),
            name.len()
        );
        self.sink.start_record(name)?;
        let (file, record) = (self.stems.len() - 1, self.records);
        self.records += 1;
        let sighting = Sighting { file, line, record: Some(record) };
        let Some(last) = self.names.get_mut(name) else {
            self.names.insert(name.into(), sighting);
            return Ok(());
        };
        let earlier = std::mem::replace(last, Sighting { record: None, ..sighting });
        if earlier.file == file {
            let name = quoted(name.as_bytes());
            bail!(Malformed, "the name {name} is already used on line {}", earlier.line);
        }
        if let Some(earlier_record) = earlier.record {
            self.qualify(earlier_record, name, earlier)?;
        }
        self.qualify(record, name, sighting)
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        self.sink.extend(symbols)
    }
}
