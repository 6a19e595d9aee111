use std::num::NonZero;
use std::ops::Range;

use anyhow::Result;
use clap::Args;
use wa_core::{Index, Match};
use wa_io::{HitWriter, Strings, printable};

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
        let index = source.load()?;
        let titles =
            if self.locate { HitWriter::TITLES } else { &["name", "start", "end", "count"] };
        let mut table = write::table(self.header, titles);
        let limit = self.locate.then(|| self.limit.map_or(usize::MAX, NonZero::get));
        let answered = match self.k {
            Some(k) => windows(&index, patterns, k.get(), &mut table),
            None => maximal(&index, patterns, self.min_len.get(), limit, &mut table),
        };
        Ok(answered.and(table.flush())?)
    }
}

fn windows(index: &Index, patterns: Patterns, len: usize, table: &mut Table) -> wa_io::Result<()> {
    let search = |batch: &Strings| batch.window_counts(index, len);
    patterns.answer(&index.clone().into(), search, |batch, all| {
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
    index: &Index,
    patterns: Patterns,
    min_len: usize,
    limit: Option<usize>,
    table: &mut Table,
) -> wa_io::Result<()> {
    let search = |batch: &Strings| {
        let all = batch.maximal_matches(index, min_len)?;
        let ranges = Vec::from_iter(all.iter().flatten().map(Match::text_range));
        let mut intervals = vec![0..0; ranges.len()];
        index.par_intervals(&ranges, &mut intervals)?;
        let numbered = all.into_iter().enumerate();
        let parts =
            numbered.flat_map(|(number, own)| own.into_iter().map(move |it| (number, it.range)));
        Ok(Vec::from_iter(parts.zip(intervals)))
    };
    let corpus = index.clone().into();
    let mut hits = HitWriter::new(&corpus);
    patterns.answer(&corpus, search, |batch, all| {
        all.into_iter().try_for_each(|((number, part), ranks)| {
            let (name, Range { start, end }) = (batch.name(number), &part);
            let Some(limit) = limit else {
                return table.span(printable(name), &part).number(ranks.len()).end();
            };
            let name = [name, format!(":{start}..{end}").as_bytes()].concat();
            hits.write(0, index.positions(ranks)?.take(limit), part.len(), &name, table)
        })
    })
}
