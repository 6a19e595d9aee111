//! A name or a sorted text that was handed out stays what it was, whatever happens to the file.

use std::io::{Seek, SeekFrom, Write};

use wa_core::suffix_structs::{Error, SuffixArray};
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

#[test]
fn the_sorter_gets_a_checked_copy_of_a_mapped_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    Index::new(b"abcdefghijklmnop").unwrap().save(&path).unwrap();
    let codes = Vec::from_iter(0..16);
    let at = std::fs::read(&path).unwrap().windows(16).position(|bytes| bytes == codes).unwrap();

    let index = Index::open(&path).unwrap();
    let sort = || SuffixArray::<u32>::new(index.text().unwrap().clone());
    let sorted = sort().unwrap();
    let mut file = std::fs::File::options().write(true).open(&path).unwrap();
    file.seek(SeekFrom::Start(at as u64)).and_then(|_| file.write_all(&[0xff])).unwrap();
    assert_eq!(sorted.text().symbol(0), Some(b'a'.into()));
    assert!(matches!(sort(), Err(Error::DamagedText)));
}
