//! One level above the anchors.

use std::marker::PhantomData;

use succinct_bits::{Array, Buffer, Sizes, Vectors, Word, low_bits, steps, stored};

use crate::engines::halves::round::Candidate;

/// The words in one compare.
pub(super) const WINDOW: usize = 16;

/// The least key of each line or block, after one compare's worth of padding.
#[derive(Clone, Debug)]
pub(super) struct Minima<W, S>(Array<W>, PhantomData<S>);

impl<W: Word, S: Sizes> Minima<W, S> {
    pub(super) fn new(keys: &[W]) -> Self {
        Self::from_fn(keys.len(), |index| keys[index])
    }

    /// The least of each whole 16 of `keys`.
    pub(super) fn above(keys: &[W]) -> Self {
        steps::add(keys.len());
        Self::from_fn(keys.len() / S::LANES, |index| {
            keys[index * S::LANES..][..S::LANES].iter().copied().fold(W::NONE, W::min)
        })
    }

    fn from_fn(len: usize, key: impl Fn(usize) -> W) -> Self {
        let padded = |index: usize| Some(index.wrapping_sub(S::LANES)).filter(|&index| index < len);
        let keys = Buffer::from_fn(len + WINDOW, |index| padded(index).map_or(W::NONE, &key));
        Self(keys.into(), PhantomData)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, end: usize) {
        self.0.prefetch(end);
        self.0.prefetch(end.wrapping_add(S::LANES - 1));
    }

    /// The last of the 16 keys up to `last` that is below `bound`. They count from 1.
    #[inline(always)]
    pub(super) fn last_below<V: Vectors>(
        &self,
        v: V,
        last: usize,
        bound: W,
    ) -> Option<Candidate<usize>> {
        let below = v.keys_below(self.0.window(last)?, bound) & low_bits(S::LANES);
        let passed = (below << (64 - S::LANES)).leading_zeros() as usize;
        Some(Candidate { value: last.wrapping_sub(passed), is_found: passed < 64 })
    }
}

stored!(Minima<W: Word, S: Sizes> { 0: ""; 1 });
