//! One thread's part of a join: from buckets of seeds to credits.

use std::sync::{Mutex, MutexGuard, PoisonError};

use succinct_bits::{Cpu, with_vectors};

use super::group::{AHEAD, Blocks, CACHED, Group, Pair};
use super::planes::Planes;
use super::score::Score;
use super::seeds::{Seed, Seeds};
use super::sieve::Sieve;
use super::tally::{Credit, Tally};
use crate::error::Error;
use crate::index::Progress;

/// The credits that a thread gathers before it takes the tally's lock.
const CREDITS: usize = 1 << 14;
/// A group with so many seeds tells of its progress as it goes.
const LARGE: usize = 1 << 12;
/// The bytes that a thread takes anyway; for each member of a group; and for each row, beside its planes.
const WORKER_BYTES: usize = 2 << 20;
const MEMBER_BYTES: usize = 48;
const ROW_BYTES: usize = 112;

/// What the threads of a join share.
pub(super) struct Shared<'a> {
    pub(super) planes: &'a Planes,
    pub(super) blocks: &'a Blocks,
    pub(super) seeds: &'a Seeds<'a>,
    pub(super) tally: Mutex<Tally>,
    pub(super) progress: &'a Progress,
    /// The seeds of all buckets, and those that are done.
    pub(super) total: f64,
    pub(super) done: Mutex<f64>,
    /// For the [`Sieve`].
    pub(super) small: usize,
    /// The bytes that the join may take, and those that are not left for the workers.
    pub(super) limit: usize,
    pub(super) taken: usize,
    pub(super) workers: usize,
}

/// Gives the next bucket that no thread has taken.
type Next<'a, 'b> = dyn Fn() -> Option<&'b mut [Seed]> + 'a;

impl Shared<'_> {
    /// How many threads can each have a group of so many `seeds`, whatever its windows are.
    pub(super) fn workers_for(&self, seeds: usize) -> usize {
        ((self.limit - self.taken) / self.group_bytes(seeds)).clamp(1, rayon::current_num_threads())
    }

    pub(super) fn work(&self, next: &Next<'_, '_>, score: &mut dyn Score) -> Result<(), Error> {
        match (self.planes.layout().height, self.blocks.window_len.div_ceil(64)) {
            (3, 1) => Worker::<1>::new(self, score).run(next),
            (3, 2) => Worker::<2>::new(self, score).run(next),
            (3, 3) => Worker::<3>::new(self, score).run(next),
            _ => Worker::<0>::new(self, score).run(next),
        }
    }

    pub(super) fn finish(self) -> Result<Tally, Error> {
        self.progress.go_on(1.0)?;
        Ok(self.tally.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// Tells the caller what share of the seeds is done, with so many more. Buckets are filled by hash, so that
    /// is about the share of the time too.
    fn advance(&self, seeds: f64) -> Result<(), Error> {
        let mut done = locked(&self.done);
        *done += seeds.max(0.0);
        self.progress.go_on((*done / self.total).min(1.0))
    }

    fn row_bytes(&self) -> usize {
        ROW_BYTES + 8 * self.planes.layout().height * self.blocks.window_len.div_ceil(64)
    }

    /// The most that a worker takes for a group of so many `members`.
    fn group_bytes(&self, members: usize) -> usize {
        members.saturating_mul(MEMBER_BYTES + self.row_bytes()).saturating_add(WORKER_BYTES)
    }

    /// How many rows fit in a worker's memory beside so many `members`, if those do.
    fn most_rows(&self, members: usize) -> Option<usize> {
        let spare = self.limit - self.taken;
        if self.group_bytes(members).saturating_mul(self.workers) <= spare && members < LARGE {
            return Some(members);
        }
        let own = spare / self.workers;
        let rows = own.checked_sub(WORKER_BYTES + members * MEMBER_BYTES)? / self.row_bytes();
        Some(rows.min(u32::MAX as usize - 1))
    }

    #[cold]
    fn too_large(&self, members: usize) -> Error {
        // The seeds and the credits would take three quarters of any more memory.
        let own = self.group_bytes(members);
        Error::JoinMemory {
            needed: self.limit.saturating_add(own.saturating_mul(4)),
            limit: self.limit,
        }
    }
}

struct Worker<'a, const WORDS: usize> {
    shared: &'a Shared<'a>,
    score: &'a mut dyn Score,
    cpu: Cpu,
    group: Group<'a, WORDS>,
    sieve: Sieve,
    own: Vec<[u32; 2]>,
    pairs: Vec<Pair>,
    credits: Vec<Credit>,
    /// How much of its bucket the caller has been told of, in seeds.
    told: f64,
}

impl<'a, const WORDS: usize> Worker<'a, WORDS> {
    fn new(shared: &'a Shared<'a>, score: &'a mut dyn Score) -> Self {
        let group = Group::new(shared.planes, shared.blocks);
        let sieve = Sieve::new(shared.blocks.mismatches, shared.small);
        let (own, pairs, credits) = Default::default();
        Self { shared, score, cpu: Cpu::detect(), group, sieve, own, pairs, credits, told: 0.0 }
    }

    fn run(mut self, next: &Next<'_, '_>) -> Result<(), Error> {
        let (Shared { planes, blocks, seeds, .. }, mut marks) = (self.shared, Vec::new());
        let reach = blocks.window_len - blocks.len;
        while let Some(bucket) = next() {
            let (size, sorted) = (bucket.len(), seeds.sort(bucket, &mut marks));
            let (mut end, mut fetched) = (0, 0);
            self.told = 0.0;
            for list in sorted.chunk_by(|&first, &second| seeds.agree(first, second)) {
                end += list.len();
                fetched = if list.len() > CACHED { end } else { fetched };
                for &seed in &sorted[fetched..sorted.len().min(end + AHEAD)] {
                    let start = seeds.position(seed).saturating_sub(reach);
                    planes.prefetch(start, reach + blocks.window_len);
                    fetched += 1;
                }
                if list.len() > 1 {
                    (0..blocks.starts.len()).try_for_each(|block| self.join(list, block))?;
                }
            }
            self.shared.advance(size as f64 - self.told)?;
        }
        locked(&self.shared.tally).add(&self.credits)
    }

    /// Joins the windows that have one of `list` as their `block`th block.
    fn join(&mut self, list: &[Seed], block: usize) -> Result<(), Error> {
        let Self { shared, score, cpu, group, sieve, own, pairs, credits, told } = self;
        let count = list.len();
        let fits = shared.most_rows(count).is_some_and(
            |rows| with_vectors!(*cpu, _vectors => group.gather(shared.seeds, list, block, rows)),
        );
        if !fits {
            return Err(shared.too_large(count));
        }
        own.clear();
        score.begin(&group.members, group.sketches.len(), own);
        let (before, mut has_pairs, mut batches) = (*told, false, 0u64);
        let mut take = |candidates: &[[u32; 2]], done: f64| {
            let pairs = &mut *pairs;
            let pairs = with_vectors!(*cpu, _vectors => group.verify(candidates, pairs));
            score.add(pairs);
            has_pairs |= !pairs.is_empty();
            batches += 1;
            if count < LARGE || done < 1.0 && batches % 64 != 0 {
                return Ok(());
            }
            let now = before + done * count as f64 / shared.blocks.starts.len() as f64;
            shared.advance(now - std::mem::replace(told, now))
        };
        own.chunks(LARGE).try_for_each(|own| take(own, 0.0))?;
        if shared.blocks.mismatches > 0 && group.sketches.len() > 1 {
            sieve.run(&group.sketches, &mut take)?;
        }
        if count >= LARGE {
            take(&[], 1.0)?;
        }
        if has_pairs {
            score.credit(&group.members, credits);
        }
        if credits.len() >= CREDITS {
            locked(&shared.tally).add(credits)?;
            credits.clear();
        }
        Ok(())
    }
}

/// A panic under the lock reaches the caller anyway.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
