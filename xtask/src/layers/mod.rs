//! The rules on who may depend on whom: among the crates, and among the parts of `wa-core`.

mod crates;
mod parts;

use std::path::Path;

use anyhow::{Result, ensure};

pub(crate) use self::crates::LAYERS;
use crate::process::{metadata, text};

pub(crate) fn check() -> Result<()> {
    let core = Path::new(text(&metadata()?["workspace_root"])).join("crates/wa-core/src");
    let faults = [crates::check()?, parts::check(&core)?].concat();
    ensure!(faults.is_empty(), "the layering is broken:\n  {}", faults.join("\n  "));
    println!(
        "the layering holds: {} and wa-py, and among the parts of wa-core",
        LAYERS.join(" < ")
    );
    Ok(())
}
