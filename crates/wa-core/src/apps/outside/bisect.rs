//! Probes in a suffix array: binary searches, side by side.

use std::hint::select_unpredictable;

use succinct_bits::{Array, Word};
use suffix_structs::Text;

use super::{Probe, Search};
use crate::index::Words;

/// What is left of one search.
#[derive(Clone, Copy)]
struct Bisection {
    probe: usize,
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

impl Search<'_> {
    /// The longest match is with a neighbour of the place where the string would sort, and a binary
    /// search meets both. A gain of `g` symbols takes O((`g` + 1) log `n`) time.
    pub(super) fn bisect<W: Word>(
        &self,
        all: &Array<W>,
        text: &Text,
        probes: &mut [Probe],
    ) -> Option<()> {
        let mut open = self.first_ranks(all, probes)?;
        while !open.is_empty() {
            for search in &mut open {
                search.position = all.at(search.middle())?.get().min(text.len());
                text.prefetch(search.position + search.shared());
            }
            let mut kept = 0;
            for at in 0..open.len() {
                let search = open[at];
                let (probe, known) = (&mut probes[search.probe], search.shared());
                let (start, position) = (probe.start + known, search.position + known);
                let gain = self.strings.agree_after(start, text, position, probe.most - known);
                let shared = known + gain;
                (probe.len, probe.place) = select_unpredictable(
                    shared > probe.len,
                    (shared, search.position),
                    (probe.len, probe.place),
                );
                let is_below = (position + gain >= text.len())
                    | (text.code(position + gain) < self.strings.code(start + gain));
                let rest = select_unpredictable(
                    is_below,
                    Bisection { low: search.middle() + 1, shared_below: shared, ..search },
                    Bisection { high: search.middle(), shared_above: shared, ..search },
                );
                all.prefetch(rest.middle());
                open[kept] = rest;
                kept += usize::from((rest.low < rest.high) & (shared < probe.most));
            }
            open.truncate(kept);
        }
        Some(())
    }

    /// Narrows each search by what is known beforehand, or by the table.
    fn first_ranks<W: Word>(&self, all: &Array<W>, probes: &mut [Probe]) -> Option<Vec<Bisection>> {
        let table = self.index.prefix_table();
        let slots = table.map_or(Vec::new(), |table| {
            let slot = |probe: &Probe| self.slot(table, probe.start, probe.most);
            probes.iter().map(slot).collect()
        });
        let mut open = Vec::with_capacity(probes.len());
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
                probe: number,
                low: ranks.start,
                high: ranks.end.min(all.len()),
                shared_below: shared,
                shared_above: shared,
                position: 0,
            };
            all.prefetch(search.middle());
            open.extend((search.low < search.high).then_some(search));
        }
        Some(open)
    }
}
