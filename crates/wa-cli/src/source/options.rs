//! The options that say how an index is built.

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum};
use wa_core::{Alphabet, EngineKind, Index};

use super::format::Format;
use super::memory::parse_size;

const MAX_SYMBOLS: u64 = 1 << 40;

/// How input becomes an index.
#[derive(Args, Clone)]
#[command(next_help_heading = "Reading and indexing")]
pub(crate) struct BuildOptions {
    /// The input's format [default: FASTA or FASTQ if the content is, otherwise bytes]
    #[arg(long)]
    pub(super) format: Option<Format>,
    /// Take files as they are, even if they begin like compressed data or an index
    #[arg(long)]
    pub(super) raw: bool,
    /// What the symbols are [default: by their letters for FASTA and FASTQ, otherwise bytes]
    #[arg(long)]
    pub(super) alphabet: Option<AlphabetArg>,
    /// Tell lower case from upper case in DNA and protein
    #[arg(long)]
    pub(super) keep_case: bool,
    /// Leave out the reverse strand of DNA
    #[arg(long)]
    pub(super) forward_only: bool,
    /// What counts as one document [default: records]
    #[arg(long, value_name = "UNIT")]
    pub(super) documents: Option<Documents>,
    /// Refuse a text that needs more than this, such as 16G [default: the memory available]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub(super) max_memory: Option<u64>,
    /// The most symbols in all records together.
    #[arg(skip = MAX_SYMBOLS)]
    pub(super) max_symbols: u64,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum AlphabetArg {
    /// Every byte stands for itself
    Bytes,
    /// A, C, G and T or U, on both strands; other letters match nothing
    #[value(alias = "rna")]
    Dna,
    /// Amino acids; ambiguous letters match nothing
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
pub(super) enum Documents {
    /// Each record
    Records,
    /// Each input file, named without its extensions
    Files,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum EngineArg {
    /// The small and fast one
    #[default]
    Anchored,
    /// The structure of "Weighted Ancestors in Suffix Trees Revisited"; never stored
    Paper,
}

impl From<EngineArg> for EngineKind {
    fn from(engine: EngineArg) -> Self {
        match engine {
            EngineArg::Anchored => Self::Anchored,
            EngineArg::Paper => Self::Paper,
        }
    }
}

impl BuildOptions {
    /// Refuses an option that asks for something other than what the stored `index` is.
    pub(super) fn check_against(&self, index: &Index) -> Result<()> {
        let built = index.options();

        let records = index.records();
        let limit = self.max_symbols;
        if index.text_len() as u64 > limit {
            let symbols: usize = (0..records.len())
                .filter_map(|record| records.record_len(record))
                .fold(0, usize::saturating_add);
            ensure!(
                symbols as u64 <= limit,
                "the text has {symbols} symbols; the limit is {limit}"
            );
        }
        let by_record = || {
            records.document_count() == records.len()
                && (0..records.len())
                    .all(|record| records.document_name(record) == records.name(record))
        };
        let (option, fact) = if self.format.is_some() {
            ("--format", "was read when it was built".into())
        } else if self.alphabet.is_some_and(|alphabet| built.alphabet != alphabet.into()) {
            ("--alphabet", format!("was built with the alphabet {}", built.alphabet))
        } else if self.keep_case && !built.keep_case {
            ("--keep-case", "was folded to upper case".into())
        } else if self.forward_only && !built.forward_only {
            ("--forward-only", "holds both strands".into())
        } else if self.documents == Some(Documents::Records) && !by_record() {
            ("--documents records", "has a document for each file".into())
        } else if self.documents == Some(Documents::Files) && by_record() && !records.is_empty() {
            ("--documents files", "has a document for each record".into())
        } else {
            return Ok(());
        };
        bail!(
            "{option} contradicts this index, which {fact}; drop the option, or run wa index again with it"
        )
    }
}
