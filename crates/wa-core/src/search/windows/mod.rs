//! How often each window of a fixed length occurs.

mod join;
mod markers;

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::sync::Arc;

use self::join::{Join, Joined, Question};
use super::{MAX_MISMATCHES, Queries};
use crate::apps::{Forward, Measure, Track, WindowValues};
use crate::error::Error;
use crate::index::{Index, Progress};
use crate::shards::{Shards, Substring};

/// A search for one window takes about as long as a join does for so many.
const SEARCH_COST: usize = 200;
/// About so many symbols tell how often two agree by chance.
const SAMPLE: usize = 512;

/// All windows of one length in an [`Index`] or in shards, and the tracks that compare them.
///
/// Two windows match if they differ in at most so many [`mismatches`](Self::mismatches). An ambiguous
/// letter is a mismatch against everything, itself too, and no window passes a record's end.
///
/// Exact counts in one index take one query for each window, and a track of a few regions takes a search
/// for each. Anything else is worked out for all windows at once, when the track is first read. That
/// *join* needs the text, and a copy of it in ¾ byte for each base of DNA. Equal windows are compared
/// once, so their copies cost linear time. In the worst case, every two different windows are compared.
/// An item of such a track is also an error if the memory does not suffice, a scratch file fails, or
/// [`progress`](Self::progress) breaks.
///
/// ```
/// let index = wa_core::Index::new(b"mississippi")?;
/// let runs = index.windows(4).mismatches(1).counts()?.map(|run| run.map(|run| (run.range, run.value)));
/// let runs: Vec<_> = runs.collect::<Result<_, _>>()?; // "miss" is near "siss", and "ssis" near "ssip"
/// assert_eq!(runs, [(0..6, 2), (6..8, 1)]);
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Windows<'a> {
    forward: Forward<'a>,
    counter: Counter,
}

/// Gives a track the value of each window.
#[derive(Clone, Debug)]
struct Counter {
    shards: Shards,
    len: usize,
    mismatches: usize,
    max_memory: usize,
    temp_dir: Option<PathBuf>,
    progress: Progress,
    question: Question,
    /// Whether a position's value is the number of unique windows over it.
    is_cover: bool,
    /// Whether each window takes a search.
    is_searched: bool,
    joined: Option<Arc<Joined>>,
}

impl Shards {
    /// All windows of `len` symbols in all shards, to be compared with each other.
    pub fn windows(&self, len: usize) -> Windows<'_> {
        Windows::new(self.indexes(), self.clone(), len)
    }
}

impl<'a> Windows<'a> {
    fn new(indexes: &'a [Index], shards: Shards, len: usize) -> Self {
        let counter = Counter {
            shards,
            len,
            mismatches: 0,
            max_memory: usize::MAX,
            temp_dir: None,
            progress: Progress::default(),
            question: Question::Count,
            is_cover: false,
            is_searched: false,
            joined: None,
        };
        Self { forward: Forward::new(indexes), counter }
    }

    /// Counts the documents that hold a matching window, in place of those windows.
    pub fn by_documents(mut self) -> Self {
        self.counter.question = Question::Documents;
        self
    }

    /// Lets windows match that differ in up to so many symbols.
    pub fn mismatches(mut self, mismatches: usize) -> Self {
        self.counter.mismatches = mismatches;
        self
    }

    /// Keeps a join within so many `bytes` beside the index, by more passes over the text and a scratch
    /// file. On both strands of DNA, it needs at least one byte for each base and 16 MB.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.counter.max_memory = bytes;
        self
    }

    /// Where the scratch file goes, if one is needed. The default is the system's folder for temporary files.
    pub fn temp_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.counter.temp_dir = Some(folder.into());
        self
    }

    /// Tells `progress` the share of a join that is done, from 0 to 1. If it breaks, the track ends
    /// with [`Error::Interrupted`].
    pub fn progress(
        mut self,
        progress: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.counter.progress = Progress::new(progress);
        self
    }

    /// How many others a window would match in a random text of this length and composition. From about 1
    /// on, hardly a window is unique, and a join with mismatches takes time by the square of the length.
    ///
    /// # Errors
    /// If the text was not kept.
    pub fn chance_matches(&self) -> Result<f64, Error> {
        let (Counter { len, mismatches, .. }, mut sample) = (&self.counter, Vec::new());
        for index in self.forward.indexes() {
            let (text, step) = (index.text_symbols()?, (self.forward.len() / SAMPLE) | 1);
            sample.extend(
                (0..index.records().forward_len()).step_by(step).filter_map(|at| text.get(at)),
            );
        }
        sample.sort_unstable();
        let share = |equal: &[u32]| equal.len() as f64 / sample.len() as f64;
        let agree: f64 = sample.chunk_by(u32::eq).map(|equal| share(equal).powi(2)).sum();
        let agree = agree.clamp(1e-9, 1.0 - 1e-9);
        // The logarithm of the chance of each number of mismatches in turn.
        let (mut chance, mut sum) = (*len as f64 * agree.ln(), 0.0);
        for count in 0..=self.forward.len().min(*mismatches).min(*len) {
            sum += chance.exp();
            chance += ((len - count) as f64 / (count + 1) as f64 * (1.0 - agree) / agree).ln();
        }
        Ok(sum * self.forward.indexes().iter().map(|it| it.text_len() as f64).sum::<f64>())
    }

    /// How many windows match the one that starts at each position, itself included. Those with more
    /// ambiguous letters than mismatches are left out.
    ///
    /// # Errors
    /// If the windows are empty, or could differ in every symbol.
    pub fn counts(self) -> Result<Track<'a>, Error> {
        let Counter { len, mismatches, .. } = self.counter;
        len.checked_sub(1).ok_or(Error::EmptyWindow)?;
        Error::check_mismatches(mismatches, len)?;
        Ok(Track::along(self.forward, Measure::Windows(Arc::new(self.counter))))
    }

    /// How many of the windows that cover each position match only themselves. Positions with none are
    /// left out.
    ///
    /// # Errors
    /// If the windows are empty, or could differ in every symbol.
    pub fn unique_cover(mut self) -> Result<Track<'a>, Error> {
        self.counter.is_cover = true;
        self.counts()
    }
}

impl WindowValues for Counter {
    /// Runs the join, unless it has run or the windows at `parts` are counted sooner without it.
    fn prepared(
        &self,
        forward: &Forward<'_>,
        parts: &VecDeque<Range<usize>>,
    ) -> Result<Arc<dyn WindowValues>, Error> {
        let Self { len, mismatches, max_memory, ref question, ref progress, .. } = *self;
        let (indexes, reach) = (forward.indexes(), if self.is_cover { len } else { 0 });
        let is_plain = mismatches == 0 && indexes.len() == 1 && matches!(question, Question::Count);
        if is_plain || self.joined.is_some() || len > forward.len() {
            return Ok(Arc::new(self.clone()));
        }
        let can_search = !matches!(question, Question::Markers(_))
            && mismatches <= MAX_MISMATCHES
            && indexes.iter().all(|index| index.suffix_positions().is_ok());
        let windows = parts.iter().fold(0usize, |sum, part| sum.saturating_add(part.len() + reach));
        let are_few = windows < forward.len() / SEARCH_COST / indexes.len();
        if can_search && are_few {
            return Ok(Arc::new(Self { is_searched: true, ..self.clone() }));
        }
        let folder = &self.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        let joined =
            Join { forward, len, mismatches, question, max_memory, folder, progress }.run()?;
        Ok(Arc::new(Self { joined: Some(Arc::new(joined)), is_searched: false, ..self.clone() }))
    }

    fn is_searched(&self) -> bool {
        self.is_searched
    }

    fn values(&self, forward: &Forward<'_>, positions: Range<usize>) -> Result<Vec<usize>, Error> {
        if !self.is_cover {
            return self.counts(forward, positions);
        }
        let first = positions.start.saturating_sub(self.len - 1);
        let counts = self.counts(forward, first..positions.end)?;
        let is_unique = |start: usize| usize::from(counts.get(start - first) == Some(&1));
        let mut cover: usize = (first..positions.start).map(is_unique).sum();
        let slide = |position: usize| {
            let here = cover + is_unique(position);
            cover = here - position.checked_sub(self.len - 1).map_or(0, is_unique);
            here
        };
        Ok(positions.map(slide).collect())
    }
}

impl Counter {
    fn counts(&self, forward: &Forward<'_>, starts: Range<usize>) -> Result<Vec<usize>, Error> {
        match &self.joined {
            Some(joined) => joined.values(starts),
            _ if self.len > forward.len() => Ok(Vec::new()),
            _ if self.is_searched => self.searched(forward, starts),
            _ => forward.indexes()[0].window_count_at(starts, self.len),
        }
    }

    fn searched(&self, forward: &Forward<'_>, starts: Range<usize>) -> Result<Vec<usize>, Error> {
        let (mut counts, mut slots, mut windows) = (vec![0; starts.len()], Vec::new(), Vec::new());
        for (shard, own, first) in forward.parts(starts.clone()) {
            for (slot, start) in (first - starts.start..).zip(own) {
                if forward.indexes()[shard].records().place(start, self.len).is_ok() {
                    slots.push(slot);
                    windows.push(Substring { shard, range: start..start + self.len });
                }
            }
        }
        // So few would not repay a structure either.
        let search = self.shards.search().mismatches(self.mismatches).max_memory(0);
        let windows = Queries::Substrings(&windows);
        if let Question::Documents = self.question {
            search.documents(windows, |window, _, _| {
                counts[slots[window]] += 1;
                Ok::<_, Error>(())
            })?;
        } else {
            slots.iter().zip(search.counts(windows)?).for_each(|(&at, count)| counts[at] = count);
        }
        Ok(counts)
    }
}

impl Index {
    /// All windows of `len` symbols, to be compared with each other.
    pub fn windows(&self, len: usize) -> Windows<'_> {
        Windows::new(std::slice::from_ref(self), self.clone().into(), len)
    }

    /// The [`count`](Self::count) of each window of `len` symbols, at the position where it starts.
    /// Windows that hold a separator are left out. Each takes one query, whatever `len` is.
    ///
    /// On both strands, a window that is its own reverse complement counts twice at each place.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// let runs = index.window_count_track(3)?.map(|run| run.map(|run| (run.range, run.value)));
    /// assert_eq!(runs.collect::<Result<Vec<_>, _>>()?, [(0..1, 1), (1..3, 2), (3..4, 1), (4..6, 2), (6..9, 1)]);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `len` is zero.
    pub fn window_count_track(&self, len: usize) -> Result<Track<'_>, Error> {
        self.windows(len).counts()
    }

    /// How many of the windows of `len` symbols that cover each position occur only once. Over
    /// `len`, that is the multi-read mappability of Umap. Positions with none are left out.
    ///
    /// Each 64,000 positions take a query each, and `len` − 1 more for the windows that reach in.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"abcabd")?; // "bc", "ca" and "bd" are unique
    /// let runs = index.unique_cover_track(2)?.map(|run| run.map(|run| (run.range, run.value)));
    /// assert_eq!(runs.collect::<Result<Vec<_>, _>>()?, [(1..2, 1), (2..3, 2), (3..6, 1)]);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `len` is zero.
    pub fn unique_cover_track(&self, len: usize) -> Result<Track<'_>, Error> {
        self.windows(len).unique_cover()
    }
}
