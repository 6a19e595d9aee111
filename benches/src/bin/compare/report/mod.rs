//! The results as Markdown and SVG.

mod markdown;
mod plot;
mod plots;
mod select;
mod tables;
mod targets;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::results::Results;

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
