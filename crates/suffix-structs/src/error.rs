//! What can go wrong with a text or its arrays.

/// Why a structure could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text's ranks do not fit the chosen word.
    #[error("a text of {len} symbols is too long for {bits}-bit positions")]
    TooLong {
        /// The text's length.
        len: usize,
        /// The width of the word.
        bits: usize,
    },
    /// The text is longer than [`BlockwiseSorter::MAX_LEN`](crate::BlockwiseSorter::MAX_LEN).
    #[error("a text of {len} symbols is too long to sort blockwise, which takes 27 billion")]
    TooLongToSortBlockwise {
        /// The text's length.
        len: usize,
    },
    /// The text was loaded from altered sections, or made by a function that changed its answers.
    #[error("the text's symbols do not fit its alphabet")]
    DamagedText,
    /// The suffix sorter failed, which it does only when it cannot allocate.
    #[error("out of memory while sorting the suffixes of {len} symbols")]
    OutOfMemory {
        /// The text's length.
        len: usize,
    },
    /// An array has neither one entry for each symbol nor one more for the terminator.
    #[error("an array of {found} entries does not fit a text of {len} symbols")]
    WrongLength {
        /// The number of entries.
        found: usize,
        /// The text's length.
        len: usize,
    },
    /// An entry of a suffix array is out of range or comes twice.
    #[error("the suffix array's entry at rank {rank} is out of range or repeated")]
    NotAPermutation {
        /// Its rank, where the terminator has rank 0.
        rank: usize,
    },
    /// A suffix array is not sorted. The two ranks named contradict each other or other entries.
    #[error("the suffix array is not sorted: rank {rank} does not follow from the one before it")]
    NotSorted {
        /// The second of the two ranks, where the terminator has rank 0.
        rank: usize,
    },
}
