//! Probes in a BWT: backward searches, side by side.

use succinct_bits::with_vectors;

use super::{Codes, Probe, Prober};
use crate::index::{Sampled, Words};

impl Prober<'_> {
    /// A gain of `g` symbols takes at most `g` + 1 steps, and a place up to 31 more.
    pub(super) fn search_backward<const SIZE: usize>(
        &self,
        codes: Codes<'_, SIZE>,
        all: &Sampled,
        probes: &mut [Probe],
    ) -> Option<()> {
        self.last_letters(codes, all, probes)?;
        let first_ranks = all.first_ranks(self.text.alphabet().len());
        let unique = with_vectors!(all.cpu, _v => narrow(codes, all, probes))?;
        let to_follow =
            with_vectors!(all.cpu, _v => walk(codes, all, first_ranks, probes, unique))?;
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
    fn last_letters<const SIZE: usize>(
        &self,
        codes: Codes<'_, SIZE>,
        all: &Sampled,
        probes: &mut [Probe],
    ) -> Option<()> {
        for probe in probes.iter_mut().filter(|probe| probe.len == 0) {
            probe.ranks = 0..self.text.len() + 1;
        }
        let Some(table) = self.index.prefix_table() else { return Some(()) };
        let len = table.len();
        let slot = |probe: &Probe| {
            let end = codes.len() - probe.start;
            (probe.len == 0 && probe.most >= len)
                .then(|| table.slot(codes.at(end - len..end).map(|code| code - 1)))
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
}

/// Takes steps until each search ends or has one rank left. Returns those of the second kind.
#[inline(always)]
fn narrow<const SIZE: usize>(
    codes: Codes<'_, SIZE>,
    all: &Sampled,
    probes: &mut [Probe],
) -> Option<Vec<usize>> {
    let mut open = Vec::from_iter((0..probes.len()).filter(|&at| probes[at].len < probes[at].most));
    let (mut unique, mut count) = (vec![0; probes.len() + 1], 0);
    while !open.is_empty() {
        let mut kept = 0;
        for at in 0..open.len() {
            let number = open[at];
            let probe = &mut probes[number];
            let letter = codes.code(codes.len() - 1 - probe.start - probe.len) - 1;
            let ranks = all.bwt.extend(probe.ranks.clone(), letter)?;
            if ranks.is_empty() {
                continue;
            }
            all.bwt.prefetch(ranks.start);
            all.bwt.prefetch(ranks.end);
            let is_unique = ranks.len() == 1;
            (probe.ranks, probe.len) = (ranks, probe.len + 1);
            let goes_on = probe.len < probe.most;
            (open[kept], unique[count]) = (number, number);
            kept += usize::from(goes_on & !is_unique);
            count += usize::from(goes_on & is_unique);
        }
        open.truncate(kept);
    }
    unique.truncate(count);
    Some(unique)
}

/// Steps on from the one rank of each of the `open` searches, which is half the work, until it ends or
/// is trusted. Tells of each probe whether it is to be followed in the text.
#[inline(always)]
fn walk<const SIZE: usize>(
    codes: Codes<'_, SIZE>,
    all: &Sampled,
    first_ranks: &[usize],
    probes: &mut [Probe],
    mut open: Vec<usize>,
) -> Option<Vec<bool>> {
    let mut to_follow = vec![false; probes.len()];
    while !open.is_empty() {
        let mut kept = 0;
        for at in 0..open.len() {
            let number = open[at];
            let probe = &mut probes[number];
            if probe.len >= probe.trusted {
                to_follow[number] = true;
                continue;
            }
            let code = codes.code(codes.len() - 1 - probe.start - probe.len) as usize;
            let rank = all.bwt.previous(probe.ranks.start)?;
            if (*first_ranks.get(code - 1)?..*first_ranks.get(code)?).contains(&rank) {
                all.bwt.prefetch(rank);
                (probe.ranks, probe.len) = (rank..rank + 1, probe.len + 1);
                open[kept] = number;
                kept += usize::from(probe.len < probe.most);
            }
        }
        open.truncate(kept);
    }
    Some(to_follow)
}
