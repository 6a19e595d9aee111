//! The bit arrays of the irreducible suffixes.

use std::ops::Range;

use succinct_bits::{Bits, CompactRank, PackedArray, Word, steps};
use suffix_structs::Order;

use crate::Neighbours;

/// For each irreducible suffix, a bit at the depth of each ancestor that branches to its left.
///
/// These are the arrays b_p from Section 3 of *Weighted Ancestors in Suffix Trees Revisited*, end
/// to end under one rank structure. The root always counts as branching. An array is one bit longer
/// than in the paper: it ends with the one at the suffix's LCP value, which Section 4 needs.
///
/// By Lemma 2 the arrays have O(`n` log `n`) bits in all. One traversal copies them a word at a
/// time, so time and space are linear. Every query takes constant time.
///
/// ```
/// use irreducible_lcp::{BranchDepths, Neighbours, irreducible_ranks};
/// use suffix_structs::{Order, SuffixArray, Text};
///
/// let suffixes = SuffixArray::<u32>::new(Text::new(b"mississippi"))?;
/// let order = Order::sorted(suffixes.lcp());
/// let depths = BranchDepths::new(&order, &Neighbours::new(&order, &irreducible_ranks(&suffixes)));
/// // Run 3 starts with "ississippi", which has branches to its left at depths 0, 1 and 4.
/// let counts = [1, 4, 5].map(|depth| depths.count(depths.below(3, depth).unwrap()));
/// assert_eq!(counts, [1, 2, 3]);
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BranchDepths {
    bits: CompactRank,
    /// Where each run's array starts, and where the last one ends.
    starts: PackedArray,
}

impl BranchDepths {
    /// Builds an array for each run of `neighbours`, which must have been found in `order`.
    pub fn new<W: Word>(order: &Order<W>, neighbours: &Neighbours<W>) -> Self {
        let irreducible = || (0..).map_while(|run| neighbours.run_start(run));
        // The branching ancestors of the suffix in hand, as a stack and as bits.
        let (mut way, mut marks) = (Vec::<W>::new(), Bits::zeroed(order.place_count()));
        let (mut bits, mut next) = (Bits::default(), 0);
        for start in irreducible() {
            for place in next..=start {
                steps::add(1);
                let depth = order.lcp(place);
                while let Some(deeper) = way.pop_if(|above| above.get() >= depth) {
                    marks.unset(deeper.get());
                }
                way.push(W::new(depth));
                marks.set(depth);
            }
            bits.append(marks.words(), order.lcp(start) + 1);
            next = start + 1;
        }
        let ends = irreducible().scan(0, |end, place| {
            *end += order.lcp(place) + 1;
            Some(*end)
        });
        let starts = PackedArray::new(bits.len(), [0].into_iter().chain(ends));
        Self { bits: CompactRank::new(&bits), starts }
    }

    /// The bits for the depths below `depth` in the array of `run`; `None` if there is no such run.
    #[inline(always)]
    pub fn below(&self, run: usize, depth: usize) -> Option<Range<usize>> {
        let (start, end) = (self.starts.at(run)?, self.starts.at(run + 1)?);
        Some(start..start + depth.min(end - start))
    }

    /// The number of ones among `bits`, as given by [`below`](Self::below).
    #[inline(always)]
    pub fn count(&self, bits: Range<usize>) -> usize {
        self.bits.rank(bits.end).saturating_sub(self.bits.rank(bits.start))
    }

    /// Starts loading what [`below`](Self::below) reads.
    #[inline(always)]
    pub fn prefetch_run(&self, run: usize) {
        self.starts.prefetch(run);
    }

    /// Starts loading what [`count`](Self::count) reads.
    #[inline(always)]
    pub fn prefetch_bits(&self, bits: &Range<usize>) {
        self.bits.prefetch(bits.start);
        self.bits.prefetch(bits.end);
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        self.bits.size_in_bytes() + self.starts.size_in_bytes()
    }
}
