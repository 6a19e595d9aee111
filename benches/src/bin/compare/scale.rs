//! The default engine on generated texts of growing size.

use std::iter::successors;
use std::ops::Range;

use anyhow::{Result, ensure};
use memchr::memmem::Finder;
use rayon::prelude::*;
use succinct_bits::Buffer;
use tempfile::TempDir;
use wa_benches::{Length, Mode, Name, TwoLoads, mutated_copies};
use wa_core::{Builder, Collection, Index};

use crate::construction::{first_build, store};
use crate::job::{Job, Part};
use crate::machine;
use crate::results::{BUILD, Rows};
use crate::timing::{Cell, USUAL_LEN, cell_size};

const RECORDS: &str = "records";
const RECORD_LEN: usize = 100;

/// Each text's name and length.
pub(crate) const TEXTS: [(&str, usize); 5] = [
    ("1e6", 1_000_000),
    ("1e7", 10_000_000),
    ("1e8", 100_000_000),
    ("1e9", 1_000_000_000),
    (RECORDS, 1_000_000 * (RECORD_LEN + 1) - 1),
];
/// Just past what a signed 32-bit position can hold.
pub(crate) const HUGE: (&str, usize) = ("2^31+2^20", (1 << 31) + (1 << 20));

pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    // The reference comes on top of the index, but takes no part in the huge run.
    let needed = Builder::new().memory_estimate(job.len)
        + if job.part == Part::Huge { 0 } else { 4 * job.len };
    // The huge run times no queries, so it may swap.
    let swap = if job.part == Part::Huge { machine::free_swap().unwrap_or(0) } else { 0 };
    let available = machine::available().map_or(usize::MAX, |available| available + swap);
    ensure!(
        needed <= available,
        "this needs about {} MiB, and {} are available",
        needed >> 20,
        available >> 20
    );

    let (index, seconds) = first_build(job, Name::Anchored, Builder::new(), rows, || {
        let (text, mut collection) = (generate(job)?, Collection::new());
        let records = text.split(|&byte| job.text == RECORDS && byte == b'\n');
        records
            .enumerate()
            .for_each(|(number, record)| collection.push(&format!("r{number}"), record));
        Ok(collection)
    })?;
    rows.note(job, Name::Anchored, BUILD, seconds);
    let bits = index.stats().position_bits;
    ensure!(bits == 32, "the index has {bits}-bit positions");
    if job.part == Part::Scale {
        time_queries(job, &index, rows)?;
    }

    let scratch = TempDir::new_in(&job.folder)?;
    let index = store(job, index, &scratch.path().join("index"), rows)?;
    let text = generate(job)?;
    let mut spots = [12, USUAL_LEN, 90, 400].map(|len| Length::windows(job.len, len, 6)).concat();
    spots.extend([0..USUAL_LEN, job.len - USUAL_LEN..job.len]);
    spots.par_iter().try_for_each(|query| spot_check(job, &index, &text, query))?;
    rows.note(job, Name::Anchored, "spot checks", spots.len() as f64);
    Ok(())
}

/// The text; for the collection, with a newline between each two records and nowhere else.
fn generate(job: &Job) -> Result<Vec<u8>> {
    let mut text = mutated_copies(&job.read()?, job.len);
    if job.text == RECORDS {
        text.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b'N');
        text.iter_mut().skip(RECORD_LEN).step_by(RECORD_LEN + 1).for_each(|byte| *byte = b'\n');
    }
    Ok(text)
}

/// No peer fits beside the largest index, so here its modes are checked against each other.
fn time_queries(job: &Job, index: &Index, rows: &mut Rows) -> Result<()> {
    let mut ranks = Buffer::zeroed(job.len + 1);
    for (position, rank) in ranks.iter_mut().enumerate() {
        *rank = index.rank(position)? as u32;
    }
    let reference = TwoLoads::new(ranks.into());
    let queries = Length::windows(job.len, USUAL_LEN, cell_size(job));
    let cell = Cell::answered(index, Length::Fixed(USUAL_LEN), queries)?;
    cell.time(job, &[(Name::Reference, &reference), (Name::Anchored, index)], &Mode::ALL, rows)
}

/// Compares the occurrences that the index lists with those that a scan finds.
fn spot_check(job: &Job, index: &Index, text: &[u8], query: &Range<usize>) -> Result<()> {
    let pattern = &text[query.clone()];
    let finder = Finder::new(pattern);
    let after = |&hit: &usize| Some(hit + 1 + finder.find(&text[hit + 1..])?);
    let scanned: Vec<usize> = if job.text == RECORDS && pattern.contains(&b'\n') {
        vec![query.start]
    } else {
        successors(finder.find(text), after).collect()
    };
    let mut listed: Vec<usize> = index.positions(index.interval(query.clone())?)?.collect();
    listed.sort_unstable();
    ensure!(listed == scanned, "the index and a scan differ on {query:?}");
    Ok(())
}
