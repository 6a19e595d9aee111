//! The layout of an index file: a header, a table of sections, and the sections.
//!
//! | offset | bytes | holds |
//! |---|---|---|
//! | 0 | 8 | the magic number |
//! | 8 | 4 | the format version |
//! | 12 | 4 | the number of sections |
//! | 16 | 8 | the file's size |
//! | 24 | 8 | the checksum of the 24 bytes before it and the table |
//! | 32 | 96 each | the table: a name in 72 bytes, then the offset, size and checksum |
//!
//! Numbers are little-endian and checksums are XXH3-64. Sections follow in the table's order, each
//! at the next multiple of 64, with zeros between them.

use std::io::{self, Write};
use std::ops::Range;

use succinct_bits::{Array, Sections, Stored};
use suffix_structs::tasks;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::error::Error;

/// A high byte and both line ends, so that a transfer as text shows at once.
pub(super) const MAGIC: [u8; 8] = *b"\x89WAI\r\n\x1a\n";
pub(super) const HEADER: usize = 32;
/// The newest. Version 2 adds the compact engine and ragged rows.
const VERSION: u32 = 2;
const NAME: usize = 72;
const ENTRY: usize = NAME + 24;
const ALIGN: usize = 64;
/// Sections up to this size hold the options and lengths, and are always checked.
const SMALL: usize = 256;

/// Which sections are compared with their checksums.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Check {
    Small,
    All,
}

pub(super) fn write(sections: &Sections, version: u32, out: &mut impl Write) -> Result<(), Error> {
    require_little_endian()?;
    let sections: Vec<_> = sections.iter().collect();
    let checksums = tasks::map(&sections, |(_, bytes)| xxh3_64(bytes));
    let mut table = Vec::new();
    let mut end = HEADER + ENTRY * sections.len();
    for ((name, bytes), checksum) in sections.iter().zip(checksums) {
        assert!(name.len() <= NAME, "the name of section {name} is too long");
        table.extend(name.bytes().chain([0; NAME]).take(NAME));
        let start = end.next_multiple_of(ALIGN);
        table.extend(
            [start as u64, bytes.len() as u64, checksum].map(u64::to_le_bytes).as_flattened(),
        );
        end = start + bytes.len();
    }
    let count = sections.len() as u32;
    let header =
        [&MAGIC[..], &version.to_le_bytes(), &count.to_le_bytes(), &(end as u64).to_le_bytes()]
            .concat();
    out.write_all(&[&header[..], &table_checksum(&header, &table).to_le_bytes(), &table].concat())?;
    let mut written = HEADER + table.len();
    for (_, bytes) in sections {
        out.write_all(&[0; ALIGN][..written.next_multiple_of(ALIGN) - written])?;
        out.write_all(bytes)?;
        written = written.next_multiple_of(ALIGN) + bytes.len();
    }
    Ok(())
}

/// Checks, in this order, the magic number, the version and the size of a file of `len` bytes that
/// starts with `start`. Returns the number of sections.
pub(super) fn check_header(start: &[u8], len: u64) -> Result<usize, Error> {
    require_little_endian()?;
    if start.is_empty() || !MAGIC.starts_with(&start[..start.len().min(MAGIC.len())]) {
        return Err(Error::NotAnIndex);
    }
    let cut = |expected| Error::Truncated { found: len, expected };
    let header = start.get(..HEADER).ok_or(cut(HEADER as u64))?;
    match number(header, 8..12) as u32 {
        1..=VERSION => {}
        0 => return Err(Error::damaged("its format version is 0")),
        found => return Err(Error::NewerVersion { found, supported: VERSION }),
    }
    match number(header, 16..24) {
        expected if expected > len => Err(cut(expected)),
        expected if expected < len => {
            Err(Error::damaged(format!("it has {len} bytes, but its header says {expected}")))
        }
        _ => Ok(number(header, 12..16) as usize),
    }
}

/// Checks the header, then the table's checksum, then each section's place and checksum.
pub(super) fn read(file: &Array<u8>, check: Check) -> Result<Sections, Error> {
    let count = check_header(file, file.len() as u64)?;
    let table = file[HEADER..]
        .get(..count.saturating_mul(ENTRY))
        .filter(|table| table_checksum(&file[..24], table) == number(file, 24..32))
        .ok_or_else(|| Error::damaged("its header or table of sections has changed"))?;

    let mut sections = Sections::default();
    let mut end = HEADER + table.len();
    for entry in table.chunks_exact(ENTRY) {
        let name = String::from_utf8_lossy(&entry[..NAME]);
        let name = name.trim_end_matches('\0');
        let [offset, len, checksum] = [0, 8, 16].map(|at| number(entry, NAME + at..NAME + at + 8));
        let start = end.next_multiple_of(ALIGN);
        let bytes = (usize::try_from(len).ok())
            .and_then(|len| file.slice(start..start.checked_add(len)?))
            .filter(|_| offset == start as u64)
            .ok_or_else(|| Error::damaged(format!("section `{name}` is out of place")))?;
        if check == Check::All && file[end..start].iter().any(|&byte| byte != 0) {
            return Err(Error::damaged(format!("the padding before section `{name}` has changed")));
        }
        if (check == Check::All || bytes.len() <= SMALL) && xxh3_64(&bytes) != checksum {
            return Err(Error::damaged(format!("section `{name}` has changed")));
        }
        end = start + bytes.len();
        bytes.store(name, &mut sections);
    }
    if end == file.len() {
        Ok(sections)
    } else {
        Err(Error::damaged("bytes follow its last section"))
    }
}

fn table_checksum(header: &[u8], table: &[u8]) -> u64 {
    let mut hasher = Xxh3::new();
    hasher.update(header);
    hasher.update(table);
    hasher.digest()
}

fn number(bytes: &[u8], at: Range<usize>) -> u64 {
    bytes[at].iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Sections are used as they lie in the file, so the machine must have the file's byte order.
fn require_little_endian() -> io::Result<()> {
    if cfg!(target_endian = "big") {
        return Err(io::Error::new(
            io::ErrorKind::Unsupported,
            "index files need a little-endian machine",
        ));
    }
    Ok(())
}
