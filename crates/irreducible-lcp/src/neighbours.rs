//! Closest irreducible neighbours.

use succinct_bits::{Array, Bits, Buffer, CompactRank, PackedArray, Word};
use suffix_structs::Order;

/// For each suffix, the irreducible suffix that shares the most with it.
///
/// A suffix is irreducible in an [`Order`] if its place starts a run of the BWT, read in that
/// order. These are R≤, R≥, r and c_p from Section 4 of *Weighted Ancestors in Suffix Trees
/// Revisited*, with running minima of the LCP values in place of lowest common ancestors.
/// Construction is linear, and keeps a word and 2.25 bits a place and a packed integer a run.
/// Every query takes constant time.
///
/// ```
/// use irreducible_lcp::{Neighbours, irreducible_ranks};
/// use suffix_structs::{Order, SuffixArray, Text};
///
/// let suffixes = SuffixArray::<u32>::new(Text::new(b"mississippi"))?;
/// let order = Order::sorted(suffixes.lcp());
/// let neighbours = Neighbours::new(&order, &irreducible_ranks(&suffixes));
/// // "issippi" lies between "ippi" and "ississippi", and shares more with the second.
/// assert_eq!((neighbours.at_or_before(3), neighbours.at_or_after(3)), (Some(2), Some(4)));
/// let closest = neighbours.closest(3).unwrap();
/// assert_eq!((neighbours.run_start(closest.run), closest.shared), (Some(4), Some(4)));
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Neighbours<W = u32> {
    irreducible: CompactRank,
    /// The first place of each run.
    starts: PackedArray,
    /// Whether a place's closest neighbour starts the next run rather than its own.
    follows: Bits,
    shared: Array<W>,
}

/// A suffix's closest irreducible neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Neighbour {
    /// The number of the run that it starts.
    pub run: usize,
    /// How many symbols the two share (c_p); `None` if the suffix is irreducible, and so its own
    /// neighbour.
    pub shared: Option<usize>,
}

impl<W: Word> Neighbours<W> {
    /// Finds the neighbours in `order`, given the text's
    /// [`irreducible_ranks`](crate::irreducible_ranks).
    pub fn new(order: &Order<W>, irreducible_ranks: &Bits) -> Self {
        let places = order.place_count();
        let irreducible = Bits::from_fn(places, |place| {
            (place == 0) | irreducible_ranks.get(order.boundary(place))
        });
        // Two running minima, each of which starts afresh at an irreducible place.
        let mut shared = Buffer::<W>::zeroed(places);
        let mut least = 0;
        for place in (0..places).rev() {
            least = if irreducible.get(place) { W::NONE.get() } else { least };
            shared[place] = W::new(least);
            least = least.min(order.lcp(place));
        }
        let follows = Bits::from_fn(places, |place| {
            least =
                if irreducible.get(place) { W::NONE.get() } else { least.min(order.lcp(place)) };
            let with_next = shared[place].get();
            shared[place] = W::new(least.max(with_next));
            with_next > least
        });
        Self {
            starts: PackedArray::new(places, irreducible.ones()),
            irreducible: CompactRank::new(&irreducible),
            follows,
            shared: shared.into(),
        }
    }

    /// The first place of the run with this number, if there is one.
    #[inline]
    pub fn run_start(&self, run: usize) -> Option<usize> {
        self.starts.at(run)
    }

    /// The last irreducible place up to `place` (R≤); `None` if there is no such place.
    pub fn at_or_before(&self, place: usize) -> Option<usize> {
        self.shared.at(place)?;
        self.run_start(self.irreducible.rank(place + 1) - 1)
    }

    /// The first irreducible place from `place` on (R≥), if there is one.
    pub fn at_or_after(&self, place: usize) -> Option<usize> {
        self.run_start(self.irreducible.rank(place))
    }

    /// Whichever of those two shares more with the suffix at `place`, and the first on a tie;
    /// `None` if there is no such place.
    #[inline(always)]
    pub fn closest(&self, place: usize) -> Option<Neighbour> {
        let shared = self.shared.at(place)?.some();
        let run = self.irreducible.rank(place + 1) - 1 + usize::from(self.follows.get(place));
        Some(Neighbour { run, shared })
    }
}
