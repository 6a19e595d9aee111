//! `wa count` on a stored index, against awk merely copying the rows and adding a column; and
//! what it reads from disk for a few rows.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::ops::Range;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use tempfile::TempDir;
use wa_benches::{Arrays, Length, MinimaTree, Name};

use crate::job::Job;
use crate::machine;
use crate::process::{self, wa};
use crate::results::Rows;
use crate::timing::USUAL_LEN;

pub(crate) fn count(job: &Job, rows: &mut Rows) -> Result<()> {
    let (scratch, text) = (TempDir::new_in(&job.folder)?, job.read()?);
    let file = |name: &str| scratch.path().join(name);
    let queries =
        Length::windows(job.len, USUAL_LEN, if job.quick { 1_000_000 } else { 10_000_000 });
    fs::write(file("text"), &text)?;
    let row = |query: &Range<usize>| format!("text\t{}\t{}", query.start, query.end);
    let mut bed = BufWriter::new(File::create(file("rows.bed"))?);
    queries.iter().try_for_each(|query| writeln!(bed, "{}", row(query)))?;
    bed.into_inner()?.sync_all()?;

    let run = |mut command: Command, args: &[&str], out: Stdio| {
        process::run(command.args(args).current_dir(scratch.path()), out)
    };
    let index =
        ["index", "--quiet", "--raw", "--format=bytes", "--alphabet=bytes", "text", "-o", "index"];
    run(wa()?, &index, Stdio::null())?;
    let count = ["count", "--quiet", "index", "--bed", "rows.bed", "--threads=1"];
    run(wa()?, &count[..5], File::create(file("counts"))?.into())?;

    let judge = MinimaTree::<16>::new(&Arrays::new(&text));
    let mut lines = BufReader::new(File::open(file("counts"))?).lines();
    for query in &queries {
        let right = format!("{}\t{}", row(query), judge.locus(query.clone()).ranks.len());
        let found = lines.next().transpose()?.unwrap_or_default();
        ensure!(found == right, "wa count printed {found:?} for {right:?}");
    }
    ensure!(lines.next().is_none(), "wa count printed too many lines");
    fs::remove_file(file("counts"))?;

    let mut note = |measure, value| rows.note(job, Name::Anchored, measure, value);
    note("BED rows", queries.len() as f64);
    let awk = [r#"{print $0 "\t" $3-$2}"#, "rows.bed"];
    for _ in 0..3 {
        note("awk, s", run(Command::new("awk"), &awk, Stdio::null())?);
        note("`wa count`, s", run(wa()?, &count[..5], Stdio::null())?);
        note("on one thread, s", run(wa()?, &count, Stdio::null())?);
    }
    if cfg!(target_os = "linux") {
        let few = queries.iter().take(100).map(|it| row(it) + "\n");
        fs::write(file("rows.bed"), String::from_iter(few))?;
        let evict = ["if=index", "iflag=nocache", "count=0", "status=none"];
        run(Command::new("dd"), &evict, Stdio::null())?;
        let before = machine::bytes_from_disk()?;
        run(wa()?, &count, Stdio::null())?;
        let read = machine::bytes_from_disk()? - before;
        // A file system in memory has no disk to measure.
        if read > 0 {
            note("MB read for 100 rows", read as f64 / 1e6);
        }
    }
    Ok(())
}
