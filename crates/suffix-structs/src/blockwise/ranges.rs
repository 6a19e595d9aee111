//! Cutting the ranks into ranges at sampled suffixes, and scanning the text for each range.

use std::sync::Mutex;

use rayon::prelude::*;
use succinct_bits::Buffer;

use super::BlockwiseSorter;
use super::prefixes::{Keyed, SortedSuffix};

/// Suffixes drawn for each range. Its size then varies by 3%, and it is meant to fill 90% of its room.
const DRAWN: usize = 1024;
/// Positions that a thread scans before it hands in what it has found.
const STRETCH: usize = 1 << 12;

impl BlockwiseSorter {
    /// Calls `visit` with all the suffixes in sorted order, the terminator's first, and at most
    /// `capacity` at a time, or two if that is more. The ranges depend on `capacity`; their contents do not.
    ///
    /// # Errors
    /// The first that `visit` gives, which ends the sorting.
    pub fn for_each_range<E>(
        &self,
        capacity: usize,
        mut visit: impl FnMut(&[SortedSuffix]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut room = Buffer::<Keyed>::zeroed(capacity.max(2).min(self.text.len() + 1));
        let (mut first_suffixes, mut unsorted) = (self.first_suffixes(), self.text.len() + 1);
        let mut last = 0;
        loop {
            let slots: &mut [SortedSuffix] = bytemuck::cast_slice_mut(&mut room);
            let filled = slots.iter_mut().zip(&mut first_suffixes).map(|(slot, position)| {
                (*slot, last) = (SortedSuffix::new(&self.text, position, 0, false), position);
            });
            let found @ 1.. = filled.count() else { break };
            unsorted -= found;
            visit(&slots[..found])?;
        }
        drop(first_suffixes);

        let mut ends = self.cuts(Keyed::at(&self.text, last), unsorted, room.len());
        while let Some(&end) = ends.last() {
            let Some(found) = self.gather(Keyed::at(&self.text, last), end, &mut room) else {
                // Each side of the median of a full room has at least half a room's worth less.
                let middle = (room.len() - 1) / 2;
                ends.push(Some(*room.select_nth_unstable_by(middle, |a, b| self.order(a, b)).1));
                continue;
            };
            let sorted = self.sort(&mut room[..found]);
            if let Some(first) = sorted.first_mut() {
                first.lcp = self.text.common_prefix_within(last, first.position(), 256) as u16;
            }
            last = sorted.last().map_or(last, |suffix| suffix.position());
            visit(sorted)?;
            ends.pop();
        }
        Ok(())
    }

    /// Cuts the `count` suffixes `after` one into ranges of about `capacity`. Returns each range's last
    /// suffix, from the last range to the first. `None` is no bound.
    fn cuts(&self, after: Keyed, count: usize, capacity: usize) -> Vec<Option<Keyed>> {
        if count <= capacity {
            return vec![None];
        }
        let all = self.text.len() + 1;
        let (ranges, each) = (all.div_ceil(capacity - capacity / 10), DRAWN.min(capacity));
        // Multiples of the golden ratio spread evenly, and follow no period of the text.
        let draw = |number: u64| {
            let fraction = number.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            Keyed::at(&self.text, ((u128::from(fraction) * all as u128) >> 64) as usize)
        };
        let mut drawn: Vec<Keyed> = (0..(ranges * each) as u64).map(draw).collect();
        drawn.retain(|suffix| self.order(suffix, &after).is_gt());
        drawn.sort_unstable_by(|a, b| self.order(b, a));
        [None].into_iter().chain(drawn.into_iter().step_by(each).skip(1).map(Some)).collect()
    }

    /// Fills `room` with the suffixes `after` one and up to `end`, and tells how many unless there are too many.
    fn gather(&self, after: Keyed, end: Option<Keyed>, room: &mut [Keyed]) -> Option<usize> {
        let (low, high) = (after.key, end.map_or(u64::MAX, |it| it.key));
        let is_within = |suffix: &Keyed| {
            self.order(suffix, &after).is_gt()
                && end.is_none_or(|end| self.order(suffix, &end).is_le())
        };
        let (count, capacity, free) = (self.text.len() + 1, room.len(), Mutex::new(room));
        let scan = |found: &mut Vec<Keyed>, first: usize| {
            // Those within a long run of separators were handed out first.
            let stretch = first..first + STRETCH + self.cover.period();
            if stretch.step_by(self.text.key_len()).all(|position| self.text.key(position) == 0) {
                return Some(());
            }
            let (found, mut len) = (&mut found[..], 0);
            self.text.for_each_key(first..count.min(first + STRETCH), |position, key| {
                found[len] = Keyed { position: position as u64, key };
                len += usize::from(key.wrapping_sub(low) <= high - low);
            });
            for index in 0..std::mem::take(&mut len) {
                let suffix = found[index];
                found[len] = suffix;
                len += usize::from((suffix.key != low && suffix.key != high) || is_within(&suffix));
            }
            let part = {
                let mut free = free.lock().expect("nothing panics under the lock");
                let fitting = len.min(free.len());
                free.split_off_mut(..fitting).expect("that many are free")
            };
            part.copy_from_slice(&found[..part.len()]);
            (part.len() == len).then_some(())
        };
        let blank = || vec![Keyed { position: 0, key: 0 }; STRETCH.min(count)];
        // After an overflow the room is full, whatever the other threads leave out.
        (0..count).into_par_iter().step_by(STRETCH).try_for_each_init(blank, scan)?;
        Some(capacity - free.into_inner().expect("nothing panics under the lock").len())
    }
}
