//! The records that the parsers' targets look names up in.

use crate::parse::{Catalog, Region};

/// Names that look like ranges, keywords or quoted cells, and lengths at both extremes.
pub(crate) const RECORDS: [(&str, usize); 9] = [
    ("s", 5),
    ("chr7", 5000),
    ("c", 4),
    ("c:1-2", 2),
    ("1", usize::MAX),
    ("track", 9),
    ("e", 0),
    ("{b}", 3),
    ("a b,\"c", 7),
];

/// The first `len` of the records.
pub(crate) fn catalog(len: usize) -> Catalog<'static> {
    Catalog::new(RECORDS[..len].iter().map(|&(name, len)| (name.as_bytes(), len)).collect())
}

pub(crate) fn assert_within_record(region: &Region) {
    assert!(region.range.start <= region.range.end);
    assert!(region.range.end <= RECORDS[region.record].1);
}
