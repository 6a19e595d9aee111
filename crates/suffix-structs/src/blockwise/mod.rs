//! Sorting suffixes a range of ranks at a time.
//!
//! | file | holds |
//! |---|---|
//! | this one | the ranks of the covered suffixes, and the order that they give to all |
//! | `cover` | which suffixes those are |
//! | `prefixes` | sorting by the first symbols |
//! | `ranges` | cutting the ranks into ranges, and finding a range's suffixes |
//! | `runs` | the suffixes in long runs of separators, which need no sorting |

mod cover;
mod prefixes;
mod ranges;
mod runs;

use std::cmp::Ordering;

use rayon::prelude::*;
use succinct_bits::{Buffer, Sizes};

use self::cover::Cover;
pub use self::prefixes::SortedSuffix;
use self::prefixes::{Keyed, PrefixSorter, sort_by};
use crate::{Error, PackedText, sort};

/// Hands out the suffixes of a text in sorted order, with little memory beside the text.
///
/// The method is that of *Fast BWT in small space by blockwise suffix sorting* (2007). First it ranks
/// the 20 suffixes in each 256 that a difference cover picks. Any two suffixes then compare by at most
/// 256 symbols and two of those ranks, so no repeat is ever read to its end. For each range of ranks it
/// scans the text for that range's suffixes, and sorts them on rayon's threads.
///
/// With `r` ranges it takes O(`n` (`r` + log `n`)) time on any text. It needs 1.6 bytes a symbol to rank
/// the cover, and then 0.32, with 16 for each suffix of a range.
///
/// ```
/// use suffix_structs::succinct_bits::Standard;
/// use suffix_structs::{BlockwiseSorter, PackedText};
///
/// let text = PackedText::from_fn(6, |at| Some(b"banana"[at]));
/// let mut sorted = Vec::new();
/// BlockwiseSorter::new::<Standard>(&text)?.for_each_range(3, |range| {
///     sorted.extend(range.iter().map(|suffix| (suffix.position(), suffix.lcp())));
///     Ok::<(), suffix_structs::Error>(())
/// })?;
/// assert_eq!(sorted, [(6, 0), (5, 0), (3, 1), (1, 3), (0, 0), (4, 0), (2, 2)]);
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Debug)]
pub struct BlockwiseSorter {
    text: PackedText,
    cover: Cover,
    /// The rank of each covered suffix among those, from left to right.
    ranks: Buffer<i32>,
}

impl BlockwiseSorter {
    /// The longest text, about 27 · 10^9 symbols: the covered suffixes are ranked in 31 bits.
    pub const MAX_LEN: u64 = (i32::MAX as u64 / 20 - 1) * 256;

    /// Ranks the covered suffixes of `text`. The period is the power of two above `S::CAP`, and LCP
    /// values from there on are only known to be so large.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_LEN`](Self::MAX_LEN), or the sorter runs out of memory.
    pub fn new<S: Sizes>(text: &PackedText) -> Result<Self, Error> {
        let (len, period) = (text.len(), (usize::from(S::CAP) + 1).next_power_of_two());
        let (text, cover) = (text.with_short_keys(period), Cover::new(period));
        if len as u64 > Self::MAX_LEN || cover.index(len + 1) >= i32::MAX as usize {
            return Err(Error::TooLongToSortBlockwise { len });
        }
        let ranks = Self::rank_cover(&text, &cover)?;
        Ok(Self { text, cover, ranks })
    }

    /// The bytes that [`new`](Self::new) takes at its peak for a text of `len` symbols, and those that it
    /// keeps, at the standard sizes.
    pub fn memory_for(len: usize) -> (usize, usize) {
        let covered = len / 256 * 20 + 20;
        (covered.saturating_mul(size_of::<Keyed>() + size_of::<i32>()), covered * size_of::<i32>())
    }

    /// Names each covered suffix by its first period. The names of each remainder in turn make a
    /// string whose suffixes sort as the covered ones do.
    fn rank_cover(text: &PackedText, cover: &Cover) -> Result<Buffer<i32>, Error> {
        let (len, period, count) = (text.len(), cover.period(), cover.index(text.len() + 1));
        let mut suffixes = Buffer::<Keyed>::zeroed(count);
        suffixes.par_iter_mut().enumerate().for_each(|(index, suffix)| {
            *suffix = Keyed::at(text, cover.position(index));
        });
        // A suffix of less than a period ties only by its padding. It gets a name of its own.
        let held = |position: usize| period.min(len - position);
        let by_length =
            |a: &Keyed, b: &Keyed| held(a.position as usize).cmp(&held(b.position as usize));
        let break_tie = |group: &mut [Keyed]| sort_by(group, by_length);
        let sorted = PrefixSorter { text, depth: period, break_tie }.sort(&mut suffixes);

        let (mut starts, mut end) = ([0; 256], 0);
        for &remainder in &cover.remainders {
            starts[remainder] = end;
            end += (len + period - remainder) / period;
        }
        let place =
            |position: usize| starts[position & (period - 1)] + (position >> period.ilog2());
        let (mut names, mut name, mut was_whole) = (Buffer::<i32>::zeroed(count), -1, false);
        for suffix in &*sorted {
            name += i32::from(suffix.is_tied == 0 || !was_whole);
            (names[place(suffix.position())], was_whole) =
                (name, held(suffix.position()) == period);
        }
        drop(suffixes);

        let order = sort::sort_names(&mut names).map_err(|_| Error::OutOfMemory { len })?;
        (0..count).for_each(|rank| names[order[rank] as usize] = rank as i32);
        drop(order);
        let mut ranks = Buffer::zeroed(count);
        (ranks.par_iter_mut().enumerate())
            .for_each(|(index, rank)| *rank = names[place(cover.position(index))]);
        Ok(ranks)
    }

    /// The order of two suffixes that have their first keys.
    #[inline]
    fn order(&self, a: &Keyed, b: &Keyed) -> Ordering {
        a.key.cmp(&b.key).then_with(|| {
            let key = |suffix: &Keyed, depth| self.text.key(suffix.position as usize + depth);
            let mut depths = (0..self.cover.period()).step_by(self.text.key_len());
            let unequal = depths.find(|&depth| key(a, depth) != key(b, depth));
            unequal
                .map_or_else(|| self.order_of_tied(a, b), |depth| key(a, depth).cmp(&key(b, depth)))
        })
    }

    /// The order of two suffixes that agree for a period, with zeros after the text's end.
    #[inline(always)]
    fn order_of_tied(&self, a: &Keyed, b: &Keyed) -> Ordering {
        let (a, b) = (a.position as usize, b.position as usize);
        if a.max(b) + self.cover.period() > self.text.len() {
            return b.cmp(&a);
        }
        let shift = self.cover.shift(a, b);
        self.ranks[self.cover.index(a + shift)].cmp(&self.ranks[self.cover.index(b + shift)])
    }

    fn sort<'s>(&self, suffixes: &'s mut [Keyed]) -> &'s mut [SortedSuffix] {
        let break_tie = |group: &mut [Keyed]| sort_by(group, |a, b| self.order_of_tied(a, b));
        PrefixSorter { text: &self.text, depth: self.cover.period(), break_tie }.sort(suffixes)
    }
}
