//! `bwa index` on the same bases, for its time, memory and size.

use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use anyhow::{Result, ensure};
use tempfile::TempDir;
use wa_benches::{Name, SEPARATOR};

use crate::job::Job;
use crate::machine;
use crate::results::{Measure, Rows};

pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    let scratch = TempDir::new_in(&job.folder)?;
    let file = |name: &str| scratch.path().join(name);
    fs::write(file("text"), fasta(job)?)?;

    let (mut command, start, mut peak) = (Command::new("bwa"), Instant::now(), None);
    let mut bwa = match command.arg("index").arg(file("text")).stderr(Stdio::null()).spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            eprintln!("bwa is skipped: it is not installed");
            return Ok(());
        }
        started => started?,
    };
    while bwa.try_wait()?.is_none() {
        peak = peak.max(machine::peak_of(bwa.id()));
        thread::sleep(Duration::from_millis(10));
    }
    let (seconds, status) = (start.elapsed().as_secs_f64(), bwa.wait()?);
    ensure!(status.success(), "bwa index failed ({status})");
    let indexed = fs::read_to_string(file("text.ann"))?;
    ensure!(indexed.starts_with(&format!("{} ", job.len / 2)), "bwa did not index every base");

    let sizes =
        ["amb", "ann", "bwt", "pac", "sa"].map(|it| fs::metadata(file(&format!("text.{it}"))));
    let bytes = sizes.into_iter().map(|file| Ok(file?.len())).sum::<Result<u64>>()?;
    rows.note(job, Name::Bwa, Measure::BuildSeconds, seconds);
    rows.note(job, Name::Bwa, Measure::FileBytes, bytes as f64);
    if let Some(peak) = peak {
        rows.note(job, Name::Bwa, Measure::PeakBytes, peak as f64);
    }
    Ok(())
}

/// The forward strand as one record. bwa adds the reverse strand itself.
pub(crate) fn fasta(job: &Job) -> Result<Vec<u8>> {
    let text = job.read()?;
    let bases = text[..job.len / 2].iter().map(|&base| if base == SEPARATOR { b'N' } else { base });
    Ok(b">text\n".iter().copied().chain(bases).chain([b'\n']).collect())
}
