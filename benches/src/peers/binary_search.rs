//! Searching the suffix array for the substring itself, as suffix-array tools do.

use std::ops::Range;

use succinct_bits::{Array, Vectors};

use super::Peer;
use crate::Arrays;

/// Searches that advance in step in a batch.
const GROUP: usize = 64;

/// Both ends of the interval share one search until it hits an occurrence, and a compare skips the
/// prefix that is known to match on both sides.
pub(crate) struct BinarySearch {
    text: Array<u8>,
    positions: Array<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Both,
    Start,
    End,
}

#[derive(Clone, Copy)]
struct Search {
    query: usize,
    goal: Goal,
    low: usize,
    high: usize,
    /// What the pattern shares with the suffixes just outside `low..high`.
    shared: [usize; 2],
}

impl Search {
    #[inline(always)]
    fn middle(&self) -> usize {
        (self.low + self.high) / 2
    }

    #[inline(always)]
    fn known(&self) -> usize {
        self.shared[0].min(self.shared[1])
    }
}

impl BinarySearch {
    pub(crate) fn new(arrays: &Arrays) -> Self {
        Self { text: arrays.text.clone(), positions: arrays.positions.clone() }
    }

    #[inline(always)]
    fn start(&self, query: usize) -> Search {
        Search { query, goal: Goal::Both, low: 0, high: self.positions.len(), shared: [0; 2] }
    }

    /// Halves `search`. At the first occurrence, it goes on for the start and the search for the
    /// end is returned.
    #[inline(always)]
    fn step(&self, search: &mut Search, pattern: &[u8]) -> Option<Search> {
        let (middle, known) = (search.middle(), search.known());
        let suffix = &self.text[self.positions[middle] as usize..];
        let shared = known + common_prefix(&suffix[known..], &pattern[known..]);
        let lower = Search { high: middle, shared: [search.shared[0], shared], ..*search };
        let upper = Search { low: middle + 1, shared: [shared, search.shared[1]], ..*search };
        let occurs = shared == pattern.len();
        if occurs && search.goal == Goal::Both {
            *search = Search { goal: Goal::Start, ..lower };
            return Some(Search { goal: Goal::End, ..upper });
        }
        let up = if occurs {
            search.goal == Goal::End
        } else {
            suffix.get(shared) < pattern.get(shared)
        };
        *search = if up { upper } else { lower };
        None
    }
}

#[inline(always)]
fn common_prefix(first: &[u8], second: &[u8]) -> usize {
    let blocks = first.as_chunks::<32>().0.iter().zip(second.as_chunks::<32>().0);
    let mut shared = 32 * blocks.take_while(|(first, second)| first == second).count();
    while let (Some(a), Some(b)) = (first[shared..].first_chunk(), second[shared..].first_chunk()) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return shared + difference.trailing_zeros() as usize / 8;
        }
        shared += 8;
    }
    shared + first[shared..].iter().zip(&second[shared..]).take_while(|(a, b)| a == b).count()
}

impl Peer for BinarySearch {
    #[inline(always)]
    fn interval<V: Vectors>(&self, _: V, query: Range<usize>) -> Range<usize> {
        let pattern = &self.text[query];
        let mut searches = [self.start(0); 2];
        for side in 0..2 {
            let mut search = searches[side];
            while search.low < search.high {
                self.positions.prefetch((search.low + search.middle()) / 2);
                self.positions.prefetch((search.middle() + 1 + search.high) / 2);
                if let Some(end) = self.step(&mut search, pattern) {
                    searches[1] = end;
                }
            }
            searches[side] = search;
        }
        searches[0].low..searches[1].low
    }

    #[inline(always)]
    fn intervals<V: Vectors>(&self, _: V, queries: &[Range<usize>], out: &mut [Range<usize>]) {
        let (mut searches, mut next) = (Vec::new(), Vec::new());
        for (queries, out) in queries.chunks(GROUP).zip(out.chunks_mut(GROUP)) {
            queries.iter().for_each(|query| self.text.prefetch(query.start));
            searches.extend((0..queries.len()).map(|query| self.start(query)));
            while !searches.is_empty() {
                for search in &searches {
                    self.text.prefetch(self.positions[search.middle()] as usize + search.known());
                }
                for mut search in searches.drain(..) {
                    let pattern = &self.text[queries[search.query].clone()];
                    let mut go_on = |search: Search| match search.goal {
                        _ if search.low < search.high => {
                            self.positions.prefetch(search.middle());
                            next.push(search);
                        }
                        Goal::End => out[search.query].end = search.low,
                        _ => out[search.query].start = search.low,
                    };
                    if let Some(end) = self.step(&mut search, pattern) {
                        go_on(end);
                    }
                    go_on(search);
                }
                std::mem::swap(&mut searches, &mut next);
            }
        }
    }

    fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&*self.positions)
    }
}
