//! An engine in two methods, which then drives the applications. This one scans the LCP array
//! outwards from the substring's own rank, in time by the number of occurrences.

use std::ops::Range;

use wa_core::succinct_bits::Array;
use wa_core::suffix_structs::SuffixArray;
use wa_core::{Builder, Engine, Error, Locus};

struct Scanning {
    ranks: Array<u32>,
    lcp: Array<u32>,
}

impl Engine for Scanning {
    fn text_len(&self) -> usize {
        self.ranks.len() - 1
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        let len = self.text_len();
        Error::check_range(&range, len)?;
        if range.is_empty() {
            return Ok(Locus { ranks: 0..len + 1, depth: 0 });
        }
        let rank = self.ranks[range.start] as usize;
        let long = |shared: &&u32| **shared as usize >= range.len();
        let start = rank - self.lcp[..=rank].iter().rev().take_while(long).count();
        let end = rank + 1 + self.lcp[rank + 1..].iter().take_while(long).count();
        let least = self.lcp[start + 1..end].iter().min();
        let depth = least.map_or(len + 1 - range.start, |&shared| shared as usize);
        Ok(Locus { ranks: start..end, depth })
    }
}

fn main() -> Result<(), Error> {
    let text = "the cat sat on the mat with the cap";
    let scanning =
        |suffixes: &SuffixArray| Scanning { ranks: suffixes.inverse(), lcp: suffixes.lcp() };
    let index = Builder::new().build_with(text.as_bytes().into(), scanning)?;

    println!("\"he\" is always inside {:?}", &text[index.shared_context(1..3)?]);
    if let Some(len) = index.shortest_unique(0)? {
        println!("the text's start is known by {:?}", &text[..len]);
    }
    let tree = index.suffix_tree()?;
    println!("\"at \" goes on in {} ways", tree.locus(5..8)?.degree());
    Ok(())
}
