//! The options that say how an index is built.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use wa_core::{Alphabet, EngineKind};
use wa_io::{DocumentUnit, Format, Options, parse_size};

pub(crate) const BUILD_HEADING: &str = "Reading and indexing";

/// How input becomes an index.
#[derive(Args, Clone)]
#[command(next_help_heading = BUILD_HEADING)]
pub(crate) struct BuildOptions {
    /// The input's format [default: by its content, and bytes if nothing else fits]
    #[arg(long, value_parser = format_parser())]
    format: Option<Format>,
    /// With --format jsonl, the key of the text; a.b is b within a, and a.0 its first item [default: text]
    #[arg(long, value_name = "KEY")]
    field: Option<String>,
    /// With --format jsonl, the key of a record's name [default: its line's number]
    #[arg(long, value_name = "KEY")]
    name_field: Option<String>,
    /// Skip faulty lines of JSON, and report them at the end
    #[arg(long)]
    skip_bad: bool,
    /// Part a file of tokens into records at this token, which is dropped
    #[arg(long, value_name = "TOKEN")]
    separator: Option<u32>,
    /// Take files as they are, even if they begin like compressed data, an archive or an index
    #[arg(long)]
    raw: bool,
    /// What the symbols are [default: by their letters for sequences, otherwise bytes]
    #[arg(long, value_parser = alphabet_parser())]
    alphabet: Option<Alphabet>,
    /// Tell lower case from upper case in DNA and protein
    #[arg(long)]
    keep_case: bool,
    /// Leave out the reverse strand of DNA, which halves the index
    #[arg(long)]
    forward_only: bool,
    /// What counts as one document [default: records]
    #[arg(long, value_name = "UNIT", value_parser = unit_parser())]
    documents: Option<DocumentUnit>,
    /// The structure that answers queries [default: anchored if it fits in memory, otherwise compact]
    #[arg(long, value_parser = engine_parser())]
    engine: Option<EngineKind>,
    /// Keep scratch files here [default: beside the output or the shards, or the system's folder]
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    temp_dir: Option<PathBuf>,
    /// Use no more memory than this, such as 16G [default: the memory available]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

pub(crate) fn format_parser() -> impl TypedValueParser<Value = Format> {
    one_of(Format::ALL.iter().map(|&format| (format, word(format.name(), format.summary()))))
}

fn alphabet_parser() -> impl TypedValueParser<Value = Alphabet> {
    let dna = word("dna", "A, C, G and T or U, on both strands; other letters match nothing");
    let protein = "Amino acids; X matches nothing, and B, Z and J match only themselves";
    one_of([
        (Alphabet::Bytes, word("bytes", "Every byte stands for itself")),
        (Alphabet::Dna, dna.alias("rna")),
        (Alphabet::Protein, word("protein", protein)),
    ])
}

fn unit_parser() -> impl TypedValueParser<Value = DocumentUnit> {
    one_of([
        (DocumentUnit::Records, word("records", "Each record")),
        (DocumentUnit::Files, word("files", "Each input file, named without its extensions")),
    ])
}

fn engine_parser() -> impl TypedValueParser<Value = EngineKind> {
    let paper = "The structure of \"Weighted Ancestors in Suffix Trees Revisited\"; never stored";
    one_of([
        (EngineKind::Anchored, word("anchored", "The fast one")),
        (EngineKind::Compact, word("compact", "The small one, which is built within --max-memory")),
        (EngineKind::Paper, word("paper", paper)),
    ])
}

fn word(name: &'static str, help: &'static str) -> PossibleValue {
    PossibleValue::new(name).help(help)
}

/// Parses the word of one of the `choices` into its value.
fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (T, PossibleValue)>,
) -> impl TypedValueParser<Value = T> {
    let (values, words): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
    PossibleValuesParser::new(words.clone()).map(move |given| {
        values[words.iter().position(|it| it.matches(&given, false)).expect("clap has checked it")]
    })
}

impl BuildOptions {
    pub(crate) fn to_options(&self) -> Options {
        let mut options = Options::default();
        options.format = self.format;
        options.field.clone_from(&self.field);
        options.name_field.clone_from(&self.name_field);
        options.skip_bad = self.skip_bad;
        options.separator = self.separator;
        options.raw = self.raw;
        options.alphabet = self.alphabet;
        options.keep_case = self.keep_case;
        options.forward_only = self.forward_only;
        options.documents = self.documents;
        options.engine = self.engine;
        options.temp_dir.clone_from(&self.temp_dir);
        options.max_memory = self.max_memory;
        options
    }
}
