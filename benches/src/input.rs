//! A text's file, as the engines and as the peers see it.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wa_core::{Alphabet, Builder, Collection};

/// What the peers see between two records or strands of DNA, and for an ambiguous letter.
pub const SEPARATOR: u8 = b'$';

/// A file named `*.fa`, which is FASTA and is indexed as DNA on both strands; one named `*.u16`, of
/// tokens with the low byte first; or one of plain bytes.
///
/// Lengths are in symbols of the indexed text. Cutting DNA keeps both strands of its first bases.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    /// Where it lies.
    pub path: PathBuf,
}

impl Input {
    /// Whether it is FASTA.
    pub fn is_dna(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "fa")
    }

    /// Whether it has tokens, which the peers do not take.
    pub fn has_tokens(&self) -> bool {
        self.path.extension().is_some_and(|extension| extension == "u16")
    }

    /// The name in tables and on the command line.
    pub fn name(&self) -> String {
        let has_kind = self.is_dna() || self.has_tokens();
        let name = if has_kind { self.path.file_stem() } else { self.path.file_name() };
        name.unwrap_or_default().display().to_string()
    }

    /// A builder that reads [`collection`](Self::collection) as it is meant.
    pub fn builder(&self) -> Builder {
        Builder::new().alphabet(if self.is_dna() { Alphabet::Dna } else { Alphabet::Bytes })
    }

    /// The length of the text, cut to at most `len`. For DNA, that takes a pass over it.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn len_up_to(&self, len: usize) -> Result<usize> {
        if self.is_dna() {
            Ok(2 * self.stream(len, |_| ())? + 1)
        } else {
            let bytes = self.named(fs::metadata(&self.path))?.len() as usize;
            Ok(len.min(if self.has_tokens() { bytes / 2 } else { bytes }))
        }
    }

    /// The greatest length up to `len` that the text can be cut to. Two strands make an odd one.
    pub fn cut(&self, len: usize) -> usize {
        if self.is_dna() { (len - 1) / 2 * 2 + 1 } else { len }
    }

    /// The records of a text of up to `len` symbols. FASTA is read a line at a time.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn collection(&self, len: usize) -> Result<Collection> {
        let mut collection = Collection::new();
        if self.has_tokens() {
            let bytes = self.joined(len.saturating_mul(2))?;
            let tokens = bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair));
            collection.push_tokens("text", &Vec::from_iter(tokens));
            return Ok(collection);
        }
        if !self.is_dna() {
            return Ok(self.joined(len)?[..].into());
        }
        self.stream(len, |piece| match piece {
            Piece::Record(name) => collection.push(name, &[]),
            Piece::Bases(bases) => collection.extend(bases),
        })?;
        Ok(collection)
    }

    /// The same text as the engines index it, made without their code.
    ///
    /// # Errors
    /// If the file cannot be read.
    pub fn joined(&self, len: usize) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        if !self.is_dna() {
            let file = File::open(&self.path);
            self.named(file.and_then(|file| file.take(len as u64).read_to_end(&mut text)))?;
            return Ok(text);
        }
        let (forward, reverse) = (letters(b"ACGTT"), letters(b"TGCAA"));
        let mut is_first = true;
        self.stream(len, |piece| match piece {
            Piece::Record(_) => text.extend((!std::mem::take(&mut is_first)).then_some(SEPARATOR)),
            Piece::Bases(bases) => text.extend(bases.iter().map(|&it| forward[usize::from(it)])),
        })?;
        let strand = text.len();
        text.resize(2 * strand + 1, SEPARATOR);
        let (first, second) = text.split_at_mut(strand);
        second.iter_mut().rev().zip(first).for_each(|(to, from)| *to = reverse[usize::from(*from)]);
        Ok(text)
    }

    /// Passes on the forward strand of a text of up to `len` symbols, and returns its length.
    fn stream(&self, len: usize, mut take: impl FnMut(Piece<'_>)) -> Result<usize> {
        let mut reader = BufReader::with_capacity(1 << 16, self.named(File::open(&self.path))?);
        let (most, mut taken, mut line, mut is_first) = ((len - 1) / 2, 0, Vec::new(), true);
        while taken < most && self.named(reader.read_until(b'\n', &mut line))? > 0 {
            if let Some(header) = line.strip_prefix(b">") {
                let header = String::from_utf8_lossy(header);
                take(Piece::Record(header.split_whitespace().next().unwrap_or_default()));
                taken += usize::from(!std::mem::take(&mut is_first));
            } else {
                ensure!(!is_first, "{} does not start with `>`", self.path.display());
                let bases = line.trim_ascii();
                let bases = &bases[..bases.len().min(most - taken)];
                take(Piece::Bases(bases));
                taken += bases.len();
            }
            line.clear();
        }
        Ok(taken)
    }

    fn named<T>(&self, outcome: io::Result<T>) -> Result<T> {
        outcome.with_context(|| format!("cannot read {}", self.path.display()))
    }
}

enum Piece<'a> {
    Record(&'a str),
    Bases(&'a [u8]),
}

/// A table that turns A, C, G, T and U of either case into these, and all else into a separator.
fn letters(bases: &[u8; 5]) -> [u8; 256] {
    std::array::from_fn(|byte| {
        let at = b"ACGTU".iter().position(|&base| base == (byte as u8).to_ascii_uppercase());
        at.map_or(SEPARATOR, |at| bases[at])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn peers_and_engines_see_one_text_at_every_cut() {
        let folder = tempfile::tempdir().unwrap();
        let input = Input { path: folder.path().join("x.fa") };
        fs::write(&input.path, ">a b\nACn\r\ngu\n>a\n>c\nTR").unwrap();
        assert_eq!((input.name(), input.len_up_to(99).unwrap()), ("x".into(), 19));
        assert_eq!(input.joined(99).unwrap(), b"AC$GT$$T$$$A$$AC$GT");
        for len in 3..=19 {
            let index = input.builder().build(input.collection(len).unwrap()).unwrap();
            let (text, joined) = (index.text().unwrap(), input.joined(len).unwrap());
            let seen = (0..text.len()).map(|at| text.symbol(at).map_or(SEPARATOR, |it| it as u8));
            assert_eq!(joined.len(), input.cut(len));
            assert_eq!(seen.collect::<Vec<_>>(), joined);
        }
    }
}
