use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::Range;

use anyhow::Result;
use clap::Args;
use wa_core::{Documents, Index, Structure};
use wa_io::{Error, Finder, Found, HitWriter, Misses, Strings, printable};

use crate::console::{Console, Progress};
use crate::query::{PatternArgs, ScopeArg};
use crate::write::{self, Table};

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
/// takes time by its length. With --in or --degenerate the count is not one node's, and rank and
/// depth are dots.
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
        let index = source.load()?;
        let finder =
            if self.degenerate { Finder::degenerate(&index)? } else { Finder::new(&index) };
        let scope = self.scope.resolve(&index, &source)?;
        let mut documents = None;
        if self.by_document {
            source.check_room(&index, &[Structure::Documents], "sorting by document")?;
            documents = Some(Progress::during("sorting by document", || index.documents())?);
        }
        let titles = match (self.locate, self.by_document) {
            (true, _) => HitWriter::TITLES,
            (_, true) => &["pattern", "document", "count"],
            _ => &["pattern", "first_rank", "count", "depth"],
        };
        let with_depths = !(self.locate || self.by_document || self.degenerate) && scope.is_whole();
        let limit = self.limit.map_or(usize::MAX, NonZero::get);
        let (mut table, mut hits) = (write::table(self.header, titles), HitWriter::new(&index));
        let (mut misses, mut arguments) = (Misses::new(finder), 0..patterns.arguments());
        let write = |batch: &Strings, found: Found| {
            for number in 0..batch.len() {
                let (name, intervals) = (batch.name(number), found.intervals(number));
                let is_argument = arguments.next().is_some();
                if intervals.is_empty() {
                    misses.note(batch, number, is_argument);
                }
                if let Some(documents) = &documents {
                    by_document(&index, documents, name, intervals, &mut table)?;
                } else if self.locate {
                    let each = intervals.iter().map(|ranks| scope.positions(ranks.clone()));
                    let positions = each.collect::<Result<Vec<_>, _>>()?.into_iter().flatten();
                    hits.write(
                        positions.take(limit),
                        batch.symbol_count(number),
                        name,
                        &mut table,
                    )?;
                } else if with_depths {
                    table.start(printable(name)).locus(found.locus(number)).end()?;
                } else {
                    let each = intervals.iter().map(|ranks| scope.count(ranks.clone()));
                    let count = each.sum::<Result<usize, _>>()?;
                    table.start(printable(name)).text(".").number(count).text(".").end()?;
                }
            }
            Ok(())
        };
        let search = |batch: &Strings| finder.find(batch, with_depths);
        let answered = patterns.answer(index.options().alphabet, index.text_len(), search, write);
        answered.and(table.flush())?;
        misses.finish(&Console::default());
        Ok(())
    }
}

fn by_document(
    index: &Index,
    documents: &Documents,
    name: &[u8],
    intervals: &[Range<usize>],
    table: &mut Table,
) -> wa_io::Result<()> {
    let mut counts = BTreeMap::<usize, usize>::new();
    for ranks in intervals {
        for document in documents.holding(ranks.clone())? {
            *counts.entry(document).or_default() +=
                documents.get(document)?.count(ranks.clone())?;
        }
    }
    counts.into_iter().try_for_each(|(document, count)| {
        let holder = index.records().document_name(document).ok_or_else(Error::damaged_records)?;
        table.start(printable(name)).text(holder).number(count).end()
    })
}
