//! Patterns with IUPAC letters: a search over their prefixes that drops each one that is absent.

use std::ops::Range;

use wa_core::Shards;

use crate::error::ensure;
use crate::{Result, quoted};

/// The most symbols, in all the prefixes that are looked up for one pattern, beyond its own length.
const MAX_WORK: usize = 1 << 24;

/// The bases that an IUPAC letter stands for, in upper case.
pub(super) fn bases(letter: u8) -> Option<&'static [u8]> {
    Some(match letter.to_ascii_uppercase() {
        b'A' => b"A",
        b'C' => b"C",
        b'G' => b"G",
        b'T' | b'U' => b"T",
        b'R' => b"AG",
        b'Y' => b"CT",
        b'S' => b"CG",
        b'W' => b"AT",
        b'K' => b"GT",
        b'M' => b"AC",
        b'B' => b"CGT",
        b'D' => b"AGT",
        b'H' => b"ACT",
        b'V' => b"ACG",
        b'N' => b"ACGT",
        _ => return None,
    })
}

/// The interval of each string that `pattern` stands for and that occurs in `shard`, in order.
pub(super) fn find(shards: &Shards, shard: usize, pattern: &[u8]) -> Result<Vec<Range<usize>>> {
    if pattern.is_empty() || pattern.iter().any(|&letter| bases(letter).is_none()) {
        return Ok(Vec::new());
    }
    let choices = |at: usize| bases(pattern[at]).unwrap_or_default();
    let (mut string, mut intervals, mut work) = (pattern.to_vec(), Vec::new(), 0);
    // Each entry is a place and a base to try there. What stands before that place occurs.
    let mut open = Vec::from_iter(choices(0).iter().map(|&base| (0, base)));
    while let Some((at, base)) = open.pop() {
        string[at] =
            if pattern[at].is_ascii_lowercase() { base.to_ascii_lowercase() } else { base };
        let next = (at + 1..pattern.len()).find(|&next| choices(next).len() > 1);
        let prefix = &string[..next.unwrap_or(pattern.len())];
        work += prefix.len();
        ensure!(
            work <= MAX_WORK + pattern.len(),
            Malformed,
            "{} is too degenerate: the limit is to look up {MAX_WORK} symbols for one pattern; \
             drop the ambiguous letters at its start",
            quoted(pattern)
        );
        match (shards.in_shard(shard, |index| index.find(prefix))?, next) {
            (Some(_), Some(next)) => open.extend(choices(next).iter().map(|&base| (next, base))),
            (locus, _) => intervals.extend(locus.map(|locus| locus.ranks)),
        }
    }
    intervals.sort_unstable_by_key(|ranks| ranks.start);
    Ok(intervals)
}
