//! Seeded queries, and a seeded text.

use std::fmt;
use std::iter::repeat_with;
use std::ops::Range;

use fastrand::Rng;
use wa_core::Index;

/// What drawing queries must know of a text.
pub trait Drawable {
    /// The length of the text.
    fn text_len(&self) -> usize;

    /// The length of the longest substring at `position` that occurs again.
    fn longest_repeat(&self, position: usize) -> usize;

    /// Whether `range` holds a separator.
    fn has_separator(&self, range: Range<usize>) -> bool;
}

impl Drawable for Index {
    fn text_len(&self) -> usize {
        self.text_len()
    }

    fn longest_repeat(&self, position: usize) -> usize {
        self.longest_frequent(position, 2).expect("the position is in the text")
    }

    fn has_separator(&self, range: Range<usize>) -> bool {
        self.has_separator(range).expect("the range is in the text")
    }
}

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

    /// Draws `count` queries that hold no separator, with uniform starts. There are none if the
    /// text has room for one at fewer than about one start in 64.
    pub fn queries(self, text: &impl Drawable, count: usize) -> Vec<Range<usize>> {
        let fixed = if let Self::Fixed(len) = self { Some(len) } else { None };
        let (mut rng, text_len) = (Rng::with_seed(fixed.unwrap_or(0) as u64), text.text_len());
        let mut draws = repeat_with(|| match fixed {
            Some(len) => {
                let start = rng.usize(..=text_len.checked_sub(len)?);
                Some(start..start + len).filter(|query| !text.has_separator(query.clone()))
            }
            None => {
                let start = rng.usize(..text_len);
                let longest = text.longest_repeat(start);
                (longest > 0).then(|| start..start + rng.usize(1..=longest))
            }
        });
        let trial: Vec<_> = draws.by_ref().take(1 << 12).flatten().collect();
        let count = if trial.len() < 1 << 6 { 0 } else { count };
        trial.into_iter().chain(draws.flatten()).take(count).collect()
    }

    /// Queries of `len` symbols, whatever they hold.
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
