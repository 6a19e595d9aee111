//! A feature that parses lies within its record, and gives the three further columns of BED6.

#![no_main]

mod records;

use records::{RECORDS, assert_within_record, catalog, for_each_row};
use wa_io::RegionFormat;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let catalog = catalog(RECORDS.len());
    for features in [vec![], vec!["gene".into()]] {
        for_each_row(data, RegionFormat::Gff { features }, &catalog, |row| {
            assert_within_record(&row.region);
            assert!(!row.region.range.is_empty());
            let controls = row.columns.iter().filter(|byte| byte.is_ascii_control());
            assert!(controls.eq(b"\t\t\t"));
            assert_eq!(row.columns.ends_with(b"\t-"), row.reverse);
        });
    }
});
