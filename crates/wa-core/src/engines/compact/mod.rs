//! The compact engine: the two halves, behind ranks that come from samples and the BWT.
//!
//! | here | holds |
//! |---|---|
//! | this file | the engine, and the three steps to a rank |
//! | `build` | construction within a memory limit |

mod build;

use std::hint::select_unpredictable;
use std::ops::Range;

use succinct_bits::{
    ByteLines, Cpu, SectionError, Sections, Sizes, Standard, Stored, SuccessorSet, Vectors, Word,
    with_vectors,
};
use suffix_structs::{Bwt, RankSample, RankSamples};

pub(crate) use self::build::{Budget, Built, least_memory};
use super::answer::Answer;
use super::engine::{Engine, Locus, count_by};
use super::halves::bound::{LONGEST, length_code};
use super::halves::{
    AnchorCounts, Long, Open, RankSource, Round, Short, Suffix, Wanted, answer_all, answer_one,
    stage,
};
use super::index_engine::{check_shape, parts_of, store_shape};
use crate::error::Error;

/// How many queries ahead the samples are prefetched.
const AHEAD: usize = 32;

/// The small engine: the answers of [`AnchoredEngine`](crate::AnchoredEngine), in about 1.5 bytes a
/// symbol on real DNA, and in a time that does not depend on the substring's length.
///
/// For DNA it keeps the rank of every 8th position, and reaches the others by at most 7 steps in the
/// Burrows–Wheeler transform. A step is ⌈log₄ σ⌉ cache misses for σ symbols, so it keeps every 4th rank
/// for more than 4 symbols and every 2nd for more than 256. If `W` is `u64`, it keeps half as many.
/// From the rank on it is the anchored engine, with packed LCP values. A
/// [`count`](Engine::count) needs no rank if the substring is unique by far, or longer than 255.
///
/// Each anchor still takes several words, so a text with many different long repeats is not small.
/// Construction takes O(`n` log `n`) time, and [`Builder`](crate::Builder) keeps it within a limit.
///
/// ```
/// use wa_core::suffix_structs::PackedText;
/// use wa_core::{CompactEngine, Engine};
///
/// let text = PackedText::from_fn(11, |at| Some(b"mississippi"[at]));
/// let engine: CompactEngine = CompactEngine::new(text)?;
/// assert_eq!(engine.interval(1..5)?, 3..5);
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CompactEngine<W = u32, S = Standard> {
    bwt: Bwt,
    /// Their tags are [`bound_tag`]s.
    samples: RankSamples,
    /// The anchors' positions.
    anchors: SuccessorSet,
    short: Short<W, S, ByteLines>,
    long: Long<W, S>,
    cpu: Cpu,
}

const TAG_BITS: usize = 6;
const NO_BOUND: usize = (1 << TAG_BITS) - 1;

/// The longest repeat at a sample, rounded up. From 1920 symbols on it is no bound.
#[inline(always)]
fn bound_tag(longest_repeat: usize) -> usize {
    usize::from(length_code(longest_repeat) / 2).min(NO_BOUND)
}

/// No repeat is longer than this at the position that `sample` was found for, since the end of the
/// longest repeat never falls from one position to the next.
#[inline(always)]
fn longest_repeat(sample: &RankSample) -> usize {
    let code = if sample.tag < NO_BOUND { 2 * sample.tag + 1 } else { 255 };
    LONGEST[code].saturating_add(sample.steps)
}

impl<W: Word, S: Sizes> CompactEngine<W, S> {
    /// Runs queries on the instructions of `cpu` instead of the best that the machine has.
    #[must_use]
    pub fn with_cpu(self, cpu: Cpu) -> Self {
        Self { cpu, ..self }
    }

    /// What positions are found by, too.
    pub(crate) fn bwt_and_samples(&self) -> (Bwt, RankSamples) {
        (self.bwt.clone(), self.samples.clone())
    }

    /// Takes each of `suffixes` so many `steps` back. Many are sorted by their steps, so that each step is
    /// one pass over those that still walk.
    #[inline(always)]
    fn walk<const N: usize>(&self, steps: &[u8], suffixes: &mut [Suffix; N]) -> Option<()> {
        if const { N == 1 } {
            for _ in 0..steps[0] {
                suffixes[0].rank = self.bwt.previous(suffixes[0].rank)?;
            }
            return Some(());
        }
        // Where those with each number of steps end, and after they are placed, where they start.
        let (mut bounds, most) = ([0; 256], steps.iter().copied().fold(0, u8::max).into());
        steps.iter().for_each(|&steps| bounds[usize::from(steps)] += 1u16);
        (1..=most).for_each(|steps| bounds[steps] += bounds[steps - 1]);
        let (mut ranks, mut slots) = ([0; N], [0; N]);
        for ((&steps, suffix), slot) in steps.iter().zip(&*suffixes).zip(&mut slots) {
            bounds[usize::from(steps)] -= 1;
            *slot = bounds[usize::from(steps)];
            ranks[usize::from(*slot) % N] = suffix.rank;
        }
        for &start in &bounds[1..=most] {
            self.bwt.step_back(&mut ranks[start.into()..steps.len()])?;
        }
        for (suffix, slot) in suffixes[..steps.len()].iter_mut().zip(slots) {
            suffix.rank = ranks[usize::from(slot) % N];
        }
        Some(())
    }

    #[inline(never)]
    fn one_interval(&self, range: Range<usize>, wanted: Wanted) -> Result<Range<usize>, Error> {
        with_vectors!(self.cpu, v => answer_one(self, v, range, wanted))
    }

    #[inline(never)]
    fn all_intervals(
        &self,
        ranges: &[Range<usize>],
        out: &mut [Range<usize>],
        wanted: Wanted,
    ) -> Result<(), Error> {
        with_vectors!(self.cpu, v => answer_all(self, v, ranges, out, wanted))
    }
}

impl<W: Word, S: Sizes> RankSource for CompactEngine<W, S> {
    type Word = W;
    type Sizes = S;
    type Values = ByteLines;

    #[inline(always)]
    fn short(&self) -> &Short<W, S, ByteLines> {
        &self.short
    }

    #[inline(always)]
    fn long(&self) -> &Long<W, S> {
        &self.long
    }

    #[inline(always)]
    fn look_ahead(&self, ranges: &[Range<usize>]) {
        ranges.iter().take(AHEAD).for_each(|range| self.samples.prefetch(range.start));
    }

    #[inline(always)]
    fn begin<A: Answer, V: Vectors, const N: usize>(
        &self,
        v: V,
        round: &mut Round<'_, W, N>,
        open: &mut Open<N>,
        out: &mut [A],
    ) -> Option<()> {
        let (ranges, here) = (round.ranges, round.ranges.get(..out.len().min(N))?);
        let mut suffixes = [Suffix { rank: 0, longest_repeat: 0 }; N];
        let mut steps = [0; N];

        // 1. Read each position's sample. The long half counts without a rank.
        for (place, range) in here.iter().enumerate() {
            if let Some(later) = ranges.get(place + AHEAD) {
                self.samples.prefetch(later.start);
            }
            let sample = self.samples.next(range.start)?;
            let longest_repeat = longest_repeat(&sample);
            let needs_rank =
                round.wanted == Wanted::Ranks || range.len() <= longest_repeat.min(S::CAP.into());
            suffixes[place] = Suffix { rank: sample.rank, longest_repeat };
            steps[place] = select_unpredictable(needs_rank, sample.steps as u8, 0);
            if const { N == 1 } && steps[place] > 0 {
                self.bwt.prefetch(sample.rank);
            }
            if const { N == 1 } && (usize::from(S::CAP) + 1..=longest_repeat).contains(&range.len())
            {
                // The long half needs the rank last, so its first lines can come in during the walk.
                self.long.prefetch_anchors(self.anchors_up_to(range.start)?);
            }
        }

        // 2. Walk back from the samples.
        stage!(v, self.walk(&steps[..here.len()], &mut suffixes))?;

        // 3. Hand them to the halves.
        for (place, range) in here.iter().enumerate() {
            if !round.is_proper(range) {
                out[place] = round.root(range)?;
                continue;
            }
            let suffix = suffixes[place];
            if const { N > 1 } {
                let is_near = (self.short.shortest() + 1
                    ..=suffix.longest_repeat.min(S::CAP.into()))
                    .contains(&range.len());
                self.short.prefetch_place(select_unpredictable(is_near, suffix.rank, 0));
            }
            out[place] = round.enter::<S, A>(open, place, range, suffix)?;
        }
        Some(())
    }
}

impl<W: Word, S: Sizes> AnchorCounts for CompactEngine<W, S> {
    #[inline(always)]
    fn anchors_up_to(&self, position: usize) -> Option<usize> {
        self.anchors.count_below(position + 1)
    }

    #[inline(always)]
    fn prefetch_anchors_up_to(&self, position: usize) {
        self.anchors.prefetch(position + 1);
    }
}

impl<W: Word, S: Sizes> Engine for CompactEngine<W, S> {
    #[inline(always)]
    fn text_len(&self) -> usize {
        self.samples.text_len()
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        with_vectors!(self.cpu, v => answer_one(self, v, range, Wanted::Ranks))
    }

    fn interval(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        self.one_interval(range, Wanted::Ranks)
    }

    fn count(&self, range: Range<usize>) -> Result<usize, Error> {
        Ok(self.one_interval(range, Wanted::Count)?.len())
    }

    fn rank(&self, position: usize) -> Result<usize, Error> {
        Error::check_range(&(position..position), self.text_len())?;
        let rank = with_vectors!(self.cpu, _v => self.samples.rank(&self.bwt, position));
        rank.filter(|&rank| rank <= self.text_len()).ok_or_else(Error::inconsistent)
    }

    fn intervals(&self, ranges: &[Range<usize>], out: &mut [Range<usize>]) -> Result<(), Error> {
        self.all_intervals(ranges, out, Wanted::Ranks)
    }

    fn counts(&self, ranges: &[Range<usize>], out: &mut [usize]) -> Result<(), Error> {
        count_by(ranges, out, &|ranges, out| self.all_intervals(ranges, out, Wanted::Count))
    }

    fn loci(&self, ranges: &[Range<usize>], out: &mut [Locus]) -> Result<(), Error> {
        with_vectors!(self.cpu, v => answer_all(self, v, ranges, out, Wanted::Ranks))
    }

    fn parts(&self) -> Vec<(String, usize)> {
        parts_of(self)
    }
}

impl<W: Word, S: Sizes> Stored for CompactEngine<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "bwt", &self.bwt);
        sections.put(name, "ranks", &self.samples);
        store_shape::<W, S>(&format!("{name}.ranks"), sections);
        sections.put(name, "anchors.positions", &self.anchors);
        self.short.store(name, sections);
        self.long.store(name, sections);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        check_shape::<W, S>(&format!("{name}.ranks"), sections)?;
        let samples: RankSamples = sections.get(name, "ranks")?;
        if samples.text_len() >= W::NONE.get() - 1 {
            return Err(SectionError::new(format!("{name}.ranks.text-len")));
        }
        Ok(Self {
            bwt: sections.get(name, "bwt")?,
            samples,
            anchors: sections.get(name, "anchors.positions")?,
            short: Short::load(name, sections)?,
            long: Long::load(name, sections)?,
            cpu: Cpu::detect(),
        })
    }
}
