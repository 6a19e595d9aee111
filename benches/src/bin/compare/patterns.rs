//! Strings from outside: `find` beside genedex, and `wa match` beside `bwa fastmap`.

use std::collections::HashMap;
use std::fs::{self, File};
use std::ops::Range;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use succinct_bits::Buffer;
use tempfile::TempDir;
use wa_benches::{Answers, Length, Mode, Name, Outside, SEPARATOR};
use wa_core::{Index, Locus};

use crate::compact::{bwa, stored};
use crate::job::{Job, write_whole};
use crate::process::{self, is_installed, run};
use crate::results::{Rows, Source, Timing, median};
use crate::timing::{Cell, timed};

const LENGTHS: [usize; 4] = [20, 50, 150, 1000];
const READ_LEN: usize = 150;

/// Each contestant's and mode's seconds for one query, round by round.
#[derive(Default)]
pub(crate) struct Turns(Vec<(Name, Mode, usize, Vec<f64>)>);

impl Turns {
    pub(crate) fn note(&mut self, name: Name, mode: Mode, queries: usize, seconds: f64) {
        let each = seconds / queries as f64;
        match self.0.iter_mut().find(|lane| (lane.0, lane.1) == (name, mode)) {
            Some(lane) => lane.3.push(each),
            None => self.0.push((name, mode, queries, vec![each])),
        }
    }

    /// Whoever took the first turn is the reference.
    pub(crate) fn finish(self, job: &Job, length: &str, rows: &mut Rows) {
        let reference_ns = 1e9 * median(self.0[0].3.clone());
        rows.timings.extend(self.0.into_iter().map(|(name, mode, queries, seconds)| Timing {
            source: Source::new(job, name),
            length: length.into(),
            mode,
            rounds: seconds.len(),
            queries_per_round: queries,
            ns: 1e9 * median(seconds),
            reference_ns,
        }));
    }
}

/// The library's batches, on substrings of the text.
pub(crate) fn find(job: &Job, rows: &mut Rows) -> Result<()> {
    let (_, program) =
        job.programs.iter().find(|it| it.0 == Name::Genedex).context("no genedex")?;
    let peer = Outside::start(Name::Genedex, program, &job.kept_text()?)?;
    let (text, mut answers) = (Buffer::from(&job.read()?[..]), Answers::default());
    let indexes = stored::ENGINES.map(|(name, engine)| Ok((name, stored::preload(job, engine)?)));
    let indexes = indexes.into_iter().collect::<Result<Vec<(Name, Index)>>>()?;
    for len in LENGTHS {
        let (rounds, count) = if job.quick { (3, 1 << 12) } else { (7, (1 << 24) / len.max(128)) };
        let (share, mut turns) = (count + count / 8, Turns::default());
        let queries = Length::Fixed(len).queries(&indexes[0].1, rounds * share);
        ensure!(!queries.is_empty(), "{} has too little room for patterns of {len}", job.text);
        let cell = Cell::answered(&indexes[0].1, Length::Fixed(len), queries)?;
        for round in 0..rounds {
            // Each turn has other patterns than the one before, which would have left them in the cache.
            // The first eighth brings back what the other contestants pushed out, and is not timed.
            let mut firsts = (round..).map(|turn| turn % rounds * share);
            let mut next =
                || firsts.next().map(|at| [at..at + count / 8, at + count / 8..at + share]);
            let mut turn = |name, mode, ask: &mut dyn FnMut(Range<usize>) -> Result<f64>| {
                let [warm_up, part] = next().expect("they do not end");
                let seconds = ask(warm_up).and_then(|_| ask(part));
                let shown = || format!("{name:?} ({mode}) at length {len}");
                seconds.with_context(shown).map(|seconds| turns.note(name, mode, count, seconds))
            };
            let (name, mode) = (Name::Genedex, Mode::BatchCounts);
            turn(name, mode, &mut |part| cell.ask(name, &peer, mode, part, &mut answers))?;
            for (name, index) in &indexes {
                for mode in [Mode::Batch, Mode::BatchLoci, Mode::Threads] {
                    turn(*name, mode, &mut |part| {
                        let patterns =
                            cell.queries[part.clone()].iter().map(|it| &text[it.clone()]);
                        ask(index, mode, &Vec::from_iter(patterns), &cell.expected[part])
                    })?;
                }
            }
        }
        turns.finish(job, &len.to_string(), rows);
    }
    Ok(())
}

/// Finds `patterns`, checks the answers, and returns the seconds that they took.
fn ask(index: &Index, mode: Mode, patterns: &[&[u8]], expected: &[Locus]) -> Result<f64> {
    if mode == Mode::BatchLoci {
        let (loci, seconds) = timed(|| index.find_loci(patterns))?;
        ensure!(loci.iter().flatten().eq(expected), "a locus is wrong");
        return Ok(seconds);
    }
    let (intervals, seconds) = match mode {
        Mode::Threads => timed(|| index.par_find_intervals(patterns))?,
        _ => timed(|| index.find_intervals(patterns))?,
    };
    ensure!(intervals.iter().eq(expected.iter().map(|it| &it.ranks)), "an interval is wrong");
    Ok(seconds)
}

/// The programs, on simulated reads.
pub(crate) fn reads(job: &Job, rows: &mut Rows) -> Result<()> {
    let Some(bases) = bwa_index(job)? else { return Ok(()) };
    let (scratch, (rounds, few)) =
        (TempDir::new_in(&job.folder)?, if job.quick { (3, 2000) } else { (5, 25_000) });
    let file = |name: &str| scratch.path().join(name);
    let reads = simulated_reads(&job.read()?, 20 * few);
    for (name, count) in [("none", 0), ("few", few), ("many", reads.len())] {
        fs::write(file(name), reads[..count].concat())?;
    }
    let fastmap = |reads: &str, out: Stdio| {
        // With -w 0 it finds no places, as `wa match` does not print any.
        let mut command = Command::new("bwa");
        command.args(["fastmap", "-l", "19", "-w", "0"]).arg(&bases).arg(file(reads));
        run(command.env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1").stderr(Stdio::null()), out)
    };
    let wa = |engine, reads: &str, threads: usize, out: Stdio| {
        let mut command = process::wa()?;
        command.args(["match", "--min-len=19", &format!("--threads={threads}")]);
        run(command.arg(stored::built(job, engine)?).arg("--patterns").arg(file(reads)), out)
    };

    fastmap("few", File::create(file("theirs"))?.into())?;
    for (name, engine) in stored::ENGINES {
        wa(engine, "few", 1, File::create(file("ours"))?.into())?;
        let [theirs, ours] = ["theirs", "ours"].map(|name| fs::read_to_string(file(name)));
        let differing = differing_reads(&theirs?, &ours?);
        // bwa puts random bases in place of N, and a few reads match those.
        ensure!(differing <= few / 100, "{name} and bwa differ on {differing} reads");
        eprintln!("{name} and bwa differ on {differing} of {few} reads");
    }
    let mut turns = Turns::default();
    for _ in 0..rounds {
        let seconds = fastmap("few", Stdio::null())? - fastmap("none", Stdio::null())?;
        turns.note(Name::Bwa, Mode::Batch, few, seconds);
        for (name, engine) in stored::ENGINES {
            for (mode, threads) in [(Mode::Batch, 1), (Mode::Threads, rayon::current_num_threads())]
            {
                turns.note(name, mode, reads.len(), wa(engine, "many", threads, Stdio::null())?);
            }
        }
    }
    turns.finish(job, "reads", rows);
    Ok(())
}

/// The bases that bwa has indexed, unless it is not installed.
fn bwa_index(job: &Job) -> Result<Option<PathBuf>> {
    if !is_installed("bwa") {
        return Ok(None);
    }
    let bases = job.kept(&job.outside, "bases")?;
    // It writes this file last.
    if !bases.with_added_extension("sa").exists() {
        write_whole(&bases, &bwa::fasta(job)?)?;
        run(Command::new("bwa").arg("index").arg(&bases).stderr(Stdio::null()), Stdio::null())?;
    }
    Ok(Some(bases))
}

/// FASTQ records from both strands, with one base in a hundred replaced by another.
fn simulated_reads(text: &[u8], count: usize) -> Vec<String> {
    let (mut rng, mut reads) = (Rng::with_seed(1), Vec::new());
    while reads.len() < count {
        let bases = &text[rng.usize(..=text.len() - READ_LEN)..][..READ_LEN];
        if !bases.contains(&SEPARATOR) {
            // One draw in a hundred picks one of the three other bases.
            let copied = |&base: &u8| char::from(substituted(base, rng.usize(..300)));
            let read = String::from_iter(bases.iter().map(copied));
            reads.push(format!("@{}\n{read}\n+\n{}\n", reads.len(), "I".repeat(READ_LEN)));
        }
    }
    reads
}

/// For a `lot` below 3, one of the other bases, and otherwise `base` itself.
pub(crate) fn substituted(base: u8, lot: usize) -> u8 {
    b"ACGT".iter().copied().filter(|&other| other != base).nth(lot).unwrap_or(base)
}

/// For how many reads `bwa fastmap` and `wa match` printed other matches or counts.
fn differing_reads(theirs: &str, ours: &str) -> usize {
    let (mut both, mut name) = (HashMap::<_, [Vec<_>; 2]>::new(), "");
    for row in theirs.lines().map(|line| Vec::from_iter(line.split('\t'))) {
        match row[0] {
            "SQ" => name = row[1],
            "EM" => both.entry(name).or_default()[0].push(row[1..4].to_vec()),
            _ => {}
        }
    }
    for row in ours.lines().map(|line| Vec::from_iter(line.split('\t'))) {
        both.entry(row[0]).or_default()[1].push(row[1..].to_vec());
    }
    both.values().filter(|[theirs, ours]| theirs != ours).count()
}
