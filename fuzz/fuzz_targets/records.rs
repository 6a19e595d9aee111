//! The records that the parsers' targets look names up in.

use wa_io::{Catalog, Line, Reader, Region, RegionFormat, RegionReader, Row};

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
    Catalog::new(RECORDS[..len].to_vec())
}

pub(crate) fn assert_within_record(region: &Region) {
    assert!(region.range.start <= region.range.end);
    assert!(region.range.end <= RECORDS[region.record].1);
}

/// Hands over each row of `data` that parses.
pub(crate) fn for_each_row(
    data: &[u8],
    format: RegionFormat,
    catalog: &Catalog<'_>,
    mut take: impl FnMut(Row<'_>),
) {
    let Ok(mut regions) = RegionReader::new(Reader::new("data", data), format) else { return };
    while let Ok(Some(line)) = regions.next_line(catalog) {
        if let Line::Row(row) = line {
            take(row);
        }
    }
}
