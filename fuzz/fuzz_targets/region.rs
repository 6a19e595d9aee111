//! A region that parses lies within its record, and parses to the same when written out in full.

#![no_main]

mod records;

use records::{RECORDS, assert_within_record, catalog, for_each_row};
use wa_io::RegionFormat;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for catalog in [0, 1, RECORDS.len()].map(catalog) {
        let mut regions = Vec::from_iter(catalog.parse(data));
        for_each_row(data, RegionFormat::List, &catalog, |row| regions.push(row.region));
        for region in regions {
            assert_within_record(&region);
            let written = format!("{{{}}}:{:?}", RECORDS[region.record].0, region.range);
            assert_eq!(catalog.parse(written).unwrap(), region);
        }
    }
});
