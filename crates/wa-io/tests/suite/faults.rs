//! Each kind of error can be told from the others, and knows its place.

use std::io::ErrorKind;

use wa_io::wa_core::{self, Alphabet};
use wa_io::{
    Catalog, Error, Fault, Format, Line, Options, Reader, RegionFormat, RegionReader, Source, Table,
};

use crate::{folder_with, no_warning};

fn failure(name: &str, content: &[u8], set: impl FnOnce(&mut Options)) -> Error {
    let (_folder, paths) = folder_with([(name, content)]);
    let mut options = Options::default();
    set(&mut options);
    Source::files(paths).options(options).load(&no_warning).unwrap_err()
}

#[test]
fn a_missing_file_and_a_full_writer_are_faults_of_io() {
    let error = Source::files(["no/such.fa"]).load(&no_warning).unwrap_err();
    assert!(matches!(error.fault(), Fault::Io(cause) if cause.kind() == ErrorKind::NotFound));
    assert_eq!(error.file(), Some("no/such.fa"));
    let error = Table::new(&mut [0u8; 2][..]).start("abc").flush().unwrap_err();
    assert!(matches!(error.fault(), Fault::Io(cause) if cause.kind() == ErrorKind::WriteZero));
}

#[test]
fn malformed_input_has_its_file_and_line() {
    let error = failure("a.fa", b">a\nACGT\nAC7T\n", |_| {});
    assert!(matches!(error.fault(), Fault::Malformed(_)), "{error:?}");
    assert!(error.file().unwrap().ends_with("a.fa") && error.line() == Some(3), "{error:?}");
    let error = failure("a.gz", b"\x1f\x8b\x08\0", |_| {});
    assert!(matches!(error.fault(), Fault::Malformed(_)) && error.line().is_none(), "{error:?}");
}

#[test]
fn memory_options_and_stored_indexes_have_their_own_kinds() {
    let error = failure("a", &[7; 1000], |options| options.max_memory = Some(100));
    assert!(matches!(error.fault(), Fault::Memory(_)), "{error:?}");
    let error = failure("a", b"abcd", |options| {
        (options.format, options.alphabet) = (Some(Format::U16), Some(Alphabet::Dna));
    });
    assert!(matches!(error.fault(), Fault::BadOptions(_)), "{error:?}");
    assert!(matches!("fast".parse::<Format>().unwrap_err().fault(), Fault::BadOptions(_)));
    let error = failure("a.wa", &[7; 1000], |_| {});
    assert!(matches!(error.fault(), Fault::Index(wa_core::Error::NotAnIndex)), "{error:?}");
}

#[test]
fn a_bad_row_is_typed_and_does_not_end_its_file() {
    let catalog = Catalog::new(vec![("s", 5)]);
    let bed = Reader::new("q.bed", &b"t 0 1\ns 0 9\ns 0 x\n\ns 1 2\n"[..]);
    let mut regions = RegionReader::new(bed, RegionFormat::Bed).unwrap();
    let mut seen = Vec::new();
    while let Some(line) = regions.next_line(&catalog).unwrap() {
        seen.push(match line {
            Line::Row(row) => format!("{:?}", row.region.range),
            Line::Skipped => "skipped".into(),
            Line::Bad(error) => {
                let kind = format!("{:?}", error.fault());
                format!("{} {}", kind.split('(').next().unwrap(), error.line().unwrap())
            }
        });
    }
    assert_eq!(seen, ["UnknownRecord 1", "BadRange 2", "Malformed 3", "skipped", "1..2"]);
}

#[test]
fn faults_of_the_disk_name_their_folder_and_the_remedy() {
    let full = wa_core::Error::DiskSpace { folder: "out".into(), needed: 3 << 29, available: 512 };
    let denied = wa_core::Error::Scratch {
        folder: "out".into(),
        source: ErrorKind::PermissionDenied.into(),
    };
    for (error, kind, words) in [
        (full, ErrorKind::StorageFull, "1.50 GiB are needed in out, which has 512 B; --temp-dir"),
        (denied, ErrorKind::PermissionDenied, "in out: permission denied; --temp-dir"),
    ] {
        let error = Error::from(error);
        assert!(matches!(error.fault(), Fault::Io(cause) if cause.kind() == kind));
        assert!(error.to_string().contains(words), "{error}");
    }
}
