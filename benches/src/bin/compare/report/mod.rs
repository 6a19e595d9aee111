//! The results as Markdown and SVG.

mod compact_tables;
mod compact_targets;
mod markdown;
mod patterns;
mod plot;
mod plots;
mod select;
mod tables;
mod targets;
#[cfg(test)]
mod tests;
mod verdicts;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::corpus::label;
use crate::results::{Measure, Results};

pub(crate) fn write(results: &Results, folder: &Path) -> Result<()> {
    let save = |name: &str, content: &str| {
        let path = folder.join(name);
        fs::write(&path, content).with_context(|| format!("cannot write {}", path.display()))
    };
    let sections = [
        heading,
        targets::table,
        compact_targets::table,
        tables::all,
        compact_tables::all,
        patterns::all,
    ];
    let mut page = sections.map(|section| section(results)).concat();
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
    for cut in results.rows.figures.iter().filter(|it| it.measure == Measure::UncutSymbols) {
        let (part, text, len) =
            (cut.source.part.as_str(), label(&cut.source.text), cut.source.text_len);
        heading +=
            &format!("- In `{part}`, {text} is cut to {len} of its {} symbols.\n", cut.value);
    }
    heading
}
