//! What an index asks of its engine beside the queries.

use std::ops::Range;

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Array, SectionError, Sections, Sizes, Stored, Word};

use super::engine::{Engine, EngineKind, Locus};
use crate::error::Error;

/// An engine as an index holds it.
pub(crate) trait IndexEngine: Engine {
    /// `None` for an engine from outside this crate.
    fn kind(&self) -> Option<EngineKind> {
        None
    }

    /// Its arrays, under the name of its kind, if it can be stored.
    fn sections(&self) -> Option<Sections> {
        None
    }
}

/// What construction finds out about the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counts {
    pub(crate) totals: IrreducibleTotals,
    pub(crate) anchors: Option<usize>,
}

/// A user's engine, of which nothing is known but its answers.
pub(crate) struct UserEngine<E>(E);

impl<E: Engine> UserEngine<E> {
    /// Fails unless `engine` is for a text of `len` symbols.
    pub(crate) fn new(engine: E, len: usize) -> Result<Self, Error> {
        let found = engine.text_len();
        if found == len { Ok(Self(engine)) } else { Err(Error::WrongEngine { found, len }) }
    }
}

impl<E: Engine> IndexEngine for UserEngine<E> {}

impl<E: Engine> Engine for UserEngine<E> {
    fn text_len(&self) -> usize {
        self.0.text_len()
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        self.0.locus(range)
    }

    fn interval(&self, range: Range<usize>) -> Result<Range<usize>, Error> {
        self.0.interval(range)
    }

    fn count(&self, range: Range<usize>) -> Result<usize, Error> {
        self.0.count(range)
    }

    fn counts(&self, ranges: &[Range<usize>], out: &mut [usize]) -> Result<(), Error> {
        self.0.counts(ranges, out)
    }

    fn rank(&self, position: usize) -> Result<usize, Error> {
        self.0.rank(position)
    }

    fn intervals(&self, ranges: &[Range<usize>], out: &mut [Range<usize>]) -> Result<(), Error> {
        self.0.intervals(ranges, out)
    }

    fn loci(&self, ranges: &[Range<usize>], out: &mut [Locus]) -> Result<(), Error> {
        self.0.loci(ranges, out)
    }

    fn parts(&self) -> Vec<(String, usize)> {
        self.0.parts()
    }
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
