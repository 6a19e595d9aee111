//! The ranks and places of many patterns in joined DNA, from one pass over it and no index.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::prelude::*;

/// A suffix is compared only with the patterns that share this many of its first symbols.
const PREFIX: usize = 6;
const KEYS: usize = 1 << (3 * PREFIX);

/// What a scan finds out about a pattern.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Scanned {
    /// The number of suffixes that sort before it, the terminator's too.
    pub(super) first_rank: usize,
    /// Where it occurs, in increasing order.
    pub(super) positions: Vec<usize>,
}

/// Scans for the substrings at `queries`, which have at least six symbols each.
pub(super) fn scan(text: &[u8], queries: &[Range<usize>]) -> Vec<Scanned> {
    let mut codes = [0; 256];
    b"$ACGT".iter().zip(1..).for_each(|(&symbol, code)| codes[usize::from(symbol)] = code);
    // Keys sort as their symbols do, and the end of the text sorts first.
    let prepend =
        |key: usize, symbol: &u8| key >> 3 | codes[usize::from(*symbol)] << (3 * PREFIX - 3);
    let key_at =
        |start: usize| text[start..text.len().min(start + PREFIX)].iter().rfold(0, prepend);
    let mut by_key = vec![Vec::new(); KEYS];
    queries.iter().enumerate().for_each(|(at, query)| by_key[key_at(query.start)].push(at));

    let share = text.len().div_ceil(16);
    let in_share = |start: usize| {
        let (mut counts, mut found) = (vec![0; KEYS], vec![Scanned::default(); queries.len()]);
        let end = text.len().min(start + share);
        let mut key = key_at(end);
        for position in (start..end).rev() {
            key = prepend(key, &text[position]);
            counts[key] += 1;
            for &at in &by_key[key] {
                let (suffix, pattern) = (&text[position..], &text[queries[at].clone()]);
                match suffix[..suffix.len().min(pattern.len())].cmp(pattern) {
                    Ordering::Less => found[at].first_rank += 1,
                    Ordering::Equal => found[at].positions.push(position),
                    Ordering::Greater => {}
                }
            }
        }
        for (found, query) in found.iter_mut().zip(queries) {
            found.first_rank += counts[..key_at(query.start)].iter().sum::<usize>();
        }
        found
    };
    let mut all = vec![Scanned { first_rank: 1, positions: Vec::new() }; queries.len()];
    for part in (0..text.len()).into_par_iter().step_by(share).map(in_share).collect::<Vec<_>>() {
        for (all, found) in all.iter_mut().zip(part) {
            all.first_rank += found.first_rank;
            all.positions.extend(found.positions.into_iter().rev());
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scan_equals_comparing_every_suffix() {
        let text = wa_benches::mutated_copies(b"GATTACA$$AAAAAAAAACGTTGCATGCAAC", 401);
        let queries: Vec<_> = (0..396).step_by(5).map(|at| at..401.min(at + 6 + at % 40)).collect();
        let naive = |query: &Range<usize>| {
            let (pattern, starts) = (&text[query.clone()], 0..=text.len());
            Scanned {
                first_rank: starts.clone().filter(|&at| &text[at..] < pattern).count(),
                positions: starts.filter(|&at| text[at..].starts_with(pattern)).collect(),
            }
        };
        assert_eq!(scan(&text, &queries), queries.iter().map(naive).collect::<Vec<_>>());
    }
}
