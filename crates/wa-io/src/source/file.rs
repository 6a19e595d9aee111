//! Reading one input file into an intake.

use wa_core::Alphabet;

use super::Options;
use super::intake::Intake;
use crate::formats::{Content, File, Records};
use crate::read::{Stream, split_name};
use crate::{Format, Observer, Result};

/// An input, or the `--text`, with the names that its records may take from it.
pub(super) struct Origin<'a> {
    pub(super) stream: Stream<'a>,
    /// The size of the bytes in `stream`, if known.
    pub(super) size: Option<u64>,
    /// The name of the one record that a file of bytes or tokens is.
    pub(super) name: String,
}

/// What a file that is not empty turned out to hold.
pub(super) struct Found {
    pub(super) content: Content,
    /// The alphabet that its format or its name states.
    pub(super) stated: Option<Alphabet>,
}

pub(super) fn read(
    origin: Origin<'_>,
    options: &Options,
    into: &mut Intake<'_, '_>,
    observer: &dyn Observer,
) -> Result<Option<Found>> {
    let Origin { stream, size, name } = origin;
    let file = File::open(stream, &name, options.reading(), observer)?;
    let (format, is_empty) = (file.format, file.sample.is_empty());
    if is_empty {
        observer.warn(&format!("{name} is empty"));
    }
    let symbol_len = match format {
        Format::Bytes => Some(1),
        Format::U16 => Some(2),
        Format::U32 => Some(4),
        _ => None,
    };
    if let (Some(size), Some(symbol_len), false) = (size, symbol_len, file.is_compressed) {
        into.expect(size / symbol_len)?;
    }
    into.counts_letters = options.alphabet.is_none() && format.content() == Content::Sequences;
    let stated = file.read(into)?;
    let named = match split_name(&name).1.to_ascii_lowercase().as_str() {
        "faa" | "pep" => Some(Alphabet::Protein),
        "fna" | "ffn" | "frn" => Some(Alphabet::Dna),
        _ => None,
    };
    Ok((!is_empty).then_some(Found { content: format.content(), stated: stated.or(named) }))
}
