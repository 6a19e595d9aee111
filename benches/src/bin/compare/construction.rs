//! The time and memory of building, storing and opening.

use std::fs;
use std::path::Path;

use anyhow::Result;
use tempfile::TempDir;
use wa_benches::{Answers, Contestant, Length, MinimaTree, Mode, Name, Workshop};
use wa_core::{Builder, Collection, EngineKind, Index};

use crate::job::Job;
use crate::machine;
use crate::results::{BUILD, FILE, PEAK, Rows, STRUCTURE, median};
use crate::timing::{Cell, timed};

/// A longer text takes minutes, and is built once.
const ONCE_ABOVE: usize = 1 << 28;

/// Builds the default engine in turn with the build reference.
pub(crate) fn anchored(job: &Job, rows: &mut Rows) -> Result<()> {
    let (index, seconds) =
        first_build(job, Name::Anchored, job.input.builder(), rows, || job.collection())?;
    let scratch = TempDir::new_in(&job.folder)?;
    store(job, index, &scratch.path().join("index"), rows)?;
    let reference = || anyhow::Ok(job.arrays()?.build_time.as_secs_f64());
    let (mut ours, mut references) = (vec![seconds], vec![reference()?]);
    for _ in 1..if job.len > ONCE_ABOVE { 1 } else { 3 } {
        ours.push(build(job)?.1);
        references.push(reference()?);
    }
    note_times(job, Name::Anchored, median(ours), median(references), rows);
    Ok(())
}

/// Builds the paper's engine once, checks both engines on all queries, and times its queries.
pub(crate) fn paper(job: &Job, rows: &mut Rows) -> Result<()> {
    let (paper, seconds) =
        first_build(job, Name::Paper, job.input.builder(), rows, || job.collection())?;
    let arrays = job.arrays()?;
    note_times(job, Name::Paper, seconds, arrays.build_time.as_secs_f64(), rows);
    let anchored = paper.rebuild(EngineKind::Anchored)?;
    let reference =
        Workshop::new(&arrays).build(Name::Reference)?.expect("the reference always fits");
    let (judge, mut answers, mut agreed) = (MinimaTree::new(&arrays), Answers::default(), 0);
    for length in Length::ALL {
        let cell = Cell::new(job, &arrays, &judge, length);
        for (name, engine) in [(Name::Anchored, &anchored), (Name::Paper, &paper)] {
            cell.ask(name, engine, Mode::BatchLoci, 0..cell.queries.len(), &mut answers)?;
        }
        agreed += cell.queries.len();
        cell.time(job, &[(Name::Reference, &*reference), (Name::Paper, &paper)], &Mode::ALL, rows)?;
    }
    rows.note(job, Name::Paper, "queries on which the engines agree", agreed as f64);
    Ok(())
}

fn note_times(job: &Job, name: Name, seconds: f64, reference: f64, rows: &mut Rows) {
    rows.note(job, name, BUILD, seconds);
    rows.note(job, name, "over the build reference", seconds / reference);
}

/// The default engine's index in memory, and the seconds that it took once the text was read.
pub(crate) fn build(job: &Job) -> Result<(Index, f64)> {
    let collection = job.collection()?;
    Ok(timed(|| job.input.builder().build(collection))?)
}

/// Builds an index and notes its sizes. For the peak to be its own, it must come first in the
/// process. Returns the seconds too.
pub(crate) fn first_build(
    job: &Job,
    name: Name,
    builder: Builder,
    rows: &mut Rows,
    collection: impl FnOnce() -> Result<Collection>,
) -> Result<(Index, f64)> {
    let kind = if name == Name::Paper { EngineKind::Paper } else { EngineKind::Anchored };
    let (idle, collection) = (machine::peak(), collection()?);
    let (index, seconds) = timed(|| builder.engine(kind).build(collection))?;
    rows.note_size(job, name, PEAK, machine::peak().zip(idle).map(|(peak, idle)| peak - idle));
    rows.note_size(job, name, STRUCTURE, index.size_in_bytes());
    Ok((index, seconds))
}

/// Saves `index`, frees it and opens the file.
pub(crate) fn store(job: &Job, index: Index, path: &Path, rows: &mut Rows) -> Result<Index> {
    let (_, seconds) = timed(|| index.save(path))?;
    drop(index);
    rows.note(job, Name::Anchored, "save, s", seconds);
    rows.note_size(job, Name::Anchored, FILE, fs::metadata(path)?.len() as usize);
    let (opened, seconds) = timed(|| Index::open(path))?;
    rows.note(job, Name::Anchored, "open, ms", seconds * 1e3);
    Ok(opened)
}
