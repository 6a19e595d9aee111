//! Patterns from outside the text.

use succinct_bits::{Cpu, with_vectors};
use suffix_structs::{Bwt, Symbol};

use crate::engines::Locus;
use crate::error::Error;
use crate::index::{Index, Positions};
use crate::records::Alphabet;

impl Index {
    /// The locus of `pattern`, if it occurs. It is read as the records were, so case may be folded
    /// and U taken for T, and one with an ambiguous letter occurs nowhere.
    ///
    /// A binary search finds one occurrence and the engine the rest, so `m` symbols take
    /// O(`m` log `n`) time. The compact engine takes `m` steps in its BWT instead. Nothing is built.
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
        let position = match self.suffix_positions()? {
            all @ Positions::Sampled(sampled) => {
                let rank = self.search_backward(&sampled.bwt, text.alphabet(), &symbols)?;
                rank.map(|rank| all.checked(rank)).transpose()?
            }
            Positions::Plain(_) => self.bisect(&symbols)?,
        };
        position.map(|position| self.locus(position..position + symbols.len())).transpose()
    }

    /// The rank of a suffix that starts with `symbols`.
    fn search_backward(
        &self,
        bwt: &Bwt,
        alphabet: &[u32],
        symbols: &[u32],
    ) -> Result<Option<usize>, Error> {
        with_vectors!(Cpu::detect(), _v => {
            let mut ranks = 0..self.text_len() + 1;
            for symbol in symbols.iter().rev() {
                let Ok(letter) = alphabet.binary_search(symbol) else { return Ok(None) };
                ranks = bwt.extend(ranks, letter as u32).ok_or_else(Error::inconsistent)?;
                if ranks.is_empty() {
                    return Ok(None);
                }
            }
            Ok(Some(ranks.start))
        })
    }

    /// The position of a suffix that starts with `symbols`.
    fn bisect(&self, symbols: &[u32]) -> Result<Option<usize>, Error> {
        let (text, mut ranks) = (self.text_symbols()?, 0..self.text_len() + 1);
        // What the pattern shares with the suffixes just outside the ranks, it shares with all inside.
        let (mut shared_below, mut shared_above) = (0, 0);
        while !ranks.is_empty() {
            let rank = ranks.start.midpoint(ranks.end);
            let position = self.suffix_positions()?.checked(rank)?;
            let symbol = |offset| text.get(position + offset);
            let mut unknown = shared_below.min(shared_above)..symbols.len();
            match unknown.find(|&offset| symbol(offset) != Some(symbols[offset])) {
                None => return Ok(Some(position)),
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
