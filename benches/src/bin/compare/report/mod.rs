//! The results as Markdown and SVG.

mod plot;
mod plots;
mod tables;
mod targets;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use wa_benches::{Mode, Name};

use crate::plan::{DEGENERATE, Part};
use crate::results::{Measure, Results, Source, Timing};

pub(crate) fn write(results: &Results, folder: &Path) -> Result<()> {
    let save = |name: &str, content: &str| {
        let path = folder.join(name);
        fs::write(&path, content).with_context(|| format!("cannot write {}", path.display()))
    };
    let mut page = heading(results) + &targets::table(results) + &tables::all(results);
    for (name, plot) in
        [("by-size.svg", plots::by_size(results)), ("by-space.svg", plots::by_space(results))]
    {
        if let Some(plot) = plot {
            save(name, &plot)?;
            page += &format!("\n![{name}]({name})\n");
        }
    }
    save("report.md", &page)
}

fn heading(results: &Results) -> String {
    let setup = &results.setup;
    let commands: Vec<_> = results.commands.iter().map(|command| format!("`{command}`")).collect();
    let mut heading = format!(
        "# Benchmark report\n\n- Commands: {}\n- Hardware: {}\n- Threads: {}\n",
        commands.join(", "),
        setup.hardware,
        setup.threads
    );
    if let Some(len) = setup.max_len {
        heading +=
            &format!("- Texts are cut to {len} symbols. The targets are meant for whole ones.\n");
    }
    heading
}

/// Which texts a summary is over. The user's own files count as real.
#[derive(Clone, Copy)]
enum Texts {
    Real,
    Degenerate,
    All,
}

impl Texts {
    /// Whether `source` is a measurement on the whole of one of these texts.
    fn hold(self, source: &Source) -> bool {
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
    fn cells(&self, texts: Texts, name: Name, mode: Mode) -> Vec<&Timing> {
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
    fn beside(&self, cell: &Timing, name: Name, mode: Mode) -> Option<&Timing> {
        self.cells(Texts::All, name, mode).into_iter().find(|other| same_cell(cell, other))
    }

    /// A figure from the same job and contestant as `source`.
    fn figure(&self, source: &Source, measure: Measure) -> Option<f64> {
        let mut figures = self.rows.figures.iter();
        Some(figures.find(|it| it.source == *source && it.measure == measure)?.value)
    }

    fn per_symbol(&self, source: &Source, measure: Measure) -> Option<f64> {
        Some(self.figure(source, measure)? / source.text_len as f64)
    }

    fn quotient(&self, source: &Source, over: Measure, under: Measure) -> Option<f64> {
        Some(self.figure(source, over)? / self.figure(source, under)?)
    }

    /// Where `measure` has been taken.
    fn sources(&self, measure: Measure) -> impl Iterator<Item = &Source> {
        self.rows.figures.iter().filter(move |it| it.measure == measure).map(|it| &it.source)
    }

    /// The bytes a symbol of a contestant's query structure on each of `texts`.
    fn sizes(&self, texts: Texts, name: Name) -> Vec<(&Source, f64)> {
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

fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

/// Three significant digits, or a dash.
fn number(value: Option<f64>) -> String {
    match value {
        Some(value) if value > 0.0 => {
            format!("{value:.*}", (2.0 - value.log10().floor()).max(0.0) as usize)
        }
        Some(value) => value.to_string(),
        None => "–".into(),
    }
}

/// A section with a table, or nothing if there are no rows.
fn section(title: &str, note: &str, header: &[&str], rows: &[Vec<String>]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let line = |cells: &Vec<String>| {
        let cells: Vec<_> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let (rule, body) = ("---|".repeat(header.len()), rows.iter().map(line).collect::<String>());
    format!("\n## {title}\n\n{note}\n\n| {} |\n|{rule}\n{body}", header.join(" | "))
}
