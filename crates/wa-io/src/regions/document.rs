//! Documents by their names.

use super::catalog::suggestion;
use crate::error::fault;
use crate::{Corpus, Result, quoted};

/// The number of the document of `corpus` that is called `name`.
///
/// # Errors
/// If there is none, with a suggestion.
pub fn find_document(corpus: &Corpus, name: &str) -> Result<usize> {
    let (all, name) = (corpus.document_names()?, name.as_bytes());
    let names = all.iter().map(|other| other.as_bytes());
    names.clone().position(|other| other == name).ok_or_else(|| {
        fault!(UnknownRecord, "no document is named {}{}", quoted(name), suggestion(name, names))
    })
}
