//! Timing queries in interleaved rounds, with every answer checked.

use std::collections::HashMap;
use std::ops::Range;
use std::time::Instant;

use anyhow::{Result, bail};
use fastrand::Rng;
use rayon::prelude::*;
use wa_benches::{Answers, Arrays, Contestant, Length, MinimaTree, Mode, Name, Workshop};
use wa_core::{Index, Locus};

use crate::job::{Job, Part};
use crate::results::{Rows, STRUCTURE, Source, Timing};

/// The length of the queries where only one is tried.
pub(crate) const USUAL_LEN: usize = 31;

/// Queries of one length on one text, with their right answers.
pub(crate) struct Cell {
    pub(crate) length: Length,
    pub(crate) queries: Vec<Range<usize>>,
    pub(crate) expected: Vec<Locus>,
}

/// One contestant in one mode.
struct Lane<'a> {
    name: Name,
    contestant: &'a dyn Contestant,
    mode: Mode,
    /// Queries in a round.
    count: usize,
    ns: Vec<f64>,
}

/// The queries in a cell.
pub(crate) fn cell_size(job: &Job) -> usize {
    if job.quick { 1 << 18 } else { 1 << 20 }
}

/// What `work` gives if it succeeds, and the seconds that it took.
pub(crate) fn timed<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<(T, f64), E> {
    let start = Instant::now();
    Ok((work()?, start.elapsed().as_secs_f64()))
}

/// The geometric mean without the least and the greatest fifth. If the machine switches between
/// two speeds, a median would land on either.
fn trimmed_mean(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    let middle = &values[values.len() / 5..values.len() - values.len() / 5];
    geometric_mean(middle.iter().copied()).expect("there was a round")
}

pub(crate) fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logs = Vec::from_iter(values.map(f64::ln));
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

/// Times the job's contestants on its text.
pub(crate) fn with_peers(job: &Job, rows: &mut Rows) -> Result<()> {
    let arrays = job.arrays()?;
    let (workshop, mut built) = (Workshop::new(&arrays), Vec::new());
    // At full size the paper's engine has a part of its own, to have the memory to itself.
    let takes_part = |name: &Name| match name {
        Name::Reference => true,
        Name::Paper if job.part == Part::Queries => false,
        _ => job.contestants.contains(name),
    };
    for name in Name::ALL.into_iter().filter(takes_part) {
        if let Some(contestant) = workshop.build(name)? {
            rows.note_size(job, name, STRUCTURE, contestant.size_in_bytes());
            built.push((name, contestant));
        }
    }
    drop(workshop);
    let field: Vec<_> = built.iter().map(|(name, contestant)| (*name, &**contestant)).collect();
    let lengths =
        if job.part == Part::Sizes { &[Length::Fixed(USUAL_LEN)][..] } else { &Length::ALL };
    let judge = MinimaTree::new(&arrays);
    lengths.iter().try_for_each(|&length| {
        Cell::new(job, &arrays, &judge, length).time(job, &field, &Mode::ALL, rows)
    })
}

impl Cell {
    pub(crate) fn new(job: &Job, arrays: &Arrays, judge: &MinimaTree<16>, length: Length) -> Self {
        let queries = length.queries(arrays, cell_size(job));
        let expected = queries.par_iter().map(|query| judge.locus(query.clone())).collect();
        Self { length, queries, expected }
    }

    /// A cell with the answers of `index`.
    pub(crate) fn answered(
        index: &Index,
        length: Length,
        queries: Vec<Range<usize>>,
    ) -> Result<Self> {
        let mut expected = vec![Locus::default(); queries.len()];
        index.par_loci(&queries, &mut expected)?;
        Ok(Self { length, queries, expected })
    }

    /// A cell of each length, drawn and answered by `index`.
    pub(crate) fn all(job: &Job, index: &Index) -> Result<Vec<Self>> {
        let cell =
            |length: Length| Self::answered(index, length, length.queries(index, cell_size(job)));
        Length::ALL.into_par_iter().map(cell).collect()
    }

    /// Times a `field` that starts with the reference, each in those of `modes` that it has.
    pub(crate) fn time(
        &self,
        job: &Job,
        field: &[(Name, &dyn Contestant)],
        modes: &[Mode],
        rows: &mut Rows,
    ) -> Result<()> {
        if self.queries.is_empty() {
            eprintln!("{} has too little room for queries of length {}", job.text, self.length);
            return Ok(());
        }
        let (rounds, budget) = if job.quick { (5, 0.006) } else { (25, 0.012) };
        let (mut answers, mut lanes, all) = (Answers::default(), Vec::new(), self.queries.len());
        for &mode in modes {
            for &(name, contestant) in field.iter().filter(|(_, it)| it.modes().contains(&mode)) {
                // A trial finds how many queries fit a round's budget of seconds.
                let (mut count, mut seconds) = (1, 0.0);
                while count < all / 2 && seconds < budget / 4.0 {
                    count *= 2;
                    let mut ask = |part| self.ask(name, contestant, mode, part, &mut answers);
                    // The better of two tries, so that one interruption does not end the trial.
                    seconds = ask(count / 2..count)?.min(ask(all - count..all - count / 2)?);
                }
                let fit = (budget / seconds * count as f64 / 2.0).min(all as f64) as usize;
                // Threads need enough queries to share.
                let least = if mode == Mode::Threads && fit >= 1 << 10 { 1 << 16 } else { 1 };
                let count = fit.clamp(least, all / 2);
                lanes.push(Lane { name, contestant, mode, count, ns: Vec::new() });
            }
        }
        // Too few queries for two shares would be timed on one thread.
        lanes.retain(|lane| lane.mode != Mode::Threads || lane.count >= 1 << 16);
        // A contestant goes on through the cell in all its modes, so that none finds its queries cached.
        let (mut rng, mut next) = (Rng::with_seed(4), HashMap::new());
        let mut order = Vec::from_iter(0..lanes.len());
        for _ in 0..rounds {
            rng.shuffle(&mut order);
            for &lane in &order {
                let Lane { name, contestant, mode, count, ref mut ns } = lanes[lane];
                let next = next.entry(name).or_insert(0);
                let mut ask = |count: usize| {
                    *next = count + if *next + count > all { 0 } else { *next };
                    self.ask(name, contestant, mode, *next - count..*next, &mut answers)
                };
                // These bring back into the cache what the others pushed out.
                ask(count / 2)?;
                ns.push(ask(count)? * 1e9 / count as f64);
            }
        }
        for lane in &lanes {
            let reference = (lanes.iter())
                .find(|it| (it.name, it.mode) == (Name::Reference, lane.mode.for_intervals()));
            let Some(reference) = reference else { continue };
            rows.timings.push(Timing {
                source: Source::new(job, lane.name),
                length: self.length.to_string(),
                mode: lane.mode,
                rounds,
                queries_per_round: lane.count,
                ns: trimmed_mean(lane.ns.clone()),
                reference_ns: trimmed_mean(reference.ns.clone()),
            });
        }
        Ok(())
    }

    /// Puts a `part` of the queries, checks the answers, and returns the seconds that they took.
    pub(crate) fn ask(
        &self,
        name: Name,
        contestant: &dyn Contestant,
        mode: Mode,
        part: Range<usize>,
        answers: &mut Answers,
    ) -> Result<f64> {
        let (queries, expected) = (&self.queries[part.clone()], &self.expected[part]);
        answers.reset(mode, queries.len());
        let seconds = contestant.time(mode, queries, answers)?;
        if let Some(at) = answers.first_wrong(expected).filter(|_| name != Name::Reference) {
            let (query, locus) = (&queries[at], &expected[at]);
            bail!("{name} ({mode}) does not answer {query:?} with {locus:?}");
        }
        Ok(seconds)
    }
}
