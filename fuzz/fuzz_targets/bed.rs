//! A BED row that parses lies within its record, and its span survives a second reading.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../crates/wa-cli/src/parse/mod.rs"]
mod parse;
mod records;

use parse::{BedParser, RowParser};
use records::{RECORDS, assert_within_record, catalog};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let catalog = catalog(RECORDS.len());
    let mut parser = BedParser::default();
    for line in data.split(|byte| matches!(byte, b'\n' | b'\r')) {
        let Ok(Some(row)) = parser.parse(line, &catalog) else {
            continue;
        };
        assert_within_record(&row.region);
        assert!(!row.name.contains(&b'\t'));
        let (name, range) = (RECORDS[row.region.record].0, &row.region.range);
        let span = format!("{name}\t{}\t{}", range.start, range.end);
        let written = [span.as_bytes(), row.columns].concat();
        let mut fresh = BedParser::default();
        assert_eq!(fresh.parse(&written, &catalog).unwrap().unwrap().region, row.region);
    }
});
