//! Running other programs.

use std::process::{Command, Output, Stdio};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, ensure};

use crate::machine;
use crate::timing::timed;

/// Runs `command`, which must succeed, with its output sent to `out`. Returns the seconds that it took.
pub(crate) fn run(command: &mut Command, out: impl Into<Stdio>) -> Result<f64> {
    let (status, seconds) = timed(|| command.stdout(out).status())
        .with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} failed ({status})");
    Ok(seconds)
}

/// Runs `command`, and reads its peak of memory after each `pause`. It must write little to any pipe.
pub(crate) fn watch(command: &mut Command, pause: Duration) -> Result<(Output, Option<usize>)> {
    let (mut child, mut peak) = (command.spawn()?, None);
    while child.try_wait()?.is_none() {
        peak = machine::peak_of(child.id()).or(peak);
        thread::sleep(pause);
    }
    Ok((child.wait_with_output()?, peak))
}

pub(crate) fn cargo(args: &[&str]) -> Result<()> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    run(cargo.args(args), Stdio::null()).map(drop)
}

/// The `wa` that was built beside this program.
pub(crate) fn wa() -> Result<Command> {
    Ok(Command::new(env::current_exe()?.with_file_name(format!("wa{}", env::consts::EXE_SUFFIX))))
}

/// Whether a peer's `program` can be started. If not, a line says so.
pub(crate) fn is_installed(program: &str) -> bool {
    let started = Command::new(program).output();
    started.inspect_err(|_| eprintln!("{program} is skipped: it is not installed")).is_ok()
}
