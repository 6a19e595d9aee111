//! The plain arrays that all peers start from. They share no construction code with the engines.

use std::ops::Range;
use std::ptr;
use std::time::{Duration, Instant};

use libsais_sys::libsais::{libsais, libsais_lcp, libsais_plcp};
use succinct_bits::{Array, Buffer};

use crate::input::SEPARATOR;
use crate::queries::Drawable;

/// A text of `n` bytes with its arrays. Rank 0 is the terminator's.
#[derive(Debug)]
pub struct Arrays {
    pub(crate) text: Array<u8>,
    /// Whether the text is two strands of DNA, in which no match runs across a separator.
    pub(crate) is_dna: bool,
    /// SA, with `n + 1` entries.
    pub(crate) positions: Array<u32>,
    /// ISA, with `n + 1` entries.
    pub(crate) ranks: Array<u32>,
    /// LCP, with `n + 2` entries, of which the first and the last are 0.
    pub(crate) lcp: Array<u32>,
    /// What libsais took: the build reference.
    pub build_time: Duration,
    /// What it took for the suffix array alone.
    pub sort_time: Duration,
}

impl Arrays {
    /// The longest text that libsais's 32-bit form takes.
    pub const MAX_LEN: usize = i32::MAX as usize - 1;

    /// Computes the arrays of `text`.
    ///
    /// # Panics
    /// If the text is longer than [`MAX_LEN`](Self::MAX_LEN), or libsais runs out of memory.
    pub fn new(text: &[u8]) -> Self {
        Self::of(text, false)
    }

    /// The same for an input's [joined](crate::Input::joined) text, which may be DNA.
    pub fn of(text: &[u8], is_dna: bool) -> Self {
        let text = Buffer::from(text);
        let (positions, mut ranks, lcp, [sort_time, build_time]) = suffixes_and_lcp(&text, is_dna);
        for (rank, &position) in positions.iter().enumerate() {
            ranks[position as usize] = rank as u32;
        }
        let [positions, ranks, lcp] = [positions, ranks, lcp].map(Array::from);
        Self { text: text.into(), is_dna, positions, ranks, lcp, build_time, sort_time }
    }
}

impl Drawable for Arrays {
    fn text_len(&self) -> usize {
        self.text.len()
    }

    fn longest_repeat(&self, position: usize) -> usize {
        let rank = self.ranks[position] as usize;
        self.lcp[rank].max(self.lcp[rank + 1]) as usize
    }

    fn has_separator(&self, range: Range<usize>) -> bool {
        self.is_dna && memchr::memchr(SEPARATOR, &self.text[range]).is_some()
    }
}

/// SA, PLCP and LCP by libsais, on this thread and in huge pages, and its times for SA and for all.
fn suffixes_and_lcp(
    text: &[u8],
    is_dna: bool,
) -> (Buffer<u32>, Buffer<u32>, Buffer<u32>, [Duration; 2]) {
    let (len, start) = (text.len(), Instant::now());
    assert!(len <= Arrays::MAX_LEN, "the peers take at most {} symbols", Arrays::MAX_LEN);
    let [mut positions, mut plcp, mut lcp] = [len + 1, len + 1, len + 2].map(Buffer::<u32>::zeroed);
    positions[0] = len as u32;
    let signed = |array: &mut [u32]| array.as_mut_ptr().cast::<i32>();
    let sa = signed(&mut positions[1..]);
    // SAFETY: the three arrays are distinct and hold at least `len` items each, and the second call
    // reads only what the first has filled in successfully.
    let (sort_time, sorted) = unsafe {
        let sorted = libsais(text.as_ptr(), sa, len as i32, 0, ptr::null_mut()) == 0;
        let plcp = signed(&mut plcp);
        (start.elapsed(), sorted && libsais_plcp(text.as_ptr(), sa, plcp, len as i32) == 0)
    };
    assert!(sorted, "libsais ran out of memory");
    let sorting = start.elapsed();
    if is_dna {
        let mut to_separator = 0;
        for (shared, &symbol) in plcp[..len].iter_mut().zip(text).rev() {
            to_separator = if symbol == SEPARATOR { 0 } else { to_separator + 1 };
            *shared = to_separator.min(*shared);
        }
    }
    let start = Instant::now();
    // SAFETY: likewise, and `sa` holds positions below `len`.
    let done =
        unsafe { libsais_lcp(signed(&mut plcp), sa, signed(&mut lcp[1..]), len as i32) == 0 };
    assert!(done, "libsais refused its own arrays");
    (positions, plcp, lcp, [sort_time, sorting + start.elapsed()])
}
