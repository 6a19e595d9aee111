//! Lists of a round's queries, by their places in it.

/// The most queries in a round.
pub(super) const ROUND: usize = 512;
/// How many places ahead their lines are asked for.
const AHEAD: usize = 32;
/// How many are asked for at a time. A prefetch holds up the processor until its address is
/// translated, and a few together overlap those waits. Of many together, some are dropped.
const BURST: usize = 8;

/// Holds each place at most once.
pub(super) struct List {
    places: [u16; ROUND],
    len: usize,
}

impl List {
    pub(super) const EMPTY: Self = Self { places: [0; ROUND], len: 0 };

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Takes no branch, which would often be mispredicted. `place` must not be listed yet.
    #[inline(always)]
    pub(super) fn push_if(&mut self, wanted: bool, place: usize) {
        self.places[self.len % ROUND] = place as u16;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.places[..other.len].copy_from_slice(&other.places[..other.len]);
        self.len = other.len;
    }

    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        indices(&self.places[..self.len])
    }

    /// Calls `work` on each place, and `prefetch` some time before.
    #[inline(always)]
    pub(super) fn each(
        &self,
        prefetch: impl Fn(usize),
        mut work: impl FnMut(usize) -> Option<()>,
    ) -> Option<()> {
        let places = &self.places[..self.len];
        let (first, mut later) = places.split_at(AHEAD.min(places.len()));
        indices(first).for_each(&prefetch);
        for now in places.chunks(BURST) {
            if let Some((burst, rest)) = later.split_first_chunk::<BURST>() {
                indices(burst).for_each(&prefetch);
                later = rest;
            } else {
                indices(std::mem::take(&mut later)).for_each(&prefetch);
            }
            for place in indices(now) {
                work(place)?;
            }
        }
        Some(())
    }
}

/// The remainder tells the compiler that they need no bounds check.
#[inline(always)]
fn indices(places: &[u16]) -> impl Iterator<Item = usize> {
    places.iter().map(|&place| usize::from(place) % ROUND)
}
