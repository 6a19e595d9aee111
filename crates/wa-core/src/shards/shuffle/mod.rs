//! The windows that occur twice in any shards, found by a shuffle in linear work.
//!
//! | file | holds |
//! |---|---|
//! | this one | the plan, and the steps in order |
//! | `sift` | round 0: the text is cut into passages, and those that are alone with their minimizer drop out |
//! | `compare` | round 1: the others are searched for equal windows, whose places go to their shards |
//! | `passage` | a passage with its symbols |
//! | `hashes` | the rolling hash, which is the same on both strands |
//! | `scratch` | the files between the steps |
//!
//! In each round, the pieces of the shards write to the buckets, and then each bucket answers. Last, a shard's
//! places become its spans. A *place* is a position in all shards' forward strands, one after another.

mod compare;
mod hashes;
mod passage;
mod scratch;
mod sift;

use std::fmt;
use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::str::FromStr;

use rayon::iter::Either;
use succinct_bits::Bits;
use suffix_structs::tasks;

use self::hashes::Windows;
use self::scratch::{Scratch, Step, Task};
use super::Shards;
use crate::apps::until_error;
use crate::error::Error;
use crate::index::Index;
use crate::records::Hit;

/// For the program, its stacks and its buffers.
const FIXED: usize = 16 << 20;
/// What a task may need for each window of its bucket, and for each symbol of one window.
const BYTES_A_WINDOW: usize = 64;
const BYTES_A_SYMBOL: usize = 256;
/// The least memory of a task.
const LEAST: usize = 4 << 20;

/// A plan for finding the [`duplicates`](Shards::duplicates) of some shards.
///
/// Equal windows have the same *minimizer*: the least hash of their short substrings. So the text is
/// dealt into buckets by minimizers, and each bucket is searched alone. Symbols are compared, so no
/// hash decides a result. The work is linear in the text, in expectation over the hashes, however often
/// a passage is repeated.
///
/// [`run`](Self::run) does all on this machine. On several, send the plan as a string and take the steps
/// as below, with one empty folder that all share. A task may be done twice.
///
/// ```
/// use wa_core::{Builder, Shard, ShardWriter, Shuffle};
///
/// # let (stored, scratch) = (tempfile::tempdir()?, tempfile::tempdir()?);
/// # let (folder, scratch) = (stored.path(), scratch.path());
/// let writer = ShardWriter::create(folder)?;
/// let build = |text: &str| Shard::build(folder, &Builder::new(), text.as_bytes().into());
/// let shards = writer.commit([build("mississippi")?, build("missouri")?])?;
///
/// let plan = Shuffle::new(&shards, 4, true, 1 << 30)?;
/// for round in 0..Shuffle::ROUNDS {
///     plan.check_disk(round, scratch)?;
///     for (shard, index) in shards.indexes().iter().enumerate() {
///         plan.scatter(round, shard, index, scratch)?;
///     }
///     plan.compare(round, 0..plan.buckets(), scratch)?;
/// }
/// assert_eq!(plan.spans(1, &shards.indexes()[1], scratch)?[0].range, 0..4);
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shuffle {
    windows: Windows,
    keep_first: bool,
    /// The bytes in a symbol.
    width: usize,
    /// For all tasks of a process together.
    memory: usize,
    /// The windows of a bucket, on average.
    share: usize,
    /// Each shard's first place, and last the number of all.
    starts: Vec<usize>,
}

/// The windows of a shard that start at some of its positions.
struct Piece {
    shard: usize,
    positions: Range<usize>,
}

impl Shuffle {
    /// The first deals out only minimizers, and the second the text around those that occur again.
    pub const ROUNDS: usize = 2;

    /// Plans for windows of `min_len` symbols, and at most `max_memory` bytes in each process. That
    /// leaves out the spans of one shard, and pages of shards, which the system can drop.
    ///
    /// # Errors
    /// If `min_len` is zero, or the memory is too little for it.
    pub fn new(
        shards: &Shards,
        min_len: usize,
        keep_first: bool,
        max_memory: usize,
    ) -> Result<Self, Error> {
        if min_len == 0 {
            return Err(Error::EmptyWindow);
        }
        let lens = shards.indexes().iter().map(|index| index.records().forward_len());
        let starts = super::starts(lens.clone());
        let (total, longest) = (starts[starts.len() - 1], lens.max().unwrap_or(0));
        let windows =
            Windows { len: min_len.min(longest + 1), both_strands: !shards.options().forward_only };
        let least = LEAST + if min_len > longest { 0 } else { min_len * BYTES_A_SYMBOL };
        if shards.indexes().len() > 1 {
            Error::check_memory(FIXED + least.max(longest / 8), max_memory)?;
        }
        let memory = max_memory.saturating_sub(FIXED).max(least);
        // Each bucket reads a part of each piece's file. Shares that grow as the root of the text keep
        // the number of those reads linear.
        let share = (128 * total.isqrt())
            .min((memory / rayon::current_num_threads()).max(least) / BYTES_A_WINDOW);

        let largest = shards.indexes().iter().map(|it| it.text_symbols().ok()?.alphabet().last());
        let width = passage::width_for(largest.flatten().copied().max().unwrap_or(0));
        Ok(Self { windows, keep_first, width, memory, share: share.max(1), starts })
    }

    /// The number of buckets.
    pub fn buckets(&self) -> usize {
        self.total() / self.share + 1
    }

    /// Checks, before a `round`, that its scratch files are likely to fit in `folder`.
    ///
    /// # Errors
    /// [`Error::DiskSpace`], or if a file of the round before is missing or damaged.
    pub fn check_disk(&self, round: usize, folder: &Path) -> Result<(), Error> {
        self.check_room(round, &Scratch::named(folder))
    }

    /// Does both rounds on rayon's threads, and then gives the spans of the `shards` that the plan
    /// is for. Now and then, `progress` is told the share that is done.
    ///
    /// The scratch files have no names, so nothing is left of them however the process ends. They are in
    /// `temp_dir`, or else beside the shards, or if they are read-only in the system's folder.
    ///
    /// # Errors
    /// If a shard has gone, is damaged or lacks its text, a scratch file fails or would not fit, or
    /// `progress` breaks. An item that is an error is the last.
    pub fn run<'a>(
        self,
        shards: &'a Shards,
        temp_dir: Option<&Path>,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<impl Iterator<Item = Result<Hit, Error>> + use<'a>, Error> {
        // One index knows its own duplicates, and needs neither a file nor its text.
        if let [index] = shards.indexes() {
            return Ok(Either::Left(index.duplicates(self.windows.len, self.keep_first)?));
        }
        let scratch = match temp_dir {
            Some(folder) => Scratch::unnamed(folder)?,
            None => match shards.folder().map(Scratch::unnamed) {
                Some(Ok(beside)) => beside,
                _ => Scratch::unnamed(&std::env::temp_dir())?,
            },
        };
        for round in 0..Self::ROUNDS {
            self.check_room(round, &scratch)?;
            let pieces = Vec::from_iter(self.pieces());
            let mut progress = |done| progress((2.0 * round as f64 + done) / 4.0);
            self.in_waves(0..pieces.len(), &scratch, &mut progress, |task| {
                let piece = &pieces[task.number];
                let index = shards.reopened(piece.shard)?;
                shards.in_shard(piece.shard, |_| self.scatter_piece(round, piece, &index, task))
            })?;
            self.in_waves(0..self.buckets(), &scratch, &mut |done| progress(1.0 + done), |task| {
                self.compare_bucket(round, task)
            })?;
        }

        let (mut next, mut ready) = (0, Vec::new().into_iter());
        Ok(Either::Right(until_error(move || {
            while ready.len() == 0 && next < shards.indexes().len() {
                let index = shards.reopened(next)?;
                let spans = shards.in_shard(next, |_| self.spans_of(next, &index, &scratch))?;
                (ready, next) = (spans.into_iter(), next + 1);
            }
            let first = shards.record_starts()[next - 1];
            Ok(ready.next().map(|span| Hit { record: first + span.record, ..span }))
        })))
    }

    /// The first step of a `round`, for one `shard`, whose `index` this is. It runs on rayon's threads.
    ///
    /// # Errors
    /// If the text was not kept, or as for [`compare`](Self::compare).
    pub fn scatter(
        &self,
        round: usize,
        shard: usize,
        index: &Index,
        folder: &Path,
    ) -> Result<(), Error> {
        let pieces = Vec::from_iter(self.pieces());
        let [first, end] = [shard, shard + 1].map(|it| pieces.partition_point(|at| at.shard < it));
        self.in_waves(first..end, &Scratch::named(folder), &mut go_on, |task| {
            self.scatter_piece(round, &pieces[task.number], index, task)
        })
    }

    /// The second step of a `round`, for some of the `buckets`. It runs on rayon's threads.
    ///
    /// # Errors
    /// If a file of the step before is missing or damaged, or one cannot be written in `folder`.
    pub fn compare(&self, round: usize, buckets: Range<usize>, folder: &Path) -> Result<(), Error> {
        Error::check_range(&buckets, self.buckets())?;
        self.in_waves(buckets, &Scratch::named(folder), &mut go_on, |task| {
            self.compare_bucket(round, task)
        })
    }

    /// The last step: the spans of one `shard`, with the numbers that their records have in its `index`.
    ///
    /// # Errors
    /// If a file of the step before is missing or damaged, or the index is.
    ///
    /// # Panics
    /// If there is no such shard.
    pub fn spans(&self, shard: usize, index: &Index, folder: &Path) -> Result<Vec<Hit>, Error> {
        self.spans_of(shard, index, &Scratch::named(folder))
    }

    fn check_room(&self, round: usize, scratch: &Scratch) -> Result<(), Error> {
        if round == 0 {
            return Error::check_disk(scratch.folder(), self.size_of_stubs());
        }
        let task = Task { scratch, number: self.pieces().count(), memory: self.memory };
        let mut size = 0;
        task.each(Step::Sift, self.buckets(), |_, bytes: u64| {
            size += bytes as usize;
            Ok(())
        })?;
        Error::check_disk(scratch.folder(), size)
    }

    fn scatter_piece(
        &self,
        round: usize,
        piece: &Piece,
        index: &Index,
        task: Task<'_>,
    ) -> Result<(), Error> {
        index.will_read(usize::MAX);
        if round == 0 { self.cut(piece, index, task) } else { self.send(piece, index, task) }
    }

    fn compare_bucket(&self, round: usize, task: Task<'_>) -> Result<(), Error> {
        if round == 0 { self.sift(task) } else { self.search(task) }
    }

    fn spans_of(&self, shard: usize, index: &Index, scratch: &Scratch) -> Result<Vec<Hit>, Error> {
        let first = self.starts[shard];
        let mut repeated = Bits::zeroed(self.starts[shard + 1] - first);
        let task = Task { scratch, number: shard, memory: self.memory };
        task.each(Step::Search, self.buckets(), |_, [start, end]: [u64; 2]| {
            (start..end).for_each(|place| repeated.set(place as usize - first));
            Ok(())
        })?;
        index.spans(repeated.ones().map(|start| Ok(start..start + self.windows.len)))?.collect()
    }

    /// The number of places.
    fn total(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// In the order of their places. Those of a shard are about equal, and 32 bits count the windows of each.
    fn pieces(&self) -> impl Iterator<Item = Piece> {
        let most = (4 * self.share).max(self.windows.len).min(u32::MAX as usize);
        self.starts.array_windows().enumerate().flat_map(move |(shard, [start, end])| {
            let windows = (end - start + 1).saturating_sub(self.windows.len);
            let len = windows.div_ceil(windows.div_ceil(most).max(1)).max(1);
            let piece = move |first| Piece { shard, positions: first..windows.min(first + len) };
            (0..windows).step_by(len).map(piece)
        })
    }

    /// Does as many of the `tasks` at a time as have threads and memory.
    fn in_waves(
        &self,
        tasks: Range<usize>,
        scratch: &Scratch,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
        work: impl Fn(Task<'_>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let each = (self.share * BYTES_A_WINDOW).max(LEAST + self.windows.len * BYTES_A_SYMBOL);
        let at_once = (self.memory / each).clamp(1, rayon::current_num_threads());
        for first in tasks.clone().step_by(at_once) {
            if progress((first - tasks.start) as f64 / tasks.len() as f64).is_break() {
                return Err(Error::Interrupted);
            }
            let (wave, memory) = (first..tasks.end.min(first + at_once), self.memory / at_once);
            tasks::try_map(wave, |number| work(Task { scratch, number, memory }))?;
        }
        Ok(())
    }
}

fn go_on(_: f64) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

impl fmt::Display for Shuffle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { windows, keep_first, width, memory, share, starts } = self;
        let [both, keep] = [windows.both_strands, *keep_first].map(u8::from);
        write!(f, "{} {both} {keep} {width} {memory} {share}", windows.len)?;
        starts.iter().try_for_each(|start| write!(f, " {start}"))
    }
}

impl FromStr for Shuffle {
    type Err = Error;

    fn from_str(plan: &str) -> Result<Self, Error> {
        match plan.split(' ').map(str::parse).collect::<Result<Vec<usize>, _>>().as_deref() {
            Ok(&[len, both, keep, width, memory, share, ref starts @ ..])
                if len.min(width).min(share) > 0 && starts.len() > 1 && starts.is_sorted() =>
            {
                let (windows, starts) = (Windows { len, both_strands: both > 0 }, starts.into());
                Ok(Self { windows, keep_first: keep > 0, width, memory, share, starts })
            }
            _ => Err(Error::damaged("this is not the plan of a shuffle")),
        }
    }
}
