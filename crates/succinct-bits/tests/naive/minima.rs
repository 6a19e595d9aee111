use proptest::collection::vec;
use proptest::prelude::*;
use succinct_bits::RangeMin;

fn naive(values: &[u32], start: usize, end: usize) -> Option<(u32, usize)> {
    values.get(start..end)?.iter().copied().zip(start..).min()
}

#[test]
fn every_range_of_every_short_length() {
    for len in 0..=70 {
        let values: Vec<u32> = (0..len as u32).map(|i| u32::MAX - i * i % 7).collect();
        let minima = RangeMin::new(values.clone().into());
        for start in 0..len + 2 {
            for end in 0..len + 2 {
                assert_eq!(minima.min(start..end), naive(&values, start, end));
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn long_ranges(
        values in prop_oneof![vec(0..4u32, 500..5000), vec(0..2000u32, 500..5000)],
        ends in vec((0..5000usize, 0..5000usize), 100),
    ) {
        let narrow = RangeMin::new(values.clone().into());
        let wide = RangeMin::new(values.iter().map(|&v| u64::from(v) << 32).collect::<Vec<_>>().into());
        for (a, b) in ends {
            let (start, end) = (a.min(b), a.max(b).min(values.len()));
            let expected = naive(&values, start, end);
            prop_assert_eq!(narrow.min(start..end), expected);
            prop_assert_eq!(wide.min(start..end), expected.map(|(v, at)| (u64::from(v) << 32, at)));
        }
    }
}
