//! What has been measured, as it is kept in `results.json`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use wa_benches::{Mode, Name};

use crate::job::{Job, Part, write_whole};

const JSON: &str = "results.json";

/// The measures that several parts take. A structure is all that the queries read.
pub(crate) const STRUCTURE: &str = "structure, bytes a symbol";
pub(crate) const FILE: &str = "file, bytes a symbol";
pub(crate) const PEAK: &str = "peak, bytes a symbol";
pub(crate) const BUILD: &str = "build, s";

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

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Figure {
    #[serde(flatten)]
    pub(crate) source: Source,
    /// The title of its column, with the unit.
    pub(crate) measure: String,
    pub(crate) value: f64,
}

impl Source {
    pub(crate) fn new(job: &Job, contestant: Name) -> Self {
        Self { part: job.part, text: job.text.clone(), text_len: job.len, contestant }
    }
}

impl Timing {
    /// The time over the reference's, which can be compared between runs.
    pub(crate) fn ratio(&self) -> f64 {
        self.ns / self.reference_ns
    }
}

impl Rows {
    /// Notes a figure. Of a measure that a job notes in several rounds, the results keep the median.
    pub(crate) fn note(&mut self, job: &Job, contestant: Name, measure: &str, value: f64) {
        let source = Source::new(job, contestant);
        self.figures.push(Figure { source, measure: measure.into(), value });
    }

    /// Notes a size in bytes for each symbol of the text, if it is known.
    pub(crate) fn note_size(
        &mut self,
        job: &Job,
        contestant: Name,
        measure: &str,
        bytes: impl Into<Option<usize>>,
    ) {
        if let Some(bytes) = bytes.into() {
            self.note(job, contestant, measure, bytes as f64 / job.len as f64);
        }
    }
}

impl Results {
    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(JSON);
        let read = || anyhow::Ok(serde_json::from_slice(&fs::read(&path)?)?);
        read().with_context(|| format!("cannot read {}", path.display()))
    }

    /// The folder's results if they have this `setup`. Any others are moved aside.
    pub(crate) fn resume(folder: &Path, setup: Setup) -> Result<Self> {
        if folder.join(JSON).exists() {
            let earlier = Self::read(folder)?;
            if earlier.setup == setup {
                return Ok(earlier);
            }
            let mut names = (1..).map(|number| folder.join(format!("results.{number}.json")));
            let aside = names.find(|name| !name.exists()).expect("the names do not end");
            fs::rename(folder.join(JSON), &aside)?;
            eprintln!("earlier results are for another setup, and are now in {}", aside.display());
        }
        Ok(Self { setup, commands: Vec::new(), rows: Rows::default() })
    }

    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        write_whole(&folder.join(JSON), (serde_json::to_string_pretty(self)? + "\n").as_bytes())
            .with_context(|| format!("cannot write to {}", folder.display()))
    }

    pub(crate) fn timings(&self, part: Part, mode: Mode) -> impl Iterator<Item = &Timing> {
        self.rows.timings.iter().filter(move |it| (it.source.part, it.mode) == (part, mode))
    }

    /// Adds `new`, each row in the place of an earlier one for the same thing.
    pub(crate) fn merge(&mut self, new: Rows) {
        replace(&mut self.rows.timings, new.timings, |old, new| {
            (&old.source, &old.length, old.mode) == (&new.source, &new.length, new.mode)
        });
        let same = |a: &Figure, b: &Figure| (&a.source, &a.measure) == (&b.source, &b.measure);
        let typical = |figure: &Figure| {
            let rounds = new.figures.iter().filter(|it| same(it, figure)).map(|it| it.value);
            Figure { value: median(rounds.collect()), ..figure.clone() }
        };
        replace(&mut self.rows.figures, new.figures.iter().map(typical).collect(), same);
    }
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn replace<T>(rows: &mut Vec<T>, new: Vec<T>, same: impl Fn(&T, &T) -> bool) {
    for row in new {
        match rows.iter_mut().find(|old| same(old, &row)) {
            Some(old) => *old = row,
            None => rows.push(row),
        }
    }
}
