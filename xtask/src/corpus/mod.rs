//! The benchmark texts. Those named `*.fa` are FASTA, `*.u16` tokens, and the others plain bytes.

mod generated;
mod mammal;
mod packages;
mod random;

use std::env;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use self::generated::{fibonacci, haplotypes, staircase, tokens};
use crate::process::in_target;

const DEGENERATE_LEN: usize = 1 << 25;
const INSTALL: &str = "the real texts come from Debian packages: apt-get install ragout-examples \
    kleborate-examples dict-gcide xz-utils smalt-examples maffilter-examples ncbi-rrna-data \
    ncbi-blast+ rust-src";

type Maker = fn(&mut dyn Write) -> Result<()>;

const TEXTS: [(&str, Maker); 13] = [
    ("fibonacci", |out| plain(out, fibonacci(DEGENERATE_LEN))),
    ("run", |out| plain(out, vec![b'a'; DEGENERATE_LEN])),
    ("staircase", |out| plain(out, staircase(DEGENERATE_LEN))),
    ("dna", |out| plain(out, packages::dna()?)),
    ("english", |out| plain(out, packages::english()?)),
    ("code", |out| plain(out, packages::code()?)),
    ("tokens.u16", |out| plain(out, tokens(&[packages::english()?, packages::code()?].concat()))),
    ("pangenome", |out| plain(out, haplotypes(&packages::coli(500_000)?, 128, 100).join(&b'\n'))),
    ("chrx.fa", |out| plain(out, packages::chrx()?)),
    ("fungi.fa", |out| fasta(out, packages::fungi()?)),
    ("rrna.fa", |out| plain(out, packages::rrna()?)),
    ("mammal.fa", |out| fasta(out, mammal::records(300_000_000))),
    // As many bases as `pangenome`, and as many substitutions a base.
    ("pangenome-1000.fa", |out| {
        let names = (1..).map(|number| format!("haplotype{number}"));
        fasta(out, names.zip(haplotypes(&packages::coli(64_000)?, 1000, 13)))
    }),
];

/// Where the texts are kept unless another place is named.
pub(crate) fn folder() -> Result<PathBuf> {
    env::var_os("WA_CORPUS").map_or_else(|| in_target("corpus"), |folder| Ok(folder.into()))
}

/// Writes each text that `folder` does not have yet, or `only` those named, with commas between.
pub(crate) fn make(folder: &Path, only: Option<&str>) -> Result<()> {
    let all = TEXTS.map(|(file, _)| file.split_once('.').map_or(file, |it| it.0));
    for name in only.map_or(all.into(), |names| names.split(',').collect::<Vec<_>>()) {
        if let Some(at) = all.iter().position(|known| *known == name) {
            write(folder, TEXTS[at].0, TEXTS[at].1)?;
        } else {
            let bases = name.strip_prefix("mammal-").and_then(|size| size.parse::<f64>().ok());
            let bases = bases.filter(|bases| (1e3..=1e11).contains(bases)).ok_or_else(|| {
                anyhow!("`{name}` is none of {}, or mammal-1e3 to mammal-1e11", all.join(", "))
            })?;
            write(folder, &format!("{name}.fa"), |out| {
                fasta(out, mammal::records(bases as usize))
            })?;
        }
    }
    Ok(())
}

fn write(folder: &Path, file: &str, make: impl Fn(&mut dyn Write) -> Result<()>) -> Result<()> {
    let path = folder.join(file);
    if !path.exists() {
        // A text that is cut short must not pass for a whole one next time.
        let partial = folder.join(format!("{file}.partial"));
        let created = fs::create_dir_all(folder).and_then(|()| File::create(&partial));
        let created = created.with_context(|| format!("cannot write to {}", folder.display()))?;
        let mut out = BufWriter::with_capacity(1 << 20, created);
        make(&mut out).map_err(|error| {
            _ = fs::remove_file(&partial);
            anyhow!("cannot make {}: {error:#}\n{INSTALL}", path.display())
        })?;
        (out.flush().and_then(|()| fs::rename(&partial, &path)))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    println!("{}\t{} bytes", path.display(), fs::metadata(&path)?.len());
    Ok(())
}

fn plain(out: &mut dyn Write, bytes: Vec<u8>) -> Result<()> {
    Ok(out.write_all(&bytes)?)
}

fn fasta(out: &mut dyn Write, records: impl IntoIterator<Item = (String, Vec<u8>)>) -> Result<()> {
    for (name, bases) in records {
        writeln!(out, ">{name}")?;
        bases.chunks(80).try_for_each(|line| out.write_all(line).and(out.write_all(b"\n")))?;
    }
    Ok(())
}
