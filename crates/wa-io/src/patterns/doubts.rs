//! Signs that patterns were meant as something else, or for another index.

use std::path::Path;

use wa_core::{Alphabet, Letters};

use super::parse_tokens;
use crate::{Corpus, option};

/// So many letters tell the alphabet of a file of patterns.
const TELLING_LEN: usize = 1 << 16;

/// What a `pattern` that does not occur was likely meant as.
pub(super) fn mistaken_for(corpus: &Corpus, pattern: &[u8]) -> Option<String> {
    let has_range = pattern.contains(&b':') || pattern.windows(2).any(|pair| pair == b"..");
    let has_bytes = corpus.shards().options().alphabet == Alphabet::Bytes;
    if str::from_utf8(pattern).is_ok_and(|name| Path::new(name).is_file()) {
        Some(format!("is a file's name; {} reads patterns from a file", option("patterns")))
    } else if has_range && corpus.catalog().is_ok_and(|catalog| catalog.parse(pattern).is_ok()) {
        Some("is a region; count and locate take regions".into())
    } else if has_bytes && parse_tokens(pattern).is_ok_and(|it| !it.is_empty()) && !is_text(corpus)
    {
        let (u16, u32) = (option("format u16"), option("format u32"));
        Some(format!(
            "is a list of tokens, and the source was read as bytes; {u16} or {u32} reads it as tokens"
        ))
    } else {
        None
    }
}

/// Whether a corpus of bytes is named and begins as text does, in which a number is nothing odd.
fn is_text(corpus: &Corpus) -> bool {
    let is_binary = |byte: u32| !(9..=0xf4).contains(&byte);
    corpus.shards().indexes().iter().all(|index| {
        let start = 0..index.records().record_len(0).unwrap_or(0).min(1 << 12);
        let is_named_binary = index.records().name(0).is_some_and(|name| name.ends_with(".bin"));
        !is_named_binary
            && !index.symbols(start).is_ok_and(|symbols| symbols.flatten().any(is_binary))
    })
}

/// Whether `corpus` holds these bytes.
pub(super) fn holds(corpus: &Corpus, bytes: &[u8]) -> bool {
    corpus.shards().indexes().iter().any(|index| matches!(index.find(bytes), Ok(Some(_))))
}

/// What some strings show, whose parts are sought. Unlike a whole pattern, each may well hold an ambiguous letter.
#[derive(Default)]
pub(super) struct Survey {
    letters: Letters,
    longest: Option<usize>,
}

impl Survey {
    /// Notes a string of `len` symbols.
    pub(super) fn add(&mut self, text: &[u8], len: usize) {
        self.longest = self.longest.max(Some(len));
        if self.letters.count() < TELLING_LEN {
            self.letters.add(&text[..text.len().min(TELLING_LEN)]);
        }
    }

    /// Why they cannot match `min_len` symbols of an index of this `alphabet`.
    pub(super) fn doubt(&self, alphabet: Alphabet, min_len: usize) -> Option<String> {
        let shown = self.letters.alphabet();
        let is_other = matches!(alphabet, Alphabet::Dna | Alphabet::Protein) && shown != alphabet;
        // A short peptide may well consist of the letters of bases.
        if is_other
            && self.letters.count() > if shown == Alphabet::Dna { 30 } else { 0 }
            && self.letters.are_clear()
        {
            return Some(format!("the letters look like {shown}, but the index holds {alphabet}"));
        }
        let longest = self.longest.filter(|&longest| longest < min_len)?;
        Some(format!("a match needs {min_len} symbols, but no string has more than {longest}"))
    }
}
