//! Search with mismatches: `wa find -m` beside Bowtie, and guides on a whole genome.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use wa_benches::{Mode, Name, SEPARATOR};
use wa_core::{EngineKind, Index, Queries};

use crate::compact::{bwa, stored};
use crate::job::{Job, write_whole};
use crate::patterns::{Turns, substituted};
use crate::process::{self, is_installed, run};
use crate::results::Rows;
use crate::timing::timed;

/// The length, the mismatches and the number of patterns.
const CELLS: [(usize, usize, usize); 7] = [
    (20, 2, 10_000),
    (20, 3, 10_000),
    (25, 2, 100_000),
    (36, 2, 100_000),
    (50, 3, 100_000),
    (100, 2, 200_000),
    (150, 3, 200_000),
];
/// The most hits of a pattern that is not left out of a filtered set.
const FEW_HITS: usize = 100;

pub(crate) fn beside_bowtie(job: &Job, rows: &mut Rows) -> Result<()> {
    if !is_installed("bowtie") {
        return Ok(());
    }
    let (theirs, text) = (job.kept(&job.outside, "bowtie")?, job.read()?);
    if !theirs.exists() {
        let fasta = theirs.with_extension("fa");
        write_whole(&fasta, &bwa::fasta(job)?)?;
        run(Command::new("bowtie-build").arg(fasta).arg(&theirs), Stdio::null())?;
        fs::write(&theirs, "")?;
    }
    let index = Index::open(stored::built(job, EngineKind::Anchored)?)?;
    // Bowtie's time to start and load its index is taken off. Ours to map the index is not.
    let none = theirs.with_extension("none");
    fs::write(&none, ">0\nNNNNNNNNNNNNNNNNNNNN\n")?;
    for ((len, mismatches, count), is_filtered) in
        CELLS.iter().flat_map(|&it| [(it, true), (it, false)])
    {
        let count = count / if is_filtered { 1 } else { 10 } / if job.quick { 10 } else { 1 };
        let most = if is_filtered { FEW_HITS } else { usize::MAX };
        let file = job.kept(&job.outside, &format!("{len}-{mismatches}-{count}.fa"))?;
        let patterns = drawn(&index, &text, (len, mismatches), count, most)?;
        let fasta = patterns
            .iter()
            .enumerate()
            .map(|(at, it)| [format!(">{at}\n").as_bytes(), it, b"\n"].concat());
        write_whole(&file, &Vec::from_iter(fasta).concat())?;

        let bowtie = |file: &Path| bowtie(&theirs, file, mismatches);
        // Checking its rows on another core takes far less time than it needs to make them.
        let (expected, seconds) = timed(|| {
            digest(&mut bowtie(&file), |row| {
                Ok(Some((row[0], row[1], row[2].parse()?, row[3].matches(':').count())))
            })
        })?;
        let mut turns = Turns::default();
        turns.note(Name::Bowtie, Mode::Batch, count, seconds - drained(&mut bowtie(&none))?);
        for (name, engine) in stored::ENGINES {
            let wa = |threads| find(&stored::built(job, engine)?, &file, mismatches, threads);
            let found = digest(wa(1)?.arg("--locate"), |row| {
                let records = index.records();
                let record = (0..records.len()).find(|&at| records.name(at) == Some(row[0]));
                let range = records
                    .range(record.context("no record")?, row[1].parse()?..row[2].parse()?)?;
                // Bowtie matches nothing that touches an N.
                let is_clean = !text[range.clone()].contains(&SEPARATOR);
                Ok(is_clean.then_some((row[3], row[5], range.start, row[4].parse()?)))
            })?;
            ensure!(found == expected, "{name} and Bowtie differ on {}", file.display());
            for (mode, threads) in [(Mode::Batch, 1), (Mode::Threads, rayon::current_num_threads())]
            {
                turns.note(name, mode, count, drained(wa(threads)?.arg("--locate"))?);
            }
        }
        let set = if is_filtered { "filtered" } else { "unfiltered" };
        turns.finish(job, &format!("{len}, E = {mismatches}, {set}, {} hits", expected.0), rows);
    }
    Ok(())
}

/// 1000 guides that stand before NGG in the genome, with 4 mismatches, on all threads.
pub(crate) fn guides(job: &Job, rows: &mut Rows) -> Result<()> {
    let (path, file) =
        (stored::built(job, EngineKind::Compact)?, job.kept(&job.outside, "guides")?);
    let (index, mut rng, mut guides) = (Index::open(&path)?, Rng::with_seed(22), Vec::new());
    while guides.len() < 1000 {
        let start = rng.usize(..index.text_len() - 23);
        let site: Option<Vec<u8>> =
            index.symbols(start..start + 23)?.map(|it| Some(it? as u8)).collect();
        guides
            .extend(site.filter(|it| it.ends_with(b"GG")).map(|it| [&it[..20], b"NGG\n"].concat()));
    }
    write_whole(&file, &guides.concat())?;
    let mut wa = find(&path, &file, 4, rayon::current_num_threads())?;
    // Counting comes first, and brings most of the index into the page cache.
    wa.args(["--degenerate", "--exact-end=3"]);
    rows.note(job, Name::Compact, "counts of 1000 guides, s", drained(&mut wa)?);
    rows.note(job, Name::Compact, "their hits, s", drained(wa.arg("--locate"))?);
    Ok(())
}

fn bowtie(index: &Path, patterns: &Path, mismatches: usize) -> Command {
    let mut bowtie = Command::new("bowtie");
    // Like `wa`, it then prints no bases and no qualities.
    bowtie.args(["-f", "-a", "--suppress", "3,5,6,7", "-v", &mismatches.to_string(), "-x"]);
    bowtie.arg(index).arg(patterns);
    bowtie.env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1").stderr(Stdio::null());
    bowtie
}

fn find(index: &Path, patterns: &Path, mismatches: usize, threads: usize) -> Result<Command> {
    let mut wa = process::wa()?;
    wa.args(["find", &format!("-m{mismatches}"), &format!("-t{threads}")]);
    wa.arg(index).arg("--patterns").arg(patterns);
    Ok(wa)
}

/// `count` windows of either strand with up to `mismatches` substitutions, and at `most` so many hits.
fn drawn(
    index: &Index,
    text: &[u8],
    (len, mismatches): (usize, usize),
    count: usize,
    most: usize,
) -> Result<Vec<Vec<u8>>> {
    let (search, mut rng) = (index.search().mismatches(mismatches), Rng::with_seed(len as u64));
    let mut all = Vec::new();
    for _ in 0..1000 {
        let starts = Vec::from_iter((0..count / 10).map(|_| rng.usize(..text.len() - len)));
        let windows = starts.into_iter().map(|start| text[start..start + len].to_vec());
        let mut windows = Vec::from_iter(windows.filter(|it| !it.contains(&SEPARATOR)));
        for window in &mut windows {
            let changes = rng.usize(..=mismatches);
            for at in rng.choose_multiple(0..len, changes) {
                window[at] = substituted(window[at], rng.usize(..3));
            }
        }
        let counts =
            search.counts(Queries::Bytes(&Vec::from_iter(windows.iter().map(Vec::as_slice))))?;
        all.extend(windows.into_iter().zip(counts).filter(|it| it.1 <= most).map(|it| it.0));
        if all.len() >= count {
            all.truncate(count);
            return Ok(all);
        }
    }
    anyhow::bail!("too few windows of {len} bases have at most {most} hits")
}

/// A hit's pattern, strand, start and mismatches.
type Hit<'a> = (&'a str, &'a str, usize, usize);

/// The number of the hits in the rows of `command`, and a sum of their hashes.
fn digest(
    command: &mut Command,
    hit: impl for<'a> Fn(&[&'a str]) -> Result<Option<Hit<'a>>>,
) -> Result<(usize, u64)> {
    let mut digest = (0, 0u64);
    consumed(command, |out| {
        out.lines().try_for_each(|line| {
            if let Some(hit) = hit(&Vec::from_iter(line?.split('\t')))? {
                let mut hasher = DefaultHasher::new();
                hit.hash(&mut hasher);
                digest = (digest.0 + 1, digest.1.wrapping_add(hasher.finish()));
            }
            Ok(())
        })
    })?;
    Ok(digest)
}

/// The seconds that `command` takes, if its output is thrown away at the other end of a pipe.
fn drained(command: &mut Command) -> Result<f64> {
    consumed(command, |out| Ok(io::copy(out, &mut io::sink()).map(drop)?))
}

fn consumed(
    command: &mut Command,
    read: impl FnOnce(&mut dyn BufRead) -> Result<()>,
) -> Result<f64> {
    let (status, seconds) = timed(|| {
        let mut child = command.stdout(Stdio::piped()).spawn()?;
        read(&mut BufReader::with_capacity(1 << 16, child.stdout.take().context("no pipe")?))?;
        anyhow::Ok(child.wait()?)
    })?;
    ensure!(status.success(), "{command:?} failed");
    Ok(seconds)
}
