//! The sorted suffixes, read from either end.

use succinct_bits::{Array, Word};

/// The suffixes in sorted order or in its mirror image, with their LCP values.
///
/// An index in an order is called a *place*. What lies to the right of a suffix in sorted order
/// lies to its left in the mirrored one, so code written for the left side serves both.
///
/// ```
/// use suffix_structs::{Order, SuffixArray, Text};
///
/// let sorted = Order::sorted(SuffixArray::<u32>::new(Text::new(b"banana"))?.lcp());
/// let mirrored = sorted.mirrored();
/// assert_eq!((sorted.lcp(3), mirrored.place(3), mirrored.lcp(4)), (3, 3, 3));
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Order<W = u32> {
    lcp: Array<W>,
    mirrored: bool,
}

impl<W: Word> Order<W> {
    /// The sorted order, in which a place is a rank. It shares the memory of `lcp`, the LCP array.
    pub fn sorted(lcp: Array<W>) -> Self {
        Self { lcp, mirrored: false }
    }

    /// This order, read from its other end.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        Self { lcp: self.lcp.clone(), mirrored: !self.mirrored }
    }

    /// The number of places, which is one more than the length of the text.
    #[inline(always)]
    pub fn place_count(&self) -> usize {
        self.lcp.len()
    }

    /// The place of the suffix at `rank`, which must exist.
    #[inline(always)]
    pub fn place(&self, rank: usize) -> usize {
        if self.mirrored { self.place_count() - 1 - rank } else { rank }
    }

    /// The rank of the suffix at `place`, which must exist.
    #[inline(always)]
    pub fn rank(&self, place: usize) -> usize {
        self.place(place)
    }

    /// The rank whose LCP value compares the suffix at `place` with the one before it in this
    /// order; 0 if `place` is the first or does not exist.
    #[inline(always)]
    pub fn boundary(&self, place: usize) -> usize {
        let rank = if self.mirrored { self.place_count().wrapping_sub(place) } else { place };
        if rank < self.place_count() { rank } else { 0 }
    }

    /// How many symbols the suffix at `place` shares with the one before it in this order; 0 if
    /// `place` is the first or does not exist.
    #[inline(always)]
    pub fn lcp(&self, place: usize) -> usize {
        self.lcp.at(self.boundary(place)).map_or(0, W::get)
    }

    /// Starts loading the LCP value at `place`.
    #[inline(always)]
    pub fn prefetch(&self, place: usize) {
        self.lcp.prefetch(self.boundary(place));
    }
}
