//! The six benchmark texts.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, iter};

use anyhow::{Context, Result, ensure};

use crate::process::{in_target, output};

const DEGENERATE_LEN: usize = 1 << 25;
const INSTALL: &str = "the real texts come from Debian packages: \
    apt-get install ragout-examples kleborate-examples dict-gcide xz-utils";

type Maker = fn() -> Result<Vec<u8>>;

const TEXTS: [(&str, Maker); 6] = [
    ("fibonacci", || Ok(fibonacci(DEGENERATE_LEN))),
    ("run", || Ok(vec![b'a'; DEGENERATE_LEN])),
    ("staircase", || Ok(staircase(DEGENERATE_LEN))),
    ("dna", dna),
    ("english", || unpack(&installed("dict-gcide", "", "/gcide.dict.dz", 1)?[0])),
    ("pangenome", pangenome),
];

/// Where the texts are kept unless another place is named.
pub(crate) fn folder() -> Result<PathBuf> {
    env::var_os("WA_CORPUS").map_or_else(|| in_target("corpus"), |folder| Ok(folder.into()))
}

/// Writes each text that `folder` does not have yet.
pub(crate) fn make(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (name, make) in TEXTS {
        let path = folder.join(name);
        if !path.exists() {
            let text = make().with_context(|| format!("cannot make `{name}`; {INSTALL}"))?;
            // A text that is cut short must not pass for a whole one next time.
            let partial = path.with_extension("partial");
            (fs::write(&partial, text).and_then(|()| fs::rename(&partial, &path)))
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        println!("{}\t{} symbols", path.display(), fs::metadata(&path)?.len());
    }
    Ok(())
}

fn dna() -> Result<Vec<u8>> {
    let mut files = installed("ragout-examples", "/references/", ".fasta.gz", 16)?;
    files.extend(installed("kleborate-examples", "", ".fna.xz", 4)?);
    let mut all = Vec::new();
    for file in files {
        all.extend(sequences(&unpack(&file)?));
    }
    Ok(all.join(&b'\n'))
}

fn pangenome() -> Result<Vec<u8>> {
    let file = &installed("ragout-examples", "/references/", "/MG1655-K12.fasta.gz", 1)?[0];
    let genome = sequences(&unpack(file)?).concat();
    let first = genome.get(..500_000).with_context(|| format!("{file} is cut short"))?;
    Ok(haplotypes(first, 128, 100).join(&b'\n'))
}

/// `first`, then copies of a random earlier haplotype with `substitutions` changes each.
fn haplotypes(first: &[u8], count: usize, substitutions: usize) -> Vec<Vec<u8>> {
    // Knuth's 64-bit congruential generator, spelt out so that no upgrade changes the corpus.
    let mut state = 2021_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((state >> 32) * bound as u64) >> 32) as usize
    };
    let mut all = vec![first.to_vec()];
    while all.len() < count {
        let mut copy = all[below(all.len())].clone();
        for _ in 0..substitutions {
            let base = &mut copy[below(first.len())];
            let others: Vec<u8> = b"ACGT".iter().copied().filter(|other| other != base).collect();
            *base = others[below(others.len())];
        }
        all.push(copy);
    }
    all
}

fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let before = word.len();
        word.extend_from_within(..previous);
        previous = before;
    }
    word.truncate(len);
    word
}

fn staircase(len: usize) -> Vec<u8> {
    (1..).flat_map(|step| iter::repeat_n(b'a', step).chain([b'b'])).take(len).collect()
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

/// The `count` files of a package whose paths hold `inside` and end in `ending`, sorted.
fn installed(package: &str, inside: &str, ending: &str, count: usize) -> Result<Vec<String>> {
    let list = Command::new("dpkg").args(["-L", package]).stderr(Stdio::null()).output();
    let list = list.context("cannot run dpkg")?;
    ensure!(list.status.success(), "{package} is not installed");
    let mut files: Vec<String> = (String::from_utf8_lossy(&list.stdout).lines())
        .filter(|path| path.contains(inside) && path.ends_with(ending) && Path::new(path).exists())
        .map(str::to_owned)
        .collect();
    ensure!(
        files.len() == count,
        "found {} of the {count} files *{ending} of {package}; \
         is dpkg set to leave out /usr/share/doc?",
        files.len()
    );
    files.sort();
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
    fn degenerate_texts_start_as_defined() {
        assert_eq!(fibonacci(13), b"abaababaabaab");
        assert_eq!(staircase(11), b"abaabaaabaa");
    }

    #[test]
    fn sequences_lose_names_line_ends_and_case() {
        assert_eq!(sequences(b">a\nac\r\nGT\n>b c\nn\n"), [&b"ACGT"[..], b"N"]);
    }

    #[test]
    fn each_haplotype_is_one_substitution_from_an_earlier_one() {
        let all = haplotypes(b"GATTACAGATTACA", 20, 1);
        let distance = |a: &[u8], b: &[u8]| a.iter().zip(b).filter(|(a, b)| a != b).count();
        assert!((1..20).all(|at| all[..at].iter().any(|old| distance(old, &all[at]) == 1)));
    }
}
