//! The two forms of a text, made in one way.

use suffix_structs::{PackedText, Symbol, Text};

/// A form of the text.
pub(crate) trait FromSymbols {
    fn from_fn<S: Symbol>(len: usize, symbol: impl Fn(usize) -> Option<S> + Sync) -> Self;
}

impl FromSymbols for Text {
    fn from_fn<S: Symbol>(len: usize, symbol: impl Fn(usize) -> Option<S> + Sync) -> Self {
        Self::from_fn(len, symbol)
    }
}

impl FromSymbols for PackedText {
    fn from_fn<S: Symbol>(len: usize, symbol: impl Fn(usize) -> Option<S> + Sync) -> Self {
        Self::from_fn(len, symbol)
    }
}

/// A text of `len` positions in either form, from the `symbol`s of another over this `alphabet`.
pub(crate) fn encoded<T: FromSymbols>(
    len: usize,
    alphabet: &[u32],
    symbol: impl Fn(usize) -> Option<u32> + Sync,
) -> T {
    // Bytes are numbered without a copy.
    if alphabet.last().is_none_or(|&last| last < 256) {
        T::from_fn(len, |position| symbol(position).map(|symbol| symbol as u8))
    } else {
        T::from_fn(len, symbol)
    }
}
