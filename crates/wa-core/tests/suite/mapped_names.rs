//! A name that was handed out stays what it was, whatever happens to the file.

use std::io::{Seek, SeekFrom, Write};

use wa_core::{Builder, Collection, Index};

#[test]
fn a_name_outlasts_a_change_to_the_mapped_file() {
    const NAME: &str = "a name to look for";
    let mut records = Collection::new();
    records.push(NAME, b"text");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    Builder::new().build(records).unwrap().save(&path).unwrap();
    let stored = std::fs::read(&path).unwrap();
    let at = stored.windows(NAME.len()).position(|bytes| bytes == NAME.as_bytes()).unwrap();

    let index = Index::open(&path).unwrap();
    let name = index.records().name(0).unwrap();
    let mut file = std::fs::File::options().write(true).open(&path).unwrap();
    file.seek(SeekFrom::Start(at as u64)).and_then(|_| file.write_all(&[0xff; 4])).unwrap();
    assert_eq!(std::hint::black_box(name).as_bytes(), NAME.as_bytes());
    assert!(Index::verify(&path).unwrap_err().to_string().contains("names"));
}
