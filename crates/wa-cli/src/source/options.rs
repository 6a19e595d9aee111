//! The options that say how an index is built.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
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
    #[arg(long)]
    alphabet: Option<AlphabetArg>,
    /// Tell lower case from upper case in DNA and protein
    #[arg(long)]
    keep_case: bool,
    /// Leave out the reverse strand of DNA, which halves the index
    #[arg(long)]
    forward_only: bool,
    /// What counts as one document [default: records]
    #[arg(long, value_name = "UNIT")]
    documents: Option<Documents>,
    /// The structure that answers queries [default: anchored if it fits in memory, otherwise compact]
    #[arg(long)]
    engine: Option<EngineArg>,
    /// Keep scratch files here [default: beside the output or the shards, or the system's folder]
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    temp_dir: Option<PathBuf>,
    /// Use no more memory than this, such as 16G [default: the memory available]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum AlphabetArg {
    /// Every byte stands for itself
    Bytes,
    /// A, C, G and T or U, on both strands; other letters match nothing
    #[value(alias = "rna")]
    Dna,
    /// Amino acids; X matches nothing, and B, Z and J match only themselves
    Protein,
}

impl From<AlphabetArg> for Alphabet {
    fn from(alphabet: AlphabetArg) -> Self {
        match alphabet {
            AlphabetArg::Bytes => Self::Bytes,
            AlphabetArg::Dna => Self::Dna,
            AlphabetArg::Protein => Self::Protein,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Documents {
    /// Each record
    Records,
    /// Each input file, named without its extensions
    Files,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum EngineArg {
    /// The fast one
    Anchored,
    /// The small one, which is built within --max-memory
    Compact,
    /// The structure of "Weighted Ancestors in Suffix Trees Revisited"; never stored
    Paper,
}

impl From<EngineArg> for EngineKind {
    fn from(engine: EngineArg) -> Self {
        match engine {
            EngineArg::Anchored => Self::Anchored,
            EngineArg::Compact => Self::Compact,
            EngineArg::Paper => Self::Paper,
        }
    }
}

pub(crate) fn format_parser() -> impl TypedValueParser<Value = Format> {
    let described = |format: &Format| PossibleValue::new(format.name()).help(format.summary());
    PossibleValuesParser::new(Format::ALL.iter().map(described)).try_map(|name| name.parse())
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
        options.alphabet = self.alphabet.map(Alphabet::from);
        options.keep_case = self.keep_case;
        options.forward_only = self.forward_only;
        options.documents = self.documents.map(|unit| match unit {
            Documents::Records => DocumentUnit::Records,
            Documents::Files => DocumentUnit::Files,
        });
        options.engine = self.engine.map(EngineKind::from);
        options.temp_dir.clone_from(&self.temp_dir);
        options.max_memory = self.max_memory;
        options
    }
}
