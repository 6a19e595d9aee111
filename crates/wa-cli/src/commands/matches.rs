use std::borrow::Cow;
use std::num::NonZero;

use anyhow::Result;
use clap::{ArgMatches, Args};
use wa_core::Queries;
use wa_io::{HitWriter, Strings, printable};

use crate::console::{Console, Progress};
use crate::query::PatternArgs;
use crate::write;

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
    pub(super) fn run(self, matches: &ArgMatches) -> Result<()> {
        let (source, patterns) = self.patterns.open(matches)?;
        let len = self.k.unwrap_or(self.min_len).get();
        let patterns = patterns.in_parts(len);
        let corpus = source.load_corpus()?;
        let titles =
            if self.locate { HitWriter::TITLES } else { &["name", "start", "end", "count"] };
        let mut table = write::table(self.header, titles);
        let (shards, hits) = (corpus.shards(), HitWriter::new(&corpus));
        let located = shards.search().limit(self.limit.map_or(usize::MAX, NonZero::get));
        let (console, progress) = (&Console::default(), Progress::writing("patterns"));
        let answered = if self.k.is_some() {
            let search = |batch: &Strings| batch.window_counts_in(shards, len);
            patterns.answer(&corpus, console, search, |batch, all| {
                progress.advance(batch.len());
                named(batch, &all).try_for_each(|(name, (starts, count))| {
                    table.span(name, starts).number(*count).end()
                })
            })
        } else {
            let search = |batch: &Strings| batch.shared_parts(shards, len);
            patterns.answer(&corpus, console, search, |batch, all| {
                progress.advance(batch.len());
                let (mut names, mut substrings) = (Vec::new(), Vec::new());
                for (name, part) in named(batch, &all) {
                    if self.locate {
                        names.push([&name, format!(":{:?}", part.range).as_bytes()].concat());
                        substrings.push(part.occurrence.clone());
                    } else {
                        table.span(name, &part.range).number(part.count).end()?;
                    }
                }
                located.hits(Queries::Substrings(&substrings), |it| {
                    hits.columns(&it.hit, &names[it.query], 0, &mut table)
                        .and_then(|()| table.end())
                })
            })
        };
        Ok(answered.and(table.flush())?)
    }
}

/// What was `found` for each string of `batch`, with that string's name.
fn named<'a, T>(
    batch: &'a Strings,
    found: &'a [Vec<T>],
) -> impl Iterator<Item = (Cow<'a, [u8]>, &'a T)> {
    found.iter().enumerate().flat_map(|(number, own)| {
        let name = printable(batch.name(number));
        own.iter().map(move |it| (name.clone(), it))
    })
}
