//! Whole patterns.

use std::ops::Range;

use suffix_structs::Symbol;

use super::{Probe, Prober, Threads, shares};
use crate::engines::Locus;
use crate::error::Error;
use crate::index::Index;

/// Up to this length, a pattern's interval comes sooner from steps in a BWT than by way of a place.
const STEPPED: usize = 72;
/// Once so many symbols match, the rest is unlikely to differ at once.
const TRUSTED: usize = 18;

impl Index {
    /// The locus of `pattern`, if it occurs. It is read as the records were, so case may be folded
    /// and U taken for T, and one with an ambiguous letter occurs nowhere.
    ///
    /// A binary search finds one occurrence and the engine the rest, so `m` symbols take
    /// O(`m` log `n`) time. The compact engine takes up to `m` steps in its BWT instead. Nothing is built.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// assert_eq!(index.find(b"ssi")?.map(|locus| locus.ranks.len()), Some(2));
    /// assert_eq!(index.find(b"spi")?, None);
    /// assert_eq!(index.find_intervals(&["ssi", "spi"])?, [10..12, 0..0]);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text or the suffix array was not kept, or the index is found to be damaged.
    pub fn find<T: Symbol>(&self, pattern: &[T]) -> Result<Option<Locus>, Error> {
        Ok(Prober::new(self, &[pattern])?.loci()?.pop().flatten())
    }

    /// What [`find`](Self::find) gives for each of `patterns`, on this thread. It is several times as
    /// fast as asking one by one, because cache misses overlap.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn find_loci<T: Symbol>(
        &self,
        patterns: &[impl AsRef<[T]> + Sync],
    ) -> Result<Vec<Option<Locus>>, Error> {
        Threads::One.gather(&shares(patterns), |share| Prober::new(self, share)?.loci())
    }

    /// Like [`find_loci`](Self::find_loci), for the ranks alone: `0..0` for a pattern that does not
    /// occur. The compact engine finds them much sooner than depths.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn find_intervals<T: Symbol>(
        &self,
        patterns: &[impl AsRef<[T]> + Sync],
    ) -> Result<Vec<Range<usize>>, Error> {
        Threads::One.gather(&shares(patterns), |share| Prober::new(self, share)?.intervals())
    }

    /// [`find_loci`](Self::find_loci) on rayon's threads.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn par_find_loci<T: Symbol>(
        &self,
        patterns: &[impl AsRef<[T]> + Sync],
    ) -> Result<Vec<Option<Locus>>, Error> {
        Threads::All.gather(&shares(patterns), |share| Prober::new(self, share)?.loci())
    }

    /// [`find_intervals`](Self::find_intervals) on rayon's threads.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn par_find_intervals<T: Symbol>(
        &self,
        patterns: &[impl AsRef<[T]> + Sync],
    ) -> Result<Vec<Range<usize>>, Error> {
        Threads::All.gather(&shares(patterns), |share| Prober::new(self, share)?.intervals())
    }
}

impl Prober<'_> {
    fn loci(&self) -> Result<Vec<Option<Locus>>, Error> {
        let found =
            self.whole(|start, len| Probe { trusted: TRUSTED, ..Probe::new(start, len, len) })?;
        let place = |(_, probe): &(usize, Probe)| self.text_range(probe.place, probe.len);
        let ranges = found.iter().map(place).collect::<Result<Vec<_>, _>>()?;
        let loci = self.index.answers(Index::loci, &ranges)?;
        let mut all = vec![None; self.strings.starts.len() - 1];
        found.iter().zip(loci).for_each(|((number, _), locus)| all[*number] = Some(locus));
        Ok(all)
    }

    fn intervals(&self) -> Result<Vec<Range<usize>>, Error> {
        let found = self.whole(|start, len| Probe {
            trusted: if len > STEPPED { TRUSTED } else { usize::MAX },
            ..Probe::new(start, len, usize::MAX)
        })?;
        let mut all = vec![0..0; self.strings.starts.len() - 1];
        let (mut numbers, mut ranges) = (Vec::new(), Vec::new());
        for (number, probe) in found {
            if probe.ranks.is_empty() {
                numbers.push(number);
                ranges.push(self.text_range(probe.place, probe.len)?);
            } else if probe.ranks.end > self.index.text_len() + 1 {
                return Err(Error::inconsistent());
            }
            all[number] = probe.ranks;
        }
        let intervals = self.index.answers(Index::intervals, &ranges)?;
        numbers.into_iter().zip(intervals).for_each(|(number, ranks)| all[number] = ranks);
        Ok(all)
    }

    /// The strings that occur, by their numbers, each with the `probe` for its start and length.
    fn whole(&self, probe: impl Fn(usize, usize) -> Probe) -> Result<Vec<(usize, Probe)>, Error> {
        let mut stretches = self.strings.stretches.iter().peekable();
        let (mut numbers, mut probes) = (Vec::new(), Vec::new());
        for (number, &[start, end]) in self.strings.starts.array_windows().enumerate() {
            while stretches.next_if(|stretch| stretch.start < start).is_some() {}
            if start == end || stretches.peek() == Some(&&(start..end)) {
                numbers.push(number);
                probes.push(probe(self.turned(start..end).start, end - start));
            }
        }
        self.probe(&mut probes)?;
        Ok(numbers.into_iter().zip(probes).filter(|(_, probe)| probe.len == probe.most).collect())
    }
}
