//! The compact engine's queries, beside the reference and any outside peers.

use anyhow::Result;
use wa_benches::Mode::{Batch, BatchCounts, Dependent, DependentCounts};
use wa_benches::{Contestant, Mode, Name, Outside, TwoLoads};

use super::check::TRACK_TEXT;
use super::stored;
use crate::construction;
use crate::job::{Job, Part};
use crate::results::{Rows, STRUCTURE};
use crate::timing::Cell;

pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    let cells = Cell::all(job, &construction::build(job)?.0)?;
    let mut peers = Vec::new();
    for (name, program) in &job.programs {
        peers.push((*name, Outside::start(*name, program, &job.kept_text()?)?));
    }
    let (reference, compact) =
        (TwoLoads::scattered(job.len), stored::preload(job, wa_core::EngineKind::Compact)?);
    let mut field: Vec<(Name, &dyn Contestant)> =
        vec![(Name::Reference, &reference), (Name::Compact, &compact)];
    field.extend(peers.iter().map(|(name, peer)| (*name, peer as _)));
    for (name, contestant) in &field[1..] {
        rows.note_size(job, *name, STRUCTURE, contestant.size_in_bytes());
    }
    // To save time, one text stands for all in the modes with depths or threads.
    let modes = if job.part == Part::CompactQueries && job.text == TRACK_TEXT {
        &Mode::ALL[..]
    } else {
        &[Dependent, DependentCounts, Batch, BatchCounts]
    };
    cells.iter().try_for_each(|cell| cell.time(job, &field, modes, rows))
}
