use std::borrow::Cow;
use std::num::NonZero;

use anyhow::Result;
use clap::Args;
use wa_core::Queries;
use wa_io::{Corpus, HitWriter, SharedPart, Strings, printable};

use crate::query::{PatternArgs, Patterns};
use crate::write::{self, Table};

const EXAMPLES: &str = "\
Examples:
  wa match --text mississippi missing --min-len 3
  wa match genome.wa --patterns reads.fq.gz --min-len 19
  wa match genome.wa --patterns contigs.fa -k 31
  wa match corpus.wa --patterns essay.txt --whole-file --min-len 50 --locate";

/// List what strings from outside share with the text
///
/// Prints name, start, end and count for each part of a string that occurs in the text and lies in
/// no longer part that does. These are the SMEMs of read aligners. Strings keep their order.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
pub(crate) struct Matches {
    /// Leave out shorter matches
    #[arg(short = 'l', long, value_name = "N", default_value = "20")]
    min_len: NonZero<usize>,
    /// Print every occurrence of each match instead, as BED6 named NAME:START..END
    #[arg(long)]
    locate: bool,
    /// Print at most this many hits for each match: those whose suffixes sort first
    #[arg(long, value_name = "N", requires = "locate")]
    limit: Option<NonZero<usize>>,
    /// Print instead, as bedGraph, how often each K symbols of a string occur in the text
    #[arg(short, value_name = "K", conflicts_with_all = ["min_len", "locate", "limit"])]
    k: Option<NonZero<usize>>,
    /// Begin with a line of column titles
    #[arg(long)]
    header: bool,
    #[command(flatten)]
    patterns: PatternArgs,
}

impl Matches {
    pub(super) fn run(self) -> Result<()> {
        let (source, patterns) = self.patterns.open()?;
        let patterns = Patterns(patterns.0.in_parts(self.k.unwrap_or(self.min_len).get()));
        let corpus = source.load_corpus()?;
        let titles =
            if self.locate { HitWriter::TITLES } else { &["name", "start", "end", "count"] };
        let mut table = write::table(self.header, titles);
        let limit = self.locate.then(|| self.limit.map_or(usize::MAX, NonZero::get));
        let answered = match self.k {
            Some(k) => windows(&corpus, patterns, k.get(), &mut table),
            None => maximal(&corpus, patterns, self.min_len.get(), limit, &mut table),
        };
        Ok(answered.and(table.flush())?)
    }
}

fn windows(
    corpus: &Corpus,
    patterns: Patterns,
    len: usize,
    table: &mut Table,
) -> wa_io::Result<()> {
    let search = |batch: &Strings| batch.window_counts_in(corpus.shards(), len);
    patterns.answer(corpus, search, |batch, all| {
        for (number, runs) in all.into_iter().enumerate() {
            let name = printable(batch.name(number));
            for (starts, count) in runs {
                table.span(&name, &starts).number(count).end()?;
            }
        }
        Ok(())
    })
}

/// Writes the matches or, with a `limit`, their hits.
fn maximal(
    corpus: &Corpus,
    patterns: Patterns,
    min_len: usize,
    limit: Option<usize>,
    table: &mut Table,
) -> wa_io::Result<()> {
    let search = |batch: &Strings| batch.shared_parts(corpus.shards(), min_len);
    let (hits, located) =
        (HitWriter::new(corpus), limit.map(|limit| corpus.shards().search().limit(limit)));
    patterns.answer(corpus, search, |batch, all| {
        let numbered = all.iter().enumerate();
        let mut parts = numbered.flat_map(|(number, own)| {
            own.iter().map(move |it| (printable(batch.name(number)), it))
        });
        let Some(located) = &located else {
            return parts.try_for_each(|(name, part)| {
                table.span(name, &part.range).number(part.count).end()
            });
        };
        let named = |(name, SharedPart { range, occurrence, .. }): (Cow<'_, [u8]>, &SharedPart)| {
            ([&name, format!(":{range:?}").as_bytes()].concat(), occurrence.clone())
        };
        let (names, substrings): (Vec<_>, Vec<_>) = parts.map(named).unzip();
        located.hits(Queries::Substrings(&substrings), |found| {
            hits.columns(&found.hit, &names[found.query], 0, table).and_then(|()| table.end())
        })
    })
}
