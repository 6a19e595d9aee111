//! Prints the repeated phrases of a rhyme, and how repetitive it is.

use irreducible_lcp::suffix_structs::{Error, SuffixArray, Text};
use irreducible_lcp::{IrreducibleTotals, MaximalRepeats};

const RHYME: &str = "This is the house that Jack built. \
    This is the malt that lay in the house that Jack built. \
    This is the rat that ate the malt that lay in the house that Jack built.";

fn main() -> Result<(), Error> {
    let suffixes = SuffixArray::<u32>::new(Text::new(RHYME.as_bytes()))?;
    let lcp = suffixes.lcp();
    let repeats = MaximalRepeats::new(&suffixes, &lcp, 10);
    for repeat in (0..repeats.len()).filter_map(|number| repeats.get(number)) {
        let start = suffixes.positions()[repeat.ranks.start] as usize;
        println!("{} times: {:?}", repeat.ranks.len(), &RHYME[start..start + repeat.depth]);
    }
    println!("{} symbols, {} BWT runs", RHYME.len(), IrreducibleTotals::new(&suffixes, &lcp).runs);
    Ok(())
}
