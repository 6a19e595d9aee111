//! `bwa index` on the same bases, for its time, memory and size.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Result, ensure};
use tempfile::TempDir;
use wa_benches::{Name, SEPARATOR};

use crate::job::Job;
use crate::process::{is_installed, watch};
use crate::results::{BUILD, FILE, PEAK, Rows};
use crate::timing::timed;

pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    if !is_installed("bwa") {
        return Ok(());
    }
    let scratch = TempDir::new_in(&job.folder)?;
    let file = |name: &str| scratch.path().join(name);
    fs::write(file("text"), fasta(job)?)?;

    let mut bwa = Command::new("bwa");
    bwa.arg("index").arg(file("text")).stderr(Stdio::null());
    let ((ended, peak), seconds) = timed(|| watch(&mut bwa, Duration::from_millis(10)))?;
    ensure!(ended.status.success(), "bwa index failed ({})", ended.status);
    let indexed = fs::read_to_string(file("text.ann"))?;
    ensure!(indexed.starts_with(&format!("{} ", job.len / 2)), "bwa did not index every base");

    let sizes =
        ["amb", "ann", "bwt", "pac", "sa"].map(|it| fs::metadata(file(&format!("text.{it}"))));
    let bytes = sizes.into_iter().map(|file| Ok(file?.len())).sum::<Result<u64>>()?;
    rows.note(job, Name::Bwa, BUILD, seconds);
    rows.note_size(job, Name::Bwa, FILE, bytes as usize);
    rows.note_size(job, Name::Bwa, PEAK, peak);
    Ok(())
}

/// The forward strand as one record. bwa adds the reverse strand itself.
pub(crate) fn fasta(job: &Job) -> Result<Vec<u8>> {
    let text = job.read()?;
    let bases = text[..job.len / 2].iter().map(|&base| if base == SEPARATOR { b'N' } else { base });
    Ok(b">text\n".iter().copied().chain(bases).chain([b'\n']).collect())
}
