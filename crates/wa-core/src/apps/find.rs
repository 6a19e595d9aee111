//! Patterns from outside the text.

use suffix_structs::Symbol;

use crate::engines::Locus;
use crate::error::Error;
use crate::index::Index;
use crate::records::Alphabet;

impl Index {
    /// The locus of `pattern`, if it occurs. It is read as the records were, so case may be folded
    /// and U taken for T, and one with an ambiguous letter occurs nowhere.
    ///
    /// A binary search finds one occurrence and the engine the rest, so `m` symbols take
    /// O(`m` log `n`) time. Nothing is built.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"mississippi")?;
    /// assert_eq!(index.find(b"ssi")?.map(|locus| locus.ranks.len()), Some(2));
    /// assert_eq!(index.find(b"spi")?, None);
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text or the suffix array was not kept, or the index is found to be damaged.
    pub fn find<T: Symbol>(&self, pattern: &[T]) -> Result<Option<Locus>, Error> {
        let text = self.text_symbols()?;
        let symbols: Option<Vec<u32>> = pattern.iter().map(|&symbol| self.read(symbol)).collect();
        let Some(symbols) = symbols else { return Ok(None) };
        let mut ranks = 0..self.text_len() + 1;
        // What the pattern shares with the suffixes just outside the ranks, it shares with all inside.
        let (mut shared_below, mut shared_above) = (0, 0);
        while !ranks.is_empty() {
            let rank = ranks.start.midpoint(ranks.end);
            let position = self.suffix_positions()?.checked(rank)?;
            let symbol = |offset| text.get(position + offset);
            let mut unknown = shared_below.min(shared_above)..symbols.len();
            match unknown.find(|&offset| symbol(offset) != Some(symbols[offset])) {
                None => return self.locus(position..position + symbols.len()).map(Some),
                Some(shared) if symbol(shared) < Some(symbols[shared]) => {
                    (ranks.start, shared_below) = (rank + 1, shared);
                }
                Some(shared) => (ranks.end, shared_above) = (rank, shared),
            }
        }
        Ok(None)
    }

    /// What `symbol` would be indexed as; `None` if it would be a separator.
    pub(super) fn read(&self, symbol: impl Symbol) -> Option<u32> {
        match self.options().alphabet {
            Alphabet::Bytes | Alphabet::Tokens => Some(symbol.into()),
            letters => letters
                .read(symbol.into().try_into().ok()?, self.options().keep_case)
                .map(u32::from),
        }
    }
}
