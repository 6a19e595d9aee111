//! What has been measured, as it is kept in `results.json`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use wa_benches::{Mode, Name};

use crate::job::{Job, Part, write_whole};

const FILE: &str = "results.json";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Results {
    pub(crate) setup: Setup,
    pub(crate) commands: Vec<String>,
    #[serde(flatten)]
    pub(crate) rows: Rows,
}

/// What must be equal for two runs to share a report.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Setup {
    pub(crate) hardware: String,
    pub(crate) threads: usize,
    pub(crate) quick: bool,
    pub(crate) max_len: Option<u64>,
    pub(crate) files: Vec<PathBuf>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Rows {
    pub(crate) timings: Vec<Timing>,
    pub(crate) figures: Vec<Figure>,
}

/// Whose figure it is, and from which job.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Source {
    pub(crate) part: Part,
    pub(crate) text: String,
    pub(crate) text_len: usize,
    pub(crate) contestant: Name,
}

/// One contestant in one mode on one cell.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Timing {
    #[serde(flatten)]
    pub(crate) source: Source,
    pub(crate) length: String,
    pub(crate) mode: Mode,
    pub(crate) rounds: usize,
    pub(crate) queries_per_round: usize,
    /// The typical time over the rounds, for one query.
    pub(crate) ns: f64,
    /// The reference's, in the same rounds.
    pub(crate) reference_ns: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Figure {
    #[serde(flatten)]
    pub(crate) source: Source,
    pub(crate) measure: Measure,
    pub(crate) value: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Measure {
    StructureBytes,
    FileBytes,
    PeakBytes,
    LimitBytes,
    /// The length of a text that a part has cut.
    UncutSymbols,
    PositionBits,
    BuildSeconds,
    BuildReferenceSeconds,
    SaveSeconds,
    OpenSeconds,
    ReadSeconds,
    VerifySeconds,
    ScanSeconds,
    CompareSeconds,
    TrackSeconds,
    TrackRows,
    TrackBytes,
    /// Queries on which two engines gave the same locus.
    AgreedQueries,
    /// Queries on the reopened index that a scan of the text confirmed.
    SpotChecks,
    /// Of those, the intervals and the positions that lie past 2^32.
    WideRanks,
    WidePositions,
    BedRows,
    CountSeconds,
    CountOneThreadSeconds,
    AwkSeconds,
    ColdMegabytes,
}

impl Source {
    pub(crate) fn new(job: &Job, contestant: Name) -> Self {
        Self { part: job.part, text: job.text.clone(), text_len: job.len, contestant }
    }

    /// The same text in another part, or with another contestant.
    pub(crate) fn of(&self, part: Part, contestant: Name) -> Self {
        Self { part, contestant, ..self.clone() }
    }
}

impl Timing {
    /// The time over the reference's, which can be compared between runs.
    pub(crate) fn ratio(&self) -> f64 {
        self.ns / self.reference_ns
    }
}

impl Rows {
    pub(crate) fn note(&mut self, job: &Job, contestant: Name, measure: Measure, value: f64) {
        self.figures.push(Figure { source: Source::new(job, contestant), measure, value });
    }
}

impl Results {
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let read = || anyhow::Ok(serde_json::from_slice(&fs::read(&path)?)?);
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    /// The folder's results if they have this `setup`. Any others are moved aside.
    pub(crate) fn resume(folder: &Path, setup: Setup) -> Result<Self> {
        if folder.join(FILE).exists() {
            let earlier = Self::read(folder)?;
            if earlier.setup == setup {
                return Ok(earlier);
            }
            let mut names = (1..).map(|number| folder.join(format!("results.{number}.json")));
            let aside = names.find(|name| !name.exists()).expect("the names do not end");
            fs::rename(folder.join(FILE), &aside)?;
            eprintln!("earlier results are for another setup, and are now in {}", aside.display());
        }
        Ok(Self { setup, commands: Vec::new(), rows: Rows::default() })
    }

    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        write_whole(&folder.join(FILE), (serde_json::to_string_pretty(self)? + "\n").as_bytes())
            .with_context(|| format!("cannot write to {}", folder.display()))
    }

    /// Adds `new`, each row in the place of an earlier one for the same thing.
    pub(crate) fn merge(&mut self, new: Rows) {
        replace(&mut self.rows.timings, new.timings, |old, new| {
            (&old.source, &old.length, old.mode) == (&new.source, &new.length, new.mode)
        });
        replace(&mut self.rows.figures, new.figures, |old, new| {
            (&old.source, old.measure) == (&new.source, new.measure)
        });
    }
}

fn replace<T>(rows: &mut Vec<T>, new: Vec<T>, same: impl Fn(&T, &T) -> bool) {
    for row in new {
        match rows.iter_mut().find(|old| same(old, &row)) {
            Some(old) => *old = row,
            None => rows.push(row),
        }
    }
}
