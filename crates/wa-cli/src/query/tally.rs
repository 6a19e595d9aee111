//! What is said of a run's queries beside their rows.

use anyhow::{Error, Result, ensure};
use wa_io::counted;

use crate::console::{self, Progress};

/// What is left to say of some queries once their rows are written.
#[derive(Default)]
pub(crate) struct Remarks {
    /// The numbers of those that were not found.
    pub(crate) missed: Vec<usize>,
    /// Why some were skipped.
    pub(crate) refused: Vec<Error>,
}

/// Shows the progress of a run, and counts the queries that went amiss.
pub(super) struct Tally {
    noun: &'static str,
    progress: Progress,
    unmatchable: u64,
    bad: u64,
}

impl Tally {
    pub(super) fn new(noun: &'static str) -> Self {
        Self { noun, progress: Progress::writing(&format!("{noun}s")), unmatchable: 0, bad: 0 }
    }

    /// Notes that `count` queries are done. Those that `remarks` has as missed cannot match.
    pub(super) fn note(&mut self, count: usize, remarks: Remarks) {
        self.progress.advance(count);
        remarks.refused.iter().for_each(console::error);
        self.bad += remarks.refused.len() as u64;
        self.unmatchable += remarks.missed.len() as u64;
    }

    pub(super) fn finish(self) -> Result<()> {
        let Self { noun, unmatchable, bad, .. } = self;
        if unmatchable > 0 {
            console::warn(wa_io::cannot_match(unmatchable, noun, None));
        }
        ensure!(bad == 0, "skipped {}", counted(bad, &format!("bad {noun}")));
        Ok(())
    }
}
