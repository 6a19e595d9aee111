//! A BED row that parses lies within its record, and its span survives a second reading.

#![no_main]

mod records;

use records::{RECORDS, assert_within_record, catalog, for_each_row};
use wa_io::RegionFormat;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let catalog = catalog(RECORDS.len());
    for_each_row(data, RegionFormat::Bed, &catalog, |row| {
        assert_within_record(&row.region);
        assert!(!row.name.contains(&b'\t'));
        let (name, range) = (RECORDS[row.region.record].0, &row.region.range);
        // Only a first row is compared with other formats, which its further columns may resemble.
        let span = format!("s\t0\t0\n{name}\t{}\t{}", range.start, range.end);
        let written = [span.as_bytes(), row.columns].concat();
        let mut again = Vec::new();
        for_each_row(&written, RegionFormat::Bed, &catalog, |row| again.push(row.region));
        assert_eq!(again[1..], [row.region]);
    });
});
