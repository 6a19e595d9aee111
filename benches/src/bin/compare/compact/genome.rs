//! A stored index of a whole genome: reopened, verified, compared with a scan, and its track written.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use wa_benches::{Length, Name, SEPARATOR};
use wa_core::Index;

use super::scan::{Scanned, scan};
use super::stored;
use crate::job::Job;
use crate::results::Rows;
use crate::timing::timed;

const WINDOW: usize = 100;
/// The first rank or position that does not fit 32 bits.
const WIDE: usize = 1 << 32;

pub(crate) fn check(job: &Job, rows: &mut Rows) -> Result<()> {
    let mut note = |measure, value| rows.note(job, Name::Compact, measure, value);
    let path = stored::path(job)?;
    let (index, seconds) = timed(|| Index::open(&path))
        .with_context(|| format!("cannot open {}, of genome-build", path.display()))?;
    note("open, ms", seconds * 1e3);

    // The text is gone again before the index fills the page cache.
    let text = job.read()?;
    let mut queries = [16, 31, WINDOW, 1000].map(|len| Length::windows(job.len, len, 64)).concat();
    queries.push(job.len - WINDOW..job.len);
    queries.retain(|query| !text[query.clone()].contains(&SEPARATOR));
    let patterns: Vec<_> = queries.iter().map(|query| text[query.clone()].to_vec()).collect();
    let (found, seconds) = timed(|| anyhow::Ok(scan(&text, &queries)))?;
    note("scan of the text, s", seconds);
    drop(text);

    note("verify, s", timed(|| Index::verify(&path))?.1);

    ensure!(index.text_len() == job.len, "the index has {} symbols", index.text_len());
    let mut spots = queries.iter().zip(&patterns).zip(&found);
    let (_, seconds) = timed(|| {
        spots.try_for_each(|((query, pattern), found)| compare(&index, query, pattern, found))
    })?;
    let ranks = found.iter().filter(|it| it.first_rank >= WIDE).count();
    let positions = found.iter().flat_map(|it| &it.positions).filter(|&&at| at >= WIDE).count();
    ensure!(job.len < WIDE + WIDE / 4 || ranks.min(positions) > 0, "nothing past 2^32 was checked");
    note("the same by the index, s", seconds);
    note("spot checks", queries.len() as f64);
    note("with ranks past 2^32", ranks as f64);
    note("places past 2^32", positions as f64);

    // Every place of a scanned window on the forward strand, with the value that it must have.
    let mut known = BTreeMap::new();
    for (_, found) in queries.iter().zip(&found).filter(|(query, _)| query.len() == WINDOW) {
        for &position in &found.positions {
            let hit = index.records().place(position, WINDOW)?;
            known.insert((hit.record, hit.range.start), found.positions.len());
        }
    }
    let file = tempfile::tempfile_in(&job.folder)?;
    let (written, seconds) = timed(|| write_track(&index, known, &file))?;
    note("rows of the track", written as f64);
    note("track, s", seconds);
    note("track, GB", file.metadata()?.len() as f64 / 1e9);
    Ok(())
}

fn compare(index: &Index, query: &Range<usize>, pattern: &[u8], found: &Scanned) -> Result<()> {
    let (ranks, count) = (index.interval(query.clone())?, found.positions.len());
    let scanned = found.first_rank..found.first_rank + count;
    ensure!(ranks == scanned, "{query:?} has the ranks {ranks:?}, and a scan finds {scanned:?}");
    ensure!(index.count(query.clone())? == count, "the count of {query:?} is not {count}");
    let mut listed: Vec<usize> = index.positions(ranks)?.collect();
    listed.sort_unstable();
    ensure!(listed == found.positions, "the index and a scan place {query:?} differently");
    let symbols = index.symbols(query.clone())?;
    ensure!(
        symbols.eq(pattern.iter().map(|&base| Some(base.into()))),
        "the text differs at {query:?}"
    );
    Ok(())
}

/// Writes the bedGraph, checks it at the `known` records and offsets, and returns its rows.
fn write_track(
    index: &Index,
    known: BTreeMap<(usize, usize), usize>,
    out: impl Write,
) -> Result<usize> {
    let (mut out, mut digits) = (BufWriter::with_capacity(1 << 20, out), itoa::Buffer::new());
    let (mut known, mut rows) = (known.into_iter().peekable(), 0);
    for run in index.window_count_track(WINDOW)? {
        let run = run?;
        while let Some((place, count)) = known.next_if(|it| it.0 < (run.record, run.range.end)) {
            let is_right = place >= (run.record, run.range.start) && count == run.value;
            ensure!(is_right, "the track does not have {count} at {place:?}");
        }
        out.write_all(index.records().name(run.record).unwrap_or_default().as_bytes())?;
        for number in [run.range.start, run.range.end, run.value] {
            out.write_all(b"\t")?;
            out.write_all(digits.format(number).as_bytes())?;
        }
        out.write_all(b"\n")?;
        rows += 1;
    }
    ensure!(known.next().is_none(), "the track ends early");
    out.flush()?;
    Ok(rows)
}
