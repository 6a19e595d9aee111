//! The engine of *Weighted Ancestors in Suffix Trees Revisited*.
//!
//! | file | holds |
//! |---|---|
//! | this one | Section 2: a locus from the branching ancestors on its two sides |
//! | `side` | Sections 3 and 4: counting those ancestors, by reduction to an irreducible position |
//! | `trees` | Section 5: the weighted-ancestor query that this reduction needs |
//! | `sharing` | Section 5: the arrays â, and the three ways to share one |
//! | `position` | what all three read of a position |

mod position;
mod sharing;
mod side;
#[cfg(test)]
mod tests;
mod trees;

use std::ops::Range;

use irreducible_lcp::{IrreducibleTotals, irreducible_ranks};
use succinct_bits::{Array, Cpu, Sizes, Standard, Vectors, Word, with_vectors};
use suffix_structs::{Order, SuffixArray, tasks};

use self::sharing::Shared;
use self::side::{Probe, Side};
use self::trees::Trees;
use super::answer::Answer;
use super::engine::{Engine, Locus};
use super::index_engine::Counts;
use crate::error::Error;

/// Queries of a batch that go through the stages together.
const ROUND: usize = 32;

/// The structure of *Weighted Ancestors in Suffix Trees Revisited*, Sections 2 to 5: worst-case
/// constant time after linear construction.
///
/// On each side of a suffix's leaf it counts the branching ancestors that are deep enough, by a
/// rank query in the bit array of an irreducible suffix, and climbs past them by a level-ancestor
/// query. It keeps neither the text nor the suffix array, and cannot be stored.
/// [`AnchoredEngine`](crate::AnchoredEngine) gives the same answers sooner, from far less memory.
///
/// ```
/// use wa_core::suffix_structs::{SuffixArray, Text};
/// use wa_core::{Engine, Locus, PaperEngine};
///
/// let engine: PaperEngine = PaperEngine::new(&SuffixArray::new(Text::new(b"mississippi"))?);
/// assert_eq!(engine.locus(1..3)?, Locus { ranks: 3..5, depth: 4 });
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PaperEngine<W = u32, S = Standard> {
    /// The rank of each position, the terminator's too.
    ranks: Array<W>,
    left: Side<W, S>,
    /// The same structure on the mirrored order.
    right: Side<W, S>,
    cpu: Cpu,
}

impl<W: Word, S: Sizes> PaperEngine<W, S> {
    /// Builds the engine in linear time, on rayon's threads.
    pub fn new(suffixes: &SuffixArray<W>) -> Self {
        Self::with_counts(suffixes).0
    }

    /// Runs queries on the instructions of `cpu` instead of the best that the machine has.
    #[must_use]
    pub fn with_cpu(self, cpu: Cpu) -> Self {
        Self { cpu, ..self }
    }

    pub(crate) fn with_counts(suffixes: &SuffixArray<W>) -> (Self, Counts) {
        Self::build(suffixes, [&mut |_| (), &mut |_| ()])
    }

    /// Tells each side's observer where each of its long paths gets its array â from.
    fn build(
        suffixes: &SuffixArray<W>,
        observers: [&mut (dyn FnMut(Shared) + Send); 2],
    ) -> (Self, Counts) {
        let ((ranks, lcp), irreducible) =
            tasks::join(|| suffixes.ranks_and_lcp(), || irreducible_ranks(suffixes));
        let totals = (0..lcp.len())
            .map(|rank| IrreducibleTotals::of(lcp[rank].get(), irreducible.get(rank)))
            .fold(IrreducibleTotals::default(), |sum, one| sum + one);
        let (sorted, [on_left, on_right]) = (Order::sorted(lcp), observers);
        let (left, right) = tasks::join(
            || Side::new(suffixes, &ranks, sorted.clone(), &irreducible, on_left),
            || Side::new(suffixes, &ranks, sorted.mirrored(), &irreducible, on_right),
        );
        (Self { ranks, left, right, cpu: Cpu::detect() }, Counts { totals, anchors: None })
    }

    /// Answers up to `N` queries. Each stage asks for the memory that the next will read, so the
    /// cache misses of all the queries, and of their two sides, overlap.
    #[inline(always)]
    fn round<const N: usize, A: Answer>(
        &self,
        v: impl Vectors,
        ranges: &[Range<usize>],
        out: &mut [A],
    ) -> Result<(), Error> {
        for range in ranges {
            Error::check_range(range, self.text_len())?;
            self.ranks.prefetch(range.start);
            self.left.prefetch(range.start);
            self.right.prefetch(range.start);
        }
        let mut probes = [[Probe::default(); 2]; N];
        let probes = &mut probes[..ranges.len()];
        for ([left, right], range) in probes.iter_mut().zip(ranges) {
            let rank = self.ranks[range.start].get();
            *left = self.left.start(range, rank);
            *right = self.right.start(range, rank);
        }
        for _ in 0..Trees::<W, S>::TRIES {
            let mut is_open = false;
            for [left, right] in &mut *probes {
                is_open |= self.left.try_parent(left) | self.right.try_parent(right);
            }
            if !is_open {
                break;
            }
        }
        for [left, right] in &mut *probes {
            self.left.reduce(v, left);
            self.right.reduce(v, right);
        }
        for [left, right] in &mut *probes {
            self.left.find_bits(left);
            self.right.find_bits(right);
        }
        for [left, right] in &mut *probes {
            self.left.count(left);
            self.right.count(right);
        }
        for [left, right] in &mut *probes {
            self.left.climb::<A>(left);
            self.right.climb::<A>(right);
        }
        for (([left, right], range), answer) in probes.iter().zip(ranges).zip(out) {
            let places = self.ranks.len();
            let mut locus = Locus { ranks: 0..places, depth: 0 };
            if !range.is_empty() {
                locus.ranks = self.left.last_rank(left)..self.right.last_rank(right) + 1;
                if A::WITH_DEPTH {
                    // The higher candidate is the locus. With none on either side, the leaf is.
                    let leaf = places - range.start;
                    let left = self.left.candidate_depth(left).unwrap_or(leaf);
                    locus.depth = left.min(self.right.candidate_depth(right).unwrap_or(leaf));
                }
            }
            *answer = A::from_locus(locus);
        }
        Ok(())
    }

    #[inline(always)]
    fn batch<A: Answer>(&self, ranges: &[Range<usize>], out: &mut [A]) -> Result<(), Error> {
        Error::check_batch(ranges.len(), out.len())?;
        with_vectors!(self.cpu, v => {
            for (ranges, out) in ranges.chunks(ROUND).zip(out.chunks_mut(ROUND)) {
                self.round::<ROUND, A>(v, ranges, out)?;
            }
            Ok(())
        })
    }

    #[inline(always)]
    fn single<A: Answer>(&self, range: Range<usize>) -> Result<A, Error> {
        with_vectors!(self.cpu, v => {
            let mut answer = [A::default()];
            self.round::<1, A>(v, &[range], &mut answer)?;
            let [answer] = answer;
            Ok(answer)
        })
    }
}

impl<W: Word, S: Sizes> Engine for PaperEngine<W, S> {
    fn text_len(&self) -> usize {
        self.ranks.len() - 1
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        self.single(range)
    }

    fn interval(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        self.single(range)
    }

    fn rank(&self, position: usize) -> Result<usize, Error> {
        Error::check_range(&(position..position), self.text_len())?;
        Ok(self.ranks[position].get())
    }

    fn intervals(&self, ranges: &[Range<usize>], out: &mut [Range<usize>]) -> Result<(), Error> {
        self.batch(ranges, out)
    }

    fn loci(&self, ranges: &[Range<usize>], out: &mut [Locus]) -> Result<(), Error> {
        self.batch(ranges, out)
    }

    fn parts(&self) -> Vec<(String, usize)> {
        let shared = ["ranks", "lcp"].map(|name| (name, size_of_val(&*self.ranks)));
        let sides = self.left.parts().into_iter().zip(self.right.parts());
        let both = sides.map(|((name, left), (_, right))| (name, left + right));
        shared.into_iter().chain(both).map(|(name, bytes)| (name.to_owned(), bytes)).collect()
    }
}
