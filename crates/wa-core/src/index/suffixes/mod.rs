//! The one way from a rank to its suffix's position, from a position to its symbol, and from a few
//! symbols to their ranks.

mod positions;
mod symbols;
mod table;
mod words;

use succinct_bits::{SectionError, Sections, Stored};
use suffix_structs::SuffixArray;

pub(crate) use self::positions::{PlainPositions, Positions, Sampled};
pub(crate) use self::symbols::Symbols;
pub(crate) use self::table::PrefixTable;
pub(crate) use self::words::Words;
use super::width::{ByWidth, map_width};
use crate::error::Error;

/// A text with its suffix array, in either width.
pub(crate) type Sorted = ByWidth<SuffixArray<u32>, SuffixArray<u64>>;

/// Checks both in linear time, so that a damaged file stops here.
///
/// The positions are copied: passes over them write unchecked, so they must not be a file's memory.
pub(super) fn sorted(symbols: &Symbols, positions: &Positions) -> Result<Sorted, Error> {
    let text = symbols.to_plain().clone();
    Ok(map_width!(positions.to_plain()?, all => {
        let own = if matches!(positions, Positions::Plain(_)) { all[..].into() } else { all };
        SuffixArray::from_positions(text, own).map_err(|error| Error::damaged(error.to_string()))?
    }))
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
