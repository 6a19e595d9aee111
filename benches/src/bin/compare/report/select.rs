//! Picking figures from the results.

use wa_benches::{Mode, Name};

use super::markdown::number;
use crate::corpus::{Kind, kind, label};
use crate::job::Part;
use crate::results::{Measure, Results, Source, Timing};

/// Which texts a summary is over. The user's own files count as real.
#[derive(Clone, Copy)]
pub(super) enum Texts {
    Real,
    Simulated,
    /// Real or simulated.
    Lifelike,
    Degenerate,
    All,
}

impl Texts {
    /// Whether `source` is a measurement of the main comparison on one of these texts.
    pub(super) fn hold(self, source: &Source) -> bool {
        let kind = kind(&source.text);
        matches!(source.part, Part::Queries | Part::Build | Part::Paper | Part::Program)
            && match self {
                Self::Real => kind == Kind::Real,
                Self::Simulated => kind == Kind::Simulated,
                Self::Lifelike => kind != Kind::Degenerate,
                Self::Degenerate => kind == Kind::Degenerate,
                Self::All => true,
            }
    }
}

impl Timing {
    /// The name of its cell.
    pub(super) fn label(&self) -> String {
        format!("{}, {}", label(&self.source.text), self.length)
    }

    /// Its nanoseconds and its ratio, for a table.
    pub(super) fn entry(&self) -> String {
        match self.source.contestant {
            Name::Reference => number(Some(self.ns)),
            _ => format!("{} ({})", number(Some(self.ns)), number(Some(self.ratio()))),
        }
    }
}

impl Results {
    pub(super) fn timing(&self, source: &Source, length: &str, mode: Mode) -> Option<&Timing> {
        self.rows
            .timings
            .iter()
            .find(|it| (&it.source, &*it.length, it.mode) == (source, length, mode))
    }

    /// A contestant's timings on each cell of `texts`. The reference is timed in two parts, and
    /// its first timing is the one listed.
    pub(super) fn cells(&self, texts: Texts, name: Name, mode: Mode) -> Vec<&Timing> {
        let mut cells: Vec<&Timing> = Vec::new();
        for timing in &self.rows.timings {
            if texts.hold(&timing.source)
                && (timing.source.contestant, timing.mode) == (name, mode)
                && !cells.iter().any(|cell| same_cell(cell, timing))
            {
                cells.push(timing);
            }
        }
        cells
    }

    /// The timing on the same cell as `cell`.
    pub(super) fn beside(&self, cell: &Timing, name: Name, mode: Mode) -> Option<&Timing> {
        self.cells(Texts::All, name, mode).into_iter().find(|other| same_cell(cell, other))
    }

    /// A figure from the same job and contestant as `source`.
    pub(super) fn figure(&self, source: &Source, measure: Measure) -> Option<f64> {
        let mut figures = self.rows.figures.iter();
        Some(figures.find(|it| it.source == *source && it.measure == measure)?.value)
    }

    pub(super) fn per_symbol(&self, source: &Source, measure: Measure) -> Option<f64> {
        Some(self.figure(source, measure)? / source.text_len as f64)
    }

    pub(super) fn quotient(&self, source: &Source, over: Measure, under: Measure) -> Option<f64> {
        Some(self.figure(source, over)? / self.figure(source, under)?)
    }

    /// Where `measure` has been taken.
    pub(super) fn sources(&self, measure: Measure) -> impl Iterator<Item = &Source> {
        self.rows.figures.iter().filter(move |it| it.measure == measure).map(|it| &it.source)
    }

    /// The bytes a symbol of a contestant's query structure on each of `texts`.
    pub(super) fn sizes(&self, texts: Texts, name: Name) -> Vec<(&Source, f64)> {
        let mut sizes: Vec<(&Source, f64)> = Vec::new();
        for source in self.sources(Measure::StructureBytes) {
            let known = sizes.iter().any(|(other, _)| other.text == source.text);
            // Each timed contestant has its size noted beside its timings.
            if texts.hold(source)
                && source.contestant == name
                && source.part != Part::Build
                && !known
            {
                sizes.extend(
                    self.per_symbol(source, Measure::StructureBytes).map(|size| (source, size)),
                );
            }
        }
        sizes
    }
}

fn same_cell(first: &Timing, second: &Timing) -> bool {
    (&first.source.text, &first.length) == (&second.source.text, &second.length)
}

pub(super) fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}
