use std::collections::BTreeSet;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use succinct_bits::{
    Cpu, DirectoriesBuilder, Shrunk, Sizes, SmallSets, Standard, SuccessorSet, Vectors, Word,
    with_vectors,
};

fn mask<T: Ord + Copy>(keys: &[T], threshold: T) -> u64 {
    (0..keys.len()).filter(|&i| keys[i] < threshold).map(|i| 1 << i).sum()
}

fn check_small_sets<W: Word>(keys: &[W]) {
    let sets = SmallSets::new(keys);
    assert_eq!(sets.keys(), keys);
    for cpu in [Cpu::detect(), Cpu::PORTABLE] {
        for (start, &threshold) in keys.iter().rev().enumerate() {
            for len in 0..=(keys.len() - start).min(64) {
                let found = with_vectors!(cpu, v => sets.below(v, start, len, threshold));
                assert_eq!(found, Some(mask(&keys[start..start + len], threshold)));
            }
        }
        assert_eq!(with_vectors!(cpu, v => sets.below(v, 0, 65, W::NONE)), None);
        assert_eq!(with_vectors!(cpu, v => sets.below(v, usize::MAX, 20, W::NONE)), None);
    }
}

fn check_directories<S: Sizes>(sets: &[BTreeSet<usize>]) {
    let mut pool = DirectoriesBuilder::<S>::default();
    let mut named = Vec::new();
    for set in sets {
        let occupancy = pool.push_occupancy(set.iter().copied());
        // Other keys in the same buckets, and fewer buckets, may share the occupancy.
        let twin: BTreeSet<usize> = set.iter().take(set.len() / 2 + 1).map(|key| key ^ 1).collect();
        for keys in [set.clone(), twin] {
            named.push((pool.push_buckets(occupancy, keys.iter().copied()), keys));
        }
    }
    let pool = pool.finish();
    for (name, keys) in named {
        for value in 0..=*keys.last().unwrap() {
            assert_eq!(pool.count_below(name, value), Some(keys.range(..value).count()));
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn byte_scans(bytes in vec(any::<u8>(), 64)) {
        let line = bytes.first_chunk().unwrap();
        for cpu in [Cpu::detect(), Cpu::PORTABLE] {
            for threshold in 0..=255 {
                let found = with_vectors!(cpu, v => v.bytes_below(line, threshold));
                prop_assert_eq!(found, mask(line, threshold));
            }
            for (start, end) in (0..=64).flat_map(|start| (0..=64).map(move |end| (start, end))) {
                let least = (start..end).map(|lane| line[lane]).min().unwrap_or(255);
                prop_assert_eq!(with_vectors!(cpu, v => v.least_byte(line, start..end)), least);
            }
        }
    }

    #[test]
    fn small_sets(narrow in vec(any::<u32>(), 0..90), wide in vec(any::<u64>(), 0..90)) {
        check_small_sets(&narrow);
        check_small_sets(&wide);
    }

    #[test]
    fn directories(sets in vec(btree_set(0..1500usize, 1..40), 1..4)) {
        check_directories::<Standard>(&sets);
        check_directories::<Shrunk>(&sets);
    }

    #[test]
    fn successor_sets(keys in btree_set(0..2000usize, 0..60)) {
        let set = SuccessorSet::new(&Vec::from_iter(keys.iter().copied()));
        for value in (0..2100).chain([usize::MAX]) {
            prop_assert_eq!(set.count_below(value), Some(keys.range(..value).count()));
        }
    }
}

#[test]
fn sixteen_bit_values_are_compared_without_a_sign() {
    let values: [u16; 32] = std::array::from_fn(|lane| (lane as u16).wrapping_mul(40_503));
    for cpu in [Cpu::detect(), Cpu::PORTABLE] {
        for threshold in values.iter().flat_map(|&value| [value, value + 1]).chain([u16::MAX]) {
            assert_eq!(
                with_vectors!(cpu, v => v.u16s_below(&values, threshold)),
                mask(&values, threshold)
            );
        }
    }
}
