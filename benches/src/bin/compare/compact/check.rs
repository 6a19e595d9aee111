//! The compact engine beside the anchored one: construction, answers and a track.

use anyhow::{Result, ensure};
use fastrand::Rng;
use wa_benches::{Answers, Length, Mode, Name};
use wa_core::Index;

use super::stored;
use crate::construction;
use crate::job::Job;
use crate::results::{BUILD, Rows};
use crate::timing::{Cell, timed};

/// The text on which the track is timed.
pub(crate) const TRACK_TEXT: &str = "chrx";
const TRACK_WINDOW: usize = 36;

pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    let (anchored, seconds) = construction::build(job)?;
    let compact = stored::preload(job, wa_core::EngineKind::Compact)?;
    rows.note(job, Name::Anchored, BUILD, seconds);

    let (mut cells, mut answers) = (Cell::all(job, &anchored)?, Answers::default());
    // Any ranges at all: empty ones too, and those that hold separators.
    let mut rng = Rng::with_seed(2);
    let ranges = (0..1 << 16).map(|draw| {
        let start = rng.usize(..=job.len);
        start..job.len.min(start + rng.usize(..2 << (draw % 16)))
    });
    let any = Cell::answered(&anchored, Length::Repeat, ranges.collect())?;
    for (query, locus) in any.queries.iter().zip(&any.expected) {
        let first = locus.ranks.start..locus.ranks.start + 1;
        ensure!(
            compact.rank(query.start)? == anchored.rank(query.start)?
                && compact.positions(first.clone())?.eq(anchored.positions(first)?),
            "the engines differ on the rank or the first place of {query:?}"
        );
    }
    for mode in Mode::ALL {
        any.ask(Name::Compact, &compact, mode, 0..any.queries.len(), &mut answers)?;
    }
    cells.push(any);
    for cell in &cells {
        let found = Cell::answered(&compact, cell.length, cell.queries.clone())?.expected;
        let wrong = found.iter().zip(&cell.expected).position(|(found, right)| found != right);
        ensure!(wrong.is_none(), "the engines differ on {:?}", cell.queries[wrong.unwrap_or(0)]);
    }
    let agreed: usize = cells.iter().map(|cell| cell.queries.len()).sum();
    rows.note(job, Name::Compact, "queries on which the engines agree", agreed as f64);

    if job.text == TRACK_TEXT {
        let measure = format!("track of {TRACK_WINDOW}-mers, s");
        for _ in 0..3 {
            let (ours, seconds) = timed(|| track_digest(&compact))?;
            rows.note(job, Name::Compact, &measure, seconds);
            let (theirs, seconds) = timed(|| track_digest(&anchored))?;
            rows.note(job, Name::Anchored, &measure, seconds);
            ensure!(ours == theirs, "the engines' tracks differ");
        }
    }
    Ok(())
}

/// A hash of the mappability track that takes next to no time beside it.
fn track_digest(index: &Index) -> Result<u64> {
    index.window_count_track(TRACK_WINDOW)?.try_fold(0, |digest, run| {
        let run = run?;
        let mix = |digest: u64, word| {
            (digest ^ word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
        };
        Ok([run.record, run.range.start, run.range.end, run.value].into_iter().fold(digest, mix))
    })
}
