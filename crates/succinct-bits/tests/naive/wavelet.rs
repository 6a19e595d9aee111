use std::ops::Range;

use proptest::collection::vec;
use proptest::prelude::*;
use succinct_bits::{Buffer, WaveletMatrix};

fn check(all: &[u64], matrix: &WaveletMatrix, queries: &[(Range<usize>, Range<usize>)]) {
    for ((places, values), count) in queries.iter().cloned().zip(matrix.counts(queries)) {
        let there = all.iter().take(places.end).skip(places.start).map(|&value| value as usize);
        let mut expected = Vec::from_iter(there.filter(|value| values.contains(value)));
        expected.sort();
        assert_eq!([count, matrix.count(places.clone(), values.clone())], [expected.len(); 2]);
        assert_eq!(matrix.first(places.clone(), values.clone()), expected.first().copied());
        assert_eq!(matrix.last(places.clone(), values.clone()), expected.last().copied());
        assert_eq!(Vec::from_iter(matrix.values(places, values)), expected);
    }
}

/// Reversed ranges too, and those that pass the ends.
#[test]
fn every_query_on_every_short_array() {
    let ranges = || (0..6).flat_map(|start| (0..6).map(move |end| start..end));
    let queries =
        Vec::from_iter(ranges().flat_map(|places| ranges().map(move |it| (places.clone(), it))));
    for len in 0..=4 {
        for code in 0..1 << (2 * len) {
            let all = Vec::from_iter((0..len).map(|place| code >> (2 * place) & 3));
            check(&all, &WaveletMatrix::new(Buffer::from(&all[..]), 1), &queries);
        }
    }
}

#[test]
fn lengths_around_a_word_a_line_and_the_share_of_a_thread() {
    for len in [63, 64, 65, 447, 448, 449, 65_536, 65_537, 200_001] {
        let all = Vec::from_iter((0..len as u64).map(|place| place * place % 1009));
        let narrow = Buffer::from_fn(len, |place| all[place] as u32);
        let queries = [(0..len, 0..usize::MAX), (len / 3..len, 500..600), (len - 1..len, 0..1009)];
        check(&all, &WaveletMatrix::new(narrow, 3), &queries);
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn values_of_any_width(
        all in vec(any::<u64>(), 1..1500),
        shift in prop_oneof![Just(0), 0..64u32],
        ends in vec(any::<[usize; 4]>(), 40),
    ) {
        let all = Vec::from_iter(all.iter().map(|value| value >> shift));
        let sorted = |a: usize, b: usize| a.min(b)..a.max(b);
        let query = |[a, b, c, d]: [usize; 4]| {
            (sorted(a % all.len(), b % all.len() + 1), sorted(all[c % all.len()] as usize, d >> shift))
        };
        let queries = Vec::from_iter(ends.into_iter().map(query));
        check(&all, &WaveletMatrix::new(Buffer::from(&all[..]), 2), &queries);
    }
}
