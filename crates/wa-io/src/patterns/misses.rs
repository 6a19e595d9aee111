//! Why queries were not found.

use wa_core::{Alphabet, Queries, Search};

use super::doubts::mistaken_for;
use super::{Finder, Strings};
use crate::{Corpus, Observer, counted, option, quoted};

/// The warning for `count` queries that [cannot match](Search::can_match). `noun` is what one is called, and
/// `cause` what is wrong with the first, if that is known.
pub fn cannot_match(count: u64, noun: &str, cause: Option<&str>) -> String {
    let cause = cause.unwrap_or("empty, or with an ambiguous letter");
    format!("count 0 for {} that cannot match: {cause}", counted(count, noun))
}

/// Keeps note of the patterns that no text could hold, or that were likely meant as something else.
#[derive(Debug)]
pub struct Misses<'a> {
    corpus: &'a Corpus,
    search: Search,
    unmatchable: u64,
    /// The first such pattern, and its likely remedy.
    first: String,
    /// The first argument that could match, but was likely meant as something else.
    mistake: Option<String>,
}

impl<'a> Misses<'a> {
    /// For the patterns of `finder`.
    pub fn new(finder: Finder<'a>) -> Self {
        let search = finder.corpus.shards().search();
        Self::of(finder.corpus, if finder.is_degenerate { search.degenerate() } else { search })
    }

    /// For the patterns of a `search` in `corpus`.
    pub fn of(corpus: &'a Corpus, search: Search) -> Self {
        Self { corpus, search, unmatchable: 0, first: String::new(), mistake: None }
    }

    /// Looks at one of `patterns` that was not found. One that a person typed, `is_argument`, may be
    /// a file's name or a region.
    ///
    /// # Panics
    /// If there is no such pattern.
    pub fn note(&mut self, patterns: &Strings, number: usize, is_argument: bool) {
        let pattern = patterns.text(number);
        if !patterns.with_queries(number..number + 1, |one| self.search.can_match(one, 0)) {
            if self.unmatchable == 0 {
                self.first = format!("{} {}", quoted(pattern), self.remedy(pattern));
            }
            self.unmatchable += 1;
        } else if is_argument && self.mistake.is_none() {
            let shown = |mistake| format!("{} does not occur, but {mistake}", quoted(pattern));
            self.mistake = mistaken_for(self.corpus, pattern).map(shown);
        }
    }

    /// Warns, once, of the patterns that could not match.
    pub fn finish(self, observer: &dyn Observer) {
        self.mistake.iter().for_each(|mistake| observer.warn(mistake));
        if self.unmatchable > 0 {
            observer.warn(&cannot_match(self.unmatchable, "pattern", Some(&self.first)));
        }
    }

    fn remedy(&self, pattern: &[u8]) -> String {
        let alphabet = self.corpus.shards().options().alphabet;
        let degenerate = self.corpus.shards().search().degenerate();
        let is_read = |&byte: &u8| degenerate.can_match(Queries::Bytes(&[&[byte]]), 0);
        let ambiguous = pattern.iter().find(|&&byte| alphabet.is_ambiguous(byte));
        let letters = if alphabet == Alphabet::Dna { "IUPAC letters" } else { "it as any residue" };
        let unread = pattern.iter().find(|it| !is_read(it));
        match (mistaken_for(self.corpus, pattern), unread, ambiguous) {
            (Some(mistake), ..) => mistake,
            (_, _, None) => "is empty".into(),
            (_, None, Some(&byte)) => {
                format!("holds {}; {} reads {letters}", quoted(&[byte]), option("degenerate"))
            }
            (_, Some(byte), _) if byte.is_ascii_whitespace() => "holds a blank; remove it".into(),
            (_, Some(&byte), _) => format!(
                "holds {}, which matches nothing in {alphabet}; {} indexes every symbol",
                quoted(&[byte]),
                option("alphabet bytes")
            ),
        }
    }
}
