//! Strings that are looked up rather than indexed.

mod batches;
mod degenerate;
mod doubts;
mod file;
mod strings;
mod table;

use std::ops::Range;

use wa_core::suffix_structs::tasks;
use wa_core::{Alphabet, Locus};

use crate::error::{counted, ensure, fault};
use crate::{Corpus, Observer, Result, option, quoted};
pub use batches::Patterns;
use doubts::mistaken_for;
pub use file::{PatternFormat, read_patterns};
pub use strings::Strings;
use strings::{Lists, with_symbols};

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

/// Looks up whole patterns.
///
/// ```
/// let corpus = wa_io::Source::text(">s\nGATTACA\n").options({
///     let mut options = wa_io::Options::default();
///     options.format = Some(wa_io::Format::Fasta);
///     options
/// }).load_corpus(&|_: &str| ())?;
/// let mut patterns = wa_io::Strings::new(corpus.shards().options().alphabet);
/// patterns.push(b"primer", b"GATYACA")?;
/// let found = wa_io::Finder::degenerate(&corpus)?.find(0, &patterns, false)?;
/// assert_eq!(found.intervals(0)[0].len(), 1);
/// # Ok::<(), wa_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Finder<'a> {
    corpus: &'a Corpus,
    is_degenerate: bool,
}

/// Where each of some patterns occurs.
#[derive(Clone, Debug)]
pub struct Found {
    intervals: Lists<Range<usize>>,
    /// Empty unless they were asked for.
    depths: Vec<usize>,
}

impl Found {
    /// The interval of each string that a pattern stands for and that occurs, in order.
    ///
    /// # Panics
    /// If there is no such pattern.
    pub fn intervals(&self, number: usize) -> &[Range<usize>] {
        self.intervals.get(number)
    }

    /// A pattern's locus, if it occurs and depths were found.
    ///
    /// # Panics
    /// If there is no such pattern.
    pub fn locus(&self, number: usize) -> Option<Locus> {
        Some(Locus {
            ranks: self.intervals(number).first()?.clone(),
            depth: *self.depths.get(number)?,
        })
    }
}

impl<'a> Finder<'a> {
    /// For patterns that stand for themselves.
    pub fn new(corpus: &'a Corpus) -> Self {
        Self { corpus, is_degenerate: false }
    }

    /// For patterns in which an IUPAC letter stands for each of its bases. These have no depths.
    ///
    /// # Errors
    /// If the index is not of DNA.
    pub fn degenerate(corpus: &'a Corpus) -> Result<Self> {
        let alphabet = corpus.shards().options().alphabet;
        ensure!(
            alphabet == Alphabet::Dna,
            BadOptions,
            "{} is for DNA, but the source is indexed as {alphabet}",
            option("degenerate")
        );
        Ok(Self { corpus, is_degenerate: true })
    }

    /// Finds `patterns` in one `shard`, on rayon's threads, `with_depths` or without, which the compact engine does
    /// sooner. Like an empty region, an empty pattern occurs nowhere.
    ///
    /// # Errors
    /// If one stands for too many strings, or [`Index::find`](wa_core::Index::find) fails.
    pub fn find(&self, shard: usize, patterns: &Strings, with_depths: bool) -> Result<Found> {
        let (shards, mut found) =
            (self.corpus.shards(), Found { intervals: Lists::new(), depths: Vec::new() });
        if self.is_degenerate {
            let find = |number| degenerate::find(shards, shard, patterns.text(number));
            for intervals in tasks::try_map(0..patterns.len(), find)? {
                found.intervals.push(&intervals);
            }
            return Ok(found);
        }
        let intervals;
        if with_depths {
            let loci = with_symbols!(patterns, all => shards.in_shard(shard, |index| index.par_find_loci(&all)))?.into_iter();
            (intervals, found.depths) =
                loci.map(Option::unwrap_or_default).map(|it| (it.ranks, it.depth)).unzip();
        } else {
            intervals = with_symbols!(patterns, all => shards.in_shard(shard, |index| index.par_find_intervals(&all)))?;
        }
        for (number, ranks) in intervals.into_iter().enumerate() {
            let occurs = !ranks.is_empty() && patterns.symbol_count(number) > 0;
            found.intervals.push(occurs.then_some(ranks).as_slice());
        }
        Ok(found)
    }
}

/// Keeps note of the patterns that no text could hold, or that were likely meant as something else.
#[derive(Debug)]
pub struct Misses<'a> {
    finder: Finder<'a>,
    unmatchable: u64,
    /// The first such pattern, and its likely remedy.
    first: String,
    /// The first argument that could match, but was likely meant as something else.
    mistake: Option<String>,
}

impl<'a> Misses<'a> {
    /// For the patterns of `finder`.
    pub fn new(finder: Finder<'a>) -> Self {
        Self { finder, unmatchable: 0, first: String::new(), mistake: None }
    }

    /// Looks at one of `patterns` that was not found. One that a person typed, `is_argument`, may be
    /// a file's name or a region.
    ///
    /// # Panics
    /// If there is no such pattern.
    pub fn note(&mut self, patterns: &Strings, number: usize, is_argument: bool) {
        let (Finder { corpus, is_degenerate }, pattern) = (self.finder, patterns.text(number));
        let alphabet = corpus.shards().options().alphabet;
        let is_void = |&byte: &u8| {
            alphabet.is_ambiguous(byte) && !(is_degenerate && degenerate::bases(byte).is_some())
        };
        let void = pattern.iter().copied().find(is_void);
        if patterns.symbol_count(number) == 0 || void.is_some() {
            if self.unmatchable == 0 {
                self.first = format!("{} {}", quoted(pattern), self.remedy(pattern, void));
            }
            self.unmatchable += 1;
        } else if is_argument && self.mistake.is_none() {
            let shown = |mistake| format!("{} does not occur, but {mistake}", quoted(pattern));
            self.mistake = mistaken_for(corpus, pattern).map(shown);
        }
    }

    /// Warns, once, of the patterns that could not match.
    pub fn finish(self, observer: &dyn Observer) {
        self.mistake.iter().for_each(|mistake| observer.warn(mistake));
        if self.unmatchable > 0 {
            let patterns = counted(self.unmatchable, "pattern");
            observer.warn(&format!("count 0 for {patterns} that cannot match: {}", self.first));
        }
    }

    fn remedy(&self, pattern: &[u8], void: Option<u8>) -> String {
        let alphabet = self.finder.corpus.shards().options().alphabet;
        let is_iupac = || pattern.iter().all(|&byte| degenerate::bases(byte).is_some());
        match (mistaken_for(self.finder.corpus, pattern), void) {
            (Some(mistake), _) => mistake,
            (_, None) => "is empty".into(),
            (_, Some(byte)) if byte.is_ascii_whitespace() => "holds a blank; remove it".into(),
            (_, Some(byte)) if alphabet == Alphabet::Dna && is_iupac() => {
                format!("holds {}; {} reads IUPAC letters", quoted(&[byte]), option("degenerate"))
            }
            (_, Some(byte)) => format!(
                "holds {}, which matches nothing in {alphabet}; {} indexes every symbol",
                quoted(&[byte]),
                option("alphabet bytes")
            ),
        }
    }
}
