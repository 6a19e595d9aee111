//! The real texts, from the files of Debian packages.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::process::output;

pub(super) fn dna() -> Result<Vec<u8>> {
    let mut files = installed("ragout-examples", "/references/", ".fasta.gz", 16)?;
    files.extend(installed("kleborate-examples", "", ".fna.xz", 4)?);
    let mut all = Vec::new();
    for file in files {
        all.extend(sequences(&unpack(&file)?));
    }
    Ok(all.join(&b'\n'))
}

pub(super) fn english() -> Result<Vec<u8>> {
    unpack(&installed("dict-gcide", "", "/gcide.dict.dz", 1)?[0])
}

/// The compiler's and the standard library's source, up to 64 MiB.
pub(super) fn code() -> Result<Vec<u8>> {
    let files = listed("rust-src", "", ".rs")?;
    // Their number changes with the package's version.
    ensure!(files.len() >= 1000, "found only {} files *.rs of rust-src", files.len());
    let mut all = files.iter().map(fs::read).collect::<Result<Vec<_>, _>>()?.concat();
    all.truncate(1 << 26);
    Ok(all)
}

/// The first `len` bases of *E. coli* K-12.
pub(super) fn coli(len: usize) -> Result<Vec<u8>> {
    let file = &installed("ragout-examples", "/references/", "/MG1655-K12.fasta.gz", 1)?[0];
    let genome = sequences(&unpack(file)?).concat();
    Ok(genome.get(..len).with_context(|| format!("{file} is cut short"))?.to_vec())
}

/// A FASTA file.
pub(super) fn chrx() -> Result<Vec<u8>> {
    unpack(&installed("smalt-examples", "", "/hs37chrXtrunc.fa.gz", 1)?[0])
}

/// A FASTA file.
pub(super) fn rrna() -> Result<Vec<u8>> {
    let file = &installed("ncbi-rrna-data", "", "/Combined16SrRNA.nsq", 1)?[0];
    let database = file.trim_end_matches(".nsq");
    output(Command::new("blastdbcmd").args(["-entry", "all", "-db", database]))
}

/// Each genome's name and bases.
pub(super) fn fungi() -> Result<BTreeMap<String, Vec<u8>>> {
    let maf = unpack(&installed("maffilter-examples", "", "/tba_refIPO323.maf.gz", 1)?[0])?;
    genomes(str::from_utf8(&maf)?)
}

/// The rows of a MAF alignment by genome, without gaps and with an N between each two.
fn genomes(maf: &str) -> Result<BTreeMap<String, Vec<u8>>> {
    let mut all = BTreeMap::<String, Vec<u8>>::new();
    for row in maf.lines().filter_map(|line| line.strip_prefix("s ")) {
        let mut fields = row.split_ascii_whitespace();
        let (source, bases) = fields.next().zip(fields.nth(4)).context("a row is cut short")?;
        let genome = all.entry(source.split('.').next().unwrap_or(source).into()).or_default();
        if !genome.is_empty() {
            genome.push(b'N');
        }
        genome.extend(bases.bytes().filter(|&base| base != b'-'));
    }
    Ok(all)
}

/// The sequences of a FASTA file, in upper case.
fn sequences(fasta: &[u8]) -> Vec<Vec<u8>> {
    let mut all: Vec<Vec<u8>> = Vec::new();
    for line in fasta.split(|&byte| byte == b'\n') {
        if line.starts_with(b">") {
            all.push(Vec::new());
        } else if let Some(last) = all.last_mut() {
            last.extend(line.trim_ascii().to_ascii_uppercase());
        }
    }
    all
}

/// The files of a package whose paths hold `inside` and end in `ending`, sorted.
fn listed(package: &str, inside: &str, ending: &str) -> Result<Vec<String>> {
    let list = Command::new("dpkg").args(["-L", package]).stderr(Stdio::null()).output();
    let list = list.context("cannot run dpkg")?;
    ensure!(list.status.success(), "{package} is not installed");
    let mut files: Vec<String> = (String::from_utf8_lossy(&list.stdout).lines())
        .filter(|path| path.contains(inside) && path.ends_with(ending) && Path::new(path).exists())
        .map(str::to_owned)
        .collect();
    files.sort();
    Ok(files)
}

/// The same, where there must be exactly `count`.
fn installed(package: &str, inside: &str, ending: &str, count: usize) -> Result<Vec<String>> {
    let files = listed(package, inside, ending)?;
    ensure!(
        files.len() == count,
        "found {} of the {count} files *{ending} of {package}; \
         is dpkg set to leave out /usr/share/doc?",
        files.len()
    );
    Ok(files)
}

fn unpack(file: &str) -> Result<Vec<u8>> {
    let program = if file.ends_with(".xz") { "xz" } else { "gzip" };
    output(Command::new(program).arg("-dc").stdin(fs::File::open(file)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_lose_names_line_ends_and_case() {
        assert_eq!(sequences(b">a\nac\r\nGT\n>b c\nn\n"), [&b"ACGT"[..], b"N"]);
    }

    #[test]
    fn an_alignment_gives_one_record_a_genome() {
        let maf = "# s\na score=1\ns x.1  0 3 + 9 AC-g\ns y.1 0 2 - 9 -T-T\n\na\ns x.2 0 1 + 9 T\n";
        let expected = [("x".into(), b"ACgNT".to_vec()), ("y".into(), b"TT".to_vec())];
        assert_eq!(genomes(maf).unwrap(), expected.into());
        assert!(genomes("s x.1 0 3\n").is_err());
    }
}
