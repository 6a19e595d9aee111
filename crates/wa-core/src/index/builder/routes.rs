//! The ways from a collection to an index.

use std::path::Path;

use irreducible_lcp::IrreducibleTotals;
use succinct_bits::{Buffer, Word};
use suffix_structs::{SuffixArray, Text};

use super::Builder;
use super::assemble::packed;
use crate::engines::{Counts, Engine, EngineKind, IndexEngine};
use crate::error::Error;
use crate::index::width::ByWidth;
use crate::index::{Index, Replacement};
use crate::records::{Collection, Records};

impl Builder {
    /// Builds the index.
    ///
    /// # Errors
    /// If tokens are to be read as DNA or protein, or memory does not suffice; for the compact engine,
    /// also if its scratch files fail.
    pub fn build(&self, collection: Collection) -> Result<Index, Error> {
        let this = self.fitted_to(&collection)?;
        if this.engine == EngineKind::Compact {
            return this.build_compact(|| collection.into_text(&this.options));
        }
        let (text, records): (Text, _) = collection.into_text(&this.options);
        let suffixes = if self.is_wide(text.len()) {
            ByWidth::Wide(SuffixArray::new(text.clone())?)
        } else {
            ByWidth::Narrow(SuffixArray::new(text.clone())?)
        };
        match this.assemble(&suffixes, this.options, records.clone()) {
            Err(Error::MemoryLimit { .. }) if this.or_compact => {
                drop(suffixes);
                this.build_compact(|| (packed(text), records))
            }
            built => built,
        }
    }

    /// Builds the index and [saves](Index::save) it. Unlike those two calls, it finds out first
    /// whether `path` can be written and its disk has room.
    ///
    /// # Errors
    /// As for those two, or [`Error::DiskSpace`].
    pub fn build_to_file(
        &self,
        collection: Collection,
        path: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let (mut this, file) = (self.fitted_to(&collection)?, Replacement::new(path)?);
        let len = this.text_len(collection.symbol_count());
        let likely_size = match this.engine {
            EngineKind::Anchored => len * if this.is_wide(len) { 19 } else { 11 },
            EngineKind::Compact => 2 * len,
            EngineKind::Paper => return Err(Error::NotStorable),
        };
        Error::check_disk(file.folder(), likely_size)?;
        this.temp_dir.get_or_insert_with(|| file.folder().into());
        this.build(collection)?.save_to(file)
    }

    /// Builds the index from the suffix and LCP arrays of the collection's text, after checking both
    /// in linear time. Either may leave out the terminator's entry, as most tools do.
    ///
    /// For one record of bytes or tokens, the text is that record; otherwise see [`Records`].
    ///
    /// # Errors
    /// As for [`build`](Self::build), or naming the rank at which an array is wrong.
    pub fn build_from_arrays<W: Word>(
        &self,
        collection: Collection,
        suffix_array: &[W],
        lcp: &[W],
    ) -> Result<Index, Error> {
        let (this, text, records) = self.join(collection)?;
        let suffixes = if self.is_wide(text.len()) {
            ByWidth::Wide(checked(text, suffix_array, lcp)?)
        } else {
            ByWidth::Narrow(checked(text, suffix_array, lcp)?)
        };
        this.assemble(&suffixes, this.options, records)
    }

    /// Builds the index with your own engine, which `engine` makes from the sorted suffixes. The word
    /// `W` takes the place of [`wide`](Self::wide).
    ///
    /// # Errors
    /// As for [`build`](Self::build), or if the text is too long for `W`, or the engine is for a text
    /// of another length.
    pub fn build_with<W: Word, E: Engine + 'static>(
        &self,
        collection: Collection,
        engine: impl FnOnce(&SuffixArray<W>) -> E,
    ) -> Result<Index, Error> {
        let (this, text, records) = self.join(collection)?;
        let suffixes = SuffixArray::<W>::new(text)?;
        let counts =
            Counts { totals: IrreducibleTotals::new(&suffixes, &suffixes.lcp()), anchors: None };
        let engine = IndexEngine::of_user(engine(&suffixes), suffixes.text().len())?;
        Ok(this.plain_index(&suffixes, engine, counts, records))
    }

    /// For the routes that have the whole suffix array, whatever memory it takes.
    fn join(&self, collection: Collection) -> Result<(Self, Text, Records), Error> {
        let this = self.clone().or_compact(false).fitted_to(&collection)?;
        let (text, records) = collection.into_text(&this.options);
        Ok((this, text, records))
    }
}

fn checked<W: Word, Given: Word>(
    text: Text,
    positions: &[Given],
    lcp: &[Given],
) -> Result<SuffixArray<W>, Error> {
    let len = text.len();
    let positions = Buffer::from_fn(positions.len(), |rank| W::saturating(positions[rank].get()));
    let suffixes = SuffixArray::from_positions(text, positions)?;
    let Some(skipped @ 0..=1) = (len + 1).checked_sub(lcp.len()) else {
        return Err(suffix_structs::Error::WrongLength { found: lcp.len(), len }.into());
    };
    for (rank, (expected, found)) in suffixes.lcp().iter().skip(skipped).zip(lcp).enumerate() {
        if expected.get() != found.get() {
            return Err(Error::WrongLcp {
                rank: rank + skipped,
                found: found.get(),
                expected: expected.get(),
            });
        }
    }
    Ok(suffixes)
}
