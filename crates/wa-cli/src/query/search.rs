//! The options of a search, and its answers as rows.

use std::ffi::OsString;
use std::num::NonZero;

use anyhow::{Context, Error, Result};
use clap::Args;
use wa_core::{Alphabet, Queries, Search};
use wa_io::{Corpus, HitWriter, printable, quoted};

use super::{Remarks, Titles};
use crate::source::Source;
use crate::write::Rows;

/// How near an occurrence must be, and where it must lie.
#[derive(Args, Default)]
pub(crate) struct SearchArgs {
    /// Allow up to E substitutions, and add a count for each number of them; an ambiguous letter is one
    #[arg(short, long, value_name = "E", help_heading = "Search")]
    mismatches: Option<usize>,
    /// Allow no mismatch in the first N symbols of a query
    #[arg(long, value_name = "N", requires = "mismatches", help_heading = "Search")]
    exact_start: Option<usize>,
    /// Allow no mismatch in the last N symbols of a query, such as a PAM or a primer's 3' end
    #[arg(long, value_name = "N", requires = "mismatches", help_heading = "Search")]
    exact_end: Option<usize>,
    /// Take only the occurrences in this document: a record, or a file with --documents files
    #[arg(long = "in", value_name = "NAME", help_heading = "Search")]
    document: Option<String>,
    /// Take only the occurrences that lie wholly in this region, on either strand
    #[arg(long, value_name = "REGION", conflicts_with = "document", help_heading = "Search")]
    within: Option<OsString>,
}

/// Which hits are written, and how.
#[derive(Args)]
#[group(id = "hits")]
pub(crate) struct HitArgs {
    /// Print at most this many hits for each query: those with the fewest mismatches, then those whose suffixes sort first
    #[arg(long, value_name = "N", help_heading = None::<&str>)]
    limit: Option<NonZero<usize>>,
    /// Add a column with the text of each hit, its mismatches in lower case, or in brackets where case matters
    #[arg(long, help_heading = None::<&str>)]
    matched_text: bool,
}

/// What the rows tell of each query.
pub(crate) enum Answer {
    Counts,
    /// Its node's first rank, count and depth, or the count between two dots if that is not one node's.
    Nodes,
    Hits(HitArgs),
    Documents,
    /// The symbols that follow it.
    Next,
}

/// Regions or patterns, as their rows show them.
pub(crate) trait Shown {
    /// Begins a row with the query's own columns.
    fn echo(&self, number: usize, rows: &mut Rows<'_>);

    /// What a hit calls the query. It may be written into `buffer`.
    fn name<'b>(&'b self, number: usize, buffer: &'b mut Vec<u8>) -> &'b [u8];
}

/// A search that writes rows.
pub(crate) struct Searcher<'a> {
    pub(crate) corpus: &'a Corpus,
    pub(crate) search: Search,
    answer: Answer,
    mismatches: Option<usize>,
    /// The occurrences of a query are one node's.
    has_nodes: bool,
    /// A query that cannot be sought is skipped, rather than an error.
    keep_going: bool,
}

impl SearchArgs {
    pub(crate) fn searcher<'a>(
        self,
        corpus: &'a Corpus,
        source: &Source,
        is_degenerate: bool,
        keep_going: bool,
        answer: Answer,
    ) -> Result<Searcher<'a>> {
        let Self { mismatches, exact_start, exact_end, document, within } = self;
        let mut search = (corpus.shards().search())
            .mismatches(mismatches.unwrap_or(0))
            .exact_start(exact_start.unwrap_or(0))
            .exact_end(exact_end.unwrap_or(0));
        if is_degenerate {
            search = search.degenerate();
        }
        if let Some(name) = &document {
            search = search.in_document(wa_io::find_document(corpus, name).context("--in")?)?;
        }
        if let Some(text) = &within {
            let region = corpus.catalog()?.parse(text.as_encoded_bytes()).context("--within")?;
            search = search.within(region.record, region.range)?;
        }
        let is_narrowed = document.is_some() || within.is_some();
        if let Answer::Hits(HitArgs { limit: Some(limit), .. }) = answer {
            search = search.limit(limit.get());
        }
        if is_narrowed || matches!(answer, Answer::Documents) {
            search = search.max_memory(source.room(corpus));
        }
        search.check(Queries::Ranges(&[]))?;
        let has_nodes = !is_degenerate && !is_narrowed && corpus.index().is_some();
        let answer = match answer {
            Answer::Nodes if mismatches.is_some() => Answer::Counts,
            other => other,
        };
        Ok(Searcher { corpus, search, answer, mismatches, has_nodes, keep_going })
    }
}

impl Searcher<'_> {
    pub(crate) fn titles(&self) -> Titles {
        let each = self.mismatches.into_iter().flat_map(|most| 0..=most);
        let counts = ["count".into()].into_iter().chain(each.map(|it| format!("mismatches_{it}")));
        match &self.answer {
            Answer::Counts => Titles::after_query(counts),
            Answer::Nodes => Titles::after_query(["first_rank", "count", "depth"]),
            Answer::Documents => Titles::after_query(["document".into()].into_iter().chain(counts)),
            Answer::Next => Titles::after_query(["symbol", "count"]),
            Answer::Hits(args) => {
                let titles =
                    HitWriter::TITLES.iter().copied().chain(args.matched_text.then_some("text"));
                Titles { repeats_query: false, own: titles.map(String::from).collect() }
            }
        }
    }

    /// Writes the rows of `queries`, which `shown` numbers from `first`.
    pub(super) fn write(
        &self,
        queries: Queries<'_>,
        shown: &impl Shown,
        first: usize,
        rows: &mut Rows<'_>,
    ) -> Result<Remarks> {
        let (mut remarks, len) = (Remarks::default(), queries.len());
        match self.search.check(queries) {
            Ok(()) => {
                let found = (first..).zip(self.write_checked(queries, shown, first, rows)?);
                remarks.missed.extend(found.filter(|it| !it.1).map(|it| it.0));
            }
            Err(_) if len > 1 => {
                for half in [0..len / 2, len / 2..len] {
                    let own =
                        self.write(queries.part(half.clone()), shown, first + half.start, rows)?;
                    remarks.missed.extend(own.missed);
                    remarks.refused.extend(own.refused);
                }
            }
            Err(error) => {
                let name = quoted(shown.name(first, &mut Vec::new()));
                let error = Error::from(error).context(format!("query {name}"));
                remarks.refused.push(if self.keep_going { error } else { return Err(error) });
            }
        }
        Ok(remarks)
    }

    /// Returns of each query whether it was found.
    fn write_checked(
        &self,
        queries: Queries<'_>,
        shown: &impl Shown,
        first: usize,
        rows: &mut Rows<'_>,
    ) -> wa_io::Result<Vec<bool>> {
        let (search, mut found) = (&self.search, vec![false; queries.len()]);
        match &self.answer {
            Answer::Nodes if self.has_nodes => {
                let loci = search.shards().indexes()[0].loci_of(queries)?;
                for (at, locus) in loci.into_iter().enumerate() {
                    found[at] = locus.is_some();
                    shown.echo(first + at, rows);
                    rows.locus(locus).end()?;
                }
            }
            Answer::Counts | Answer::Nodes => {
                let all = search.counts_by_mismatches(queries)?;
                for (at, counts) in all.chunks(self.mismatches.unwrap_or(0) + 1).enumerate() {
                    found[at] = counts.iter().any(|&count| count > 0);
                    shown.echo(first + at, rows);
                    match self.answer {
                        Answer::Nodes => rows.text(".").number(counts[0]).text(".").end()?,
                        _ => self.end_with(counts, rows)?,
                    }
                }
            }
            Answer::Documents => search.documents(queries, |at, document, counts| {
                found[at] = true;
                shown.echo(first + at, rows);
                self.end_with(counts, rows.text(self.corpus.document_name(document)?))
            })?,
            Answer::Next => {
                let alphabet = search.shards().options().alphabet;
                for (at, next) in search.next_symbols(queries)?.into_iter().enumerate() {
                    found[at] = !next.is_empty();
                    for (symbol, count) in next {
                        shown.echo(first + at, rows);
                        rows.text(spelt(symbol, alphabet)).number(count).end()?;
                    }
                }
            }
            Answer::Hits(args) => {
                let (hits, mut name, mut buffer) =
                    (HitWriter::new(self.corpus), Vec::new(), Vec::new());
                search.hits(queries, |it| {
                    if !std::mem::replace(&mut found[it.query], true) {
                        name.clear();
                        name.extend_from_slice(&printable(
                            shown.name(first + it.query, &mut buffer),
                        ));
                    }
                    hits.columns(&it.hit, &name, it.mismatches, rows)?;
                    if args.matched_text {
                        rows.text("").marked(search, queries, it.query, &it.substring, true)?;
                    }
                    rows.end()
                })?;
            }
        }
        Ok(found)
    }

    /// Ends a row with the sum of `counts`, and with each of them if mismatches are allowed.
    #[inline]
    fn end_with(&self, counts: &[usize], rows: &mut Rows<'_>) -> wa_io::Result<()> {
        rows.number(counts.iter().sum());
        if self.mismatches.is_some() {
            counts.iter().for_each(|&count| _ = rows.number(count));
        }
        rows.end()
    }
}

/// A token as its number, and a byte as itself or, if that would not show, as `\n` or `\xe9`.
fn spelt(symbol: u32, alphabet: Alphabet) -> String {
    match symbol as u8 {
        _ if alphabet == Alphabet::Tokens => symbol.to_string(),
        quote @ (b'"' | b'\'') => char::from(quote).into(),
        byte => byte.escape_ascii().to_string(),
    }
}
