//! The windows that occur twice in any shards, found by a shuffle in linear work.
//!
//! | file | holds |
//! |---|---|
//! | this one | the plan, and the three steps in order |
//! | `scatter` | step 1: each shard's text is cut into passages, which go to buckets by their minimizers |
//! | `compare` | step 2: each bucket is searched alone for equal windows, whose places go to their shards |
//! | `passage` | what the first step hands to the second |
//! | `hashes` | the rolling hash, which is the same on both strands |
//! | `scratch` | the files between the steps |
//!
//! In step 3, a shard's places become its spans. A *place* is a position in all shards' forward
//! strands, one after another.

mod compare;
mod hashes;
mod passage;
mod scatter;
mod scratch;

use std::fmt;
use std::iter;
use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::str::FromStr;

use rayon::iter::Either;
use succinct_bits::Bits;
use suffix_structs::tasks;

use self::hashes::Windows;
use self::scratch::{Scratch, Step};
use super::Shards;
use crate::apps::until_error;
use crate::error::Error;
use crate::index::Index;
use crate::records::{Alphabet, Hit};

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
/// [`run`](Self::run) does all on this machine. On several, send the plan as a string and do
/// [`scatter`](Self::scatter), [`compare`](Self::compare) and [`spans`](Self::spans) in turn, each for
/// all its shards or buckets, with one empty folder that all share. A task may be done twice.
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
/// for (shard, index) in shards.indexes().iter().enumerate() {
///     plan.scatter(shard, index, scratch)?;
/// }
/// plan.compare(0..plan.buckets(), scratch)?;
/// assert_eq!(plan.spans(1, &shards.indexes()[1], scratch)?[0].range, 0..4);
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shuffle {
    windows: Windows,
    keep_first: bool,
    /// The bytes that the scratch files are likely to take.
    scratch_size: usize,
    /// For all tasks of a process together.
    memory: usize,
    /// The windows that a task takes: those of a piece of a shard, or on average those of a bucket.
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
        let width = match shards.options().alphabet {
            Alphabet::Tokens => passage::width_for(largest.flatten().copied().max().unwrap_or(0)),
            _ => 1,
        };
        let scratch_size = (total as f64 * scatter::bytes_a_window(windows, width)) as usize;
        Ok(Self { windows, keep_first, scratch_size, memory, share: share.max(1), starts })
    }

    /// The number of buckets.
    pub fn buckets(&self) -> usize {
        self.starts[self.starts.len() - 1] / self.share + 1
    }

    /// Checks that the scratch files are likely to fit in `folder`.
    ///
    /// # Errors
    /// [`Error::DiskSpace`].
    pub fn check_disk(&self, folder: &Path) -> Result<(), Error> {
        Error::check_disk(folder, self.scratch_size)
    }

    /// Does the first two steps on rayon's threads, and then gives the spans of the `shards` that the plan
    /// is for. Now and then, `progress` is told the share that is done.
    ///
    /// The scratch file has no name, so nothing is left of it however the process ends. It is in
    /// `temp_dir`, or else beside the shards, or if they are read-only in the system's folder.
    ///
    /// # Errors
    /// If a shard has gone, is damaged or lacks its text, the scratch file fails or would not fit, or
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
        self.check_disk(scratch.folder())?;
        let pieces = Vec::from_iter(self.pieces());
        self.in_waves(0..pieces.len(), &mut |done| progress(done / 2.0), |number, memory| {
            let piece = &pieces[number];
            let index = shards.reopened(piece.shard)?;
            shards.in_shard(piece.shard, |_| {
                self.scatter_piece(number, piece, &index, &scratch, memory)
            })
        })?;
        self.in_waves(
            0..self.buckets(),
            &mut |done| progress(0.5 + done / 2.0),
            |bucket, memory| self.compare_bucket(bucket, &scratch, memory),
        )?;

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

    /// Step 1, for one `shard`, whose `index` this is. It runs on rayon's threads.
    ///
    /// # Errors
    /// If the text was not kept, or a file cannot be written in `folder`.
    pub fn scatter(&self, shard: usize, index: &Index, folder: &Path) -> Result<(), Error> {
        let own = Vec::from_iter(self.pieces().enumerate().filter(|(_, it)| it.shard == shard));
        self.in_waves(0..own.len(), &mut |_| ControlFlow::Continue(()), |at, memory| {
            self.scatter_piece(own[at].0, &own[at].1, index, &Scratch::named(folder), memory)
        })
    }

    /// Step 2, for some of the `buckets`. It runs on rayon's threads.
    ///
    /// # Errors
    /// If a file of step 1 is missing or damaged, or one cannot be written.
    pub fn compare(&self, buckets: Range<usize>, folder: &Path) -> Result<(), Error> {
        Error::check_range(&buckets, self.buckets())?;
        self.in_waves(buckets, &mut |_| ControlFlow::Continue(()), |bucket, memory| {
            self.compare_bucket(bucket, &Scratch::named(folder), memory)
        })
    }

    /// Step 3: the spans of one `shard`, with the numbers that their records have in its `index`.
    ///
    /// # Errors
    /// If a file of step 2 is missing or damaged, or the index is.
    ///
    /// # Panics
    /// If there is no such shard.
    pub fn spans(&self, shard: usize, index: &Index, folder: &Path) -> Result<Vec<Hit>, Error> {
        self.spans_of(shard, index, &Scratch::named(folder))
    }

    fn spans_of(&self, shard: usize, index: &Index, scratch: &Scratch) -> Result<Vec<Hit>, Error> {
        let first = self.starts[shard];
        let mut repeated = Bits::zeroed(self.starts[shard + 1] - first);
        scratch.read(Step::Compare, 0..self.buckets(), shard, |chunk| {
            for &[start, end] in chunk.as_chunks::<8>().0.as_chunks().0 {
                let [start, end] = [start, end].map(|it| u64::from_le_bytes(it) as usize - first);
                (start..end).for_each(|position| repeated.set(position));
            }
            Ok(())
        })?;
        index.spans(repeated.ones().map(|start| Ok(start..start + self.windows.len)))?.collect()
    }

    /// In the order of their places.
    fn pieces(&self) -> impl Iterator<Item = Piece> {
        let share = self.share.max(self.windows.len);
        self.starts.array_windows().enumerate().flat_map(move |(shard, [start, end])| {
            let windows = (end - start + 1).saturating_sub(self.windows.len);
            let piece = move |first| Piece { shard, positions: first..windows.min(first + share) };
            (0..windows).step_by(share).map(piece)
        })
    }

    /// Does as many of the `tasks` at a time as have threads and memory, and tells each its memory.
    fn in_waves(
        &self,
        tasks: Range<usize>,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
        work: impl Fn(usize, usize) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let each = (self.share * BYTES_A_WINDOW).max(LEAST + self.windows.len * BYTES_A_SYMBOL);
        let at_once = (self.memory / each).clamp(1, rayon::current_num_threads());
        for first in tasks.clone().step_by(at_once) {
            if progress((first - tasks.start) as f64 / tasks.len() as f64).is_break() {
                return Err(Error::Interrupted);
            }
            let wave = first..tasks.end.min(first + at_once);
            tasks::try_map(wave, |task| work(task, self.memory / at_once))?;
        }
        Ok(())
    }
}

impl fmt::Display for Shuffle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { windows, keep_first, scratch_size, memory, share, ref starts } = *self;
        let flags = [windows.both_strands, keep_first].map(usize::from);
        let numbers = iter::chain(
            [windows.len, flags[0], flags[1], scratch_size, memory, share],
            starts.clone(),
        );
        f.write_str(&Vec::from_iter(numbers.map(|number| number.to_string())).join(" "))
    }
}

impl FromStr for Shuffle {
    type Err = Error;

    fn from_str(plan: &str) -> Result<Self, Error> {
        match plan.split(' ').map(str::parse).collect::<Result<Vec<usize>, _>>().as_deref() {
            Ok(&[len, both, keep, scratch_size, memory, share, ref starts @ ..])
                if len.min(share) > 0 && starts.len() > 1 && starts.is_sorted() =>
            {
                let (windows, starts) = (Windows { len, both_strands: both > 0 }, starts.into());
                Ok(Self { windows, keep_first: keep > 0, scratch_size, memory, share, starts })
            }
            _ => Err(Error::damaged("this is not the plan of a shuffle")),
        }
    }
}
