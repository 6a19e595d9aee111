//! Building the compact index within a memory limit, and finding it again.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use wa_benches::Name;
use wa_core::{Builder, EngineKind, Error, Index};

use crate::job::{Job, Part};
use crate::machine;
use crate::results::{BUILD, FILE, PEAK, Rows};
use crate::timing::timed;

/// The engines that can be stored.
pub(crate) const ENGINES: [(Name, EngineKind); 2] =
    [(Name::Anchored, EngineKind::Anchored), (Name::Compact, EngineKind::Compact)];
const GENOME_LIMIT: usize = 16 << 30;

/// The least memory limit that the builder is meant to accept for `len` symbols.
fn least_limit(len: usize) -> usize {
    (len * 26 / 10).max(256_000_000)
}

/// Builds and stores the index. For the peak to be its own, it must come first in the process.
pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    let mut limit = if job.part == Part::GenomeBuild { GENOME_LIMIT } else { least_limit(job.len) };
    let path = path(job)?;
    let (reading, seconds) = loop {
        let (collection, reading) = timed(|| job.collection())?;
        let builder = builder(job).max_memory(limit);
        match timed(|| builder.build_to_file(collection, &path)) {
            Err(Error::MemoryLimit { needed, .. } | Error::MemoryLimitFor { needed, .. })
                if needed > limit && job.part != Part::GenomeBuild =>
            {
                eprintln!("{}: a limit of {limit} bytes is refused; trying {needed}", job.text);
                limit = needed;
            }
            built => break (reading, built?.1),
        }
    };
    rows.note(job, Name::Compact, "reading, s", reading);
    rows.note(job, Name::Compact, BUILD, seconds);
    rows.note_size(job, Name::Compact, "limit, bytes a symbol", limit);
    rows.note_size(job, Name::Compact, PEAK, machine::peak());
    rows.note_size(job, Name::Compact, FILE, fs::metadata(path)?.len() as usize);
    Ok(())
}

/// The stored index in huge pages, like the other contestants.
pub(crate) fn preload(job: &Job, engine: EngineKind) -> Result<Index> {
    let path = built(job, engine)?;
    Index::preload(&path).with_context(|| format!("cannot use {}; delete it", path.display()))
}

/// Where the index is stored. It is built if it is missing.
pub(crate) fn built(job: &Job, engine: EngineKind) -> Result<PathBuf> {
    let mut path = path(job)?;
    if engine != EngineKind::Compact {
        path.set_extension(format!("{engine}.wa"));
    }
    if !path.exists() {
        builder(job).engine(engine).build_to_file(job.collection()?, &path)?;
    }
    Ok(path)
}

pub(super) fn path(job: &Job) -> Result<PathBuf> {
    job.kept(&job.folder.join("kept"), "wa")
}

fn builder(job: &Job) -> Builder {
    job.input.builder().engine(EngineKind::Compact)
}
