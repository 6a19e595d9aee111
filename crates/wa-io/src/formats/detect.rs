//! Telling formats apart by their content.

use std::io::Read;

use super::sequences::{is_comment, is_residue};
use super::{Format, flat_file, npy, two_bit};
use crate::read::{decode, trim};

/// How much of a file detection looks at.
pub(crate) const SAMPLE_LEN: usize = 64 << 10;

impl Format {
    /// The format that the `sample` from a file's start reads as, and otherwise bytes. A file
    /// `named` as holding sequences need only begin like it.
    pub(crate) fn detect(sample: &[u8], named: Option<Self>, may_guess_utf_16: bool) -> Self {
        if sample.starts_with(npy::MAGIC) {
            return Self::Npy;
        }
        if two_bit::begins(sample) {
            return Self::TwoBit;
        }
        let text = as_text(sample, may_guess_utf_16);
        let lines = text.split(|byte| matches!(byte, b'\n' | b'\r')).map(trim);
        let mut lines = lines.filter(|line| !line.is_empty()).skip_while(|line| is_comment(line));
        let is_whole = sample.len() < SAMPLE_LEN;
        match lines.next() {
            Some(header @ [b'>', ..]) if named.is_some() || is_fasta(header, lines.clone()) => {
                Self::Fasta
            }
            Some([b'@', title @ ..])
                if named.is_some() || is_fastq(title, lines.clone(), is_whole) =>
            {
                Self::Fastq
            }
            Some(first) => flat_file::detect(first, lines, named.is_some()).unwrap_or(Self::Bytes),
            None => Self::Bytes,
        }
    }

    /// The format that a file extension stands for.
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "fa" | "fasta" | "fna" | "faa" | "ffn" | "frn" | "fas" | "fsa" | "mfa" | "pep" => {
                Some(Self::Fasta)
            }
            "fq" | "fastq" => Some(Self::Fastq),
            "gb" | "gbk" | "gbff" | "genbank" | "gpff" => Some(Self::GenBank),
            "embl" => Some(Self::Embl),
            "2bit" => Some(Self::TwoBit),
            "npy" => Some(Self::Npy),
            _ => None,
        }
    }
}

/// Whether nine in ten of the letters are bases, and letters are most of the text.
pub(crate) fn is_mostly_bases(text: &[u8]) -> bool {
    let letters = text.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let bases = text.iter().filter(|byte| b"ACGTUN".contains(&byte.to_ascii_uppercase())).count();
    2 * letters > text.len() && 10 * bases >= 9 * letters
}

/// A `sample` as UTF-8. It is empty if that is no text.
pub(super) fn as_text(sample: &[u8], may_guess_utf_16: bool) -> Vec<u8> {
    let mut text = Vec::new();
    let read =
        decode(Box::new(sample), may_guess_utf_16).and_then(|mut it| it.0.read_to_end(&mut text));
    read.map(|_| text).unwrap_or_default()
}

/// Mail and Markdown begin with `>` too, so most of what follows must be sequence. A few stray
/// characters do not count against it: the reader reports those with their line.
fn is_fasta<'a>(header: &[u8], lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let is_quotation = header.starts_with(b"> ");
    let (mut sequence, mut other) = (0, 0);
    for line in lines.filter(|line| line[0] != b'>' && !is_comment(line)) {
        let is_word = line.len() < 20
            && line.iter().any(u8::is_ascii_lowercase)
            && !line[1..].iter().any(u8::is_ascii_uppercase)
            && (is_quotation || line[0].is_ascii_uppercase());
        if is_mostly_bases(line) || is_in_blocks(line) && !is_word {
            sequence += line.len();
        } else {
            other += line.len();
        }
    }
    sequence > other || sequence + other == 0 && !header.contains(&b' ')
}

/// Residues in one run, or in the blocks of ten that databases print.
fn is_in_blocks(line: &[u8]) -> bool {
    let mut blocks = line.rsplit(|&byte| byte == b' ');
    blocks.clone().flatten().all(|&byte| is_residue(byte))
        && blocks.next().is_some_and(|last| last.iter().any(u8::is_ascii_alphabetic))
        && blocks.all(|block| block.len() == 10)
}

/// Sequence must follow the title up to a `+` line, or to the end of a sample of a longer file.
fn is_fastq<'a>(title: &[u8], lines: impl Iterator<Item = &'a [u8]>, is_whole: bool) -> bool {
    let mut has_sequence = false;
    for line in lines {
        match line {
            [b'+', repeated @ ..] => return title.starts_with(repeated),
            _ if is_mostly_bases(line) || is_in_blocks(line) => has_sequence = true,
            _ => return false,
        }
    }
    has_sequence && !is_whole
}
