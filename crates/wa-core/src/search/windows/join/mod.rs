//! All pairs of windows that are within some mismatches of each other, found together.
//!
//! Two windows within e mismatches agree on one of e + 1 blocks. So the places of each block are
//! brought together, and only the windows around them are compared. A pair counts at the first block
//! that it agrees on. The join reads nothing but the text, and so serves every engine, and shards.
//!
//! | file | step |
//! |---|---|
//! | `planes` | The text is copied into bit planes. |
//! | `seeds` | Equal blocks meet by their hash, in as many passes over the text as the memory requires. |
//! | `group` | For each place that a block can have, its windows are gathered, and equal ones merged. |
//! | `sieve` | Their near pairs are found, by splitting a large group in the same way again. |
//! | `score`, `documents` | The pairs become credits for the windows. |
//! | `worker` | Each thread takes those three steps for one bucket of seeds after another. |
//! | `tally` | The credits wait, in memory or in a scratch file, to be read by position. |
//!
//! No hash decides anything: each pair is verified symbol by symbol.

mod documents;
mod group;
mod planes;
mod score;
mod seeds;
mod sieve;
mod tally;
#[cfg(test)]
mod tests;
mod worker;

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex};

use succinct_bits::Buffer;
use suffix_structs::tasks;

use self::documents::{Holders, Markers};
pub(super) use self::documents::{Role, Wanted};
use self::group::Blocks;
use self::planes::{Layout, Planes};
use self::score::{Neighbours, Score};
use self::seeds::Seeds;
use self::tally::Tally;
use self::worker::{Shared, locked};
use crate::apps::Forward;
use crate::error::Error;
use crate::index::Progress;

/// The memory that any join needs beside its planes, and a quarter of a byte for each position.
const LEAST_MEMORY: usize = 16 << 20;

/// Makes a thread's own score.
type NewScore<'a> = dyn Fn() -> Box<dyn Score + 'a> + Sync + 'a;

/// What is asked about each window.
#[derive(Clone, Debug)]
pub(super) enum Question {
    /// How many windows are near it.
    Count,
    /// How many documents hold those.
    Documents,
    /// Whether it is a marker, as 1 or 0. The answer holds only in a present document.
    Markers(Arc<Wanted>),
}

/// What to join, and within which limits.
pub(super) struct Join<'a> {
    pub(super) forward: &'a Forward<'a>,
    /// The length of a window: at least 1, and at most that of the text.
    pub(super) len: usize,
    pub(super) mismatches: usize,
    pub(super) question: &'a Question,
    pub(super) max_memory: usize,
    pub(super) folder: &'a Path,
    pub(super) progress: &'a Progress,
}

/// The sizes that tests shrink. They change no answer.
#[derive(Clone, Copy, Debug)]
struct Sizes {
    /// The bytes for the seeds of one pass, unless one bucket has more.
    seeds: usize,
    /// The bytes for credits.
    credits: usize,
    page_bits: u32,
    /// The most rows that are compared without a thought of splitting them.
    small: usize,
}

/// What a join has found.
#[derive(Debug)]
pub(super) struct Joined {
    planes: Planes,
    blocks: Blocks,
    question: Question,
    tally: Tally,
}

impl Join<'_> {
    pub(super) fn run(&self) -> Result<Joined, Error> {
        let layout = Layout::new(self.forward, self.len)?;
        let len = self.forward.len();
        self.check_memory(layout.bytes() + LEAST_MEMORY + len / 4)?;
        let spare = self.max_memory - layout.bytes() - LEAST_MEMORY / 2;
        let sizes = Sizes {
            // More would save little: a pass takes a few nanoseconds for each position.
            seeds: (spare / 2).min((2 * len).max(1 << 30)),
            credits: spare / 5,
            page_bits: 16,
            small: 96 * (self.mismatches.min(32) + 1),
        };
        self.run_with(layout, sizes)
    }

    fn run_with(&self, layout: Layout, sizes: Sizes) -> Result<Joined, Error> {
        let blocks = Blocks::new(self.len, self.mismatches);
        let planes = Planes::new(self.forward, layout)?;
        let starts = match self.question {
            Question::Count => Vec::new(),
            _ => documents::starts(self.forward)?,
        };
        let mut tally = self.credits(&planes, &blocks, sizes, &|| match self.question {
            Question::Count => Box::<Neighbours>::default(),
            Question::Documents => Box::new(Holders::new(&starts)),
            Question::Markers(wanted) => Box::new(Markers::new(&starts, wanted)),
        })?;
        if let Question::Documents = self.question {
            tally = documents::count(&tally, self.tally(sizes))?;
        }
        Ok(Joined { planes, blocks, question: self.question.clone(), tally })
    }

    /// Takes as many buckets of seeds at a time as fit, and shares them among the threads.
    fn credits(
        &self,
        planes: &Planes,
        blocks: &Blocks,
        sizes: Sizes,
        score: &NewScore<'_>,
    ) -> Result<Tally, Error> {
        let seeds = Seeds::new(planes, blocks.len);
        let buckets = seeds.sizes();
        let (total, largest) = (buckets.iter().sum(), buckets.iter().copied().fold(0, usize::max));
        let room = (sizes.seeds / 8).min(total).max(largest);
        // The allocator may waste a quarter of what the credits take.
        let taken = planes.layout().bytes() + LEAST_MEMORY / 2 + 8 * room + sizes.credits / 4 * 5;
        self.check_memory(taken)?;
        let mut shared = Shared {
            planes,
            blocks,
            seeds: &seeds,
            tally: Mutex::new(self.tally(sizes)),
            progress: self.progress,
            total: total as f64 + 1.0,
            done: Mutex::new(0.0),
            small: sizes.small,
            limit: self.max_memory,
            taken,
            workers: 1,
        };
        shared.workers = shared.workers_for(largest);
        let (mut buffer, mut first) = (Buffer::zeroed(room), 0);
        while first < buckets.len() {
            let (mut end, mut filled) = (first, 0);
            while end < buckets.len() && filled + buckets[end] <= room {
                (end, filled) = (end + 1, filled + buckets[end]);
            }
            let mut rest = &mut *buffer;
            seeds.fill(first..end, rest);
            let lists = buckets[first..end].iter().filter_map(|&size| rest.split_off_mut(..size));
            let lists = Mutex::new(Vec::from_iter(lists));
            tasks::try_map(0..shared.workers, |_| {
                let done = shared.work(&|| locked(&lists).pop(), &mut *score());
                // The others stop too.
                done.inspect_err(|_| locked(&lists).clear())
            })?;
            first = end;
        }
        shared.finish()
    }

    fn tally(&self, sizes: Sizes) -> Tally {
        Tally::new(self.forward.len(), sizes.page_bits, sizes.credits, self.folder)
    }

    fn check_memory(&self, needed: usize) -> Result<(), Error> {
        let limit = self.max_memory;
        if needed <= limit { Ok(()) } else { Err(Error::JoinMemory { needed, limit }) }
    }
}

impl Joined {
    /// The value of the window at each of `positions`, or zero where none starts.
    pub(super) fn values(&self, positions: Range<usize>) -> Result<Vec<usize>, Error> {
        let (first, mut values) = (positions.start, vec![1; positions.len()]);
        self.tally.read(positions, |(at, number)| values[at - first] += number as usize)?;
        let mut ambiguous = self.blocks.mismatches;
        if let Question::Markers(wanted) = &self.question {
            values.iter_mut().for_each(|value| *value = (*value as u64 == 1 + wanted.sum()).into());
            ambiguous = 0;
        }
        self.planes.strike_out(first, &mut values, self.blocks.window_len, ambiguous);
        Ok(values)
    }
}
