//! The one way in which every contestant is asked.

use std::fmt;
use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

use anyhow::Result;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use succinct_bits::{Cpu, with_vectors};
use wa_core::{Index, Locus};

use crate::Peer;

/// Queries that a peer's thread takes at a time, as many as an engine's does.
const SHARE: usize = 1 << 13;

/// How the queries are put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    /// Intervals one by one, in a [`chain`].
    Dependent,
    /// Intervals of a whole slice, on one thread.
    Batch,
    /// The same on all threads.
    Threads,
    /// Loci, which add the depth, in a [`chain`]. Only the engines have this mode.
    DependentLoci,
    /// Loci of a whole slice, on one thread. Only the engines have this mode.
    BatchLoci,
    /// Counts, which need no ranks, in a [`chain`].
    DependentCounts,
    /// Counts of a whole slice, on one thread.
    BatchCounts,
}

impl Mode {
    /// The modes that every contestant has.
    pub const INTERVALS: [Self; 3] = [Self::Dependent, Self::Batch, Self::Threads];
    /// Every mode, as the engines have them.
    pub const ALL: [Self; 7] = [
        Self::Dependent,
        Self::DependentLoci,
        Self::DependentCounts,
        Self::Batch,
        Self::BatchLoci,
        Self::BatchCounts,
        Self::Threads,
    ];

    /// The same mode, asking for intervals.
    pub fn for_intervals(self) -> Self {
        match self {
            Self::DependentLoci | Self::DependentCounts => Self::Dependent,
            Self::BatchLoci | Self::BatchCounts => Self::Batch,
            other => other,
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Dependent => "dependent",
            Self::Batch => "batch on one thread",
            Self::Threads => "batch on all threads",
            Self::DependentLoci => "dependent, with depth",
            Self::BatchLoci => "batch on one thread, with depth",
            Self::DependentCounts => "dependent, counts",
            Self::BatchCounts => "batch on one thread, counts",
        })
    }
}

/// Answers the queries one after another, so that none can start before the last has its answer.
///
/// Each start is shifted by the previous answer's `digest`, masked with a zero that neither the
/// compiler nor the processor knows to be one. The queries thus stay exactly as they were drawn.
#[inline(always)]
pub fn chain<T>(
    queries: &[Range<usize>],
    out: &mut [T],
    answer: impl Fn(Range<usize>) -> T,
    digest: impl Fn(&T) -> usize,
) {
    let (zero, mut shift) = (black_box(0), 0);
    for (query, slot) in queries.iter().zip(out) {
        let found = answer(query.start + shift..query.end + shift);
        shift = digest(&found) & zero;
        *slot = found;
    }
}

#[inline(always)]
fn both_ends(ranks: &Range<usize>) -> usize {
    ranks.start ^ ranks.end
}

/// Room for the answers of any mode.
#[derive(Debug, Default)]
pub struct Answers {
    pub(crate) intervals: Vec<Range<usize>>,
    pub(crate) counts: Vec<usize>,
    loci: Vec<Locus>,
}

impl Answers {
    /// Forgets all answers and makes room for `count` in `mode`.
    pub fn reset(&mut self, mode: Mode, count: usize) {
        self.intervals.clear();
        self.counts.clear();
        self.loci.clear();
        match mode {
            Mode::Dependent | Mode::Batch | Mode::Threads => self.intervals.resize(count, 0..0),
            Mode::DependentCounts | Mode::BatchCounts => self.counts.resize(count, usize::MAX),
            Mode::DependentLoci | Mode::BatchLoci => self.loci.resize(count, Locus::default()),
        }
    }

    /// The index of the first answer that is not the expected one.
    pub fn first_wrong(&self, expected: &[Locus]) -> Option<usize> {
        (self.intervals.iter().zip(expected).position(|(found, locus)| *found != locus.ranks))
            .or_else(|| self.loci.iter().zip(expected).position(|(found, locus)| found != locus))
            .or_else(|| {
                self.counts.iter().zip(expected).position(|(found, it)| *found != it.ranks.len())
            })
    }
}

/// An engine, a peer or the reference.
pub trait Contestant {
    /// The modes that it has.
    fn modes(&self) -> &'static [Mode];

    /// Answers valid, non-empty `queries` into `out`, which has been [`reset`](Answers::reset).
    /// Returns the seconds that it took.
    ///
    /// # Errors
    /// If the contestant is another process, and that has stopped.
    fn time(&self, mode: Mode, queries: &[Range<usize>], out: &mut Answers) -> Result<f64>;

    /// The bytes that its queries need.
    fn size_in_bytes(&self) -> usize;
}

impl Contestant for Index {
    fn modes(&self) -> &'static [Mode] {
        &Mode::ALL
    }

    fn time(&self, mode: Mode, queries: &[Range<usize>], out: &mut Answers) -> Result<f64> {
        const VALID: &str = "the queries are valid";
        let start = Instant::now();
        let Answers { intervals, counts, loci } = out;
        match mode {
            Mode::Dependent => {
                chain(queries, intervals, |query| self.interval(query).expect(VALID), both_ends);
            }
            Mode::DependentLoci => {
                let digest = |locus: &Locus| both_ends(&locus.ranks) ^ locus.depth;
                chain(queries, loci, |query| self.locus(query).expect(VALID), digest);
            }
            Mode::DependentCounts => {
                chain(queries, counts, |query| self.count(query).expect(VALID), |&count| count);
            }
            Mode::BatchCounts => self.counts(queries, counts).expect(VALID),
            Mode::Batch => self.intervals(queries, intervals).expect(VALID),
            Mode::BatchLoci => self.loci(queries, loci).expect(VALID),
            Mode::Threads => self.par_intervals(queries, intervals).expect(VALID),
        }
        Ok(start.elapsed().as_secs_f64())
    }

    fn size_in_bytes(&self) -> usize {
        self.stats().engine_parts.iter().map(|(_, bytes)| bytes).sum()
    }
}

impl<P: Peer> Contestant for P {
    fn modes(&self) -> &'static [Mode] {
        &Mode::INTERVALS
    }

    fn time(&self, mode: Mode, queries: &[Range<usize>], out: &mut Answers) -> Result<f64> {
        let start = Instant::now();
        let (cpu, out) = (Cpu::detect(), &mut out.intervals[..]);
        let batch = |(queries, out)| with_vectors!(cpu, v => self.intervals(v, queries, out));
        match mode {
            Mode::Dependent => with_vectors!(cpu, v => {
                chain(queries, out, #[inline(always)] |query| self.interval(v, query), both_ends)
            }),
            Mode::Batch => batch((queries, out)),
            Mode::Threads => {
                queries
                    .par_chunks(SHARE)
                    .zip(out.par_chunks_mut(SHARE))
                    .with_max_len(1)
                    .for_each(batch);
            }
            _ => panic!("a peer gives only intervals"),
        }
        Ok(start.elapsed().as_secs_f64())
    }

    fn size_in_bytes(&self) -> usize {
        self.bytes()
    }
}
