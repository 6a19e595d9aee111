//! From a position to its symbol.

use std::sync::Arc;

use once_cell::race::OnceBox;
use succinct_bits::{SectionError, Sections};
use suffix_structs::{PackedText, Text};

use super::optional;
use super::words::{Strands, Words};
use crate::engines::sections_of;
use crate::records::{complement, encoded};

const TEXT: &str = "text";
const PACKED: &str = "packed-text";

/// The symbol at each position.
#[derive(Clone, Debug)]
pub(crate) enum Symbols {
    Plain(Text),
    Packed(Arc<Packed>),
}

/// The forward strand, from which any reverse strand follows.
#[derive(Debug)]
pub(crate) struct Packed {
    forward: PackedText,
    /// Of the whole text.
    len: usize,
    strands: Strands,
    plain: OnceBox<Text>,
}

impl Symbols {
    /// A text of `len` positions that starts with its `forward` strand.
    pub(in crate::index) fn packed(forward: PackedText, len: usize) -> Self {
        let strands = Strands::new(forward.alphabet());
        Self::Packed(Arc::new(Packed { forward, len, strands, plain: OnceBox::new() }))
    }

    /// As [`Text::symbol`].
    #[inline]
    pub(crate) fn get(&self, position: usize) -> Option<u32> {
        match self {
            Self::Plain(text) => text.symbol(position),
            Self::Packed(text) if position <= text.forward.len() => text.forward.symbol(position),
            Self::Packed(text) => {
                let opposite = text.len.checked_sub(position)?.checked_sub(1)?;
                Some(complement(text.forward.symbol(opposite)? as u8).into())
            }
        }
    }

    /// The symbols that occur, in increasing order.
    pub(crate) fn alphabet(&self) -> &[u32] {
        match self {
            Self::Plain(text) => text.alphabet(),
            Self::Packed(text) => text.forward.alphabet(),
        }
    }

    /// The code of the alphabet's first symbol in a word.
    #[inline(always)]
    pub(crate) fn first_code(&self) -> u32 {
        match self {
            Self::Plain(text) => text.first_code(),
            Self::Packed(_) => 1,
        }
    }

    /// Starts loading the symbol at `position`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, position: usize) {
        match self {
            Self::Plain(text) => text.prefetch(position),
            Self::Packed(text) if position <= text.forward.len() => text.forward.prefetch(position),
            Self::Packed(text) => text.forward.prefetch(text.len.saturating_sub(position)),
        }
    }

    /// A packed text is unpacked by the first call, and then kept in both forms.
    pub(crate) fn to_plain(&self) -> &Text {
        match self {
            Self::Plain(text) => text,
            // This takes no lock: a waiting thread of rayon's might come here again.
            Self::Packed(text) => text.plain.get_or_init(|| {
                Box::new(encoded(text.len, self.alphabet(), |position| self.get(position)))
            }),
        }
    }

    pub(in crate::index) fn sections(&self) -> Sections {
        match self {
            Self::Plain(text) => sections_of(text, TEXT),
            Self::Packed(text) => sections_of(&text.forward, PACKED),
        }
    }

    /// The plain symbols of a text of `len`, if they were kept.
    pub(in crate::index) fn load_plain(
        sections: &Sections,
        len: usize,
    ) -> Result<Option<Self>, SectionError> {
        Ok(optional(TEXT, ".codes", sections, |text: &Text| text.len() == len)?.map(Self::Plain))
    }

    /// Likewise the packed ones of its `forward` positions.
    pub(in crate::index) fn load_packed(
        sections: &Sections,
        forward: usize,
        len: usize,
    ) -> Result<Option<Self>, SectionError> {
        let kept = optional(PACKED, ".codes", sections, |text: &PackedText| text.len() == forward)?;
        Ok(kept.map(|text| Self::packed(text, len)))
    }
}

impl Words for Symbols {
    #[inline(always)]
    fn len(&self) -> usize {
        match self {
            Self::Plain(text) => text.len(),
            Self::Packed(text) => text.len,
        }
    }

    #[inline(always)]
    fn code_size(&self) -> usize {
        match self {
            Self::Plain(text) => text.code_size(),
            Self::Packed(text) => text.forward.code_size(),
        }
    }

    #[inline(always)]
    fn after(&self, position: usize) -> u64 {
        match self {
            Self::Plain(text) => text.after(position),
            Self::Packed(text) if position <= text.forward.len() => text.forward.after(position),
            Self::Packed(text) => {
                text.strands.opposite(text.forward.before(text.len.saturating_sub(position)))
            }
        }
    }

    #[inline(always)]
    fn before(&self, position: usize) -> u64 {
        match self {
            Self::Plain(text) => text.before(position),
            Self::Packed(text) if position <= text.forward.len() => text.forward.before(position),
            Self::Packed(text) => {
                text.strands.opposite(text.forward.after(text.len.saturating_sub(position)))
            }
        }
    }
}
