//! Probes in a BWT: backward searches, side by side.

use succinct_bits::with_vectors;

use super::{Probe, Search};
use crate::index::{Sampled, Words};

impl Search<'_> {
    /// A gain of `g` symbols takes at most `g` + 1 steps, and a place up to 31 more.
    pub(super) fn search_backward(&self, all: &Sampled, probes: &mut [Probe]) -> Option<()> {
        self.last_letters(all, probes)?;
        let to_follow = with_vectors!(all.cpu, _v => self.step(all, probes))?;
        let is_wanted = |&at: &usize| probes[at].len >= probes[at].wanted;
        let to_place =
            Vec::from_iter((0..probes.len()).filter(|at| to_follow[*at] || is_wanted(at)));

        let middle = |&at: &usize| probes[at].ranks.start.midpoint(probes[at].ranks.end);
        let mut positions = Vec::from_iter(to_place.iter().map(middle));
        all.locate(&mut positions)?;
        positions.iter().for_each(|&position| self.text.prefetch(position));
        for (at, position) in to_place.into_iter().zip(positions) {
            let probe = &mut probes[at];
            let place = self.text.len().checked_sub(position)?;
            probe.place = place.checked_sub(probe.len)?;
            if to_follow[at] {
                probe.len +=
                    self.agree(probe.start + probe.len, place, probe.most - probe.len, true);
                probe.ranks = 0..0;
            }
        }
        Some(())
    }

    /// Starts each search of which nothing is known from the table, or else from the root.
    fn last_letters(&self, all: &Sampled, probes: &mut [Probe]) -> Option<()> {
        for probe in probes.iter_mut().filter(|probe| probe.len == 0) {
            probe.ranks = 0..self.text.len() + 1;
        }
        let Some(table) = self.index.prefix_table() else { return Some(()) };
        let len = table.len();
        let slot = |probe: &Probe| {
            (probe.len == 0 && probe.most >= len)
                .then(|| self.slot(table, self.strings.len() - probe.start - len, len))
        };
        let slots = Vec::from_iter(probes.iter().map(slot));
        for (probe, slot) in probes.iter_mut().zip(slots) {
            let Some(slot) = slot else { continue };
            let ranks = table.ranks(slot)?;
            if !ranks.is_empty() {
                all.bwt.prefetch(ranks.start);
                all.bwt.prefetch(ranks.end);
                (probe.ranks, probe.len) = (ranks, len);
            }
        }
        Some(())
    }

    /// Takes steps until each search ends, or can go on in the text. Tells of each whether it can.
    #[inline(always)]
    fn step(&self, all: &Sampled, probes: &mut [Probe]) -> Option<Vec<bool>> {
        let mut to_follow = vec![false; probes.len()];
        let mut open =
            Vec::from_iter((0..probes.len()).filter(|&at| probes[at].len < probes[at].most));
        let last = self.strings.len().wrapping_sub(1);
        while !open.is_empty() {
            let mut kept = 0;
            for at in 0..open.len() {
                let number = open[at];
                let probe = &mut probes[number];
                let letter = self.strings.code(last - probe.start - probe.len) - 1;
                let ranks = all.bwt.extend(probe.ranks.clone(), letter)?;
                if ranks.is_empty() {
                    continue;
                }
                all.bwt.prefetch(ranks.start);
                all.bwt.prefetch(ranks.end);
                let is_unique = ranks.len() == 1;
                (probe.ranks, probe.len) = (ranks, probe.len + 1);
                let goes_on = probe.len < probe.most;
                to_follow[number] = goes_on & is_unique & (probe.len >= probe.trusted);
                open[kept] = number;
                kept += usize::from(goes_on & !to_follow[number]);
            }
            open.truncate(kept);
        }
        Some(to_follow)
    }
}
