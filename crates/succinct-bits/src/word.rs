//! The integer types that positions, ranks and node numbers are stored in.

use std::fmt::Debug;
use std::hash::Hash;

use bytemuck::Pod;

/// An unsigned integer that holds an index: `u32` or `u64`.
pub trait Word: Pod + Ord + Hash + Debug + Default + Send + Sync + sealed::Sealed {
    /// The largest value, which stands for "no such index".
    const NONE: Self;

    /// Narrows `value`, which must fit. Only debug builds check that it does.
    fn new(value: usize) -> Self;

    /// Widens to an index.
    fn get(self) -> usize;

    /// Narrows `value`, or gives [`NONE`](Self::NONE) if it is too large.
    #[inline(always)]
    fn saturating(value: usize) -> Self {
        Self::new(value.min(Self::NONE.get()))
    }

    /// Widens to an index, unless this is [`NONE`](Self::NONE).
    #[inline(always)]
    fn some(self) -> Option<usize> {
        (self != Self::NONE).then(|| self.get())
    }
}

pub(crate) mod sealed {
    /// The scans that `Vectors` has for each word.
    pub trait Scans {
        fn u32s_below(self, keys: &[u32; 16], threshold: u32) -> u64;
        fn u64s_below(self, keys: &[u64; 16], threshold: u64) -> u64;
    }

    pub trait Sealed: Sized {
        fn below<V: Scans>(vectors: V, keys: &[Self; 16], threshold: Self) -> u64;
    }
}

macro_rules! word {
    ($type:ty, $below:ident) => {
        impl Word for $type {
            const NONE: Self = <$type>::MAX;

            #[inline(always)]
            fn new(value: usize) -> Self {
                debug_assert!(Self::try_from(value).is_ok(), "{value} does not fit");
                value as Self
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }

        impl sealed::Sealed for $type {
            #[inline(always)]
            fn below<V: sealed::Scans>(vectors: V, keys: &[Self; 16], threshold: Self) -> u64 {
                vectors.$below(keys, threshold)
            }
        }
    };
}

word!(u32, u32s_below);
word!(u64, u64s_below);

/// A mask of the lowest `count` bits; all 64 if `count` is 64 or more.
#[inline(always)]
pub const fn low_bits(count: usize) -> u64 {
    if count < 64 { (1 << count) - 1 } else { u64::MAX }
}
