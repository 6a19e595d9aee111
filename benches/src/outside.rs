//! Peers from other projects, each in a process of its own, so that the workspace needs none of them.
//!
//! A peer is started with the paths of a text and of its own index, which it builds if that is
//! missing. Then both sides write native 64-bit words. The peer first tells its size in bytes. A
//! request is 0 for a chain or 1 for a batch, the number of queries, and each one's start and end.
//! The reply is the nanoseconds that the queries took, and each interval's start and end.

use std::cell::RefCell;
use std::io::{Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use bytemuck::{cast_slice, cast_slice_mut};

use crate::harness::{Answers, Contestant, Mode};
use crate::roster::Name;

const SOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/outside");

/// A running peer.
#[derive(Debug)]
pub struct Outside {
    name: Name,
    process: RefCell<Child>,
    bytes: usize,
}

impl Outside {
    /// Compiles a peer into `folder`, for this processor, unless that is done. Gives its program,
    /// or `None` and a line that says so if what it needs is not installed.
    ///
    /// # Errors
    /// If it does not compile.
    pub fn compile(name: Name, folder: &Path) -> Result<Option<PathBuf>> {
        fs::create_dir_all(folder)?;
        let (mut probe, mut build, needs, program);
        if name == Name::Sdsl {
            let source = Path::new(SOURCES).join("sdsl.cpp");
            (needs, program) = ("g++ and libsdsl-dev", folder.join("sdsl"));
            let changed = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
            if changed(&program) > changed(&source) {
                return Ok(Some(program));
            }
            [probe, build] = ["g++"; 2].map(Command::new);
            probe.args(["-std=c++17", "-E"]).arg(&source);
            build.args(["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-o"]).arg(&program);
            build.arg(source).args(["-lsdsl", "-ldivsufsort", "-ldivsufsort64"]);
        } else {
            needs = "the crate genedex, which cargo cannot fetch";
            program = folder.join("target/release/genedex-peer");
            let cargo = env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
            let manifest = format!("--manifest-path={SOURCES}/genedex/Cargo.toml");
            [probe, build] = [&cargo; 2].map(Command::new);
            probe.args(["fetch", "--locked", &manifest]);
            build.args(["build", "--quiet", "--release", "--locked", &manifest, "--target-dir"]);
            build.arg(folder.join("target")).env("RUSTFLAGS", "-Ctarget-cpu=native");
        }
        if !probe.output().is_ok_and(|output| output.status.success()) {
            eprintln!("{name} is skipped: it needs {needs}");
            return Ok(None);
        }
        ensure!(build.status()?.success(), "{build:?} failed");
        Ok(Some(program))
    }

    /// Starts a peer's `program` on a file of joined DNA `text`, beside which it keeps its index.
    ///
    /// # Errors
    /// If it fails before it is ready.
    pub fn start(name: Name, program: &Path, text: &Path) -> Result<Self> {
        let mut command = Command::new(program);
        let library = if name == Name::Sdsl { "sdsl" } else { "genedex" };
        command.arg(text).arg(text.with_extension(library));
        command.args((name == Name::GenedexEarly).then_some("--early"));
        // This makes malloc ask for huge pages.
        command.env("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1");
        let process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut peer = Self { name, process: process.into(), bytes: 0 };
        peer.bytes = peer.exchange(&[], 1)?[0] as usize;
        Ok(peer)
    }

    /// Sends a `request`, and reads a reply of `len` words.
    fn exchange(&self, request: &[u64], len: usize) -> Result<Vec<u64>> {
        let mut process = self.process.borrow_mut();
        let Child { stdin: Some(input), stdout: Some(output), .. } = &mut *process else {
            bail!("{} has no pipes", self.name);
        };
        let mut reply = vec![0; len];
        (input.write_all(cast_slice(request)))
            .and_then(|()| output.read_exact(cast_slice_mut(&mut reply)))
            .with_context(|| format!("{} has stopped", self.name))?;
        Ok(reply)
    }
}

impl Contestant for Outside {
    fn modes(&self) -> &'static [Mode] {
        match self.name {
            Name::Sdsl => &[Mode::Dependent, Mode::Batch],
            Name::Genedex => &[Mode::DependentCounts, Mode::BatchCounts],
            _ => &[Mode::DependentCounts],
        }
    }

    fn time(&self, mode: Mode, queries: &[Range<usize>], out: &mut Answers) -> Result<f64> {
        let header = [usize::from(mode.for_intervals() == Mode::Batch), queries.len()];
        let words = header.into_iter().chain(queries.iter().flat_map(|it| [it.start, it.end]));
        let request: Vec<_> = words.map(|word| word as u64).collect();
        let reply = self.exchange(&request, 1 + 2 * queries.len())?;
        let found = reply[1..].chunks(2).map(|ends| ends[0] as usize..ends[1] as usize);
        out.intervals.iter_mut().zip(found.clone()).for_each(|(slot, ranks)| *slot = ranks);
        out.counts.iter_mut().zip(found).for_each(|(slot, ranks)| *slot = ranks.len());
        Ok(reply[0] as f64 / 1e9)
    }

    fn size_in_bytes(&self) -> usize {
        self.bytes
    }
}

impl Drop for Outside {
    /// Waiting closes the peer's input, which ends it.
    fn drop(&mut self) {
        _ = self.process.get_mut().wait();
    }
}
