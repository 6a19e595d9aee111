//! Threshold scans of one cache line, with run-time choice of instructions.

use std::fmt::Debug;
use std::ops::Range;

use crate::Word;
use crate::word::sealed::Scans;

/// Proof that a set of instructions is available, and the scans that use it.
///
/// Get one from [`with_vectors!`](crate::with_vectors), and mark the functions that it is passed
/// through `#[inline(always)]`: only inlined code is compiled for the wider instructions.
pub trait Vectors: Copy + Debug + Send + Sync + Scans {
    /// Bit `i` of the result tells whether `bytes[i] < threshold`.
    fn bytes_below(self, bytes: &[u8; 64], threshold: u8) -> u64;

    /// Bit `i` of the result tells whether `values[i] < threshold`.
    #[inline(always)]
    fn u16s_below(self, values: &[u16; 32], threshold: u16) -> u64 {
        below(values, threshold)
    }

    /// Bit `i` of the result tells whether `keys[i] < threshold`.
    #[inline(always)]
    fn keys_below<W: Word>(self, keys: &[W; 16], threshold: W) -> u64 {
        W::below(self, keys, threshold)
    }

    /// The least of `bytes[lanes]`, or 255 if `lanes` is empty. Its ends must be at most 64.
    fn least_byte(self, bytes: &[u8; 64], lanes: Range<usize>) -> u8;

    /// Puts the lowest of `bits`, in order, at the places where `mask` has a one.
    #[inline(always)]
    fn deposit(self, mut bits: u64, mut mask: u64) -> u64 {
        let mut placed = 0;
        while mask != 0 {
            placed |= mask & mask.wrapping_neg() & (bits & 1).wrapping_neg();
            (bits, mask) = (bits >> 1, mask & (mask - 1));
        }
        placed
    }

    /// Runs `work` in a function of its own that is compiled for these instructions.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;

    /// Like [`enable`](Self::enable), but never inlined: keeps a rare path out of a hot one.
    #[inline(never)]
    fn outlined<R>(self, work: impl FnOnce() -> R) -> R {
        self.enable(work)
    }
}

/// The instructions that queries will run on.
#[derive(Clone, Copy, Debug)]
pub struct Cpu(Option<Native>);

impl Cpu {
    /// Plain Rust, which runs anywhere.
    pub const PORTABLE: Self = Self(None);

    /// The best that this machine has: AVX2 on x86-64, NEON on AArch64, else the portable form.
    pub fn detect() -> Self {
        Self(native::detect())
    }

    /// The vector instructions, unless this is the portable form.
    #[inline(always)]
    pub fn native(self) -> Option<Native> {
        self.0
    }
}

/// Evaluates an expression with a [`Vectors`] for the given [`Cpu`].
///
/// The expression is compiled once for each form, and the choice costs one branch and one call.
/// On x86-64 the vector form also turns on the bit-counting instructions.
///
/// ```
/// use succinct_bits::{Cpu, Vectors, with_vectors};
///
/// let mut line = [9; 64];
/// line[5] = 1;
/// assert_eq!(with_vectors!(Cpu::detect(), v => v.bytes_below(&line, 4)), 1 << 5);
/// ```
#[macro_export]
macro_rules! with_vectors {
    ($cpu:expr, $vectors:ident => $work:expr) => {
        match $crate::Cpu::native($cpu) {
            Some($vectors) => $crate::Vectors::enable(
                $vectors,
                #[inline(always)]
                || $work,
            ),
            None => {
                let $vectors = $crate::Portable;
                $crate::Vectors::outlined(
                    $vectors,
                    #[inline(always)]
                    || $work,
                )
            }
        }
    };
}

/// Scans written as plain loops.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

#[inline(always)]
fn below<T: Ord + Copy>(keys: &[T], threshold: T) -> u64 {
    keys.iter().rev().fold(0, |mask, &key| mask << 1 | u64::from(key < threshold))
}

impl Scans for Portable {
    #[inline(always)]
    fn u32s_below(self, keys: &[u32; 16], threshold: u32) -> u64 {
        below(keys, threshold)
    }

    #[inline(always)]
    fn u64s_below(self, keys: &[u64; 16], threshold: u64) -> u64 {
        below(keys, threshold)
    }
}

impl Vectors for Portable {
    #[inline]
    fn bytes_below(self, bytes: &[u8; 64], threshold: u8) -> u64 {
        // The compares become whatever vectors the target always has; a multiplication then
        // gathers each eight flags.
        let flags = bytes.map(|byte| u8::from(byte < threshold));
        flags.as_chunks::<8>().0.iter().rev().fold(0, |mask, &eight| {
            mask << 8 | u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
        })
    }

    #[inline]
    fn least_byte(self, bytes: &[u8; 64], lanes: Range<usize>) -> u8 {
        bytes.get(lanes).unwrap_or_default().iter().fold(u8::MAX, |least, &byte| least.min(byte))
    }

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

pub use native::Native;

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod native {
    use std::ops::Range;

    use fearless_simd::prelude::*;
    use fearless_simd::{Level, u8x32, u8x64, u16x32, u32x16, u64x8};

    #[cfg(target_arch = "x86_64")]
    type Token = fearless_simd::x86::Avx2;
    #[cfg(target_arch = "aarch64")]
    type Token = fearless_simd::aarch64::Neon;

    /// Scans by the machine's vector instructions.
    #[derive(Clone, Copy, Debug)]
    pub struct Native(Token);

    pub(super) fn detect() -> Option<Native> {
        #[cfg(target_arch = "x86_64")]
        let token = Level::new().as_avx2();
        #[cfg(target_arch = "aarch64")]
        let token = Level::new().as_neon();
        token.map(Native)
    }

    impl super::Scans for Native {
        #[inline(always)]
        fn u32s_below(self, keys: &[u32; 16], threshold: u32) -> u64 {
            u32x16::from_slice(self.0, keys).simd_lt(threshold).to_bitmask()
        }

        #[inline(always)]
        fn u64s_below(self, keys: &[u64; 16], threshold: u64) -> u64 {
            let low = u64x8::from_slice(self.0, &keys[..8]).simd_lt(threshold);
            let high = u64x8::from_slice(self.0, &keys[8..]).simd_lt(threshold);
            low.to_bitmask() | high.to_bitmask() << 8
        }
    }

    /// A window of this turns the lanes before some point into 255; its complement, the rest.
    static STEP: [u8; 128] = {
        let mut step = [0; 128];
        let mut lane = 0;
        while lane < 64 {
            step[lane] = u8::MAX;
            lane += 1;
        }
        step
    };

    impl super::Vectors for Native {
        #[inline(always)]
        fn bytes_below(self, bytes: &[u8; 64], threshold: u8) -> u64 {
            u8x64::from_slice(self.0, bytes).simd_lt(threshold).to_bitmask()
        }

        #[inline(always)]
        fn u16s_below(self, values: &[u16; 32], threshold: u16) -> u64 {
            u16x32::from_slice(self.0, values).simd_lt(threshold).to_bitmask()
        }

        #[inline(always)]
        fn least_byte(self, bytes: &[u8; 64], lanes: Range<usize>) -> u8 {
            let (start, end) = (64 - lanes.start.min(64), 64 - lanes.end.min(64));
            let before = u8x64::from_slice(self.0, &STEP[start..start + 64]);
            let after = !u8x64::from_slice(self.0, &STEP[end..end + 64]);
            let (low, high): (u8x32<_>, _) =
                (u8x64::from_slice(self.0, bytes) | before | after).split();
            low.min(high).reduce_min()
        }

        #[cfg(target_arch = "x86_64")]
        #[inline(always)]
        fn deposit(self, bits: u64, mask: u64) -> u64 {
            // SAFETY: the token proves the level x86-64-v3, which has BMI2.
            unsafe { std::arch::x86_64::_pdep_u64(bits, mask) }
        }

        #[inline(always)]
        fn enable<R>(self, work: impl FnOnce() -> R) -> R {
            self.0.vectorize(work)
        }
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod native {
    /// This target has no vector form.
    pub type Native = super::Portable;

    pub(super) fn detect() -> Option<Native> {
        None
    }
}
