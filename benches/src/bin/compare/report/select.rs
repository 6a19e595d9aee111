//! Picking figures from the results.

use wa_benches::{Mode, Name};

use crate::job::{DEGENERATE, Part};
use crate::results::{Measure, Results, Source, Timing};

/// Which texts a summary is over. The user's own files count as real.
#[derive(Clone, Copy)]
pub(super) enum Texts {
    Real,
    Degenerate,
    All,
}

impl Texts {
    /// Whether `source` is a measurement on the whole of one of these texts.
    pub(super) fn hold(self, source: &Source) -> bool {
        let degenerate = DEGENERATE.contains(&source.text.as_str());
        matches!(source.part, Part::Queries | Part::Build | Part::Paper | Part::Program)
            && match self {
                Self::Real => !degenerate,
                Self::Degenerate => degenerate,
                Self::All => true,
            }
    }
}

impl Results {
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
