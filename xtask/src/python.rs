//! Checking the Python package, in an environment of its own.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::process::{cargo, in_target, metadata, run, text};

/// The package's folder. It is a workspace of its own.
pub(crate) fn folder() -> Result<PathBuf> {
    Ok(Path::new(text(&metadata()?["workspace_root"])).join("crates/wa-py"))
}

/// Builds a wheel with the dev profile, installs it, and checks both halves of the package.
pub(crate) fn check() -> Result<()> {
    let (package, target) = (folder()?, in_target("")?);
    let (environment, wheels) = (target.join("python/env"), target.join("python/wheels"));
    let interpreter = environment.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
    let here = |mut command: Command| {
        command.current_dir(&package).env("CARGO_TARGET_DIR", &target);
        command.env("PYO3_PYTHON", &interpreter).env("PYO3_BUILD_EXTENSION_MODULE", "1");
        command.env("PYTHONPYCACHEPREFIX", target.join("python/bytecode"));
        command
    };
    let python = |args: &str| {
        eprintln!("== python -m {args}");
        let mut command = here(Command::new(&interpreter));
        command.arg("-m").args(args.split(' ')).env("PIP_DISABLE_PIP_VERSION_CHECK", "1");
        command.env("RUFF_NO_CACHE", "true").env("MYPY_CACHE_DIR", target.join("python/mypy"));
        command
    };

    if !python("pip --version").output().is_ok_and(|output| output.status.success()) {
        let mut venv = Command::new(env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
        run(venv.args(["-m", "venv", "--clear"]).arg(&environment)).context(
            "this needs Python 3.11 or later with venv; $PYTHON names another than python3",
        )?;
    }
    run(&mut python("pip install --quiet --requirement requirements-dev.txt"))?;
    // From the root, so that Python code anywhere in the repository is checked.
    run(&mut python("ruff check --config pyproject.toml ../.."))?;
    run(&mut python("ruff format --check --config pyproject.toml ../.."))?;
    run(&mut python("mypy"))?;
    run(&mut here(cargo(&["fmt", "--check"])))?;
    run(&mut here(cargo(&["clippy", "--locked", "--all-targets", "--", "-D", "warnings"])))?;
    let mut doc = here(cargo(&["doc", "--locked", "--no-deps", "--document-private-items"]));
    run(doc.env("RUSTDOCFLAGS", "-D warnings"))?;

    let _ = fs::remove_dir_all(&wheels);
    run(python("maturin build --locked --profile dev --auditwheel skip --out").arg(&wheels))?;
    let wheel = fs::read_dir(&wheels)?.next().context("maturin made no wheel")??.path();
    run(python("pip install --quiet --force-reinstall --no-deps").arg(wheel))?;
    run(&mut python("mypy.stubtest wa_index._native"))?;
    // The tests compare the package with the program. This builds it as the README's test command has.
    run(&mut cargo(&[
        "test",
        "--locked",
        "--workspace",
        "--features=count-steps",
        "--test=wa",
        "--no-run",
    ]))?;
    run(python("pytest --quiet -p no:cacheprovider").env("WA", target.join("debug/wa")))
}
