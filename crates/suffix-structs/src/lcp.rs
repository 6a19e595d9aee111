//! Longest common prefixes of neighbouring suffixes.

use succinct_bits::{Array, Buffer, Word};

use crate::{SuffixArray, tasks};

const AHEAD: usize = 32;

/// A place for one position's LCP value, so that [`SuffixArray::plcp_into`] can work inside the
/// caller's own records and needs no memory of its own.
pub trait LcpSlot<W>: Send {
    /// The word last put here.
    fn word(&self) -> W;

    /// Keeps `word`. In the last call, that is the LCP value, and `new_run` tells whether the
    /// suffix's rank starts a run of the BWT.
    fn put(&mut self, word: W, new_run: bool);
}

impl<W: Word> LcpSlot<W> for W {
    #[inline(always)]
    fn word(&self) -> W {
        *self
    }

    #[inline(always)]
    fn put(&mut self, word: W, _: bool) {
        *self = word;
    }
}

impl<W: Word> SuffixArray<W> {
    /// Computes, for each rank, how many symbols its suffix shares with the one before (LCP).
    pub fn lcp(&self) -> Array<W> {
        self.ranks_and_lcp().1
    }

    /// Computes each position's rank (ISA) and the [`lcp`](Self::lcp) values, for the cost of the latter.
    pub fn ranks_and_lcp(&self) -> (Array<W>, Array<W>) {
        let mut ranks = self.plcp();
        let mut lcp = Buffer::zeroed(ranks.len());
        let chunks = self.rank_chunks(&mut ranks).zip(lcp.chunks_mut(Self::CHUNK));
        tasks::map(chunks, |(chunk, values)| {
            for ((rank, slot), value) in chunk.zip(values) {
                *value = std::mem::replace(slot, W::new(rank));
            }
        });
        (ranks.into(), lcp.into())
    }

    /// Computes the LCP values in the order of the positions (PLCP).
    pub fn plcp(&self) -> Buffer<W> {
        let mut plcp = Buffer::zeroed(self.positions().len());
        self.plcp_into(&mut plcp);
        plcp
    }

    /// Writes each position's LCP value to its slot, in linear time and on all threads.
    ///
    /// libsais has this pass too, but not one that runs on rayon, works in place in wider
    /// records, and finds the BWT's runs on the way.
    ///
    /// # Panics
    /// If `slots` is not one longer than the text.
    pub fn plcp_into<T: LcpSlot<W>>(&self, slots: &mut [T]) {
        let positions = &**self.positions();
        tasks::map(self.rank_chunks(slots), |chunk| {
            chunk.for_each(|(rank, slot)| slot.put(positions[rank.saturating_sub(1)], false));
        });
        // Each part compares its first suffix from scratch, so their number must be bounded.
        let parts = (4 * rayon::current_num_threads()).min(64);
        let part = slots.len().div_ceil(parts).max(Self::CHUNK);
        tasks::map(slots.chunks_mut(part).enumerate(), |(index, slots)| {
            self.compare(index * part, slots)
        });
    }

    /// Replaces, from `start` on, the position of each suffix's neighbour by their common prefix.
    fn compare<T: LcpSlot<W>>(&self, start: usize, slots: &mut [T]) {
        let text = self.text();
        // Pretend that the position before was compared, and agreed in at most one symbol.
        let mut last_neighbour = slots[0].word().get().wrapping_sub(1);
        let before = start.checked_sub(1).and_then(|position| text.symbol(position));
        let agrees =
            before.is_some() && start < text.len() && before == text.symbol(last_neighbour);
        let mut shared = usize::from(agrees);
        for offset in 0..slots.len() {
            let known = shared.saturating_sub(1);
            if let Some(ahead) = slots.get(offset + AHEAD) {
                text.prefetch(ahead.word().get() + known.saturating_sub(AHEAD));
            }
            let neighbour = slots[offset].word().get();
            // The symbols before the two suffixes agree exactly if the pair before was this pair,
            // one symbol longer.
            let new_run = (shared == 0) | (neighbour != last_neighbour.wrapping_add(1));
            shared = known + text.common_prefix(start + offset + known, neighbour + known);
            slots[offset].put(W::new(shared), new_run);
            last_neighbour = neighbour;
        }
    }
}
