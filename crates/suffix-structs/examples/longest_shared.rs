//! Finds the longest substring that two strings share.

use suffix_structs::{Error, SuffixArray, Text};

fn main() -> Result<(), Error> {
    let (first, second) = ("the quick brown fox jumps", "a slow brown fox sleeps");
    let suffixes =
        SuffixArray::<u32>::new(Text::from_records(&[first.as_bytes(), second.as_bytes()]))?;
    let (positions, lcp) = (suffixes.positions(), suffixes.lcp());

    // The best pair of suffixes, one from each string, are neighbours in sorted order.
    let in_first = |rank: usize| (positions[rank] as usize) < first.len();
    let mixed = (1..lcp.len()).filter(|&rank| in_first(rank - 1) != in_first(rank));
    if let Some(rank) = mixed.max_by_key(|&rank| lcp[rank]) {
        let start = positions[rank].min(positions[rank - 1]) as usize;
        println!("{:?}", &first[start..start + lcp[rank] as usize]);
    }
    Ok(())
}
