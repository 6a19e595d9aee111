//! The plain arrays that all peers start from. They share no construction code with the engines.

use std::ptr;
use std::time::{Duration, Instant};

use libsais_sys::libsais::{libsais, libsais_lcp, libsais_plcp};
use succinct_bits::{Array, Buffer};

/// A text of `n` bytes with its arrays. Rank 0 is the terminator's.
#[derive(Debug)]
pub struct Arrays {
    pub(crate) text: Array<u8>,
    /// SA, with `n + 1` entries.
    pub(crate) positions: Array<u32>,
    /// ISA, with `n + 1` entries.
    pub(crate) ranks: Array<u32>,
    /// LCP, with `n + 2` entries, of which the first and the last are 0.
    pub(crate) lcp: Array<u32>,
    /// What libsais took: the build reference.
    pub build_time: Duration,
}

impl Arrays {
    /// The longest text that libsais's 32-bit form takes.
    pub const MAX_LEN: usize = i32::MAX as usize - 1;

    /// Computes the arrays of `text`.
    ///
    /// # Panics
    /// If the text is longer than [`MAX_LEN`](Self::MAX_LEN), or libsais runs out of memory.
    pub fn new(text: &[u8]) -> Self {
        let text = Buffer::from(text);
        let start = Instant::now();
        let (positions, mut ranks, lcp) = suffixes_and_lcp(&text);
        let build_time = start.elapsed();
        for (rank, &position) in positions.iter().enumerate() {
            ranks[position as usize] = rank as u32;
        }
        let [positions, ranks, lcp] = [positions, ranks, lcp].map(Array::from);
        Self { text: text.into(), positions, ranks, lcp, build_time }
    }

    /// The length of the text.
    pub fn text_len(&self) -> usize {
        self.text.len()
    }

    /// The length of the longest substring at `position` that occurs again.
    pub(crate) fn longest_repeat(&self, position: usize) -> usize {
        let rank = self.ranks[position] as usize;
        self.lcp[rank].max(self.lcp[rank + 1]) as usize
    }
}

/// SA, PLCP and LCP by libsais, on this thread and in huge pages.
fn suffixes_and_lcp(text: &[u8]) -> (Buffer<u32>, Buffer<u32>, Buffer<u32>) {
    let len = text.len();
    assert!(len <= Arrays::MAX_LEN, "the peers take at most {} symbols", Arrays::MAX_LEN);
    let [mut positions, mut plcp, mut lcp] = [len + 1, len + 1, len + 2].map(Buffer::<u32>::zeroed);
    positions[0] = len as u32;
    let [sa, by_position, by_rank] = [&mut positions[1..], &mut plcp[..], &mut lcp[1..]]
        .map(|array| array.as_mut_ptr().cast::<i32>());
    let (text, len) = (text.as_ptr(), len as i32);
    // SAFETY: the four arrays are distinct and hold at least `len` items each, and a call reads
    // only what the calls before it have filled in successfully.
    let done = unsafe {
        libsais(text, sa, len, 0, ptr::null_mut()) == 0
            && libsais_plcp(text, sa, by_position, len) == 0
            && libsais_lcp(by_position, sa, by_rank, len) == 0
    };
    assert!(done, "libsais ran out of memory");
    (positions, plcp, lcp)
}
