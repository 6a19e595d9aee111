//! A source of any format gives an error, or records with distinct, printable names.

#![no_main]

use std::collections::HashSet;
use std::sync::LazyLock;

use wa_io::{Format, Options, Source};

static FILE: LazyLock<tempfile::NamedTempFile> =
    LazyLock::new(|| tempfile::NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    std::fs::write(FILE.path(), data).unwrap();
    for (format, name_field) in [(None, None), (Some(Format::JsonLines), Some("m.id".into()))] {
        let mut options = Options::default();
        (options.format, options.name_field) = (format, name_field);
        options.max_memory = Some(1 << 20);
        let source = Source::files([FILE.path()]).options(options);
        let mut names = HashSet::new();
        for (name, _) in source.records(&|_: &str| ()).unwrap_or_default() {
            assert!(!name.is_empty() && !name.contains(char::is_control));
            assert!(names.insert(name));
        }
    }
});
