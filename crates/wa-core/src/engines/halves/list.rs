//! Lists of a round's queries, by their places in it.

/// How many places ahead their lines are asked for. A miss lasts as long as dozens of steps.
const AHEAD: usize = 64;
/// How many are asked for at a time. A prefetch holds up the processor until its address is
/// translated, and a few together overlap those waits. Of many together, some are dropped.
/// A pipeline without rounds, larger rounds and non-temporal prefetches are no faster.
const BURST: usize = 4;

/// Holds each of `N` places at most once. With one place, it compiles to a flag.
///
/// Tests of `N` stand in `const` blocks, here and in the steps, so that the other branch is not compiled
/// at all. It would hold one more copy of all that is inlined into it.
pub(in crate::engines) struct List<const N: usize> {
    places: [u16; N],
    len: usize,
}

impl<const N: usize> List<N> {
    pub(in crate::engines) const EMPTY: Self = Self { places: [0; N], len: 0 };

    #[inline(always)]
    pub(in crate::engines) fn clear(&mut self) {
        self.len = 0;
    }

    /// Takes no branch, which would often be mispredicted. `place` must not be listed yet.
    #[inline(always)]
    pub(in crate::engines) fn push_if(&mut self, wanted: bool, place: usize) {
        self.places[self.len % N] = place as u16;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    pub(in crate::engines) fn copy_from(&mut self, other: &Self) {
        self.clear();
        self.append(other);
    }

    #[inline(always)]
    pub(in crate::engines) fn append(&mut self, other: &Self) {
        if const { N > 1 } {
            self.places[self.len..][..other.len].copy_from_slice(&other.places[..other.len]);
        }
        self.len += other.len;
    }

    #[inline(always)]
    pub(in crate::engines) fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub(in crate::engines) fn iter(&self) -> impl Iterator<Item = usize> {
        Self::indices(&self.places[..self.len.min(N)])
    }

    /// Calls `work` on each place, and `prefetch` some time before. A lone query has no such time.
    #[inline(always)]
    pub(in crate::engines) fn each(
        &self,
        prefetch: impl Fn(usize),
        mut work: impl FnMut(usize) -> Option<()>,
    ) -> Option<()> {
        self.each_of(
            &mut [(); N],
            #[inline(always)]
            |place, ()| prefetch(place),
            #[inline(always)]
            |place, ()| work(place),
        )
    }

    /// The same, and both get the place's own item of `items`.
    #[inline(always)]
    pub(super) fn each_of<T>(
        &self,
        items: &mut [T; N],
        prefetch: impl Fn(usize, &T),
        mut work: impl FnMut(usize, &mut T) -> Option<()>,
    ) -> Option<()> {
        if const { N == 1 } {
            return if self.is_empty() { Some(()) } else { work(0, &mut items[0]) };
        }
        let places = &self.places[..self.len];
        let (first, mut later) = places.split_at(AHEAD.min(places.len()));
        for place in Self::indices(first) {
            prefetch(place, &items[place]);
        }
        for now in places.chunks(BURST) {
            if let Some((burst, rest)) = later.split_first_chunk::<BURST>() {
                for place in Self::indices(burst) {
                    prefetch(place, &items[place]);
                }
                later = rest;
            } else {
                for place in Self::indices(std::mem::take(&mut later)) {
                    prefetch(place, &items[place]);
                }
            }
            for place in Self::indices(now) {
                work(place, &mut items[place])?;
            }
        }
        Some(())
    }

    /// The remainder tells the compiler that they need no bounds check.
    #[inline(always)]
    fn indices(places: &[u16]) -> impl Iterator<Item = usize> {
        places.iter().map(|&place| usize::from(place) % N)
    }
}
