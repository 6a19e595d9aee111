//! The choice between 32-bit and 64-bit positions, made at run time.

/// A structure with 32-bit words, or the same with 64-bit words.
#[derive(Clone, Debug)]
pub(crate) enum ByWidth<Narrow, Wide> {
    Narrow(Narrow),
    Wide(Wide),
}

/// Evaluates one expression for whichever width a [`ByWidth`] holds.
macro_rules! by_width {
    ($value:expr, $inner:pat => $work:expr) => {
        match $value {
            $crate::index::width::ByWidth::Narrow($inner) => $work,
            $crate::index::width::ByWidth::Wide($inner) => $work,
        }
    };
}

/// Like [`by_width`], and the result keeps the width.
macro_rules! map_width {
    ($value:expr, $inner:pat => $work:expr) => {
        match $value {
            $crate::index::width::ByWidth::Narrow($inner) => {
                $crate::index::width::ByWidth::Narrow($work)
            }
            $crate::index::width::ByWidth::Wide($inner) => {
                $crate::index::width::ByWidth::Wide($work)
            }
        }
    };
}

pub(crate) use {by_width, map_width};
