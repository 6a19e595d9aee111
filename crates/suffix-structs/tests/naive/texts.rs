//! Texts to test on. `None` is a separator.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use suffix_structs::Text;

pub(crate) type Symbols = Vec<Option<u32>>;

pub(crate) fn seeded() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn text(symbols: &Symbols) -> Text {
    if symbols.iter().flatten().all(|&symbol| symbol < 256) {
        Text::from_fn(symbols.len(), |position| symbols[position].map(|symbol| symbol as u8))
    } else {
        Text::from_fn(symbols.len(), |position| symbols[position])
    }
}

/// Every text of up to seven positions over the lowest byte, the highest and the separator.
pub(crate) fn all_short() -> impl Iterator<Item = Symbols> {
    (0..=7).flat_map(|len| {
        (0..3usize.pow(len)).map(move |code| {
            (0..len).map(|at| [Some(0), Some(255), None][code / 3usize.pow(at) % 3]).collect()
        })
    })
}

/// Random texts followed by a copy of their start, over alphabets of each code width but the widest.
pub(crate) fn random() -> impl Strategy<Value = Symbols> {
    let alphabets = prop::sample::select(vec![(2u32, 1u32), (4, 1), (256, 1), (700, 6_000_001)]);
    (alphabets, prop::sample::select(vec![0, 3])).prop_flat_map(|((size, spread), separators)| {
        let symbol = (0..100u32, 0..size).prop_map(move |(dice, symbol): (u32, u32)| {
            (dice >= separators).then_some(symbol * spread)
        });
        (vec(symbol, 0..500), 0..100usize).prop_map(|(symbols, copied)| {
            symbols.iter().chain(symbols.iter().take(copied)).copied().collect()
        })
    })
}

/// The positions, the terminator's too, sorted by their suffixes.
pub(crate) fn sorted(symbols: &Symbols) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..=symbols.len()).collect();
    positions.sort_by_key(|&position| &symbols[position..]);
    positions
}

pub(crate) fn shared(symbols: &Symbols, a: usize, b: usize) -> usize {
    symbols[a..].iter().zip(&symbols[b..]).take_while(|(a, b)| a == b && a.is_some()).count()
}
