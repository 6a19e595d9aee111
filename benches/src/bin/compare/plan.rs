//! From the command line to a list of jobs.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use wa_benches::{Arrays, Name};

use crate::job::{DEGENERATE, Job, Part, REAL};
use crate::results::Setup;
use crate::{machine, scale};

/// A text has room for the longest fixed query, and is sure to hold repeats.
const MIN_LEN: u64 = 1024;

/// Times the engines beside their peers, and writes tables, JSON and plots.
///
/// Results are merged into those already in the folder, so that one part can be run again.
#[derive(Debug, Parser)]
#[command(name = "cargo xtask bench", bin_name = "cargo xtask bench")]
pub(crate) struct Args {
    /// Texts to use in place of the corpus, read as plain bytes
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Cut the texts to 2^22 symbols, and time fewer queries
    #[arg(long)]
    quick: bool,
    /// Run only these parts, texts or contestants, separated by commas
    ///
    /// Parts: queries, build, paper, sizes and program; only on request, scale and huge.
    /// Texts: dna, english, pangenome, fibonacci, run, staircase, or your files' names; for scale,
    /// 1e6, 1e7, 1e8, 1e9 and records.
    /// Contestants: anchored, minima-tree, segment-tree, heavy-paths, jump-pointers, binary-search.
    #[arg(long, value_name = "NAMES", value_delimiter = ',', verbatim_doc_comment)]
    only: Vec<String>,
    /// Cut the texts to this many symbols
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(MIN_LEN..))]
    max_len: Option<u64>,
    /// Where the results go [default: target/bench, or target/bench/quick]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Measure nothing: write the report again from the folder's results.json
    #[arg(long)]
    pub(crate) report: bool,
    #[arg(long, hide = true)]
    pub(crate) job: Option<String>,
}

impl Args {
    pub(crate) fn folder(&self) -> PathBuf {
        let usual = folder_from("WA_BENCH_OUT", "target/bench");
        self.out.clone().unwrap_or(if self.quick { usual.join("quick") } else { usual })
    }

    pub(crate) fn setup(&self) -> Setup {
        Setup {
            hardware: machine::describe(),
            threads: rayon::current_num_threads(),
            quick: self.quick,
            max_len: self.max_len.or(self.quick.then_some(1 << 22)),
            files: self.files.clone(),
        }
    }

    pub(crate) fn jobs(&self) -> Result<Vec<Job>> {
        let paths = self.paths();
        let texts: Vec<String> = (paths.iter())
            .map(|path| path.file_name().unwrap_or_default().display().to_string())
            .collect();
        let text_names = texts.iter().cloned().chain(scale::TEXTS.map(|(name, _)| name.into()));
        let text_names: Vec<String> = text_names.collect();
        let mut known = Part::ALL.map(Part::as_str).to_vec();
        known.extend(
            Name::ALL.map(|name| name.as_str().into()).into_iter().chain(text_names.clone()),
        );
        for word in &self.only {
            ensure!(known.contains(word), "--only: `{word}` is none of {}", known.join(", "));
        }
        let named = |word: &str| self.only.iter().any(|only| only == word);
        // `paper` names the part.
        let asked = |name: &Name| *name != Name::Paper && named(name.as_str());
        let mut contestants: Vec<_> = Name::ALL.into_iter().filter(asked).collect();
        let mut parts: Vec<_> =
            Part::ALL.into_iter().filter(|part| named(&part.as_str())).collect();
        if parts.is_empty() {
            parts =
                if contestants.is_empty() { Part::ALL[..5].into() } else { vec![Part::Queries] };
        }
        if contestants.is_empty() {
            contestants = Name::ALL.into();
        }
        if self.files.is_empty() && !paths.iter().all(|path| path.exists()) {
            cargo(&["xtask", "corpus"])?;
        }

        let (mut whole, max_len) = (Vec::<Job>::new(), self.setup().max_len.unwrap_or(u64::MAX));
        for (path, text) in paths.into_iter().zip(texts) {
            ensure!(whole.iter().all(|job| job.text != text), "two files are named {text}");
            let (len, contestants) = (usable_len(&path, max_len)?, contestants.clone());
            let (part, quick, folder) = (Part::Queries, self.quick, self.folder());
            whole.push(Job { part, text, path, len, contestants, quick, folder });
        }
        let mut jobs: Vec<Job> =
            parts.into_iter().flat_map(|part| jobs_of(part, &whole, max_len)).collect();
        if text_names.iter().any(|text| named(text)) {
            jobs.retain(|job| named(&job.text));
        }
        ensure!(!jobs.is_empty(), "nothing to run: the chosen parts use none of the chosen texts");
        if jobs.iter().any(|job| job.part == Part::Program) {
            cargo(&["build", "--release", "--package=wa-cli"])?;
        }
        Ok(jobs)
    }

    fn paths(&self) -> Vec<PathBuf> {
        let corpus = folder_from("WA_CORPUS", "target/corpus");
        match &self.files[..] {
            [] => REAL.iter().chain(&DEGENERATE).map(|name| corpus.join(name)).collect(),
            files => files.into(),
        }
    }
}

/// The jobs of a part. Those that need one text only take the first.
fn jobs_of(part: Part, whole: &[Job], max_len: u64) -> Vec<Job> {
    let first = Job { part, ..whole[0].clone() };
    let sized = |(text, len): (&str, usize)| Job { text: text.into(), len, ..first.clone() };
    match part {
        Part::Queries | Part::Build | Part::Paper => {
            whole.iter().map(|job| Job { part, ..job.clone() }).collect()
        }
        Part::Sizes => (7..=12)
            .map(|power| sized((&first.text, 1 << (2 * power))))
            .filter(|job| job.len < first.len)
            .collect(),
        Part::Program => vec![first],
        Part::Scale => {
            scale::TEXTS.into_iter().filter(|(_, len)| *len as u64 <= max_len).map(sized).collect()
        }
        Part::Huge => vec![sized(scale::HUGE)],
    }
}

fn usable_len(path: &Path, max_len: u64) -> Result<usize> {
    let shown = path.display();
    let file = fs::metadata(path).with_context(|| format!("cannot read {shown}"))?;
    ensure!(file.is_file(), "{shown} is not a regular file");
    let len = file.len().min(max_len);
    ensure!(len >= MIN_LEN, "{shown} has {len} bytes, and a text needs at least {MIN_LEN}");
    let most = Arrays::MAX_LEN as u64;
    ensure!(len <= most, "{shown} has {len} bytes, and the peers take {most}; use --max-len");
    Ok(len as usize)
}

fn folder_from(variable: &str, default: &str) -> PathBuf {
    env::var_os(variable).unwrap_or_else(|| default.into()).into()
}

fn cargo(args: &[&str]) -> Result<()> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    let status = cargo.args(args).stdout(Stdio::null()).status().context("cannot run cargo")?;
    ensure!(status.success(), "`cargo {}` failed", args.join(" "));
    Ok(())
}
