use std::num::NonZero;

use anyhow::Result;
use clap::Args;
use wa_io::{Finder, Found, HitWriter, Misses, Strings, printable};

use crate::console::Console;
use crate::query::{Holders, PatternArgs, ScopeArg};
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa find --text mississippi ssi spi
  wa find genome.wa --patterns primers.fa --locate
  wa find strains.wa --patterns genes.fa --by-document
  wa find 16s.wa --degenerate GTGYCAGCMGCCGCGGTAA";

/// Look up patterns from outside the text
///
/// Prints each pattern, or its name, and then its node's first rank, count and string depth. One
/// that does not occur has count 0, and a dot for its rank and depth. Unlike a region, a pattern
/// takes time by its length. With --in, --degenerate or a folder of shards the count is not one
/// node's, and rank and depth are dots.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Find {
    /// Let an IUPAC letter in a pattern stand for each of its bases
    #[arg(long)]
    degenerate: bool,
    /// Print every occurrence instead, as BED6
    #[arg(long)]
    locate: bool,
    /// Print at most this many hits for each pattern: those whose suffixes sort first
    #[arg(long, value_name = "N", requires = "locate")]
    limit: Option<NonZero<usize>>,
    /// Print instead a row for each document that holds a pattern, with the count in it
    #[arg(long, conflicts_with_all = ["locate", "limit", "document"])]
    by_document: bool,
    /// Begin with a line of column titles
    #[arg(long)]
    header: bool,
    #[command(flatten)]
    patterns: PatternArgs,
    #[command(flatten)]
    scope: ScopeArg,
}

impl Find {
    pub(super) fn run(self) -> Result<()> {
        let (source, patterns) = self.patterns.open()?;
        let corpus = source.load_corpus()?;
        let finder =
            if self.degenerate { Finder::degenerate(&corpus)? } else { Finder::new(&corpus) };
        let scope = self.scope.resolve(&corpus, &source)?;
        let mut holders = self.by_document.then(|| Holders::new(&corpus, &source)).transpose()?;
        let titles = match (self.locate, self.by_document) {
            (true, _) => HitWriter::TITLES,
            (_, true) => &["pattern", "document", "count"],
            _ => &["pattern", "first_rank", "count", "depth"],
        };
        let with_depths = !(self.locate || self.by_document || self.degenerate)
            && scope.is_whole()
            && corpus.index().is_some();
        let limit = self.limit.map_or(usize::MAX, NonZero::get);
        let (mut table, mut hits) = (write::table(self.header, titles), HitWriter::new(&corpus));
        let (mut misses, mut arguments) = (Misses::new(finder), 0..patterns.arguments());
        let write = |batch: &Strings, found: Vec<Found>| {
            for number in 0..batch.len() {
                let (name, intervals) =
                    (batch.name(number), found.iter().map(|it| it.intervals(number)));
                let is_argument = arguments.next().is_some();
                if intervals.clone().all(<[_]>::is_empty) {
                    misses.note(batch, number, is_argument);
                }
                if let Some(holders) = &mut holders {
                    holders.list(intervals, |holder, count| {
                        table.start(printable(name)).text(holder).number(count).end()
                    })?;
                } else if self.locate {
                    let query = (name, batch.symbol_count(number));
                    scope.locate(intervals, query, limit, &mut hits, &mut table)?;
                } else if with_depths {
                    table.start(printable(name)).locus(found[0].locus(number)).end()?;
                } else {
                    let each = intervals.flatten().map(|ranks| scope.count(ranks.clone()));
                    let count = each.sum::<Result<usize, _>>()?;
                    table.start(printable(name)).text(".").number(count).text(".").end()?;
                }
            }
            Ok(())
        };
        let search = |batch: &Strings| {
            scope.shards().map(|shard| finder.find(shard, batch, with_depths)).collect()
        };
        let answered = patterns.answer(&corpus, search, write);
        answered.and(table.flush())?;
        misses.finish(&Console::default());
        Ok(())
    }
}
