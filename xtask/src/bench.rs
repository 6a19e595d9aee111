//! Building and starting the comparison, which lives in `benches/`.

use std::ffi::OsString;

use anyhow::Result;

use crate::corpus;
use crate::process::{cargo, in_target, run as execute};

pub(crate) fn run(args: &[OsString]) -> Result<()> {
    // The comparison asks for the corpus and for `wa` through cargo, and only if it needs them.
    let mut command = cargo(&["run", "--release", "--package=wa-benches", "--"]);
    command.env("WA_CORPUS", corpus::folder()?);
    if std::env::var_os("WA_BENCH_OUT").is_none() {
        command.env("WA_BENCH_OUT", in_target("bench")?);
    }
    execute(command.args(args))
}
