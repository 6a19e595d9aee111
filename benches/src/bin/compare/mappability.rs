//! `wa mappability` with mismatches, beside the exact track and a search for each window.

use std::fs::{self, File};
use std::process::Stdio;

use anyhow::{Result, ensure};
use tempfile::TempDir;
use wa_core::{Index, Queries};

use crate::compact::stored;
use crate::job::Job;
use crate::process::{run, wa};
use crate::results::Rows;
use crate::timing::timed;

/// The lengths and the mismatches.
const CELLS: [(usize, usize); 7] =
    [(100, 0), (100, 2), (150, 3), (36, 2), (24, 1), (50, 2), (101, 4)];
/// The windows that are searched for, to check the track and to time a search.
const SAMPLE: usize = 2000;

pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    let scratch = TempDir::new_in(&job.folder)?;
    let file = scratch.path().join("track");
    for (name, engine) in stored::ENGINES {
        let path = stored::built(job, engine)?;
        let index = Index::open(&path)?;
        for (len, mismatches) in CELLS {
            let track = |threads: usize, out: Stdio| {
                let flags = format!("-q --counts -k{len} -m{mismatches} --threads={threads}");
                run(wa()?.arg("mappability").arg(&path).args(flags.split(' ')), out)
            };
            let mut note = |what, value| {
                rows.note(job, name, &format!("({len}, {mismatches}){what}, s"), value)
            };
            note("", track(rayon::current_num_threads(), File::create(&file)?.into())?);
            note(" on one thread", track(1, Stdio::null())?);
            let each = check(&index, &fs::read_to_string(&file)?, len, mismatches)?;
            note(" by searches, extrapolated", each);
        }
    }
    Ok(())
}

/// Compares evenly spaced windows of a `track` with a search. Returns the seconds that one thread would
/// search for all of them.
fn check(index: &Index, track: &str, len: usize, mismatches: usize) -> Result<f64> {
    let (records, mut record) = (index.records(), 0);
    let (mut windows, mut counts, mut all) = (Vec::new(), Vec::new(), 0usize);
    let step = (index.text_len() / 2 / SAMPLE).max(1);
    for row in track.lines().map(|line| Vec::from_iter(line.split('\t'))) {
        while records.name(record).is_some_and(|name| name != row[0]) {
            record += 1;
        }
        let (start, end): (usize, usize) = (row[1].parse()?, row[2].parse()?);
        for start in (start + all.next_multiple_of(step) - all..end).step_by(step) {
            windows.push(records.range(record, start..start + len)?);
            counts.push(row[3].parse::<usize>()?);
        }
        all += end - start;
    }
    let search = index.search().mismatches(mismatches);
    ensure!(!counts.is_empty(), "the track is empty");
    ensure!(search.counts(Queries::Ranges(&windows))? == counts, "a window's count is wrong");
    // The first round has mapped the pages.
    let (_, seconds) = timed(|| search.counts(Queries::Ranges(&windows)))?;
    Ok(seconds * all as f64 / windows.len() as f64)
}
