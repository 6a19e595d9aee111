//! Finds the passages of three lines that a corpus has more than once. No passage is hashed or
//! compared: each gets its id in constant time, however long it is.
//!
//! `cargo run --example duplicate_spans -- FILE...`, or without files for a built-in corpus.

use std::collections::HashMap;
use std::error::Error;
use std::{env, fs};

use wa_core::{Builder, Collection};

const LINES: usize = 3;
const CORPUS: [(&str, &str); 2] = [
    ("fetch.py", "import os\ntry:\n    connect()\nexcept OSError:\n    retry()\nread()\n"),
    ("store.py", "try:\n    connect()\nexcept OSError:\n    retry()\nwrite()\n"),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut files = Vec::new();
    for path in env::args().skip(1) {
        let bytes = fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
        files.push((path, bytes));
    }
    if files.is_empty() {
        files.extend(CORPUS.map(|(name, text)| (name.into(), text.into())));
    }
    let mut collection = Collection::new();
    files.iter().for_each(|(name, bytes)| collection.push(name, bytes));
    let index = Builder::new().build(collection)?;

    let (mut first_seen, mut passages) = (HashMap::new(), 0);
    for (record, (name, bytes)) in files.iter().enumerate() {
        let mut starts = vec![0];
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            starts.push(starts[starts.len() - 1] + line.len());
        }
        for (line, starts) in (1..).zip(starts.windows(LINES + 1)) {
            let id =
                index.substring_id(index.records().range(record, starts[0]..starts[LINES])?)?;
            let first = *first_seen.entry(id).or_insert((name, line));
            if first != (name, line) {
                println!("{name}:{line} repeats {}:{}", first.0, first.1);
            }
            passages += 1;
        }
    }
    println!("{} of {passages} passages are distinct", first_seen.len());
    Ok(())
}
