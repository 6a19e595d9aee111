//! The choices that decide how a file is read.

use wa_core::Alphabet;

use super::{Content, Format};
use crate::error::{bail, ensure};
use crate::{Result, option};

/// The part of [`Options`](crate::Options) that parsers see, and what the records are for.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub(crate) role: Role,
    pub(crate) format: Option<Format>,
    pub(crate) field: Option<&'a str>,
    pub(crate) name_field: Option<&'a str>,
    pub(crate) separator: Option<u32>,
    pub(crate) skip_bad: bool,
    pub(crate) raw: bool,
    pub(crate) alphabet: Option<Alphabet>,
}

/// What records are read for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Source,
    /// To be sought in an index, which may hold zero bytes.
    Patterns {
        may_hold_zeros: bool,
    },
}

impl Reading<'_> {
    /// Names one of the options that a source and its patterns each have.
    pub(crate) fn option(&self, words: &str) -> String {
        option(&format!("{}{words}", if self.role == Role::Source { "" } else { "pattern-" }))
    }

    pub(crate) fn has_letters(&self) -> bool {
        matches!(self.alphabet, Some(Alphabet::Dna | Alphabet::Protein))
    }

    /// Whether a zero among the first two bytes shows UTF-16, rather than being a symbol.
    pub(crate) fn may_guess_utf_16(&self, format: Format) -> bool {
        self.role != Role::Patterns { may_hold_zeros: true }
            && !(self.raw && format == Format::Lines)
    }

    /// Refuses the options that do not apply to a file of this `format`.
    pub(super) fn check(&self, format: Format) -> Result<()> {
        let (has_tokens, is_source) =
            (format.content() == Content::Tokens, self.role == Role::Source);
        if let Some(alphabet) = self.alphabet.filter(|&it| has_tokens && it != Alphabet::Tokens) {
            ensure!(is_source, BadOptions, "these are tokens, but the index holds {alphabet}");
            bail!(BadOptions, "{} does not apply to tokens", option("alphabet"));
        }
        let may_be_table = !is_source && format == Format::Lines && self.has_letters();
        ensure!(
            format == Format::JsonLines || may_be_table || self.field.or(self.name_field).is_none(),
            BadOptions,
            "{} and {} apply only to {}",
            self.option("field"),
            self.option("name-field"),
            self.option("format jsonl")
        );
        ensure!(
            has_tokens || self.separator.is_none(),
            BadOptions,
            "{} applies only to tokens, as in npy or with {}",
            self.option("separator"),
            self.option("format u16")
        );
        Ok(())
    }
}
