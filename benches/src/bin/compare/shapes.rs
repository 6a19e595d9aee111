//! `wa index` within `--max-memory`, on simulated inputs that are large in other ways than by length.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Result, ensure};
use fastrand::Rng;
use tempfile::TempDir;
use wa_benches::Name;

use crate::job::Job;
use crate::process::{wa, watch};
use crate::results::{BUILD, Rows};
use crate::timing::timed;

/// A name, a format, and the file for so many symbols. The others' times are compared with the first's.
type Shape = (&'static str, &'static str, fn(usize) -> Vec<u8>);

const SHAPES: [Shape; 6] = [
    ("random bases", "fasta", |len| reads(1, 1, len)),
    ("a run of N", "fasta", |len| [&b">s\nACGT"[..], &b"N".repeat(len - 8), b"GATC"].concat()),
    ("AN repeated", "fasta", |len| [&b">s\n"[..], &b"AN".repeat(len / 2)].concat()),
    ("long names", "fasta", |len| reads(len / 200, 1000, 200)),
    ("short reads", "fasta", |len| reads(len / 20, 8, 20)),
    ("random tokens", "u32", |len| {
        let mut rng = Rng::with_seed(1);
        (0..len).flat_map(|_| rng.u32(..).to_le_bytes()).collect()
    }),
];

fn reads(count: usize, name_len: usize, len: usize) -> Vec<u8> {
    let (mut rng, mut file) = (Rng::with_seed(1), Vec::new());
    for number in 0..count {
        file.extend(format!(">{number:0name_len$}\n").bytes());
        file.extend((0..len).map(|_| b"ACGT"[rng.usize(..4)]).chain([b'\n']));
    }
    file
}

/// Raises the limit by an eighth at a time until the build is accepted, and watches every try.
pub(crate) fn measure(job: &Job, rows: &mut Rows) -> Result<()> {
    let (scratch, len) =
        (TempDir::new_in(&job.folder)?, if job.quick { 4 << 20 } else { 12 << 20 });
    for engine in [Name::Compact, Name::Anchored] {
        let mut usual = None;
        for (text, format, make) in SHAPES {
            fs::write(scratch.path().join("input"), make(len))?;
            let (mut limit, mut fullest) = (24 << 20, 0f64);
            let seconds = loop {
                let ((is_built, peak), seconds) = timed(|| index(&scratch, engine, format, limit))?;
                fullest = fullest.max(peak as f64 / limit as f64);
                if is_built {
                    break seconds;
                }
                limit += limit / 8;
            };
            let job = &Job { text: text.into(), len, ..job.clone() };
            rows.note(job, engine, "limit accepted, MiB", (limit >> 20) as f64);
            rows.note(job, engine, "highest peak over its limit", fullest);
            rows.note(job, engine, BUILD, seconds);
            rows.note(job, engine, "over random bases", seconds / *usual.get_or_insert(seconds));
        }
    }
    Ok(())
}

/// Whether the input in `folder` is indexed within `limit`, rather than refused, and the peak either way.
fn index(folder: &TempDir, engine: Name, format: &str, limit: usize) -> Result<(bool, usize)> {
    let args =
        format!("index input -o index --engine {engine} --format {format} --max-memory {limit}");
    let mut wa = wa()?;
    wa.args(args.split(' ')).current_dir(folder).stderr(Stdio::piped());
    let (ended, peak) = watch(&mut wa, Duration::from_millis(1))?;
    let message = String::from_utf8_lossy(&ended.stderr);
    ensure!(ended.status.success() || message.contains("not enough memory"), "{args}: {message}");
    Ok((ended.status.success(), peak.unwrap_or(0)))
}
