//! Strings that are looked up one by one rather than indexed.

mod degenerate;
mod file;

use std::path::Path;

use wa_core::{Alphabet, Index, Locus};

use crate::error::{counted, ensure, fault};
use crate::{Catalog, Observer, Result, quoted};
pub use file::{PatternFormat, read_patterns};

/// Parses a pattern of tokens: numbers with commas or blanks between, in brackets or not.
///
/// # Errors
/// If `text` is no such list.
pub fn parse_tokens(text: &[u8]) -> Result<Vec<u32>> {
    let tokens = str::from_utf8(text).ok().and_then(|list| {
        let list = list.trim();
        let list = list.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
        let mut tokens = Vec::new();
        for part in list.split_terminator(',') {
            part.split_whitespace().next()?;
            for number in part.split_whitespace() {
                tokens.push(number.parse().ok()?);
            }
        }
        Some(tokens)
    });
    tokens.ok_or_else(|| {
        fault!(Malformed, "{} is not a list of tokens, such as 3,65539", quoted(text))
    })
}

/// Looks up patterns as people write them, and keeps note of those that no text could hold.
///
/// ```
/// let index = wa_io::Source::text(">s\nGATTACA\n").options({
///     let mut options = wa_io::Options::default();
///     options.format = Some(wa_io::Format::Fasta);
///     options
/// }).load(&|_: &str| ())?;
/// let found = wa_io::Finder::degenerate(&index)?.find(b"GATYACA")?;
/// assert_eq!((found.count(), found.len), (1, 7));
/// # Ok::<(), wa_io::Error>(())
/// ```
#[derive(Debug)]
pub struct Finder<'a> {
    index: &'a Index,
    is_degenerate: bool,
    unmatchable: u64,
    /// The first such pattern, and its likely remedy.
    first: String,
    /// The first argument that could match, but was likely meant as something else.
    mistake: Option<String>,
}

/// Where a pattern occurs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// The locus of each string that the pattern stands for and that occurs.
    pub loci: Vec<Locus>,
    /// The pattern's length in symbols.
    pub len: usize,
}

impl Found {
    /// The number of occurrences.
    pub fn count(&self) -> usize {
        self.loci.iter().map(|locus| locus.ranks.len()).sum()
    }
}

impl<'a> Finder<'a> {
    /// For patterns that stand for themselves.
    pub fn new(index: &'a Index) -> Self {
        Self { index, is_degenerate: false, unmatchable: 0, first: String::new(), mistake: None }
    }

    /// For patterns in which an IUPAC letter stands for each of its bases.
    ///
    /// # Errors
    /// If the index is not of DNA.
    pub fn degenerate(index: &'a Index) -> Result<Self> {
        let alphabet = index.options().alphabet;
        ensure!(
            alphabet == Alphabet::Dna,
            BadOptions,
            "--degenerate is for DNA, but the source is indexed as {alphabet}"
        );
        Ok(Self { is_degenerate: true, ..Self::new(index) })
    }

    /// Finds `pattern`, which for an index of tokens is a list of their numbers. Like an empty
    /// region, an empty pattern occurs nowhere.
    ///
    /// # Errors
    /// If it is no list of tokens where one is due, stands for too many strings, or
    /// [`Index::find`] fails.
    pub fn find(&mut self, pattern: &[u8]) -> Result<Found> {
        let alphabet = self.index.options().alphabet;
        let tokens = (alphabet == Alphabet::Tokens).then(|| parse_tokens(pattern)).transpose()?;
        let len = tokens.as_ref().map_or(pattern.len(), Vec::len);
        let is_void = |&byte: &u8| {
            alphabet.is_ambiguous(byte)
                && !(self.is_degenerate && degenerate::bases(byte).is_some())
        };
        let void = pattern.iter().copied().find(is_void);
        if len == 0 || void.is_some() {
            if self.unmatchable == 0 {
                self.first = format!("{} {}", quoted(pattern), self.remedy(pattern, void));
            }
            self.unmatchable += 1;
            return Ok(Found { loci: Vec::new(), len });
        }
        let loci = match tokens {
            Some(tokens) => Vec::from_iter(self.index.find(&tokens)?),
            None if self.is_degenerate => degenerate::find(self.index, pattern)?,
            None => Vec::from_iter(self.index.find(pattern)?),
        };
        Ok(Found { loci, len })
    }

    /// Like [`find`](Self::find), for a pattern that a person typed. If it is absent but is a
    /// file's name or a region, [`finish`](Self::finish) says so.
    ///
    /// # Errors
    /// As for [`find`](Self::find).
    pub fn find_argument(&mut self, pattern: &[u8]) -> Result<Found> {
        let before = self.unmatchable;
        let found = self.find(pattern)?;
        if found.loci.is_empty() && self.unmatchable == before && self.mistake.is_none() {
            let shown = |mistake| format!("{} does not occur, but {mistake}", quoted(pattern));
            self.mistake = self.mistaken_for(pattern).map(shown);
        }
        Ok(found)
    }

    /// Warns, once, of the patterns that could not match.
    pub fn finish(self, observer: &dyn Observer) {
        self.mistake.iter().for_each(|mistake| observer.warn(mistake));
        if self.unmatchable > 0 {
            let patterns = counted(self.unmatchable, "pattern");
            observer.warn(&format!("count 0 for {patterns} that cannot match: {}", self.first));
        }
    }

    /// What `pattern` was likely meant as, if it is a file's name or a region.
    fn mistaken_for(&self, pattern: &[u8]) -> Option<&'static str> {
        let is_region = || {
            let has_range = pattern.contains(&b':') || pattern.windows(2).any(|pair| pair == b"..");
            has_range && Catalog::of(self.index).is_ok_and(|catalog| catalog.parse(pattern).is_ok())
        };
        if str::from_utf8(pattern).is_ok_and(|name| Path::new(name).is_file()) {
            Some("is a file's name; --patterns reads patterns from a file")
        } else {
            is_region().then_some("is a region; count and locate take regions")
        }
    }

    fn remedy(&self, pattern: &[u8], void: Option<u8>) -> String {
        let alphabet = self.index.options().alphabet;
        let is_iupac = || pattern.iter().all(|&byte| degenerate::bases(byte).is_some());
        match (self.mistaken_for(pattern), void) {
            (Some(mistake), _) => mistake.into(),
            (_, None) => "is empty".into(),
            (_, Some(byte)) if byte.is_ascii_whitespace() => "holds a blank; remove it".into(),
            (_, Some(byte)) if alphabet == Alphabet::Dna && is_iupac() => {
                format!("holds {}; --degenerate reads IUPAC letters", quoted(&[byte]))
            }
            (_, Some(byte)) => format!(
                "holds {}, which matches nothing in {alphabet}; --alphabet bytes indexes every symbol",
                quoted(&[byte])
            ),
        }
    }
}
