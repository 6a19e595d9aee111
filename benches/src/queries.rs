//! Seeded queries, and a seeded text.

use std::fmt;
use std::ops::Range;

use fastrand::Rng;

use crate::Arrays;

/// How long the queries of a cell are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// This many symbols.
    Fixed(usize),
    /// Uniform from 1 to the longest repeat at the query's start, so that the locus is internal.
    Repeat,
}

impl Length {
    /// The lengths that every text is asked with.
    pub const ALL: [Self; 4] = [Self::Fixed(8), Self::Fixed(31), Self::Fixed(1000), Self::Repeat];

    /// Draws `count` queries with uniform starts. The text must have room for one.
    pub fn queries(self, arrays: &Arrays, count: usize) -> Vec<Range<usize>> {
        let text_len = arrays.text_len();
        let Self::Fixed(len) = self else {
            assert!(arrays.lcp.iter().any(|&shared| shared > 0), "the text has no repeat");
            let mut rng = Rng::with_seed(0);
            let draws = std::iter::repeat_with(|| {
                let start = rng.usize(..text_len);
                let longest = arrays.longest_repeat(start);
                (longest > 0).then(|| start..start + rng.usize(1..=longest))
            });
            return draws.flatten().take(count).collect();
        };
        Self::windows(text_len, len, count)
    }

    /// The queries of [`Fixed`](Self::Fixed), which need only the text's length.
    pub fn windows(text_len: usize, len: usize, count: usize) -> Vec<Range<usize>> {
        let mut rng = Rng::with_seed(len as u64);
        (0..count).map(|_| rng.usize(..=text_len - len)).map(|start| start..start + len).collect()
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(len) => write!(f, "{len}"),
            Self::Repeat => f.write_str("repeat"),
        }
    }
}

/// `base`, then copies of it up to `len` symbols. In each copy, one place in a hundred gets a
/// random base. `base` must not be empty.
pub fn mutated_copies(base: &[u8], len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let mut text = Vec::with_capacity(len);
    while text.len() < len {
        let start = text.len();
        text.extend_from_slice(&base[..base.len().min(len - start)]);
        let copy = &mut text[start..];
        for _ in 0..if start == 0 { 0 } else { copy.len() / 100 } {
            copy[rng.usize(..copy.len())] = b"ACGT"[rng.usize(..4)];
        }
    }
    text
}
