//! Records, warnings and progress reach the caller.

use std::io;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use wa_io::{
    DocumentUnit, Error, Fault, Observer, Options, Reader, RegionReader, Result, Sink, Source,
    Stage,
};

use crate::{folder_with, no_warning};

#[derive(Default)]
struct Listing {
    documents: Vec<String>,
    records: Vec<(String, Vec<u32>)>,
}

impl Sink for Listing {
    fn start_document(&mut self, name: &str) -> Result<()> {
        self.documents.push(name.into());
        Ok(())
    }

    fn start_record(&mut self, name: &str) -> Result<()> {
        self.records.push((name.into(), Vec::new()));
        Ok(())
    }

    fn rename(&mut self, record: usize, name: &str) -> Result<()> {
        self.records[record].0 = name.into();
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        self.extend_tokens(&Vec::from_iter(symbols.iter().copied().map(u32::from)))
    }

    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        self.records.last_mut().unwrap().1.extend(tokens);
        Ok(())
    }
}

#[test]
fn records_can_be_read_without_an_index() {
    let (_folder, paths) = folder_with([("a.fa", b">s\nAC\nG\n>t\n"), ("b.fq", b"@s\nT\n+\nI\n")]);
    let mut options = Options::default();
    options.documents = Some(DocumentUnit::Files);
    let mut listing = Listing::default();
    Source::files(paths).options(options).read(&mut listing, &no_warning).unwrap();
    assert_eq!(listing.documents, ["a", "b"]);
    let expected = [("a#s", vec![65, 67, 71]), ("t", vec![]), ("b#s", vec![84])];
    assert_eq!(listing.records, expected.map(|(name, symbols)| (name.to_owned(), symbols)));
}

/// Notes what it is told, and stops a read of more than three bytes.
#[derive(Default)]
struct Diary(Mutex<Vec<String>>);

impl Observer for Diary {
    fn warn(&self, message: &str) {
        self.0.lock().unwrap().push(message.into());
    }

    fn begin(&self, stage: Stage<'_>) {
        self.warn(if matches!(stage, Stage::Reading(_)) { "reading" } else { "building" });
    }

    fn advance(&self, bytes: usize) -> io::Result<()> {
        if bytes > 3 { Err(io::Error::other("stop")) } else { Ok(()) }
    }
}

#[test]
fn an_observer_hears_of_stages_and_warnings_and_can_stop_a_read() {
    let (_folder, [short, empty, long]) = folder_with([("a", b"abc"), ("e", b""), ("l", b"abcd")]);
    let diary = Diary::default();
    Source::files([short, empty]).load(&diary).unwrap();
    assert_eq!(*diary.0.lock().unwrap(), ["reading", "reading", "e is empty", "building"]);
    let error = Source::files([long]).load(&diary).unwrap_err();
    assert!(matches!(error.fault(), Fault::Io(cause) if cause.to_string() == "stop"));
}

const _: () = {
    const fn can_change_threads<T: Send>() {}
    can_change_threads::<(Source, Reader<'_>, RegionReader<'_>, Error)>();
};

/// Stops a build at its first report.
struct Impatient;

impl Observer for Impatient {
    fn warn(&self, message: &str) {
        no_warning(message);
    }

    fn handle(&self) -> Option<Arc<dyn Observer + Send>> {
        Some(Arc::new(Self))
    }

    fn progress(&self, _done: f64) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

#[test]
fn an_observer_can_stop_a_compact_build() {
    let mut options = Options::default();
    options.engine = Some(wa_core::EngineKind::Compact);
    let error = Source::text("banana").options(options).build(&Impatient).unwrap_err();
    assert!(matches!(error.fault(), Fault::Index(wa_core::Error::Interrupted)), "{error:?}");
}
