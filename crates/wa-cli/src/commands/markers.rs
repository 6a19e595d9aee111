use std::collections::HashMap;
use std::num::NonZero;

use anyhow::{Context, Result, bail, ensure};
use clap::{ArgGroup, Args, ValueHint};
use wa_core::{Alphabet, Error, Hit, Substring};
use wa_io::{Corpus, Input, PatternFormat, find_document, printable, quoted, read_patterns};

use crate::console::{self, Console, Progress};
use crate::source::Source;
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa markers strains.wa -k 31 --present O157 --present O26 > markers.bed
  wa markers strains.wa -k 25 -m 2 --present-file targets.txt --min-present 9 --fasta";

/// List the k-mers that some documents hold and the others lack, as BED or FASTA
///
/// A marker is a k-mer that every present document holds exactly, and that no absent one holds
/// within E mismatches, on either strand. Prints record, start and end for each run of markers that
/// start next to each other, in every present document. A document is a record, or a file with
/// --documents files.
#[derive(Args)]
#[command(after_help = EXAMPLES, verbatim_doc_comment)]
#[command(group = ArgGroup::new("wanted").required(true).multiple(true))]
pub(crate) struct Markers {
    /// The length of the k-mers
    #[arg(short, value_name = "K")]
    k: NonZero<usize>,
    /// A document that must hold the markers; may be repeated
    #[arg(long, value_name = "NAME", group = "wanted")]
    present: Vec<String>,
    /// A file with the name of such a document on each line
    #[arg(long, value_name = "FILE", group = "wanted", value_hint = ValueHint::FilePath)]
    present_file: Vec<Input>,
    /// A document that must lack them; may be repeated [default: all the others]
    #[arg(long, value_name = "NAME")]
    absent: Vec<String>,
    /// A file with the name of such a document on each line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    absent_file: Vec<Input>,
    /// Ask only so many of the present documents to hold a marker [default: all]
    #[arg(long, value_name = "N")]
    min_present: Option<NonZero<usize>>,
    /// An absent document must also lack the k-mers that differ in up to E symbols
    #[arg(short, long, value_name = "E", default_value_t = 0)]
    mismatches: usize,
    /// Print the sequences, named by their places as in samtools
    #[arg(long)]
    fasta: bool,
    /// Begin with a line of column titles
    #[arg(long, conflicts_with = "fasta")]
    header: bool,
    #[command(flatten)]
    source: Source,
}

impl Markers {
    pub(super) fn run(self) -> Result<()> {
        self.source.check_stdin(self.present_file.iter().chain(&self.absent_file))?;
        let present = names(&self.present, &self.present_file)?;
        let absent = names(&self.absent, &self.absent_file)?;
        let (corpus, console) = (self.source.load_corpus()?, Console::default());
        let (shards, room) = (corpus.shards(), self.source.room(&corpus));
        let has_sequences = matches!(shards.options().alphabet, Alphabet::Dna | Alphabet::Protein);
        ensure!(
            has_sequences || !self.fasta,
            "--fasta is for DNA and protein; pipe the rows to wa extract"
        );
        let present = documents(&corpus, &present).context("--present")?;
        let absent = documents(&corpus, &absent).context("--absent")?;

        let windows =
            self.source.options().windows(shards, self.k.get(), self.mismatches, room, &console)?;
        let absent = Some(&absent[..]).filter(|it| !it.is_empty());
        let markers = windows.markers(&present, absent, self.min_present.map(NonZero::get));
        if let Err(Error::PresentAndAbsent { document }) = markers {
            let name = corpus.document_name(document)?;
            bail!("{} is both present and absent", quoted(name.as_bytes()));
        }
        let mut markers = markers?.peekable();
        if markers.peek().is_none() {
            console::warn("there is no marker");
        }
        console.end();
        let mut table = write::table(self.header, &["record", "start", "end"]);
        let progress = Progress::writing("runs of markers");
        for run in markers {
            let Hit { record, range, .. } = run.map_err(wa_io::Error::from)?;
            let name = corpus.record_name(record)?;
            if self.fasta {
                let place = format!(":{}-{}", range.start + 1, range.end);
                table.start(">").start(printable(name.as_bytes())).start(place).end()?;
                let Substring { shard, range } = shards.substring(record, range)?;
                table.symbols(&shards.indexes()[shard], range, false)?.end()?;
            } else {
                table.span(name, &range).end()?;
            }
            progress.advance(1);
        }
        Ok(table.flush()?)
    }
}

/// The names that are `given`, and those on the lines of `files`.
fn names(given: &[String], files: &[Input]) -> Result<Vec<String>> {
    let mut names = given.to_vec();
    for file in files {
        let before = names.len();
        let take = |_: &[u8], line: &[u8]| {
            let line = String::from_utf8_lossy(line);
            names.extend(Some(line.trim().to_owned()).filter(|name| !name.is_empty()));
            Ok(())
        };
        let (lines, console) = (PatternFormat::Lines, &Console::default());
        read_patterns(file.open()?, lines, Alphabet::Bytes, usize::MAX, console, take)?;
        ensure!(names.len() > before, "{file} holds no names");
    }
    Ok(names)
}

fn documents(corpus: &Corpus, names: &[String]) -> Result<Vec<usize>> {
    let known: HashMap<_, _> = corpus.document_names()?.into_iter().zip(0..).collect();
    // Only an unknown name is searched for, to be told which are like it.
    let find = |name: &String| {
        known.get(&name[..]).map_or_else(|| find_document(corpus, name), |&it| Ok(it))
    };
    Ok(names.iter().map(find).collect::<Result<_, _>>()?)
}
