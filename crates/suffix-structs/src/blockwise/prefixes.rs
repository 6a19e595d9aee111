//! Sorting some suffixes by their first symbols, a key at a time.

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use succinct_bits::steps;

use crate::PackedText;

/// From this many suffixes on, work is shared among threads.
const SHARED: usize = 1 << 15;
/// How many suffixes ahead the text is prefetched.
const AHEAD: usize = 16;

/// A suffix that is being sorted.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Keyed {
    pub(super) position: u64,
    /// Its codes at the depth that its sorting has come to.
    pub(super) key: u64,
}

impl Keyed {
    /// The suffix at `position`, with its first key.
    #[inline(always)]
    pub(super) fn at(text: &PackedText, position: usize) -> Self {
        Self { position: position as u64, key: text.key(position) }
    }
}

/// A suffix as [`BlockwiseSorter`](crate::BlockwiseSorter) hands it out.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct SortedSuffix {
    position: u64,
    /// One more than [`letter_before`](Self::letter_before), or zero.
    code_before: u32,
    pub(super) lcp: u16,
    /// Whether all the codes that were compared equal those of the suffix before.
    pub(super) is_tied: u16,
}

impl SortedSuffix {
    #[inline(always)]
    pub(super) fn new(text: &PackedText, position: usize, lcp: usize, is_tied: bool) -> Self {
        let code_before = text.letter(position.wrapping_sub(1)).map_or(0, |letter| letter + 1);
        Self { position: position as u64, code_before, lcp: lcp as u16, is_tied: is_tied.into() }
    }

    /// Where it starts (SA).
    #[inline(always)]
    pub fn position(self) -> usize {
        self.position as usize
    }

    /// How many symbols it shares with the suffix before it, but at most 255 (LCP).
    #[inline(always)]
    pub fn lcp(self) -> u8 {
        self.lcp.min(255) as u8
    }

    /// The place in the alphabet of the symbol before it (BWT); `None` for a separator and at the
    /// text's start.
    #[inline(always)]
    pub fn letter_before(self) -> Option<u32> {
        self.code_before.checked_sub(1)
    }
}

/// What the suffixes of a group have in common.
#[derive(Clone, Copy)]
struct Prefix {
    len: usize,
    /// Its symbols before the first separator, which are all that count for LCP values.
    clear: usize,
}

/// Sorts by the first `depth` codes or a few more, and then by `break_tie`.
pub(super) struct PrefixSorter<'a, F> {
    pub(super) text: &'a PackedText,
    pub(super) depth: usize,
    /// Puts suffixes with equal prefixes in order.
    pub(super) break_tie: F,
}

impl<F: Fn(&mut [Keyed]) + Sync> PrefixSorter<'_, F> {
    /// `suffixes` must have their first keys. The first one's LCP value is left at zero.
    pub(super) fn sort<'s>(&self, suffixes: &'s mut [Keyed]) -> &'s mut [SortedSuffix] {
        self.by_keys(suffixes, Prefix { len: 0, clear: 0 }, 0);
        bytemuck::cast_slice_mut(suffixes)
    }

    /// Sorts a group by the keys that follow its `prefix`. `lcp` is for the one that comes first.
    fn by_keys(&self, group: &mut [Keyed], prefix: Prefix, lcp: usize) {
        sort_by(group, |a, b| a.key.cmp(&b.key));
        self.each_run(group, prefix, lcp);
    }

    /// Goes on with each run of equal keys.
    fn each_run(&self, mut sorted: &mut [Keyed], prefix: Prefix, mut lcp: usize) {
        if sorted.len() >= SHARED {
            let key = sorted[sorted.len() / 2].key;
            let start = sorted.partition_point(|it| it.key < key);
            let cut = if start > 0 { start } else { sorted.partition_point(|it| it.key == key) };
            if cut < sorted.len() {
                let between = self.extended(prefix, sorted[cut - 1].key, sorted[cut].key).clear;
                let (low, high) = sorted.split_at_mut(cut);
                rayon::join(
                    || self.each_run(low, prefix, lcp),
                    || self.each_run(high, prefix, between),
                );
                return;
            }
        }
        while let Some(&Keyed { key, .. }) = sorted.first() {
            let len = sorted.iter().take_while(|it| it.key == key).count();
            if prefix.len == 0 {
                for later in sorted.iter().skip(AHEAD).take(len.min(AHEAD)) {
                    self.text.prefetch(later.position as usize);
                }
            }
            let run = sorted.split_off_mut(..len).expect("it is a part of them");
            match run {
                [only] => self.finish(only, lcp, false),
                _ => self.deepen(run, self.extended(prefix, key, key), lcp),
            }
            lcp = sorted.first().map_or(0, |next| self.extended(prefix, key, next.key).clear);
        }
    }

    /// Loads further keys until they differ, or the depth is reached.
    fn deepen(&self, group: &mut [Keyed], mut prefix: Prefix, lcp: usize) {
        while prefix.len < self.depth {
            let (key, mut differences) =
                (self.text.key(group[0].position as usize + prefix.len), 0);
            for suffix in &mut *group {
                suffix.key = self.text.key(suffix.position as usize + prefix.len);
                differences |= suffix.key ^ key;
            }
            if differences != 0 {
                return self.by_keys(group, prefix, lcp);
            }
            prefix = self.extended(prefix, key, key);
        }
        (self.break_tie)(group);
        self.finish(&mut group[0], lcp, false);
        group[1..].iter_mut().for_each(|suffix| self.finish(suffix, prefix.clear, true));
    }

    /// `prefix`, and what the two keys after it share.
    #[inline(always)]
    fn extended(&self, prefix: Prefix, a: u64, b: u64) -> Prefix {
        let agreed = self.text.agreed(a, b);
        let gain =
            if prefix.clear == prefix.len { agreed.min(self.text.before_separator(a)) } else { 0 };
        Prefix { len: prefix.len + agreed, clear: prefix.clear + gain }
    }

    /// Puts a [`SortedSuffix`] in the room of `suffix`.
    #[inline(always)]
    fn finish(&self, suffix: &mut Keyed, lcp: usize, is_tied: bool) {
        *suffix =
            bytemuck::cast(SortedSuffix::new(self.text, suffix.position as usize, lcp, is_tied));
    }
}

#[inline]
pub(super) fn sort_by(
    group: &mut [Keyed],
    order: impl Fn(&Keyed, &Keyed) -> std::cmp::Ordering + Sync,
) {
    steps::add(group.len() * (group.len() | 1).ilog2() as usize);
    if group.len() >= SHARED {
        group.par_sort_unstable_by(order)
    } else {
        group.sort_unstable_by(order)
    }
}
