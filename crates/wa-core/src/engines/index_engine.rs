//! What an index asks of its engine beside the queries.

use std::ops::Deref;
use std::sync::Arc;

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Array, SectionError, Sections, Sizes, Stored, Word};

use super::engine::{Engine, EngineKind};
use crate::error::Error;

/// An engine as an index holds it. It dereferences to the engine.
#[derive(Clone)]
pub(crate) struct IndexEngine {
    engine: Arc<dyn Engine>,
    /// `None` for an engine from outside this crate.
    pub(crate) kind: Option<EngineKind>,
    sections: Option<Arc<dyn Fn() -> Sections + Send + Sync>>,
}

impl IndexEngine {
    /// One of this crate's that can be stored.
    pub(crate) fn storable(kind: EngineKind, engine: impl Engine + Stored + 'static) -> Self {
        let engine = Arc::new(engine);
        let stored = Arc::clone(&engine);
        let sections = Arc::new(move || sections_of(&*stored, kind.name()));
        Self { engine, kind: Some(kind), sections: Some(sections) }
    }

    /// One of this crate's that lives in memory only.
    pub(crate) fn in_memory(kind: EngineKind, engine: impl Engine + 'static) -> Self {
        Self { engine: Arc::new(engine), kind: Some(kind), sections: None }
    }

    /// A user's, of which nothing is known but its answers. Fails unless it is for a text of `len` symbols.
    pub(crate) fn of_user(engine: impl Engine + 'static, len: usize) -> Result<Self, Error> {
        let found = engine.text_len();
        if found != len {
            return Err(Error::WrongEngine { found, len });
        }
        Ok(Self { engine: Arc::new(engine), kind: None, sections: None })
    }

    /// Its arrays, under the name of its kind, if it can be stored.
    pub(crate) fn sections(&self) -> Result<Sections, Error> {
        self.sections.as_ref().map(|sections| sections()).ok_or(Error::NotStorable)
    }
}

impl Deref for IndexEngine {
    type Target = dyn Engine;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &*self.engine
    }
}

/// What construction finds out about the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counts {
    pub(crate) totals: IrreducibleTotals,
    pub(crate) anchors: Option<usize>,
}

fn shape<W: Word, S: Sizes>() -> [u8; 4] {
    [size_of::<W>() as u8, S::WORD as u8, S::LANES as u8, S::CAP]
}

/// Stores an engine's type parameters under `parent`, so that one with others does not load its arrays.
pub(super) fn store_shape<W: Word, S: Sizes>(parent: &str, sections: &mut Sections) {
    sections.put(parent, "shape", &Array::from(&shape::<W, S>()[..]));
}

pub(super) fn check_shape<W: Word, S: Sizes>(
    parent: &str,
    sections: &Sections,
) -> Result<(), SectionError> {
    let fits = *sections.get::<Array<u8>>(parent, "shape")? == shape::<W, S>();
    if fits { Ok(()) } else { Err(SectionError::new(format!("{parent}.shape"))) }
}

/// The arrays of `structure`, under `name`.
pub(crate) fn sections_of(structure: &impl Stored, name: &str) -> Sections {
    let mut sections = Sections::default();
    structure.store(name, &mut sections);
    sections
}

/// The sizes of a structure's sections, added up by the first word of their names.
pub(super) fn parts_of(structure: &impl Stored) -> Vec<(String, usize)> {
    let mut parts: Vec<(String, usize)> = Vec::new();
    for (name, bytes) in sections_of(structure, "").iter() {
        let part = name.split('.').nth(1).unwrap_or_default();
        match parts.last_mut() {
            Some((last, size)) if last == part => *size += bytes.len(),
            _ => parts.push((part.to_owned(), bytes.len())),
        }
    }
    parts
}
