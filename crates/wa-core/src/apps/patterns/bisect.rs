//! Probes in a suffix array: binary searches, side by side.

use std::hint::select_unpredictable;

use succinct_bits::{Array, Word};
use suffix_structs::Text;

use super::{Codes, Probe, Prober};
use crate::index::Words;

/// How many searches ahead the text is prefetched.
const AHEAD: usize = 16;

/// What is left of one search.
#[derive(Clone, Copy)]
struct Bisection {
    low: usize,
    high: usize,
    /// What the string shares with the suffixes just outside the ranks. It shares the lesser with all inside.
    shared_below: usize,
    shared_above: usize,
    /// Of the suffix in the middle.
    position: usize,
}

impl Bisection {
    #[inline(always)]
    fn middle(&self) -> usize {
        self.low.midpoint(self.high)
    }

    #[inline(always)]
    fn shared(&self) -> usize {
        self.shared_below.min(self.shared_above)
    }
}

impl Prober<'_> {
    /// The longest match is with a neighbour of the place where the string would sort, and a binary
    /// search meets both. A gain of `g` symbols takes O((`g` + 1) log `n`) time.
    #[inline(never)]
    pub(super) fn bisect<const SIZE: usize, W: Word>(
        &self,
        codes: Codes<'_, SIZE>,
        all: &Array<W>,
        text: &Text,
        probes: &mut [Probe],
    ) -> Option<()> {
        let mut searches = self.first_ranks(codes, all, probes)?;
        let mut open =
            Vec::from_iter((0..probes.len()).filter(|&at| searches[at].low < searches[at].high));
        let fetch = |search: &mut Bisection| {
            search.position = all.at(search.middle())?.get().min(text.len());
            // The two words that are nearly always enough may lie across two cache lines.
            text.prefetch(search.position + search.shared());
            text.prefetch(search.position + search.shared() + 15 / SIZE);
            Some(())
        };
        while !open.is_empty() {
            open.iter().take(AHEAD).try_for_each(|&number| fetch(&mut searches[number]))?;
            let mut kept = 0;
            for at in 0..open.len() {
                if let Some(&later) = open.get(at + AHEAD) {
                    fetch(&mut searches[later])?;
                }
                let number = open[at];
                let (search, probe) = (&mut searches[number], &mut probes[number]);
                let (known, middle) = (search.shared(), search.middle());
                let (start, position) = (probe.start + known, search.position + known);
                let gain = codes.agree_after(start, text, position, probe.most - known);
                let shared = known + gain;
                probe.place =
                    select_unpredictable(shared > probe.len, search.position, probe.place);
                probe.len = probe.len.max(shared);
                let is_below = (position + gain >= text.len())
                    | (text.code(position + gain) < codes.code(start + gain));
                search.low = select_unpredictable(is_below, middle + 1, search.low);
                search.high = select_unpredictable(is_below, search.high, middle);
                search.shared_below = select_unpredictable(is_below, shared, search.shared_below);
                search.shared_above = select_unpredictable(is_below, search.shared_above, shared);
                all.prefetch(search.middle());
                open[kept] = number;
                kept += usize::from((search.low < search.high) & (shared < probe.most));
            }
            open.truncate(kept);
        }
        Some(())
    }

    /// Narrows each search by what is known beforehand, or by the table.
    fn first_ranks<const SIZE: usize, W: Word>(
        &self,
        codes: Codes<'_, SIZE>,
        all: &Array<W>,
        probes: &mut [Probe],
    ) -> Option<Vec<Bisection>> {
        let (table, first_code) = (self.index.prefix_table(), self.text.first_code());
        let slots = table.map_or(Vec::new(), |table| {
            let letters = |probe: &Probe| codes.at(probe.start..probe.start + probe.most);
            probes
                .iter()
                .map(|probe| table.slot(letters(probe).map(|code| code - first_code)))
                .collect()
        });
        let mut searches = Vec::with_capacity(probes.len());
        for (number, probe) in probes.iter_mut().enumerate() {
            let known = std::mem::take(&mut probe.ranks);
            let (ranks, shared) = match table {
                _ if probe.len > 0 => (known, probe.len),
                None => (0..all.len(), 0),
                Some(table) => match table.ranks(slots[number])? {
                    ranks if !ranks.is_empty() && probe.most >= table.len() => (ranks, table.len()),
                    // Less than the table's length matches, so the string sorts right here.
                    ranks => (ranks.start.saturating_sub(1)..ranks.start.saturating_add(1), 0),
                },
            };
            let search = Bisection {
                low: ranks.start,
                high: ranks.end.min(all.len()),
                shared_below: shared,
                shared_above: shared,
                position: 0,
            };
            all.prefetch(search.middle());
            searches.push(search);
        }
        Some(searches)
    }
}
