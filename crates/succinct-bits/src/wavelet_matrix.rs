//! The values that lie in a range, among a range of places.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::thread;

use crate::{Bits, Buffer, Cpu, LineRank, Word, low_bits, steps, with_vectors};

/// Queries of a batch that go down the levels side by side.
const GROUP: usize = 32;
/// The fewest values that are worth a thread.
const SHARE: usize = 1 << 16;

/// Counts and lists the values of an array that stand in a range of *places* and lie in a range of
/// *values*, and finds the next and the previous such value.
///
/// It is the wavelet matrix of Claude, Navarro and Ordóñez (2015). Each *level* holds one bit of every
/// value, highest first, in a [`LineRank`]. The next level has the values with a zero first, so a
/// range of places becomes two. Values below `u` take 1.14 log₂ `u` bits each, and the array is not kept.
/// Each answer takes O(log `u`) time, with at most four cache misses on each level.
///
/// Places past the array's end hold no values.
///
/// ```
/// use succinct_bits::{Buffer, WaveletMatrix};
///
/// let digits = WaveletMatrix::new(Buffer::from(&[3u32, 1, 4, 1, 5, 9, 2, 6][..]), 1);
/// assert_eq!(digits.count(1..7, 1..5), 4);
/// assert!(digits.values(1..7, 1..5).eq([1, 1, 2, 4]));
/// assert_eq!(digits.first(1..7, 6..usize::MAX), Some(9)); // the next value from 6 on
/// assert_eq!(digits.last(1..7, 0..4), Some(2)); // the previous value before 4
/// ```
#[derive(Clone, Debug)]
pub struct WaveletMatrix {
    /// By the bit that they hold, so a query starts at the last.
    levels: Vec<Level>,
    len: usize,
    cpu: Cpu,
}

#[derive(Clone, Debug)]
struct Level {
    bits: LineRank,
    zeros: usize,
}

impl Level {
    /// Where the values at `places` stand on the next level: those with a zero, and those with a one.
    #[inline(always)]
    fn split(&self, places: &Range<usize>) -> [Range<usize>; 2] {
        let ones = |place| self.bits.rank(place).expect("the place is within the level");
        let (before, up_to) = (ones(places.start), ones(places.end));
        [places.start - before..places.end - up_to, self.zeros + before..self.zeros + up_to]
    }

    #[inline(always)]
    fn prefetch(&self, places: &Range<usize>) {
        self.bits.prefetch(places.start);
        self.bits.prefetch(places.end);
    }
}

/// The values that agree with `least` on all but their last `bits`, and where they stand on that level.
struct Node {
    places: Range<usize>,
    least: usize,
    bits: usize,
}

/// The way down to a `bound`, which counts the values that it passes as `below`.
#[derive(Default)]
struct Descent {
    places: Range<usize>,
    bound: usize,
    below: usize,
}

impl WaveletMatrix {
    /// Indexes `values` on up to so many `threads`, in O(`n` log `u`) time and room for one copy of them.
    pub fn new<W: Word>(mut values: Buffer<W>, threads: usize) -> Self {
        let (len, greatest) = (values.len(), values.iter().max().map_or(0, |it| it.get()));
        let share = len.div_ceil(threads.max(1)).max(SHARE).next_multiple_of(64);
        let (mut sorted, mut levels) = (Buffer::zeroed(len), Vec::new());
        for bit in (0..usize::BITS - greatest.leading_zeros()).rev() {
            levels.insert(0, sort_by_bit(&values, &mut sorted, bit, share));
            std::mem::swap(&mut values, &mut sorted);
        }
        Self { levels, len, cpu: Cpu::detect() }
    }

    /// How many of `places` hold one of `values`.
    pub fn count(&self, places: Range<usize>, values: Range<usize>) -> usize {
        self.counts(&[(places, values)])[0]
    }

    /// The [`count`](Self::count) for each pair of places and values. It is faster than asking one by
    /// one, because cache misses overlap.
    pub fn counts(&self, queries: &[(Range<usize>, Range<usize>)]) -> Vec<usize> {
        let (mut counts, mut descents) = (Vec::with_capacity(queries.len()), Vec::new());
        for group in queries.chunks(GROUP) {
            descents.clear();
            for (places, values) in group {
                descents.extend([values.start, values.end].map(|it| self.descent(places, it)));
            }
            with_vectors!(self.cpu, _v => self.descend(&mut descents));
            counts
                .extend(descents.chunks(2).map(|ends| ends[1].below.saturating_sub(ends[0].below)));
        }
        counts
    }

    /// Those of `values` that stand at `places`, in increasing order and each as often as it does.
    pub fn values(
        &self,
        places: Range<usize>,
        values: Range<usize>,
    ) -> impl Iterator<Item = usize> + use<'_> {
        let mut open = self.root(&places);
        std::iter::from_fn(move || self.next_leaf(&mut open, &values, false))
            .flat_map(|leaf| leaf.places.map(move |_| leaf.least))
    }

    /// The least of `values` that stands at one of `places`.
    pub fn first(&self, places: Range<usize>, values: Range<usize>) -> Option<usize> {
        Some(self.next_leaf(&mut self.root(&places), &values, false)?.least)
    }

    /// The greatest of `values` that stands at one of `places`.
    pub fn last(&self, places: Range<usize>, values: Range<usize>) -> Option<usize> {
        Some(self.next_leaf(&mut self.root(&places), &values, true)?.least)
    }

    fn clamped(&self, places: &Range<usize>) -> Range<usize> {
        let end = places.end.min(self.len);
        places.start.min(end)..end
    }

    fn descent(&self, places: &Range<usize>, bound: usize) -> Descent {
        let places = self.clamped(places);
        match bound.unbounded_shr(self.levels.len() as u32) {
            0 => Descent { places, bound, below: 0 },
            _ => Descent { below: places.len(), ..Descent::default() },
        }
    }

    #[inline(always)]
    fn descend(&self, descents: &mut [Descent]) {
        for (bit, level) in self.levels.iter().enumerate().rev() {
            let next = &self.levels[bit.saturating_sub(1)];
            for descent in descents.iter_mut().filter(|it| !it.places.is_empty()) {
                let ([zeros, ones], is_one) =
                    (level.split(&descent.places), descent.bound >> bit & 1 == 1);
                descent.below += select_unpredictable(is_one, zeros.len(), 0);
                descent.places = select_unpredictable(is_one, ones, zeros);
                next.prefetch(&descent.places);
            }
        }
    }

    fn root(&self, places: &Range<usize>) -> Vec<Node> {
        let mut open = Vec::with_capacity(self.levels.len() + 1);
        open.push(Node { places: self.clamped(places), least: 0, bits: self.levels.len() });
        open
    }

    /// Searches the `open` nodes, last one first, for one of `values`. A node that is not empty and lies
    /// within them always has one, so only the paths to their two ends can be followed in vain.
    fn next_leaf(
        &self,
        open: &mut Vec<Node>,
        values: &Range<usize>,
        is_downward: bool,
    ) -> Option<Node> {
        with_vectors!(self.cpu, _v => loop {
            let node = open.pop()?;
            let greatest = node.least | low_bits(node.bits) as usize;
            if node.places.is_empty() || greatest < values.start || node.least >= values.end {
                continue;
            }
            let Some(bits) = node.bits.checked_sub(1) else { return Some(node) };
            let halves = self.levels[bits].split(&node.places);
            for bit in [usize::from(!is_downward), usize::from(is_downward)] {
                open.push(Node { places: halves[bit].clone(), least: node.least | bit << bits, bits });
            }
        })
    }
}

/// Copies `values` to `sorted`, those without the `bit` first, a `share` of them on each thread.
fn sort_by_bit<W: Word>(values: &[W], sorted: &mut [W], bit: u32, share: usize) -> Level {
    steps::add(values.len());
    let words = on_threads(values.chunks(share), |part| {
        let word = |block: &[W]| {
            block.iter().rfold(0, |word, it| word << 1 | (it.get() >> bit & 1) as u64)
        };
        with_vectors!(Cpu::detect(), _v => Vec::from_iter(part.chunks(64).map(word)))
    });
    let ones =
        |words: &Vec<u64>| words.iter().map(|word| word.count_ones() as usize).sum::<usize>();
    let zeros = values.len() - words.iter().map(ones).sum::<usize>();
    let (mut low, mut high) = sorted.split_at_mut(zeros);
    let shares = values.chunks(share).zip(&words).map(|(part, words)| {
        let ones = ones(words);
        let rooms = [low.split_off_mut(..part.len() - ones), high.split_off_mut(..ones)];
        (part, words, rooms.map(|room| room.expect("the shares add up")))
    });
    on_threads(shares, |(part, words, [low, high])| {
        with_vectors!(Cpu::detect(), _v => {
            gather(part, words, u64::MAX, low);
            gather(part, words, 0, high);
        });
    });
    let mut bits = Bits::default();
    values.chunks(share).zip(&words).for_each(|(part, words)| bits.append(words, part.len()));
    Level { bits: LineRank::new(&bits), zeros }
}

/// Fills `room` with the `values` whose bit in `words` differs from those of `flip`.
#[inline(always)]
fn gather<W: Word>(values: &[W], words: &[u64], flip: u64, mut room: &mut [W]) {
    for (block, word) in values.chunks(64).zip(words) {
        let mut chosen = (word ^ flip) & low_bits(block.len());
        for slot in room.split_off_mut(..chosen.count_ones() as usize).expect("they were counted") {
            *slot = block[chosen.trailing_zeros() as usize];
            chosen &= chosen - 1;
        }
    }
}

/// What `work` gives for each of `shares`. The first is this thread's.
fn on_threads<T: Send, R: Send>(
    mut shares: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    thread::scope(|scope| {
        let (first, work) = (shares.next(), &work);
        let others = Vec::from_iter(shares.map(|share| scope.spawn(move || work(share))));
        let others = others.into_iter().map(|other| other.join().expect("the work does not panic"));
        first.map(work).into_iter().chain(others).collect()
    })
}
