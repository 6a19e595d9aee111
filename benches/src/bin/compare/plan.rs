//! From the command line to a list of jobs.

use std::collections::hash_map::{Entry, HashMap};
use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use wa_benches::{Arrays, Input, Name, Outside};

use crate::corpus::{FILES, GENOME};
use crate::job::{Job, Part};
use crate::process::cargo;
use crate::results::Setup;
use crate::{machine, scale};

/// A text has room for the longest fixed query, and is sure to hold repeats.
const MIN_LEN: u64 = 1024;
/// The DNA text that the outside peers index whole.
const OUTSIDE_TEXT: &str = "chrx";

/// Times the engines beside their peers, and writes tables, JSON and plots.
///
/// Results are merged into those already in the folder, so that one part can be run again.
#[derive(Debug, Parser)]
#[command(name = "cargo xtask bench", bin_name = "cargo xtask bench")]
pub(crate) struct Args {
    /// Texts to use in place of the corpus: FASTA, as DNA on both strands, if named *.fa; 16-bit
    /// tokens if named *.u16; and otherwise plain bytes
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Cut the texts to 2^22 symbols, and time fewer queries
    #[arg(long)]
    quick: bool,
    /// Run only these parts, texts or contestants, separated by commas
    ///
    /// Parts: queries, build, shapes, paper, sizes, program, compact, bwa, patterns, substrings,
    /// mappability and mismatches; only on request, scale, huge and genome.
    /// Their pieces: compact-build, compact-check, compact-queries, compact-outside;
    /// patterns-find, patterns-match; genome-build, genome-check, genome-guides.
    /// Texts: dna, english, code, tokens, chrx, fungi, rrna; the simulated pangenome, pangenome-1000 and mammal;
    /// fibonacci, run, staircase; or your files' names. For scale, 1e6, 1e7, 1e8, 1e9 and records.
    /// Contestants: anchored, minima-tree, segment-tree, heavy-paths, jump-pointers, binary-search;
    /// for compact-outside, sdsl, genedex and genedex-early.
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
        let inputs = self.inputs();
        let mut texts: Vec<String> = inputs.iter().map(Input::name).collect();
        for (at, text) in texts.iter().enumerate() {
            ensure!(!texts[..at].contains(text), "two files are named {text}");
        }
        texts.extend(scale::TEXTS.map(|(name, _)| name.into()));
        let (parts, contestants) = self.choice(&texts)?;
        let is_chosen = |text: &str| self.names(text) || !texts.iter().any(|it| self.names(it));

        let (mut jobs, mut lens) = (Vec::new(), HashMap::new());
        for part in parts {
            let is_generated = matches!(part, Part::Scale | Part::Huge);
            for input in self.inputs_of(part, &inputs) {
                let text = input.name();
                if !is_generated && !is_chosen(&text) {
                    continue;
                }
                let uncut_len = match lens.entry(text.clone()) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(unknown) => *unknown.insert(self.usable_len(&input)?),
                };
                let job = Job {
                    part,
                    text,
                    len: uncut_len.min(most_symbols(part, &input)),
                    uncut_len,
                    input,
                    contestants: contestants.clone(),
                    programs: Vec::new(),
                    quick: self.quick,
                    folder: self.folder(),
                    outside: corpus().join("outside"),
                };
                jobs.extend(self.variants(job)?.into_iter().filter(|job| is_chosen(&job.text)));
            }
        }
        ensure!(!jobs.is_empty(), "nothing to run: the chosen parts use none of the chosen texts");
        compile(&mut jobs)?;
        Ok(jobs)
    }

    fn names(&self, word: &str) -> bool {
        self.only.iter().any(|only| only == word)
    }

    /// The parts and the contestants that `--only` leaves.
    fn choice(&self, texts: &[String]) -> Result<(Vec<Part>, Vec<Name>)> {
        let everyone = || Name::ALL.into_iter().chain(Name::OUTSIDE);
        let mut known = ["compact", "patterns", "genome"].map(String::from).to_vec();
        known.extend(Part::value_variants().iter().map(Part::to_string));
        known.extend(everyone().map(|name| name.to_string()).chain(texts.iter().cloned()));
        for word in &self.only {
            ensure!(known.contains(word), "--only: `{word}` is none of {}", known.join(", "));
        }
        // `paper` names the part.
        let asked: Vec<_> = everyone()
            .filter(|name| *name != Name::Paper && self.names(&name.to_string()))
            .collect();
        let is_named = |part: &Part| {
            let name = part.to_string();
            self.names(&name) || name.split('-').take(1).any(|it| self.names(it))
        };
        let any_named = Part::value_variants().iter().any(is_named);
        let runs = |part: &Part| match part {
            _ if any_named => is_named(part),
            _ if asked.is_empty() => !part.is_on_request(),
            Part::Queries => asked.iter().any(|name| Name::ALL.contains(name)),
            Part::CompactOutside => asked.iter().any(|name| Name::OUTSIDE.contains(name)),
            _ => false,
        };
        let parts = Part::value_variants().iter().copied().filter(runs).collect();
        Ok((parts, if asked.is_empty() { everyone().collect() } else { asked }))
    }

    fn inputs(&self) -> Vec<Input> {
        match &self.files[..] {
            [] => FILES.iter().map(|(file, _)| Input { path: corpus().join(file) }).collect(),
            files => files.iter().map(|path| Input { path: path.clone() }).collect(),
        }
    }

    /// Those of `all` that a part reads.
    fn inputs_of(&self, part: Part, all: &[Input]) -> Vec<Input> {
        let dna = all.iter().filter(|input| input.is_dna()).cloned();
        match part {
            Part::Shapes | Part::Sizes | Part::Program | Part::Scale | Part::Huge => {
                all[..1].into()
            }
            Part::CompactOutside | Part::Substrings => dna.collect(),
            Part::Bwa
            | Part::Mismatches
            | Part::Mappability
            | Part::PatternsFind
            | Part::PatternsMatch => dna.take(1).collect(),
            _ if part.is_genome() && self.files.is_empty() => {
                // A short trial need not make the whole genome.
                let is_trial = self.setup().max_len.is_some_and(|len| len <= 600_000_000);
                vec![Input { path: corpus().join(if is_trial { "mammal.fa" } else { GENOME }) }]
            }
            _ if part.is_genome() => dna.take(1).collect(),
            Part::CompactBuild | Part::CompactCheck | Part::CompactQueries => all.into(),
            _ => all.iter().filter(|input| !input.has_tokens()).cloned().collect(),
        }
    }

    /// The length of a text within `--max-len`. One of the corpus is made if it is missing.
    fn usable_len(&self, input: &Input) -> Result<usize> {
        if self.files.is_empty() && !input.path.exists() {
            cargo(&["xtask", "corpus", "--only", &input.name()])?;
        }
        let shown = input.path.display();
        let file = fs::metadata(&input.path).with_context(|| format!("cannot read {shown}"))?;
        ensure!(file.is_file(), "{shown} is not a regular file");
        let len = input.len_up_to(self.setup().max_len.unwrap_or(u64::MAX) as usize)?;
        ensure!(len as u64 >= MIN_LEN, "{shown} has {len} symbols, and a text needs {MIN_LEN}");
        Ok(len)
    }

    /// The job itself, or for some parts one at each of several sizes.
    fn variants(&self, job: Job) -> Result<Vec<Job>> {
        let (shown, most) = (job.input.path.display(), Arrays::MAX_LEN);
        ensure!(
            job.len <= most || job.part.is_genome(),
            "{shown} has {} symbols, and the peers take {most}; use --max-len",
            job.len
        );
        let sized = |(text, len): (&str, usize)| Job {
            text: text.into(),
            len,
            uncut_len: len,
            ..job.clone()
        };
        let max_len = self.setup().max_len.unwrap_or(u64::MAX);
        Ok(match job.part {
            Part::Sizes => (7..=12)
                .map(|power| sized((&job.text, job.input.cut(1 << (2 * power)))))
                .filter(|prefix| prefix.len < job.len)
                .collect(),
            Part::Scale => scale::TEXTS
                .into_iter()
                .filter(|(_, len)| *len as u64 <= max_len)
                .map(sized)
                .collect(),
            Part::Huge => vec![sized(scale::HUGE)],
            _ => vec![job],
        })
    }
}

/// Where a part cuts DNA, so that its contestants fit in 24 GiB together, or are built in minutes.
fn most_symbols(part: Part, input: &Input) -> usize {
    input.cut(match part {
        _ if !input.is_dna() => usize::MAX,
        Part::Queries | Part::Substrings => 140_000_001,
        Part::Paper => 1 << 26,
        Part::CompactOutside if input.name() != OUTSIDE_TEXT => 1 << 25,
        _ => usize::MAX,
    })
}

/// Compiles the programs that the jobs run, before anything is timed.
fn compile(jobs: &mut Vec<Job>) -> Result<()> {
    if jobs.iter().any(|job| {
        matches!(
            job.part,
            Part::Shapes
                | Part::Mappability
                | Part::Program
                | Part::PatternsMatch
                | Part::Mismatches
                | Part::GenomeGuides
        )
    }) {
        cargo(&["build", "--release", "--package=wa-cli"])?;
    }
    let takes = |job: &Job, name: Name| match job.part {
        Part::CompactOutside => job.contestants.contains(&name),
        part => (part, name) == (Part::PatternsFind, Name::Genedex),
    };
    for name in Name::OUTSIDE {
        let Some(job) = jobs.iter().find(|job| takes(job, name)) else { continue };
        let Some(program) = Outside::compile(name, &job.outside)? else { continue };
        for job in jobs.iter_mut().filter(|job| takes(job, name)) {
            job.programs.push((name, program.clone()));
        }
    }
    let needs_peer = |job: &Job| matches!(job.part, Part::CompactOutside | Part::PatternsFind);
    jobs.retain(|job| !needs_peer(job) || !job.programs.is_empty());
    Ok(())
}

fn corpus() -> PathBuf {
    folder_from("WA_CORPUS", "target/corpus")
}

fn folder_from(variable: &str, default: &str) -> PathBuf {
    env::var_os(variable).unwrap_or_else(|| default.into()).into()
}
