use anyhow::Result;
use clap::{ArgMatches, Args};

use crate::query::{Answer, HitArgs, PatternArgs, SearchArgs};

const EXAMPLES: &str = "\
Examples:
  wa find --text mississippi ssi spi
  wa find genome.wa --patterns primers.fa --locate
  wa find strains.wa --patterns genes.fa --by-document
  wa find book.wa --next 'of the '
  wa find 16s.wa --degenerate GTGYCAGCMGCCGCGGTAA
  wa find genome.wa --degenerate -m 4 --exact-end 3 --locate GAGTCCGAGCAGAAGAAGAANGG";

/// Look up patterns from outside the text
///
/// Prints each pattern, or its name, and then its node's first rank, count and string depth. One
/// that does not occur has count 0, and a dot for its rank and depth. Unlike a region, a pattern
/// takes time by its length. With --in, --within, --degenerate or shards the count is not one
/// node's, and rank and depth are dots. With -m there are only counts: the total, and then one for
/// each number of mismatches.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
#[command(mut_group("hits", |group| group.requires("locate")))]
pub(crate) struct Find {
    /// Let a letter in a pattern match each that it stands for: IUPAC letters and I in DNA; B, J, Z and X in protein
    #[arg(long, help_heading = "Search")]
    degenerate: bool,
    /// Print every occurrence instead, as BED6
    #[arg(long)]
    locate: bool,
    #[command(flatten)]
    hits: HitArgs,
    /// Print instead a row for each document that holds a pattern, with the count in it
    #[arg(long, conflicts_with_all = ["locate", "hits"])]
    by_document: bool,
    /// Print instead a row for each symbol that follows a pattern, with how often it does
    #[arg(long, conflicts_with_all = ["locate", "hits", "by_document"])]
    next: bool,
    /// Report a pattern that is too short for -m and go on to the next; the run still fails
    #[arg(long)]
    keep_going: bool,
    /// Begin with a line of column titles
    #[arg(long)]
    header: bool,
    #[command(flatten)]
    patterns: PatternArgs,
    #[command(flatten)]
    search: SearchArgs,
}

impl Find {
    pub(super) fn run(self, matches: &ArgMatches) -> Result<()> {
        let (source, patterns) = self.patterns.open(matches)?;
        let corpus = source.load_corpus()?;
        let answer = match (self.locate, self.by_document) {
            (true, _) => Answer::Hits(self.hits),
            (_, true) => Answer::Documents,
            _ if self.next => Answer::Next,
            _ => Answer::Nodes,
        };
        let searcher =
            self.search.searcher(&corpus, &source, self.degenerate, self.keep_going, answer)?;
        searcher.write_patterns(&patterns, self.header)
    }
}
