use proptest::collection::vec;
use proptest::prelude::*;
use succinct_bits::{Bits, LineRank};

fn check(flags: &[bool]) {
    let bits: Bits = flags.iter().copied().collect();
    assert_eq!(Bits::from_fn(flags.len(), |index| flags[index]), bits);
    assert!(bits.ones().eq((0..flags.len()).filter(|&index| flags[index])));
    let rank = LineRank::new(&bits);
    #[cfg(feature = "sux")]
    let compact = succinct_bits::CompactRank::new(&bits);
    let mut ones = 0;
    for (index, &flag) in flags.iter().chain(&[false]).enumerate() {
        assert_eq!(rank.rank_and_bit(index), Some((ones, flag)));
        assert_eq!(bits.get(index), flag);
        #[cfg(feature = "sux")]
        assert_eq!(compact.rank(index), ones);
        ones += usize::from(flag);
    }
    assert_eq!(rank.rank(flags.len() + 448), None);
}

#[test]
fn every_length_over_two_lines() {
    for len in 0..=1030 {
        check(&vec![true; len]);
        check(&(0..len).map(|i| i * i % 5 == 1).collect::<Vec<_>>());
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn random_bits(flags in vec(any::<bool>(), 0..3000)) {
        check(&flags);
    }

    #[test]
    fn appending_copies_only_the_bits_asked_for(parts in vec((any::<[u64; 3]>(), 0..=192usize), 0..8)) {
        let (mut bits, mut flags) = (Bits::default(), Vec::new());
        for (words, count) in parts {
            bits.append(&words, count);
            flags.extend((0..count).map(|i| words[i / 64] >> (i % 64) & 1 == 1));
        }
        prop_assert_eq!(bits.len(), flags.len());
        for index in 0..flags.len() + 64 {
            prop_assert_eq!(bits.get(index), flags.get(index) == Some(&true));
        }
    }

    #[cfg(feature = "sux")]
    #[test]
    fn packed_values_read_back(values in vec(any::<usize>(), 0..200), shift in 0..usize::BITS) {
        let packed = succinct_bits::PackedArray::new(usize::MAX >> shift, values.iter().map(|v| v >> shift));
        for index in 0..=values.len() {
            prop_assert_eq!(packed.at(index), values.get(index).map(|v| v >> shift));
        }
    }
}
