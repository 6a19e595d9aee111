//! The results as Markdown and SVG. Whatever a part has noted is shown, so a new part adds nothing here.

mod plot;
mod plots;
mod table;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use clap::ValueEnum;
use wa_benches::{Mode, Name};

use self::table::{Table, number};
use crate::corpus::{Kind, kind};
use crate::job::Part;
use crate::results::{Results, Source, Timing};
use crate::timing::geometric_mean;

const LEGEND: &str = "A table of queries has the nanoseconds that one took, and in brackets the \
    time over the reference's in the same rounds. A dash marks a contestant that was not run, did \
    not fit in memory, or was too slow to fill the threads. Means are geometric.";
const SPEED_UP: &str = "anchored's speed-up over the best peer";

pub(crate) fn write(results: &Results, folder: &Path) -> Result<()> {
    let save = |name: &str, content: &str| {
        let path = folder.join(name);
        fs::write(&path, content).with_context(|| format!("cannot write {}", path.display()))
    };
    let mut page = heading(results);
    for &part in Part::value_variants() {
        page += &figures(results, part);
        page.extend(Mode::ALL.map(|mode| timings(results, part, mode)));
    }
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

fn heading(Results { setup, commands, .. }: &Results) -> String {
    format!(
        "# Benchmark report\n\n- Commands: `{}`\n- Hardware: {}\n- Threads: {}\n\n{LEGEND}\n",
        commands.join("`, `"),
        setup.hardware,
        setup.threads
    )
}

fn row(source: &Source, last: impl ToString) -> [String; 3] {
    let remark = if kind(source) == Kind::Simulated { " (simulated)" } else { "" };
    [format!("{}{remark}", source.text), source.text_len.to_string(), last.to_string()]
}

/// A row for each text and contestant, and a column for each measure.
fn figures(results: &Results, part: Part) -> String {
    let mut table = Table::new(["text", "symbols", "contestant"]);
    for it in results.rows.figures.iter().filter(|it| it.source.part == part) {
        table.put(&row(&it.source, it.source.contestant), &it.measure, number(it.value));
    }
    table.section(&format!("`{part}`"))
}

/// A row for each cell, and a column for each contestant.
fn timings(results: &Results, part: Part, mode: Mode) -> String {
    let all = Vec::from_iter(results.timings(part, mode));
    let mut table = Table::new(["text", "symbols", "length"]);
    let mut put = |row: &[String; 3], name: Name, timings: &[&Timing]| {
        let mean = |value: &dyn Fn(&Timing) -> Option<f64>| {
            geometric_mean(timings.iter().filter_map(|it| value(it))).map(number)
        };
        if let Some((ns, ratio)) = mean(&|it| Some(it.ns)).zip(mean(&|it| Some(it.ratio()))) {
            table.put(row, &name.to_string(), format!("{ns} ({ratio})"));
        }
        if let Some(speed_up) = mean(&|it| speed_up(it, &all)) {
            table.put(row, SPEED_UP, speed_up);
        }
    };
    for timing in &all {
        put(&row(&timing.source, &timing.length), timing.source.contestant, &[timing]);
    }
    for &name in Name::value_variants() {
        let mut real = all.clone();
        real.retain(|it| it.source.contestant == name && kind(&it.source) == Kind::Real);
        put(&["**real texts**", "", "**mean**"].map(String::from), name, &real);
    }
    for name in Name::value_variants() {
        let own = all.iter().filter(|it| it.source.contestant == *name);
        if let Some(it) = own.min_by_key(|it| it.queries_per_round) {
            let entry = format!("{} × {}", it.rounds, it.queries_per_round);
            table.put(&["fewest queries", "", ""].map(String::from), &name.to_string(), entry);
        }
    }
    table.section(&format!("`{part}`: {mode}"))
}

/// For a timing of the anchored engine, the time of the best peer on the same cell over its own.
fn speed_up(own: &Timing, all: &[&Timing]) -> Option<f64> {
    let cell = row(&own.source, &own.length);
    let peers = all.iter().filter(|it| Name::peers().any(|peer| peer == it.source.contestant));
    let best = peers.filter(|it| row(&it.source, &it.length) == cell).map(|it| it.ratio());
    (own.source.contestant == Name::Anchored).then_some(best.reduce(f64::min)? / own.ratio())
}
