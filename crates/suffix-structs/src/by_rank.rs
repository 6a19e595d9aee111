//! Visiting data kept by position in the order of the ranks, on all threads.

use std::marker::PhantomData;
use std::ops::Range;

use rayon::prelude::*;
use succinct_bits::{Word, prefetch, steps};

use crate::SuffixArray;

const AHEAD: usize = 32;

/// The slots of some consecutive ranks, each with its rank. See [`SuffixArray::by_rank`].
#[derive(Debug)]
pub struct RankChunk<'a, W, T> {
    ranks: Range<usize>,
    positions: &'a [W],
    slots: Slots<'a, T>,
}

/// A mutable slice whose items are shared out among the chunks.
#[derive(Debug)]
struct Slots<'a, T>(*mut T, PhantomData<&'a mut [T]>);

// SAFETY: each chunk reaches only its own items, so this is sending a `&mut T`.
unsafe impl<T: Send> Send for Slots<'_, T> {}
// SAFETY: a shared `Slots` gives access to no item.
unsafe impl<T: Send> Sync for Slots<'_, T> {}

impl<W: Word> SuffixArray<W> {
    /// The ranks in each chunk of [`by_rank`](Self::by_rank) but the last.
    pub const CHUNK: usize = 1 << 16;

    /// Hands out `slots`, which has one item for each position, in chunks of consecutive ranks.
    ///
    /// This is the random-access pass of most constructions, parallel and prefetched.
    ///
    /// # Panics
    /// If `slots` is not one longer than the text.
    pub fn by_rank<'a, T: Send>(
        &'a self,
        slots: &'a mut [T],
    ) -> impl IndexedParallelIterator<Item = RankChunk<'a, W, T>> {
        Vec::from_iter(self.rank_chunks(slots)).into_par_iter()
    }

    /// The same chunks one after another, for [`tasks::map`](crate::tasks::map).
    #[doc(hidden)]
    pub fn rank_chunks<'a, T>(
        &'a self,
        slots: &'a mut [T],
    ) -> impl Iterator<Item = RankChunk<'a, W, T>> {
        let positions = &**self.positions();
        assert_eq!(slots.len(), positions.len(), "one slot for each position");
        let slots = Slots(slots.as_mut_ptr(), PhantomData);
        (0..positions.len()).step_by(Self::CHUNK).map(move |start| {
            let slots: &Slots<'a, T> = &slots;
            let ranks = start..positions.len().min(start + Self::CHUNK);
            RankChunk { ranks, positions, slots: Slots(slots.0, PhantomData) }
        })
    }
}

impl<'a, W: Word, T> Iterator for RankChunk<'a, W, T> {
    type Item = (usize, &'a mut T);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let rank = self.ranks.next()?;
        steps::add(1);
        if let Some(ahead) = self.positions.get(rank + AHEAD) {
            prefetch(self.slots.0.wrapping_add(ahead.get()));
        }
        // SAFETY: a `SuffixArray` is a permutation of the slots' indices, and each rank is handed
        // out once, by one chunk. So the slot is in bounds and nothing else refers to it.
        Some((rank, unsafe { &mut *self.slots.0.add(self.positions[rank].get()) }))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ranks.size_hint()
    }
}
