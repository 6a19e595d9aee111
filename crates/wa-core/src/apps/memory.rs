//! How much memory the structures that are built on demand take.

use super::repeats::working_memory;
use crate::engines::{EngineKind, Locus};
use crate::index::Index;

/// The positions at which a text's repeats are sampled.
const SAMPLES: usize = 2048;

/// Something that an [`Index`] builds on demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Structure {
    /// [`Index::leftmost`].
    Leftmost,
    /// [`Index::common_extensions`].
    CommonExtensions,
    /// [`Index::document`], of the document with this number.
    Document(usize),
    /// [`Index::documents`].
    Documents,
    /// [`Index::maximal_repeats`].
    MaximalRepeats {
        /// The least length of a repeat.
        min_len: usize,
    },
    /// [`Index::suffix_tree`].
    SuffixTree,
    /// [`Index::placed_repeats`], without what it has given.
    PlacedRepeats,
}

impl Index {
    /// About how many bytes the building of `structure` takes at its peak, beside the index.
    ///
    /// For maximal repeats it rests on a sample of the text, which takes some thousands of queries.
    ///
    /// ```
    /// use wa_core::{Index, Structure};
    ///
    /// let index = Index::new(&[7u8; 1000][..])?;
    /// assert!(index.memory_estimate(Structure::Documents) < index.memory_estimate(Structure::SuffixTree));
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    pub fn memory_estimate(&self, structure: Structure) -> usize {
        let (records, len) = (self.records(), self.text_len() as f64 + 1.0);
        let stats = self.stats();
        let word = stats.position_bits as f64 / 8.0;
        // An engine that keeps no plain suffix array and text must first spell them out.
        let is_plain =
            matches!(stats.engine, None | Some(EngineKind::Anchored | EngineKind::Paper));
        let spelt_out = match structure {
            _ if is_plain => 0.0,
            Structure::Leftmost | Structure::Documents => word * len,
            // They count a copy of the suffix array already.
            Structure::CommonExtensions | Structure::SuffixTree => len,
            _ => 0.0,
        };
        let bytes = match structure {
            Structure::Leftmost => 0.25 * word * len,
            // A checked copy of the suffix array, and the LCP values in both orders.
            Structure::CommonExtensions => 3.25 * word * len,
            Structure::Document(document) => self.document_len(document) as f64 * word + 0.27 * len,
            Structure::Documents => 2.25 * word * len + 24.0 * records.document_count() as f64,
            Structure::PlacedRepeats => working_memory(len as usize) as f64,
            // The list of them doubles as it grows.
            Structure::MaximalRepeats { min_len } => {
                let count = self.share_of_repeats(min_len.max(1)) * len;
                working_memory(len as usize) as f64 + 2.0 * count * size_of::<Locus>() as f64
            }
            // Ten words for each of up to two nodes a symbol, and the arrays that they are made of.
            Structure::SuffixTree => 24.0 * word * len,
        };
        (bytes + spelt_out) as usize
    }

    /// The share of the positions at which the longest repeat is maximal, and has `min_len` symbols.
    fn share_of_repeats(&self, min_len: usize) -> f64 {
        // Steps of the golden ratio fall in with no period of the text.
        let shares = (0..SAMPLES).map(|sample| (sample as f64 * 0.618_033_988_749_895).fract());
        let is_maximal = |&start: &usize| {
            self.longest_frequent(start, 2).is_ok_and(|len| {
                let count = |from| self.count(from..start + len).ok();
                len >= min_len && start.checked_sub(1).and_then(count) != count(start)
            })
        };
        let starts = shares.map(|share| (share * self.text_len() as f64) as usize);
        starts.filter(is_maximal).count() as f64 / SAMPLES as f64
    }
}
