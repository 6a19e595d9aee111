//! A region that parses lies within its record, and parses to the same when written out in full.

#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../crates/wa-cli/src/parse/mod.rs"]
mod parse;
mod records;

use parse::{RegionListParser, RowParser, parse_region};
use records::{RECORDS, assert_within_record, catalog};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for catalog in [0, 1, RECORDS.len()].map(catalog) {
        let mut list = RegionListParser::default();
        let lines = data.split(|byte| matches!(byte, b'\n' | b'\r'));
        let listed = lines.filter_map(|line| Some(list.parse(line, &catalog).ok()??.region));
        for region in listed.chain(parse_region(data, &catalog)) {
            assert_within_record(&region);
            let written = format!("{{{}}}:{:?}", RECORDS[region.record].0, region.range);
            assert_eq!(parse_region(written.as_bytes(), &catalog).unwrap(), region);
        }
    }
});
