//! The options that say how an index is built.

use std::path::PathBuf;

use wa_core::{Alphabet, Builder, EngineKind, Index, Shard, Shards, Shuffle};

use crate::error::{bail, ensure};
use crate::formats::{Content, Reading, Role};
use crate::{Allowance, Format, Result, option};

/// How input becomes an index. Start from the default, and set the fields that differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The inputs' format. By default, each file's content tells.
    pub format: Option<Format>,
    /// The key of each JSON object's text, with dots for what is nested, as in `messages.0.content`. By default, `text`.
    pub field: Option<String>,
    /// The key of each JSON object's name. By default, a record is named by its line's number.
    pub name_field: Option<String>,
    /// Skips the lines of JSON that are faulty or lack a field, with one warning for each file.
    pub skip_bad: bool,
    /// Parts a file of tokens into records at this token, which is dropped. Empty parts are no records.
    pub separator: Option<u32>,
    /// Takes files as they are, even if they begin like compressed data, an archive or an index.
    pub raw: bool,
    /// What the symbols are. By default the letters tell for sequences, and the rest is bytes.
    pub alphabet: Option<Alphabet>,
    /// Tells lower case from upper case in DNA and protein.
    pub keep_case: bool,
    /// Leaves out the reverse strand of DNA.
    pub forward_only: bool,
    /// What counts as one document. By default, a record does.
    pub documents: Option<DocumentUnit>,
    /// The structure that answers queries. A stored index must have the one given. By default, the
    /// anchored engine is built if it fits in memory, and otherwise the compact one, with a warning.
    pub engine: Option<EngineKind>,
    /// Reads a stored index into huge pages, and verifies it, instead of mapping it.
    pub preload: bool,
    /// Refuses a text that needs more bytes than this. By default, the memory available.
    pub max_memory: Option<u64>,
    /// Where scratch files go. By default, beside the shards or a stored index that is being
    /// written, and otherwise in the system's folder for temporary files.
    pub temp_dir: Option<PathBuf>,
    /// Refuses more symbols than this in all records together. By default, 2^40.
    pub max_symbols: u64,
}

/// What counts as one document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DocumentUnit {
    /// Each record.
    Records,
    /// Each input file, named without its extensions.
    Files,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: None,
            field: None,
            name_field: None,
            skip_bad: false,
            separator: None,
            raw: false,
            alphabet: None,
            keep_case: false,
            forward_only: false,
            documents: None,
            engine: None,
            preload: false,
            max_memory: None,
            temp_dir: None,
            max_symbols: 1 << 40,
        }
    }
}

impl Options {
    /// Plans the search for the duplicates of `shards`, within [`max_memory`](Self::max_memory).
    ///
    /// # Errors
    /// If `min_len` is zero, the memory is too little, or [`temp_dir`](Self::temp_dir) is no folder.
    pub fn shuffle(&self, shards: &Shards, min_len: usize, keep_first: bool) -> Result<Shuffle> {
        self.check_temp_dir()?;
        let allowance = Allowance::new(self.max_memory);
        let plan = Shuffle::new(shards, min_len, keep_first, allowance.left_after(0));
        if let Err(wa_core::Error::MemoryLimit { needed, .. }) = plan {
            allowance.check(needed as u64, "finding duplicates in these shards")?;
        }
        Ok(plan?)
    }

    /// What the parsers need to read a source.
    pub(crate) fn reading(&self) -> Reading<'_> {
        let Self { format, separator, skip_bad, raw, alphabet, .. } = *self;
        let (field, name_field) = (self.field.as_deref(), self.name_field.as_deref());
        Reading {
            role: Role::Source,
            format,
            field,
            name_field,
            separator,
            skip_bad,
            raw,
            alphabet,
        }
    }

    /// Whether a file is taken as bytes whatever it seems to be.
    pub(super) fn takes_any_file(&self) -> bool {
        self.raw || self.format == Some(Format::Bytes)
    }

    fn has_tokens(&self) -> bool {
        self.format.map(Format::content) == Some(Content::Tokens)
    }

    /// The alphabet as far as the options tell it.
    pub(super) fn plain_alphabet(&self) -> Alphabet {
        self.alphabet.unwrap_or(if self.has_tokens() { Alphabet::Tokens } else { Alphabet::Bytes })
    }

    /// The alphabets that the inputs may turn out to have, tokens that are found by their content apart.
    pub(super) fn likely_alphabets(&self) -> Vec<Alphabet> {
        match (self.alphabet, self.format.map(Format::content)) {
            (None, None | Some(Content::Sequences)) => {
                vec![Alphabet::Bytes, Alphabet::Dna, Alphabet::Protein]
            }
            _ => vec![self.plain_alphabet()],
        }
    }

    pub(super) fn builder(&self, alphabet: Alphabet) -> Builder {
        let builder = Builder::new()
            .or_compact(self.engine.is_none())
            .engine(self.engine.unwrap_or_default())
            .alphabet(alphabet)
            .keep_case(self.keep_case)
            .forward_only(self.forward_only);
        self.temp_dir.iter().fold(builder, Builder::temp_dir)
    }

    pub(super) fn check_storable(&self) -> Result<()> {
        ensure!(
            self.engine != Some(EngineKind::Paper),
            BadOptions,
            "the paper's engine is never stored; give {} and the input to a query",
            option("engine paper")
        );
        Ok(())
    }

    pub(super) fn check_temp_dir(&self) -> Result<()> {
        if let Some(folder) = &self.temp_dir {
            ensure!(
                folder.is_dir(),
                BadOptions,
                "{} {} is not a folder",
                option("temp-dir"),
                folder.display()
            );
        }
        Ok(())
    }

    /// Refuses an option that asks for something other than what is `stored`.
    pub(super) fn check_against(&self, stored: &Shards) -> Result<()> {
        let indexes = || stored.indexes().iter();
        for (given, held) in indexes().filter_map(|it| Some((self.engine?, it.stats().engine?))) {
            ensure!(
                given == held,
                BadOptions,
                "{} contradicts this index, which holds the {held} engine; \
                 drop the option, or give the original input as SOURCE",
                option(&format!("engine {given}"))
            );
        }
        let built = stored.options();
        let limit = self.max_symbols;
        if stored.text_len() as u64 > limit {
            let symbols: usize = (indexes().map(Index::records))
                .flat_map(|records| (0..records.len()).filter_map(|at| records.record_len(at)))
                .fold(0, usize::saturating_add);
            ensure!(
                symbols as u64 <= limit,
                Malformed,
                "the text has {symbols} symbols; the limit is {limit}"
            );
        }
        let has_records = indexes().any(|index| !index.records().is_empty());
        let how_to_read = [
            ("format", self.format.is_some()),
            ("field", self.field.is_some()),
            ("name-field", self.name_field.is_some()),
            ("separator", self.separator.is_some()),
        ];
        let (given, fact) = if let Some((given, _)) = how_to_read.into_iter().find(|it| it.1) {
            (given, "was read when it was built".into())
        } else if self.alphabet.is_some_and(|alphabet| built.alphabet != alphabet) {
            ("alphabet", format!("was built with the alphabet {}", built.alphabet))
        } else if self.keep_case && !built.keep_case {
            ("keep-case", "was folded to upper case".into())
        } else if self.forward_only && !built.forward_only {
            ("forward-only", "holds both strands".into())
        } else if self.documents == Some(DocumentUnit::Records) && is_by_file(stored) {
            ("documents records", "has a document for each file".into())
        } else if self.documents == Some(DocumentUnit::Files) && !is_by_file(stored) && has_records
        {
            ("documents files", "has a document for each record".into())
        } else {
            return Ok(());
        };
        bail!(
            BadOptions,
            "{} contradicts this index, which {fact}; drop the option, or run wa index again with it",
            option(given)
        )
    }
}

/// Whether what is `stored` has a document for each file, rather than for each record.
pub(super) fn is_by_file(stored: &Shards) -> bool {
    if let Some(input) = stored.shards().iter().flat_map(Shard::inputs).next() {
        return input.is_document;
    }
    stored.indexes().iter().map(Index::records).any(|records| {
        records.document_count() != records.len()
            || (0..records.len()).any(|at| records.document_name(at) != records.name(at))
    })
}
