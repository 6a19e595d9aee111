//! A counting index for substrings of the text, assembled from the four lower crates.
//!
//! It is the long half of the anchored engine with a least depth of 1 and none of its shortcuts,
//! so it stores only the repeats and their anchors: no text, suffix array or LCP array.

use std::error::Error;
use std::ops::Range;

use irreducible_lcp::suffix_structs::{SuffixArray, Text};
use irreducible_lcp::tree_ancestors::WeightedAncestors;
use irreducible_lcp::{Anchors, MaximalRepeats};

struct Counter {
    len: usize,
    repeats: MaximalRepeats,
    anchors: Anchors,
    by_depth: WeightedAncestors,
    /// Weighted by the length of the text after each anchor's repeat.
    by_tail: WeightedAncestors,
}

impl Counter {
    fn new(text: &[u8]) -> Result<Self, Box<dyn Error>> {
        let suffixes = SuffixArray::new(Text::new(text))?;
        let repeats = MaximalRepeats::new(&suffixes, &suffixes.lcp(), 1);
        let anchors = Anchors::new(&suffixes, &repeats);
        let tails: Vec<u32> = anchors.ends().iter().map(|end| text.len() as u32 - end).collect();
        Ok(Self {
            len: text.len(),
            by_depth: WeightedAncestors::new(repeats.forest(), repeats.depths())?,
            by_tail: WeightedAncestors::new(&anchors.forest(), &tails)?,
            repeats,
            anchors,
        })
    }

    /// How often the substring at `range`, which is not empty, occurs.
    fn count(&self, range: Range<usize>) -> usize {
        let repeated = || {
            // The last anchor up to the start whose repeat reaches the end ...
            let last = self.anchors.marks().rank(range.start + 1)?.checked_sub(1)?;
            let anchor = self.by_tail.crossing(last, (self.len - range.end + 1) as u32)?.above?;
            // ... and the shortest repeat there that does so has the same count.
            let longest = self.anchors.repeat(anchor);
            let excess = self.anchors.ends()[anchor] - range.end as u32;
            let shortest =
                self.by_depth.crossing(longest, self.repeats.depths()[longest] - excess)?;
            Some(self.repeats.get(shortest.below?)?.ranks.len())
        };
        repeated().unwrap_or(1)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = "how much wood would a woodchuck chuck";
    let counter = Counter::new(text.as_bytes())?;
    for range in [9..11, 9..13, 26..31, 0..3] {
        let (word, count) = (&text[range.clone()], counter.count(range));
        assert_eq!(count, text.matches(word).count());
        println!("{word:?}: {count}");
    }
    Ok(())
}
