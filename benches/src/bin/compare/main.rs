//! The whole comparison, which `cargo xtask bench` builds and starts.

mod compact;
mod construction;
mod corpus;
mod job;
mod machine;
mod mappability;
mod mismatches;
mod patterns;
mod plan;
mod process;
mod program;
mod report;
mod results;
mod scale;
mod shapes;
mod substrings;
mod timing;

use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use wa_benches::Name;

use crate::job::{Job, Part};
use crate::plan::Args;
use crate::results::{Results, Rows};

fn main() -> ExitCode {
    let outcome = run(&Args::parse()).inspect_err(|error| eprintln!("error: {error:#}"));
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn run(args: &Args) -> Result<()> {
    if let Some(job) = &args.job {
        println!("{}", serde_json::to_string(&work(&serde_json::from_str(job)?)?)?);
        return Ok(());
    }
    let folder = args.folder();
    if args.report {
        report::write(&Results::read(&folder)?, &folder)?;
    } else {
        measure(args)?;
    }
    println!("{}", folder.join("report.md").display());
    Ok(())
}

/// Runs the jobs, and saves the results after each, so that a failure loses only its own.
fn measure(args: &Args) -> Result<()> {
    let (jobs, folder) = (args.jobs()?, args.folder());
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let mut results = Results::resume(&folder, args.setup())?;
    let words: Vec<_> = env::args_os().skip(1).map(|word| format!(" {}", word.display())).collect();
    let command = format!("cargo xtask bench{}", words.concat());
    results.commands.retain(|earlier| *earlier != command);
    results.commands.push(command);
    let mut failed = Vec::new();
    for job in &jobs {
        let (start, title) = (Instant::now(), format!("{} of {}", job.part, job.text));
        match in_child(job) {
            Ok(rows) => {
                eprintln!("{title}: {:.0} s", start.elapsed().as_secs_f64());
                results.merge(rows);
                results.save(&folder)?;
                report::write(&results, &folder)?;
            }
            Err(error) => {
                eprintln!("{title}: {error:#}");
                failed.push(title);
            }
        }
    }
    ensure!(failed.is_empty(), "the report has no new figures for: {}", failed.join(", "));
    Ok(())
}

/// A process of its own gives a job a true peak of memory, and hands all of it back afterwards.
fn in_child(job: &Job) -> Result<Rows> {
    let mut child = Command::new(env::current_exe()?);
    let output =
        child.arg("--job").arg(serde_json::to_string(job)?).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "failed ({})", output.status);
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn work(job: &Job) -> Result<Rows> {
    let mut rows = Rows::default();
    match job.part {
        Part::Queries | Part::Sizes => timing::with_peers(job, &mut rows)?,
        Part::Build => construction::anchored(job, &mut rows)?,
        Part::Shapes => shapes::measure(job, &mut rows)?,
        Part::Paper => construction::paper(job, &mut rows)?,
        Part::Program => program::count(job, &mut rows)?,
        Part::Substrings => substrings::measure(job, &mut rows)?,
        Part::Scale | Part::Huge => scale::measure(job, &mut rows)?,
        Part::CompactBuild | Part::GenomeBuild => compact::stored::measure(job, &mut rows)?,
        Part::CompactCheck => compact::check::measure(job, &mut rows)?,
        Part::CompactQueries | Part::CompactOutside => compact::queries::measure(job, &mut rows)?,
        Part::Mappability => mappability::measure(job, &mut rows)?,
        Part::Bwa => compact::bwa::measure(job, &mut rows)?,
        Part::PatternsFind => patterns::find(job, &mut rows)?,
        Part::PatternsMatch => patterns::reads(job, &mut rows)?,
        Part::Mismatches => mismatches::beside_bowtie(job, &mut rows)?,
        Part::GenomeGuides => mismatches::guides(job, &mut rows)?,
        Part::GenomeCheck => compact::genome::check(job, &mut rows)?,
    }
    if job.len < job.uncut_len {
        rows.note(job, Name::Reference, "symbols before the cut", job.uncut_len as f64);
    }
    Ok(rows)
}
