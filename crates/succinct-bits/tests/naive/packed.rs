//! The structures that trade a little time for space.

use proptest::collection::vec;
use proptest::prelude::*;
use succinct_bits::{ByteLines, Cpu, Sections, Stored, SymbolRankBuilder, with_vectors};

fn reloaded<T: Stored>(structure: &T) -> T {
    let mut sections = Sections::default();
    structure.store("it", &mut sections);
    T::load("it", &sections).unwrap()
}

fn check_symbols(symbols: usize, items: &[Option<u32>]) {
    let count = |wanted: Option<u32>| items.iter().filter(|&&item| item == wanted).count();
    let counts: Vec<_> = (0..symbols as u32).map(|symbol| count(Some(symbol))).collect();
    let mut builder = SymbolRankBuilder::new(count(None), &counts);
    items.iter().for_each(|&item| builder.push(item));
    let rank = reloaded(&builder.finish());
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by_key(|&index| items[index]);
    for (sorted, &index) in order.iter().enumerate() {
        assert_eq!(rank.sorted_index(index), Some(sorted), "item {index} of {}", items.len());
    }
    let mut batch = order.clone();
    rank.sorted_indices(&mut batch).unwrap();
    assert!(batch.into_iter().eq(0..items.len()));
    for range in [0..items.len(), items.len() / 3..items.len() / 2, items.len() / 2..items.len()] {
        let mut split = Vec::new();
        rank.split(range.clone(), |item, sorted| split.extend(sorted.map(|at| (at, item))))
            .unwrap();
        split.sort_unstable();
        let within = order.iter().enumerate().filter(|(_, index)| range.contains(index));
        assert!(within.map(|(sorted, &index)| (sorted, items[index])).eq(split), "{range:?}");
    }
    for symbol in (0..symbols as u32).step_by(1 + symbols / 5) {
        let mut before = items.iter().filter(|&&item| item < Some(symbol)).count();
        for index in 0..=items.len() {
            assert_eq!(rank.count_before(symbol, index), Some(before));
            before += usize::from(items.get(index) == Some(&Some(symbol)));
        }
    }
}

#[test]
fn symbols_around_each_word_line_and_base() {
    for symbols in [1, 4, 5, 17, 300] {
        for len in (0..=2).chain(63..=65).chain(191..=193).chain(49_151..=49_153).chain([110_000]) {
            let item = |at: usize| (at % 997 > 2).then_some((at * at / 7 % symbols) as u32);
            check_symbols(symbols, &Vec::from_iter((0..len).map(item)));
        }
    }
}

/// Lines whose bytes lie within some spread of a centre, but for some.
fn lines() -> impl Strategy<Value = Vec<Vec<u8>>> {
    let line = (any::<u8>(), 1..20u8, 0..40u8).prop_flat_map(|(centre, spread, odd)| {
        let byte = (0..64u8, 0..spread, any::<u8>()).prop_map(move |(dice, excess, other)| {
            if dice < odd { other } else { centre.saturating_add(excess) }
        });
        vec(byte, 64)
    });
    vec(line, 0..140)
}

proptest! {
    #![proptest_config(super::seeded())]

    #[test]
    fn random_symbols(symbols in 1..70u32, items in vec(prop::option::of(any::<u32>()), 0..600)) {
        let items: Vec<_> = items.iter().map(|item| item.map(|it| it % symbols)).collect();
        check_symbols(symbols as usize, &items);
    }

    #[test]
    fn byte_lines_answer_as_their_bytes(lines in lines(), lanes in vec((0..=64usize, 0..=64usize), 20)) {
        let line = |number: usize| lines[number][..].try_into().unwrap();
        let packed = reloaded(&ByteLines::new(lines.len(), line));
        let mut sections = Sections::default();
        packed.store("", &mut sections);
        prop_assert_eq!(sections.size_in_bytes(), ByteLines::size_for(lines.len(), line));
        for (cpu, (number, line)) in [Cpu::detect(), Cpu::PORTABLE].into_iter().cycle().zip(lines.iter().enumerate()) {
            for threshold in 0..=255 {
                let below = (0..64).filter(|&lane| line[lane] < threshold).map(|lane| 1u64 << lane).sum();
                prop_assert_eq!(with_vectors!(cpu, v => packed.below(v, number, threshold)), Some(below));
            }
            for &(start, end) in &lanes {
                let least = (start..end).map(|lane| line[lane]).min().unwrap_or(255);
                prop_assert_eq!(with_vectors!(cpu, v => packed.least(v, number, start..end)), Some(least));
            }
        }
    }

    #[cfg(feature = "sux")]
    #[test]
    fn a_sparse_set_numbers_its_keys(keys in prop::collection::btree_set(0..1500usize, 0..900), full in 0..600usize) {
        let keys = Vec::from_iter((0..1500).filter(|key| keys.contains(key) || *key < full));
        let set = reloaded(&succinct_bits::SparseSet::new(1500, keys.len(), keys.iter().copied()));
        for number in 0..1800 {
            let index = with_vectors!(Cpu::detect(), v => set.index_of(v, number));
            prop_assert_eq!(index, keys.iter().position(|&key| key == number));
        }
    }

    #[cfg(feature = "sux")]
    #[test]
    fn packed_values_are_stored_in_every_width(values in vec(any::<usize>(), 0..70), shift in 0..64) {
        let mut builder = succinct_bits::PackedArrayBuilder::zeroed(usize::MAX >> shift, values.len());
        values.iter().enumerate().rev().for_each(|(index, value)| builder.set(index, value >> shift));
        let packed = reloaded(&builder.finish());
        for index in 0..=values.len() {
            prop_assert_eq!(packed.at(index), values.get(index).map(|value| value >> shift));
        }
    }
}
