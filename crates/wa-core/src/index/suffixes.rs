//! The one way from a rank to its suffix's position, and from a position to its symbol.

use succinct_bits::{Array, SectionError, Sections, Stored, Word};
use suffix_structs::{SuffixArray, Text};

use super::width::{ByWidth, by_width, map_width};
use crate::engines::sections_of;
use crate::error::Error;

const SUFFIX_ARRAY: &str = "suffix-array";
const TEXT: &str = "text";

/// A text with its suffix array, in either width.
pub(crate) type Sorted = ByWidth<SuffixArray<u32>, SuffixArray<u64>>;

/// The position at each rank, as a plain array in either width.
pub(crate) type PlainPositions = ByWidth<Array<u32>, Array<u64>>;

/// The position of the suffix at each rank. What comes from a file may hold anything.
#[derive(Clone, Debug)]
pub(crate) enum Positions {
    Plain(PlainPositions),
}

impl Positions {
    pub(super) fn plain<W: Word>(all: &Array<W>) -> Self {
        Self::Plain(match size_of::<W>() {
            4 => ByWidth::Narrow(all.cast().expect("the word is the same")),
            _ => ByWidth::Wide(all.cast().expect("the word is the same")),
        })
    }

    /// The number of ranks.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Plain(all) => by_width!(all, all => all.len()),
        }
    }

    /// The position at `rank`. It is past the text if there is no such rank, and may be if the
    /// index is damaged.
    #[inline]
    pub(crate) fn get(&self, rank: usize) -> usize {
        match self {
            Self::Plain(all) => by_width!(all, all => all.at(rank).map_or(usize::MAX, Word::get)),
        }
    }

    /// The position at `rank`, checked to be within the text.
    #[inline]
    pub(crate) fn checked(&self, rank: usize) -> Result<usize, Error> {
        Some(self.get(rank)).filter(|&at| at < self.len()).ok_or_else(Error::inconsistent)
    }

    /// All of them, unchecked, for what is built in a pass over the ranks.
    pub(crate) fn to_plain(&self) -> Result<PlainPositions, Error> {
        match self {
            Self::Plain(all) => Ok(all.clone()),
        }
    }

    pub(super) fn sections(&self) -> Sections {
        match self {
            Self::Plain(all) => by_width!(all, all => sections_of(all, SUFFIX_ARRAY)),
        }
    }

    /// The plain positions of a text of `len` symbols, if they were kept.
    pub(super) fn load<W: Word>(
        sections: &Sections,
        len: usize,
    ) -> Result<Option<Self>, SectionError> {
        let fits = |all: &Array<W>| all.len() == len + 1;
        Ok(optional(SUFFIX_ARRAY, "", sections, fits)?.as_ref().map(Self::plain))
    }
}

/// The symbol at each position.
#[derive(Clone, Debug)]
pub(crate) enum Symbols {
    Plain(Text),
}

impl Symbols {
    /// As [`Text::symbol`].
    #[inline]
    pub(crate) fn get(&self, position: usize) -> Option<u32> {
        match self {
            Self::Plain(text) => text.symbol(position),
        }
    }

    /// The symbols that occur, in increasing order.
    pub(crate) fn alphabet(&self) -> &[u32] {
        match self {
            Self::Plain(text) => text.alphabet(),
        }
    }

    pub(crate) fn to_plain(&self) -> &Text {
        match self {
            Self::Plain(text) => text,
        }
    }

    pub(super) fn sections(&self) -> Sections {
        match self {
            Self::Plain(text) => sections_of(text, TEXT),
        }
    }

    /// The plain symbols of a text of `len`, if they were kept.
    pub(super) fn load(sections: &Sections, len: usize) -> Result<Option<Self>, SectionError> {
        Ok(optional(TEXT, ".codes", sections, |text: &Text| text.len() == len)?.map(Self::Plain))
    }
}

/// Loads a part that may be absent, but must otherwise fit. Only the section that ends in `main`
/// tells which: a later release may add others that start alike.
fn optional<T: Stored>(
    name: &str,
    main: &str,
    sections: &Sections,
    fits: impl Fn(&T) -> bool,
) -> Result<Option<T>, SectionError> {
    if !sections.iter().any(|(section, _)| section.strip_prefix(name) == Some(main)) {
        return Ok(None);
    }
    Some(T::load(name, sections)?).filter(fits).map(Some).ok_or_else(|| SectionError::new(name))
}

/// Checks both in linear time, so that a damaged file stops here.
///
/// The positions are copied: passes over them write unchecked, so they must not be a file's memory.
pub(super) fn sorted(symbols: &Symbols, positions: &Positions) -> Result<Sorted, Error> {
    let text = symbols.to_plain().clone();
    Ok(map_width!(positions.to_plain()?, all => {
        SuffixArray::from_positions(text, &all[..]).map_err(|error| Error::damaged(error.to_string()))?
    }))
}
