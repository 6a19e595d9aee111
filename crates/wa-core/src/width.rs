//! The choice between 32-bit and 64-bit positions, made at run time.

/// A structure with 32-bit words, or the same with 64-bit words.
#[derive(Clone, Debug)]
pub(crate) enum ByWidth<Narrow, Wide> {
    Narrow(Narrow),
    Wide(Wide),
}

impl<Narrow, Wide> ByWidth<Narrow, Wide> {
    /// The bits in a word.
    pub(crate) fn bits(&self) -> u32 {
        match self {
            Self::Narrow(_) => u32::BITS,
            Self::Wide(_) => u64::BITS,
        }
    }
}

/// Evaluates one expression for whichever width a [`ByWidth`] holds.
macro_rules! by_width {
    ($value:expr, $inner:pat => $work:expr) => {
        match $value {
            $crate::width::ByWidth::Narrow($inner) => $work,
            $crate::width::ByWidth::Wide($inner) => $work,
        }
    };
}

/// Like [`by_width`], and the result keeps the width.
macro_rules! map_width {
    ($value:expr, $inner:pat => $work:expr) => {
        match $value {
            $crate::width::ByWidth::Narrow($inner) => $crate::width::ByWidth::Narrow($work),
            $crate::width::ByWidth::Wide($inner) => $crate::width::ByWidth::Wide($work),
        }
    };
}

pub(crate) use {by_width, map_width};
