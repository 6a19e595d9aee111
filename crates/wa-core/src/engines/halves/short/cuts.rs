//! The few least LCP values of each group, in one cache line.
//!
//! A rank whose LCP value is below a length is a *cut* for that length: an interval ends there and
//! the next starts. For the shortest lengths a group has so few cuts that this line lists them all.

use std::marker::PhantomData;
use std::ops::Range;

use succinct_bits::{
    Array, Buffer, Portable, SectionError, Sections, Sizes, Stored, Vectors, low_bits, steps,
};
use suffix_structs::tasks;

use crate::engines::halves::round::Candidate;

/// The groups that one thread takes at a time.
const SHARE: usize = 256;

#[derive(Clone, Debug)]
pub(super) struct Cuts<S> {
    /// For each group: its cuts' values, in the order of their ranks and filled up with 255; the low
    /// parts of their offsets; the high parts; and its *limit*, up to which length it lists all cuts.
    lines: Array<u8>,
    /// The median of the lines' limits.
    usual_limit: u8,
    sizes: PhantomData<S>,
}

impl<S: Sizes> Cuts<S> {
    const GROUP: usize = super::group_len::<S>();
    const LISTED: usize = if S::WORD < 21 { S::WORD } else { 21 };
    const LOWS: usize = Self::LISTED;
    const HIGHS: usize = 2 * Self::LISTED;
    const LIMIT: usize = 3 * Self::LISTED;
    const LINE: usize = Self::LIMIT + 1;

    /// `values` are whole groups of capped LCP values, and `minima` has the least of each line.
    pub(super) fn new(values: &[u8], minima: &[u8]) -> Self {
        let groups = values.len() / Self::GROUP;
        steps::add(values.len());
        let mut lines = Buffer::zeroed(groups * Self::LINE + 64);
        tasks::map(lines.chunks_mut(SHARE * Self::LINE).enumerate(), |(share, lines)| {
            for (group, line) in (share * SHARE..groups).zip(lines.chunks_mut(Self::LINE)) {
                let values = &values[group * Self::GROUP..][..Self::GROUP];
                Self::fill(line, values, &minima[group * S::WORD..][..S::WORD]);
            }
        });
        let limits = lines.chunks(Self::LINE).take(groups).map(|line| line[Self::LIMIT]);
        let usual_limit = nth_least(limits, groups / 2).min(S::CAP);
        Self { lines: lines.into(), usual_limit, sizes: PhantomData }
    }

    /// Fills the `line` of one group.
    fn fill(line: &mut [u8], values: &[u8], minima: &[u8]) {
        // Each of these minima is a value, so no greater limit can be met.
        let most = nth_least(minima.iter().copied(), Self::LISTED);
        let mut cuts = Vec::new();
        for line in (0..S::WORD).filter(|&line| minima[line] < most) {
            let mut lanes = [u8::MAX; 64];
            lanes[..S::WORD].copy_from_slice(&values[line * S::WORD..][..S::WORD]);
            let mut below = Portable.bytes_below(&lanes, most);
            while below != 0 {
                cuts.push(line * S::WORD + below.trailing_zeros() as usize);
                below &= below - 1;
            }
        }
        line.fill(u8::MAX);
        line[Self::LIMIT] = most.min(nth_least(cuts.iter().map(|&cut| values[cut]), Self::LISTED));
        cuts.retain(|&cut| values[cut] < line[Self::LIMIT]);
        for (index, &cut) in cuts.iter().enumerate() {
            line[index] = values[cut];
            line[Self::LOWS + index] = (cut % S::LANES) as u8;
            line[Self::HIGHS + index] = (cut / S::LANES) as u8;
        }
    }

    /// Up to this length, at least half of the groups list all their cuts.
    #[inline(always)]
    pub(super) fn usual_limit(&self) -> usize {
        self.usual_limit.into()
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, rank: usize) {
        self.lines.prefetch((rank / Self::GROUP).wrapping_mul(Self::LINE));
    }

    /// The ranks between the listed cuts for `len` on the two sides of `rank`. They are
    /// its interval unless that leaves the group, or the group has too many cuts.
    #[inline(always)]
    pub(super) fn around<V: Vectors>(
        &self,
        v: V,
        rank: usize,
        len: u8,
    ) -> Option<Candidate<Range<usize>>> {
        let line = self.lines.window((rank / Self::GROUP).wrapping_mul(Self::LINE))?;
        let cuts = v.bytes_below(line, len) & low_bits(Self::LISTED);
        // A cut shortly before `rank` counts as after it here, which the last test below notices.
        let left = cuts & v.bytes_below(line, (rank % Self::GROUP / S::LANES) as u8) >> Self::HIGHS;
        let right = cuts ^ left;
        let rank_of = |index: u32| {
            let [low, high] =
                [Self::LOWS, Self::HIGHS].map(|part| usize::from(line[part + index as usize]));
            rank / Self::GROUP * Self::GROUP + high * S::LANES + low
        };
        let ranks =
            rank_of((left | 1).ilog2())..rank_of((right | 1 << Self::LISTED).trailing_zeros());
        let is_found = (left != 0) & (right != 0) & (len <= line[Self::LIMIT]) & (rank < ranks.end);
        Some(Candidate { value: ranks, is_found })
    }
}

/// The value that has `smaller` others before it in sorted order; 255 if there are too few.
fn nth_least(values: impl Iterator<Item = u8>, smaller: usize) -> u8 {
    let mut values: Vec<u8> = values.collect();
    if smaller < values.len() { *values.select_nth_unstable(smaller).1 } else { u8::MAX }
}

impl<S: Sizes> Stored for Cuts<S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "lines", &self.lines);
        sections.put(name, "usual-limit", &self.usual_limit());
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let usual_limit = sections.get::<usize>(name, "usual-limit")?.min(S::CAP.into()) as u8;
        Ok(Self { lines: sections.get(name, "lines")?, usual_limit, sizes: PhantomData })
    }
}
