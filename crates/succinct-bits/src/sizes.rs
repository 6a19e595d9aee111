//! Block sizes as a type parameter.

use std::fmt::Debug;

/// The block sizes of a structure. They change its speed and space, never its answers.
pub trait Sizes: Copy + Debug + Default + Send + Sync + 'static + sealed::Sealed {
    /// Items that share one bit mask: a power of two, at most 64.
    const WORD: usize;
    /// Keys that one vector compare covers: a power of two, at most 16.
    const LANES: usize;
    /// The value at which a number kept in one byte saturates.
    const CAP: u8;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Standard {}
    impl<const CAP: u8> Sealed for super::Shrunk<CAP> {}
}

/// The sizes that fit the hardware: 64-bit masks, 16 lanes, whole bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Standard;

impl Sizes for Standard {
    const WORD: usize = 64;
    const LANES: usize = 16;
    const CAP: u8 = 255;
}

/// Tiny sizes, with which a test reaches every path on a short input. `CAP` must be at least 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shrunk<const CAP: u8 = 3>;

impl<const CAP: u8> Sizes for Shrunk<CAP> {
    const WORD: usize = 2;
    const LANES: usize = 2;
    const CAP: u8 = {
        assert!(CAP > 0);
        CAP
    };
}
