//! The intervals of whole patterns.

use std::collections::BTreeMap;
use std::ops::Range;

use wa_core::suffix_structs::tasks;
use wa_core::{Index, Locus, Queries};

use super::Strings;
use super::strings::{Lists, with_symbols};
use crate::error::fault;
use crate::{Corpus, Result};

/// Looks up the intervals of whole patterns. [`Search`](wa_core::Search) gives counts, hits and documents.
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
    pub(super) corpus: &'a Corpus,
    pub(super) is_degenerate: bool,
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

    /// For [degenerate](wa_core::Search::degenerate) patterns. These have no depths.
    ///
    /// # Errors
    /// If the index is not of DNA or protein.
    pub fn degenerate(corpus: &'a Corpus) -> Result<Self> {
        let check = corpus.shards().search().degenerate().check(Queries::Bytes(&[]));
        check.map_err(|cause| fault!(BadOptions, "{cause}"))?;
        Ok(Self { corpus, is_degenerate: true })
    }

    /// Finds `patterns` in one `shard`, on rayon's threads, `with_depths` or without, which the compact engine does
    /// sooner. Like an empty region, an empty pattern occurs nowhere.
    ///
    /// # Errors
    /// If [`Index::find`](wa_core::Index::find) fails.
    pub fn find(&self, shard: usize, patterns: &Strings, with_depths: bool) -> Result<Found> {
        let (shards, mut found) =
            (self.corpus.shards(), Found { intervals: Lists::new(), depths: Vec::new() });
        if self.is_degenerate {
            let find =
                |number| shards.in_shard(shard, |index| strings_for(index, patterns.text(number)));
            for intervals in tasks::try_map(0..patterns.len(), find)? {
                found.intervals.push(&intervals);
            }
            return Ok(found);
        }
        let intervals;
        if with_depths {
            let loci = with_symbols!(patterns, all => shards.in_shard(shard, |index| index.par_find_loci(all)))?.into_iter();
            (intervals, found.depths) =
                loci.map(Option::unwrap_or_default).map(|it| (it.ranks, it.depth)).unzip();
        } else {
            intervals = with_symbols!(patterns, all => shards.in_shard(shard, |index| index.par_find_intervals(all)))?;
        }
        for (number, ranks) in intervals.into_iter().enumerate() {
            let occurs = !ranks.is_empty() && patterns.symbol_count(number) > 0;
            found.intervals.push(occurs.then_some(ranks).as_slice());
        }
        Ok(found)
    }
}

/// The interval of each string that a degenerate `pattern` stands for and that occurs, in order.
fn strings_for(index: &Index, pattern: &[u8]) -> Result<Vec<Range<usize>>, wa_core::Error> {
    let mut intervals = BTreeMap::new();
    index.search().degenerate().hits(Queries::Bytes(&[pattern]), |found| {
        index.interval(found.substring.range).map(|ranks| _ = intervals.insert(ranks.start, ranks))
    })?;
    Ok(intervals.into_values().collect())
}
