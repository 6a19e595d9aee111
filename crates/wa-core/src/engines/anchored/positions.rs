//! What the engine keeps for each position: all that its first cache miss brings.

use std::marker::PhantomData;

use bytemuck::{Pod, Zeroable};
use succinct_bits::{
    Array, Buffer, LineRank, SectionError, Sections, Sizes, Stored, Word, low_bits, prefetch, steps,
};
use suffix_structs::LcpSlot;

use crate::engines::halves::Suffix;
use crate::engines::halves::bound::{LONGEST, length_code};

const PER_LINE: usize = 12;

/// Every position, the terminator's too.
#[derive(Clone, Debug)]
pub(super) struct Positions<W, S> {
    len: usize,
    lines: Array<Line<W>>,
    /// The number of anchors before every 128th line. It is small enough to stay in the cache, and
    /// tells what to prefetch while a line is on its way.
    samples: Array<W>,
    sizes: PhantomData<S>,
}

/// With 32-bit words, one cache line.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Line<W> {
    positions: [Position<W>; PER_LINE],
    /// The low bits tell which of them are anchors; the others, how many anchors lie between the last
    /// [`BASE`](Positions::BASE) and this line.
    marks: u32,
}

/// Room for [`Positions`], in which they lie side by side until the anchors are known.
pub(super) struct Unmarked<W> {
    len: usize,
    lines: Buffer<Line<W>>,
}

impl<W: Word> Unmarked<W> {
    pub(super) fn zeroed(len: usize) -> Self {
        Self { len, lines: Buffer::zeroed(len.div_ceil(PER_LINE)) }
    }

    pub(super) fn as_mut_slice(&mut self) -> &mut [Unranked<W>] {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.lines);
        bytemuck::cast_slice_mut(&mut bytes[..self.len * size_of::<Position<W>>()])
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.lines)
    }
}

impl<W: Word, S: Sizes> Positions<W, S> {
    /// Lines from one sample to the next.
    const SAMPLE: usize = 2 * S::WORD;
    /// Lines that count their anchors from one sample. They hold fewer than 2^20 positions.
    const BASE: usize = S::WORD * S::WORD * S::LANES;

    /// Moves the positions apart, in place, and marks the `anchors` between them.
    pub(super) fn new(Unmarked { len, mut lines }: Unmarked<W>, anchors: &LineRank) -> Self {
        let before =
            |line: usize| anchors.rank((line * PER_LINE).min(len)).expect("it is in bounds");
        let samples = Buffer::from_fn(lines.len() / Self::SAMPLE + 2, |sample| {
            W::new(before(sample * Self::SAMPLE))
        });
        let mut after = before(lines.len());
        for line in (0..lines.len()).rev() {
            steps::add(1);
            let bytes: &[u8] = bytemuck::cast_slice(&lines);
            let size = size_of::<[Position<W>; PER_LINE]>();
            let positions = *bytemuck::from_bytes(&bytes[line * size..][..size]);
            let count = before(line);
            let mut marks = (count - samples[Self::base_of(line)].get()) << PER_LINE;
            for lane in 0..if count == after { 0 } else { PER_LINE } {
                let bit = anchors.rank_and_bit(line * PER_LINE + lane);
                marks |= usize::from(bit.is_some_and(|(_, bit)| bit)) << lane;
            }
            (lines[line], after) = (Line { positions, marks: marks as u32 }, count);
        }
        Self { len, lines: lines.into(), samples: samples.into(), sizes: PhantomData }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, position: usize) {
        let line = self.lines.as_ptr().wrapping_add(position / PER_LINE);
        if size_of::<Line<W>>() == 64 {
            prefetch(line);
        } else {
            prefetch(line.cast::<Position<W>>().wrapping_add(position % PER_LINE));
            prefetch(line.wrapping_add(1).cast::<u32>().wrapping_sub(1));
        }
    }

    #[inline(always)]
    pub(super) fn at(&self, position: usize) -> Option<Suffix> {
        let ([line], lane) = (self.lines.window(position / PER_LINE)?, position % PER_LINE);
        let longest_repeat = LONGEST[usize::from(line.positions[lane].bound)];
        Some(Suffix { rank: { line.positions[lane].rank }.get(), longest_repeat })
    }

    /// The number of anchors at or before `position`.
    #[inline(always)]
    pub(super) fn anchors_up_to(&self, position: usize) -> Option<usize> {
        let [line] = self.lines.window(position / PER_LINE)?;
        let (base, marks) = (self.samples.at(Self::base_of(position / PER_LINE))?, line.marks);
        let own = (u64::from(marks) & low_bits(position % PER_LINE + 1)).count_ones();
        Some(base.get().wrapping_add(((marks >> PER_LINE) + own) as usize))
    }

    /// A guess at [`anchors_up_to`](Self::anchors_up_to) that need not wait for the position's line.
    #[inline(always)]
    pub(super) fn guess_anchors(&self, position: usize) -> usize {
        let line = position / PER_LINE;
        let Some(&[before, after]) = self.samples.window(line / Self::SAMPLE) else { return 0 };
        let between = after.get().wrapping_sub(before.get());
        before.get().wrapping_add(between.wrapping_mul(line % Self::SAMPLE) / Self::SAMPLE)
    }

    /// The sample that `line` counts from.
    #[inline(always)]
    fn base_of(line: usize) -> usize {
        line / Self::BASE * (Self::BASE / Self::SAMPLE)
    }
}

impl<W: Word, S: Sizes> Stored for Positions<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "len", &self.len);
        sections.put(name, "lines", &self.lines);
        sections.put(name, "samples", &self.samples);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let len: usize = sections.get(name, "len")?;
        let lines: Array<Line<W>> = sections.get(name, "lines")?;
        if !(1..W::NONE.get()).contains(&len) || len.div_ceil(PER_LINE) != lines.len() {
            return Err(SectionError::new(format!("{name}.lines")));
        }
        Ok(Self { len, lines, samples: sections.get(name, "samples")?, sizes: PhantomData })
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Position<W> {
    /// The rank of the suffix here (ISA).
    rank: W,
    /// No repeated substring that starts here has a length with a greater [`length_code`].
    bound: u8,
}

/// What lies in the room of a [`Position`] until its rank is known.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Unranked<W> {
    lcp: W,
    is_irreducible: u8,
}

/// A position whose bound is yet to come.
pub(super) struct Unbounded<'a, W>(&'a mut Position<W>);

impl<W: Word> Unranked<W> {
    /// The LCP value, and whether it is irreducible.
    #[inline(always)]
    pub(super) fn lcp(&self) -> (W, bool) {
        (self.lcp, self.is_irreducible != 0)
    }

    #[inline(always)]
    pub(super) fn replace_by(&mut self, rank: usize) -> Unbounded<'_, W> {
        let position = bytemuck::cast_mut(self);
        *position = Position { rank: W::new(rank), bound: u8::MAX };
        Unbounded(position)
    }
}

impl<W: Word> Unbounded<'_, W> {
    #[inline(always)]
    pub(super) fn set_longest_repeat(self, len: usize) {
        self.0.bound = length_code(len);
    }
}

impl<W: Word> LcpSlot<W> for Unranked<W> {
    #[inline(always)]
    fn word(&self) -> W {
        self.lcp
    }

    #[inline(always)]
    fn put(&mut self, lcp: W, new_run: bool) {
        *self = Self { lcp, is_irreducible: new_run.into() };
    }
}
