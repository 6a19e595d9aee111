//! The index: an engine with its records, and the ways to build, describe and store it.

mod builder;
mod file;
mod progress;
mod stats;
mod suffixes;
pub(crate) mod width;

use std::fmt;
use std::ops::Range;

use suffix_structs::{Symbol, Text, tasks};

pub use self::builder::Builder;
use self::file::Paging;
pub use self::file::Replacement;
pub(crate) use self::progress::Progress;
pub use self::stats::Stats;
use self::suffixes::Sorted;
pub(crate) use self::suffixes::{PlainPositions, Positions, PrefixTable, Sampled, Symbols, Words};
use crate::engines::{Counts, Engine, EngineKind, IndexEngine, Locus};
use crate::error::Error;
use crate::records::{Collection, Options, Records};

/// Queries that one thread takes at a time in a parallel batch.
const SHARE: usize = 1 << 13;

/// Finds any substring of a text in the text's suffix tree, in worst-case constant time, or with the compact
/// engine in O(log σ) for an alphabet of σ symbols.
///
/// A substring is named by its range in the text, 0-based and half-open. The text ends in a
/// virtual terminator that sorts first, so `n` symbols have `n + 1` ranks. The empty range's locus
/// is the root. For a [`Collection`], [`records`](Self::records) translates coordinates. A clone
/// shares all memory.
///
/// ```
/// let index = wa_core::Index::new(b"mississippi")?;
/// assert_eq!(index.interval(1..5)?, 3..5);
/// assert_eq!(index.count(1..5)?, 2);
/// assert_eq!(index.locus(1..3)?.depth, 4); // "is" always goes on as "issi"
/// assert!(index.count(9..12).is_err());
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Index {
    engine: IndexEngine,
    /// The bits in the words that it was built with.
    word_bits: u32,
    /// `None` if they were not kept.
    positions: Option<Positions>,
    symbols: Option<Symbols>,
    /// It only shortens the search for a pattern, and a short text or an older file has none.
    prefixes: Option<PrefixTable>,
    records: Records,
    options: Options,
    counts: Counts,
    /// Its file, if it is mapped.
    paging: Option<Paging>,
}

impl Index {
    /// Indexes `bytes` as they are. [`Builder`] has the other ways.
    ///
    /// # Errors
    /// If the suffix sorter runs out of memory.
    pub fn new(bytes: &[u8]) -> Result<Self, Error> {
        Builder::new().build(bytes.into())
    }

    /// Indexes `tokens`, which may have any values.
    ///
    /// # Errors
    /// If the suffix sorter runs out of memory.
    pub fn from_tokens<T: Symbol>(tokens: &[T]) -> Result<Self, Error> {
        let mut collection = Collection::new();
        collection.extend_tokens(tokens);
        Builder::new().build(collection)
    }

    /// The same index with your own `engine`, which must be for the same text.
    ///
    /// # Errors
    /// If the engine's text has another length.
    pub fn with_engine(self, engine: impl Engine + 'static) -> Result<Self, Error> {
        Ok(Self { engine: IndexEngine::of_user(engine, self.text_len())?, ..self })
    }

    /// The same index with a newly built `engine`. That takes linear time, without sorting again,
    /// unless it is the compact one.
    ///
    /// # Errors
    /// If the text or the suffix array was not kept, or is damaged.
    pub fn rebuild(&self, engine: EngineKind) -> Result<Self, Error> {
        Builder::new().engine(engine).assemble(&self.sorted()?, self.options, self.records.clone())
    }

    /// The length of the text, with separators and any reverse strand but not the terminator.
    #[inline]
    pub fn text_len(&self) -> usize {
        self.engine.text_len()
    }

    /// Where the records lie in the text.
    #[inline]
    pub fn records(&self) -> &Records {
        &self.records
    }

    /// How the records were read.
    pub fn options(&self) -> Options {
        self.options
    }

    /// The text, as it was indexed. The compact engine's is unpacked by the first call, in linear time
    /// and a byte or more for each symbol; [`symbols`](Self::symbols) needs neither.
    ///
    /// # Errors
    /// If it was not kept.
    pub fn text(&self) -> Result<&Text, Error> {
        self.will_read(usize::MAX);
        Ok(self.text_symbols()?.to_plain())
    }

    /// The symbols at `range`, in constant time each. `None` is a separator.
    ///
    /// # Errors
    /// If the range is reversed or passes the end, or the text was not kept.
    pub fn symbols(
        &self,
        range: Range<usize>,
    ) -> Result<
        impl DoubleEndedIterator<Item = Option<u32>> + ExactSizeIterator + Clone + use<'_>,
        Error,
    > {
        let all = self.text_symbols()?;
        Error::check_range(&range, self.text_len())?;
        self.will_read(1 + range.len() / 4096);
        Ok(range.map(move |position| all.get(position)))
    }

    /// The ranks of the suffixes that start with the substring at `range`.
    ///
    /// # Errors
    /// If the range is reversed or passes the end, or the index is found to be damaged.
    #[inline]
    pub fn interval(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        self.will_read(1);
        self.engine.interval(range)
    }

    /// How often the substring at `range` occurs, overlaps included.
    ///
    /// One that [holds a separator](Self::has_separator) occurs once, and the empty one `n + 1` times.
    ///
    /// # Errors
    /// As for [`interval`](Self::interval).
    #[inline]
    pub fn count(&self, range: Range<usize>) -> Result<usize, Error> {
        self.will_read(1);
        self.engine.count(range)
    }

    /// The highest node whose string starts with the substring at `range`.
    ///
    /// # Errors
    /// As for [`interval`](Self::interval).
    #[inline]
    pub fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        self.will_read(1);
        self.engine.locus(range)
    }

    /// Writes the [`interval`](Self::interval) of each range to `out`, on this thread. It is several
    /// times as fast as asking one by one, because cache misses overlap.
    ///
    /// # Errors
    /// If the slices differ in length, or for the first bad range. What `out` then holds is unspecified.
    pub fn intervals(
        &self,
        ranges: &[Range<usize>],
        out: &mut [Range<usize>],
    ) -> Result<(), Error> {
        self.will_read(ranges.len());
        self.engine.intervals(ranges, out)
    }

    /// Like [`intervals`](Self::intervals), for [`count`](Self::count). The compact engine counts
    /// sooner than it finds ranks.
    ///
    /// # Errors
    /// As for [`intervals`](Self::intervals).
    pub fn counts(&self, ranges: &[Range<usize>], out: &mut [usize]) -> Result<(), Error> {
        self.will_read(ranges.len());
        self.engine.counts(ranges, out)
    }

    /// Like [`intervals`](Self::intervals), for [`locus`](Self::locus).
    ///
    /// # Errors
    /// As for [`intervals`](Self::intervals).
    pub fn loci(&self, ranges: &[Range<usize>], out: &mut [Locus]) -> Result<(), Error> {
        self.will_read(ranges.len());
        self.engine.loci(ranges, out)
    }

    /// [`intervals`](Self::intervals) on rayon's threads.
    ///
    /// # Errors
    /// As for [`intervals`](Self::intervals).
    pub fn par_intervals(
        &self,
        ranges: &[Range<usize>],
        out: &mut [Range<usize>],
    ) -> Result<(), Error> {
        shared_out(ranges, out, |ranges, out| self.intervals(ranges, out))
    }

    /// [`counts`](Self::counts) on rayon's threads.
    ///
    /// # Errors
    /// As for [`intervals`](Self::intervals).
    pub fn par_counts(&self, ranges: &[Range<usize>], out: &mut [usize]) -> Result<(), Error> {
        shared_out(ranges, out, |ranges, out| self.counts(ranges, out))
    }

    /// [`loci`](Self::loci) on rayon's threads.
    ///
    /// # Errors
    /// As for [`intervals`](Self::intervals).
    pub fn par_loci(&self, ranges: &[Range<usize>], out: &mut [Locus]) -> Result<(), Error> {
        shared_out(ranges, out, |ranges, out| self.loci(ranges, out))
    }

    /// The rank of the suffix at `position`, which may be the terminator's.
    ///
    /// # Errors
    /// If `position` is past that.
    #[inline]
    pub fn rank(&self, position: usize) -> Result<usize, Error> {
        self.will_read(1);
        self.engine.rank(position)
    }

    /// The positions of the suffixes with these `ranks`, in that order. Each takes one read, or with
    /// the compact engine up to 31 steps in the BWT, of O(log σ) reads each.
    ///
    /// # Errors
    /// If the ranks are reversed or pass the last, or the suffix array was not kept.
    #[inline]
    pub fn positions(
        &self,
        ranks: Range<usize>,
    ) -> Result<impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone + use<'_>, Error>
    {
        let all = self.suffix_positions()?;
        Error::check_range(&ranks, all.len())?;
        self.will_read(if matches!(all, Positions::Plain(_)) {
            ranks.len() / 1024
        } else {
            ranks.len()
        });
        Ok(ranks.map(move |rank| all.get(rank)))
    }

    /// Whether `range` holds a separator: the border of a record, or an ambiguous letter.
    ///
    /// # Errors
    /// If the range is reversed or passes the end.
    #[inline]
    pub fn has_separator(&self, range: Range<usize>) -> Result<bool, Error> {
        Error::check_range(&range, self.text_len())?;
        Ok(self.records.has_separator(range))
    }

    /// Notes that about so many scattered `lookups` follow, or with `usize::MAX`, a pass over the index.
    #[inline(always)]
    pub(crate) fn will_read(&self, lookups: usize) {
        if let Some(paging) = &self.paging {
            paging.will_read(lookups);
        }
    }

    /// What a `batch`, such as [`intervals`](Self::intervals), writes for `ranges`.
    pub(crate) fn answers<T: Clone + Default>(
        &self,
        batch: impl Fn(&Self, &[Range<usize>], &mut [T]) -> Result<(), Error>,
        ranges: &[Range<usize>],
    ) -> Result<Vec<T>, Error> {
        let mut out = vec![T::default(); ranges.len()];
        batch(self, ranges, &mut out).map(|()| out)
    }

    /// Replaces each of `ranks` by its position. The compact engine walks to them side by side.
    pub(crate) fn locate(&self, ranks: &mut [usize]) -> Result<(), Error> {
        let all = self.suffix_positions()?;
        self.will_read(if matches!(all, Positions::Plain(_)) {
            ranks.len() / 64
        } else {
            ranks.len()
        });
        all.locate(ranks).ok_or_else(Error::inconsistent)
    }

    /// The way from a rank to its position.
    #[inline]
    pub(crate) fn suffix_positions(&self) -> Result<&Positions, Error> {
        self.positions.as_ref().ok_or(Error::NoSuffixArray)
    }

    /// The way from a position to its symbol.
    #[inline]
    pub(crate) fn text_symbols(&self) -> Result<&Symbols, Error> {
        self.symbols.as_ref().ok_or(Error::NoText)
    }

    /// The way from a few symbols to their ranks, if there is one.
    pub(crate) fn prefix_table(&self) -> Option<&PrefixTable> {
        self.prefixes.as_ref()
    }

    /// The text with its suffix array, checked in linear time.
    pub(crate) fn sorted(&self) -> Result<Sorted, Error> {
        self.will_read(usize::MAX);
        suffixes::sorted(self.text_symbols()?, self.suffix_positions()?)
    }
}

fn shared_out<T: Send>(
    ranges: &[Range<usize>],
    out: &mut [T],
    batch: impl Fn(&[Range<usize>], &mut [T]) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    Error::check_batch(ranges.len(), out.len())?;
    let shares = ranges.chunks(SHARE).zip(out.chunks_mut(SHARE));
    tasks::try_map(shares, |(ranges, out)| batch(ranges, out)).map(drop)
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Index"))
            .field("text_len", &self.text_len())
            .field("records", &self.records.len())
            .field("engine", &self.engine.kind)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
