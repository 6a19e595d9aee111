//! Checking the crates as their users would get them.

use std::process::Command;
use std::{env, fs, process};

use anyhow::{Context, Result};

use crate::layers::LAYERS;
use crate::process::{cargo, in_target, items, metadata, run, text};

/// Packages and verifies all layers together, then runs each archive's own tests outside the
/// workspace, against the archives of the layers that it depends on.
pub(crate) fn check() -> Result<()> {
    let (metadata, archives) = (metadata()?, in_target("package")?);
    let find = |name| Some((name, items(&metadata["packages"]).find(|it| it["name"] == name)?));
    let layers: Vec<_> = LAYERS.into_iter().filter_map(find).collect();
    let mut package = cargo(&["package", "--allow-dirty"]);
    run(package.args(layers.iter().map(|(name, _)| format!("--package={name}"))))?;

    let outside = env::temp_dir().join(format!("wa-packages-{}", process::id()));
    fs::create_dir(&outside).with_context(|| format!("cannot create {}", outside.display()))?;
    let mut patches = Vec::new();
    for (name, package) in layers {
        let stem = format!("{name}-{}", text(&package["version"]));
        let archive = archives.join(format!("{stem}.crate"));
        run(Command::new("tar").arg("-xmzf").arg(archive).current_dir(&outside))?;
        let folder = outside.join(stem);
        // The workspace's profile does not travel with a package, and the tests are exhaustive.
        let mut test = cargo(&["test", "--config=profile.dev.opt-level=1"]);
        test.args(&patches).current_dir(&folder).env("CARGO_TARGET_DIR", archives.join("alone"));
        run(&mut test).with_context(|| format!("{name} fails alone, in {}", folder.display()))?;
        patches.push(format!("--config=patch.crates-io.{name}.path={folder:?}"));
    }
    Ok(fs::remove_dir_all(outside)?)
}
