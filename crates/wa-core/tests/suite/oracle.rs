//! Loci from sorting and comparing the suffixes themselves.

use std::ops::Range;

use wa_core::Locus;

/// The separator in test texts. It sorts below the letters, as a separator does.
pub(crate) const SEPARATOR: u8 = b'#';

pub(crate) struct Oracle<'a> {
    text: &'a [u8],
    /// The positions, the terminator's too, in the order of their suffixes.
    pub(crate) sorted: Vec<usize>,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(text: &'a [u8]) -> Self {
        let mut sorted: Vec<usize> = (0..=text.len()).collect();
        sorted.sort_by_key(|&position| &text[position..]);
        Self { text, sorted }
    }

    /// How many symbols the suffixes at two positions share.
    pub(crate) fn shared(&self, a: usize, b: usize) -> usize {
        let pairs = self.text[a..].iter().zip(&self.text[b..]);
        pairs.take_while(|(a, b)| a == b && **a != SEPARATOR).count()
    }

    pub(crate) fn locus(&self, range: Range<usize>) -> Locus {
        let (text, string) = (self.text, &self.text[range.clone()]);
        let ranks = if string.contains(&SEPARATOR) {
            let rank = self.sorted.partition_point(|&at| text[at..] < text[range.start..]);
            rank..rank + 1
        } else {
            let start = self.sorted.partition_point(|&at| &text[at..] < string);
            start
                ..start + self.sorted[start..].partition_point(|&at| text[at..].starts_with(string))
        };
        let depth = match ranks.len() {
            _ if string.is_empty() => 0,
            1 => text.len() - range.start + 1,
            _ => self.shared(self.sorted[ranks.start], self.sorted[ranks.end - 1]),
        };
        Locus { ranks, depth }
    }
}
