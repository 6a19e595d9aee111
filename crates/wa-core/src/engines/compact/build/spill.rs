//! What is kept of the sorted suffixes, in four scratch files.

use std::io;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Sizes, SymbolRankBuilder, Word};
use suffix_structs::{Bwt, PackedText, PositionSamples, RankSamples, SortedSuffix, tasks};

use super::spool::{Reader, Spool};
use crate::engines::compact::{NO_BOUND, TAG_BITS, bound_tag};
use crate::error::Error;

/// The suffixes so far. A *block* is a maximal run of ranks whose suffixes share the cap or more. If it
/// has an irreducible LCP value, all its suffixes start at anchors; if not, none does.
pub(super) struct Spill<S> {
    /// For each rank: its capped LCP value.
    values: Spool,
    /// For each rank: one more than the letter before it, or zero.
    letters: Spool,
    /// For each sample: its rank, and its number with its tag.
    samples: Spool,
    /// For each anchor: its rank, and its position with a bit for an irreducible value.
    long: Spool,
    letter_bits: usize,
    number_bits: usize,
    rate: usize,
    folder: PathBuf,

    pub(super) len: usize,
    pub(super) anchors: usize,
    letter_counts: Vec<usize>,
    /// The rank of position 0.
    whole: usize,
    /// No fewer than the BWT's lines that hold a gap.
    pub(super) lines_with_gaps: usize,
    last_gap: Option<usize>,
    /// Without the values that reach the cap.
    pub(super) totals: IrreducibleTotals,
    last: Option<SortedSuffix>,
    /// The positions of the open block, until it shows an irreducible value.
    waiting: Vec<usize>,
    block_is_kept: bool,
    sizes: PhantomData<S>,
}

/// A suffix that starts at an anchor.
#[derive(Clone, Copy)]
pub(super) struct Anchor<W> {
    pub(super) rank: W,
    pub(super) position: W,
    pub(super) is_first_of_block: bool,
    pub(super) is_irreducible: bool,
}

impl<S: Sizes> Spill<S> {
    /// Fails at once if `folder` has too little room.
    pub(super) fn new(text: &PackedText, rate: usize, folder: &Path) -> Result<Self, Error> {
        let bits = |largest: usize| (largest | 1).ilog2() as usize + 1;
        let (letter_bits, number_bits) = (bits(text.alphabet().len()), bits(text.len()));
        let sample = number_bits + Self::sample_bits(number_bits, rate);
        let bytes = text.len() / 8 * (8 + letter_bits) + text.len() / 8 / rate * sample;
        // Short texts stay in memory, and need no folder.
        if text.len() >= 1 << 16 {
            tempfile::tempfile_in(folder).map_err(Error::scratch(folder))?;
            Error::check_disk(folder, bytes)?;
        }
        let [values, letters, samples, long] = [folder; 4].map(Spool::new);
        Ok(Self {
            values,
            letters,
            samples,
            long,
            letter_bits,
            number_bits,
            rate,
            folder: folder.into(),
            len: 0,
            anchors: 0,
            letter_counts: vec![0; text.alphabet().len()],
            whole: 0,
            lines_with_gaps: 0,
            last_gap: None,
            totals: IrreducibleTotals::default(),
            last: None,
            waiting: Vec::new(),
            block_is_kept: false,
            sizes: PhantomData,
        })
    }

    /// The anchors so far, if the open block is kept.
    pub(super) fn most_anchors(&self) -> usize {
        self.anchors + self.waiting.len()
    }

    pub(super) fn extend(&mut self, suffixes: &[SortedSuffix]) -> Result<(), Error> {
        let done = suffixes.iter().try_for_each(|&suffix| self.push(suffix));
        let done = done.and_then(|()| self.spools().into_iter().try_for_each(Spool::spill));
        done.map_err(Error::scratch(&self.folder))
    }

    pub(super) fn finish(&mut self) -> Result<(), Error> {
        self.sample_last(0);
        self.waiting = Vec::new();
        let done = self.spools().into_iter().try_for_each(Spool::finish);
        done.map_err(Error::scratch(&self.folder))
    }

    fn spools(&mut self) -> [&mut Spool; 4] {
        [&mut self.values, &mut self.letters, &mut self.samples, &mut self.long]
    }

    #[inline(always)]
    fn push(&mut self, suffix: SortedSuffix) -> io::Result<()> {
        let (lcp, letter) = (suffix.lcp().min(S::CAP), suffix.letter_before());
        let is_irreducible =
            letter.is_none() | (letter != self.last.and_then(SortedSuffix::letter_before));
        self.totals = self.totals
            + IrreducibleTotals::of(if lcp < S::CAP { lcp.into() } else { 0 }, is_irreducible);
        match letter {
            Some(letter) => self.letter_counts[letter as usize] += 1,
            None => self.note_gap(suffix),
        }
        self.values.push(lcp.into(), 8);
        let code = letter.map_or(0, |letter| letter as usize + 1);
        self.letters.push(code, self.letter_bits);
        self.sample_last(lcp);
        if lcp == S::CAP {
            self.extend_block(suffix.position(), is_irreducible)?;
        } else {
            self.waiting.clear();
            self.block_is_kept = false;
        }
        (self.last, self.len) = (Some(suffix), self.len + 1);
        Ok(())
    }

    fn note_gap(&mut self, suffix: SortedSuffix) {
        let line = Some(self.len / 64);
        self.lines_with_gaps += usize::from(std::mem::replace(&mut self.last_gap, line) != line);
        if suffix.position() == 0 {
            self.whole = self.len;
        }
    }

    /// A sample's bound has to wait for the next LCP value, and from the cap on for the long half.
    #[inline(always)]
    fn sample_last(&mut self, next_lcp: u8) {
        if let Some(last) = self.last.filter(|last| last.position() & (self.rate - 1) == 0) {
            let longest = last.lcp().max(next_lcp);
            let tag = if longest < S::CAP { bound_tag(longest.into()) } else { NO_BOUND };
            let number = last.position() >> self.rate.ilog2();
            self.samples.push(self.len - 1, self.number_bits);
            self.samples
                .push(number << TAG_BITS | tag, Self::sample_bits(self.number_bits, self.rate));
        }
    }

    fn extend_block(&mut self, position: usize, is_irreducible: bool) -> io::Result<()> {
        if !self.block_is_kept {
            self.waiting.extend(self.last.map(SortedSuffix::position));
            if !is_irreducible {
                return Ok(());
            }
            let waiting = std::mem::take(&mut self.waiting);
            for (index, &position) in waiting.iter().enumerate() {
                self.keep(self.len - waiting.len() + index, position, index == 0, false)?;
            }
            self.block_is_kept = true;
        }
        self.keep(self.len, position, false, is_irreducible)
    }

    fn keep(
        &mut self,
        rank: usize,
        position: usize,
        is_first: bool,
        is_irreducible: bool,
    ) -> io::Result<()> {
        self.long.push(rank << 1 | usize::from(is_first), self.number_bits + 1);
        self.long.push(position << 1 | usize::from(is_irreducible), self.number_bits + 1);
        self.anchors += 1;
        self.long.spill()
    }

    /// The anchors, in the order of their ranks.
    pub(super) fn read_anchors<W: Word>(&mut self) -> Result<Vec<Anchor<W>>, Error> {
        let (mut reader, bits) = (self.long.read(), self.number_bits + 1);
        let mut anchors = Vec::with_capacity(self.anchors);
        anchors.extend((0..self.anchors).map_while(|_| {
            let (rank, position) = (reader.take(bits)?, reader.take(bits)?);
            Some(Anchor {
                rank: W::new(rank >> 1),
                position: W::new(position >> 1),
                is_first_of_block: rank & 1 == 1,
                is_irreducible: position & 1 == 1,
            })
        }));
        reader.close().map(|()| anchors).map_err(Error::scratch(&self.folder))
    }

    pub(super) fn read_values(&mut self, values: &mut [u8]) -> Result<(), Error> {
        let mut reader = self.values.read();
        values.iter_mut().for_each(|value| *value = reader.take(8).unwrap_or(0) as u8);
        reader.close().map_err(Error::scratch(&self.folder))
    }

    /// The BWT and both kinds of samples, side by side. `long_repeat` gives the length of the longest
    /// repeat at a position, where that reaches the cap.
    pub(super) fn read_bwt_and_samples(
        &mut self,
        position_rate: usize,
        long_repeat: &(dyn Fn(usize) -> usize + Sync),
    ) -> Result<(Bwt, RankSamples, PositionSamples), Error> {
        let Self { len, rate, letter_bits, number_bits, .. } = *self;
        let bwt = || {
            let gaps = len - self.letter_counts.iter().sum::<usize>();
            let (mut letters, mut reader) =
                (SymbolRankBuilder::new(gaps, &self.letter_counts), self.letters.read());
            for code in (0..len).map_while(|_| reader.take(letter_bits)) {
                letters.push((code as u32).checked_sub(1));
            }
            reader.close().map(|()| Bwt::new(letters.finish(), self.whole))
        };
        let next = |reader: &mut Reader<'_>| {
            let (rank, rest) =
                (reader.take(number_bits)?, reader.take(Self::sample_bits(number_bits, rate))?);
            Some((rank, (rest >> TAG_BITS) * rate, rest % (1 << TAG_BITS)))
        };
        let samples = || {
            let (count, mut reader) = ((len - 1) / rate + 1, self.samples.read());
            let bounded = (0..count).map_while(|_| next(&mut reader)).map(|(rank, at, tag)| {
                (rank, at, if tag == NO_BOUND { bound_tag(long_repeat(at)) } else { tag })
            });
            let ranks = RankSamples::new(len - 1, rate, TAG_BITS, bounded);
            reader.close()?;
            let mut reader = self.samples.read();
            let all = (0..count)
                .map_while(|_| next(&mut reader))
                .map(|(rank, position, _)| (rank, position));
            let marked = all.filter(|(_, position)| position & (position_rate - 1) == 0);
            let positions = PositionSamples::new(len - 1, position_rate, marked);
            reader.close().map(|()| (ranks, positions))
        };
        match tasks::join(bwt, samples) {
            (Ok(bwt), Ok((ranks, positions))) => Ok((bwt, ranks, positions)),
            (Err(error), _) | (_, Err(error)) => Err(Error::scratch(&self.folder)(error)),
        }
    }

    /// Of a sample's number and its tag.
    fn sample_bits(number_bits: usize, rate: usize) -> usize {
        number_bits.saturating_sub(rate.ilog2() as usize) + TAG_BITS
    }
}
