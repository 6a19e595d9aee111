//! Which LCP values are irreducible, and their sum (Lemma 2).

use std::ops::Add;

use succinct_bits::{Bits, Word};
use suffix_structs::SuffixArray;

/// Whether the LCP value at `rank` is irreducible, that is, `rank` starts a run of the BWT.
///
/// A separator differs from everything, so each one is a run of its own.
///
/// # Panics
/// If there is no such rank.
#[inline]
pub fn is_irreducible<W: Word>(suffixes: &SuffixArray<W>, rank: usize) -> bool {
    let before = suffixes.bwt(rank);
    rank == 0 || before.is_none() || before != suffixes.bwt(rank - 1)
}

/// [`is_irreducible`] for every rank, in one prefetched pass.
pub fn irreducible_ranks<W: Word>(suffixes: &SuffixArray<W>) -> Bits {
    const AHEAD: usize = 32;
    let mut last = None;
    Bits::from_fn(suffixes.positions().len(), |rank| {
        if let Some(ahead) = suffixes.positions().get(rank + AHEAD) {
            suffixes.text().prefetch(ahead.get().saturating_sub(1));
        }
        let before = suffixes.bwt(rank);
        before.is_none() | (before != std::mem::replace(&mut last, before))
    })
}

/// The number and the sum of a text's irreducible LCP values.
///
/// ```
/// use irreducible_lcp::IrreducibleTotals;
/// use suffix_structs::{SuffixArray, Text};
///
/// let suffixes = SuffixArray::<u32>::new(Text::new(b"mississippi"))?;
/// let totals = IrreducibleTotals::new(&suffixes, &suffixes.lcp());
/// assert_eq!((totals.runs, totals.sum), (9, 7));
/// assert!(totals.sum <= IrreducibleTotals::bound(11));
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct IrreducibleTotals {
    /// How many there are, which is the number of runs in the BWT.
    pub runs: usize,
    /// Their sum.
    pub sum: usize,
}

impl IrreducibleTotals {
    /// Adds up the irreducible values of `lcp`, the LCP array of `suffixes`.
    ///
    /// # Panics
    /// If `lcp` has more entries than there are ranks.
    pub fn new<W: Word>(suffixes: &SuffixArray<W>, lcp: &[W]) -> Self {
        let each =
            |(rank, value): (usize, &W)| Self::of(value.get(), is_irreducible(suffixes, rank));
        lcp.iter().enumerate().map(each).fold(Self::default(), Add::add)
    }

    /// What one LCP value adds to the totals.
    #[inline(always)]
    pub fn of(value: usize, irreducible: bool) -> Self {
        Self { runs: usize::from(irreducible), sum: value * usize::from(irreducible) }
    }

    /// The most that the sum can be for a text of `len` symbols: 2 `n` log₂ `n`, where `n` counts the
    /// terminator. This is Lemma 2 of *Weighted Ancestors in Suffix Trees Revisited*.
    pub fn bound(len: usize) -> usize {
        let n = len as f64 + 1.0;
        (2.0 * n * n.log2()) as usize
    }
}

impl Add for IrreducibleTotals {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { runs: self.runs + other.runs, sum: self.sum + other.sum }
    }
}
