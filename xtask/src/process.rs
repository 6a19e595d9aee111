//! Running cargo and other programs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The cargo that started this program.
pub(crate) fn cargo(args: &[&str]) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(args);
    command
}

/// Runs `command`, which must succeed, and returns what it printed unless that was sent elsewhere.
pub(crate) fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.stderr(Stdio::inherit()).output();
    let output =
        output.with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(output.status.success(), "{command:?} failed ({})", output.status);
    Ok(output.stdout)
}

/// Runs `command`, which must succeed, on this program's own output.
pub(crate) fn run(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// Cargo's description of the workspace's own packages.
pub(crate) fn metadata() -> Result<Value> {
    metadata_in(Path::new("."))
}

/// Likewise for the workspace that `folder` lies in.
pub(crate) fn metadata_in(folder: &Path) -> Result<Value> {
    let json = output(cargo(&["metadata", "--format-version=1", "--no-deps"]).current_dir(folder))?;
    Ok(serde_json::from_slice(&json)?)
}

/// The path of `name` in cargo's target folder.
pub(crate) fn in_target(name: &str) -> Result<PathBuf> {
    Ok(Path::new(text(&metadata()?["target_directory"])).join(name))
}

/// A JSON string, or an empty one.
pub(crate) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// The items of a JSON array, if it is one.
pub(crate) fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}
