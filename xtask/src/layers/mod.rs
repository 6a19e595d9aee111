//! The rules on who may depend on whom: among the crates, and among the files of each.

mod crates;
mod imports;
mod parts;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Result, ensure};

pub(crate) use self::crates::LAYERS;
use self::crates::PYTHON;
use crate::process::{metadata, text};

pub(crate) fn check() -> Result<()> {
    let folder = Path::new(text(&metadata()?["workspace_root"])).join("crates");
    let mut faults = crates::check()?;
    for name in LAYERS.into_iter().chain([PYTHON]) {
        let mut imports = imports::imports(&imports::modules(&folder.join(name).join("src"))?)?;
        if name == "wa-cli" {
            // A script of completions is made from the whole command line.
            imports.entry("commands/completions".into()).or_default().remove("");
        }
        let misplaced = if name == "wa-core" { parts::misplaced(&imports) } else { Vec::new() };
        let own = misplaced.into_iter().chain(parts::circles(&imports));
        faults.extend(own.map(|fault| format!("in {name}, {fault}")));
    }
    ensure!(faults.is_empty(), "the layering is broken:\n  {}", faults.join("\n  "));
    println!("the layering holds: {} and {PYTHON}, with no circle of files", LAYERS.join(" < "));
    Ok(())
}
