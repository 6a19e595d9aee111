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

/// The suffixes from one on and before another. `None` is no bound.
type Bounds = [Option<Keyed>; 2];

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
        let mut ends = self.cuts(room.len());
        let (mut start, mut last) = (None, None);
        while let Some(&end) = ends.last() {
            let Some(found) = self.gather([start, end], &mut room) else {
                // Each side of the median of a full room has at least half a room's worth less.
                let middle = room.len() / 2;
                ends.push(Some(*room.select_nth_unstable_by(middle, |a, b| self.order(a, b)).1));
                continue;
            };
            let sorted = self.sort(&mut room[..found]);
            if let (Some(last), Some(first)) = (last, sorted.first_mut()) {
                first.lcp = self.text.common_prefix_within(last, first.position(), 256) as u16;
            }
            last = sorted.last().map(|suffix| suffix.position()).or(last);
            visit(sorted)?;
            start = ends.pop().flatten();
        }
        Ok(())
    }

    /// Where ranges of about `capacity` end, from the last to the first.
    fn cuts(&self, capacity: usize) -> Vec<Option<Keyed>> {
        let count = self.text.len() + 1;
        if count <= capacity {
            return vec![None];
        }
        let (ranges, each) = (count.div_ceil(capacity - capacity / 10), DRAWN.min(capacity));
        // Multiples of the golden ratio spread evenly, and follow no period of the text.
        let draw = |number: u64| {
            let fraction = number.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let position = ((u128::from(fraction) * count as u128) >> 64) as u64;
            Keyed { position, key: self.text.key(position as usize) }
        };
        let mut drawn: Vec<Keyed> = (0..(ranges * each) as u64).map(draw).collect();
        drawn.sort_unstable_by(|a, b| self.order(b, a));
        [None].into_iter().chain(drawn.into_iter().step_by(each).skip(1).map(Some)).collect()
    }

    /// Fills `room` with the suffixes within the bounds, and tells how many unless there are too many.
    fn gather(&self, [start, end]: Bounds, room: &mut [Keyed]) -> Option<usize> {
        let (low, high) = (start.map_or(0, |it| it.key), end.map_or(u64::MAX, |it| it.key));
        let is_within = |suffix: &Keyed| {
            start.is_none_or(|start| self.order(suffix, &start).is_ge())
                && end.is_none_or(|end| self.order(suffix, &end).is_lt())
        };
        let (count, capacity, free) = (self.text.len() + 1, room.len(), Mutex::new(room));
        let scan = |found: &mut Vec<Keyed>, first: usize| {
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
