//! How records become a text.

use super::alphabet::Alphabet;

/// How an index reads its records. These are stored with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// What the symbols mean.
    pub alphabet: Alphabet,
    /// Whether upper and lower case differ. Always so for bytes and tokens.
    pub keep_case: bool,
    /// Whether there is no reverse strand. Always so but for DNA.
    pub forward_only: bool,
}

impl Options {
    /// What `symbol` would be indexed as; `None` if it would be a separator.
    pub(crate) fn read(self, symbol: u32) -> Option<u32> {
        match self.alphabet {
            Alphabet::Bytes | Alphabet::Tokens => Some(symbol),
            letters => letters.read(symbol.try_into().ok()?, self.keep_case).map(u32::from),
        }
    }

    /// These options with what their alphabet implies.
    pub(crate) fn settled(self) -> Self {
        let Self { alphabet, keep_case, forward_only } = self;
        Self {
            alphabet,
            keep_case: keep_case || matches!(alphabet, Alphabet::Bytes | Alphabet::Tokens),
            forward_only: forward_only || alphabet != Alphabet::Dna,
        }
    }
}
