//! Texts to test on. `#` is a separator.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use suffix_structs::{SuffixArray, Text};

pub(crate) fn seeded() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn suffixes(bytes: &[u8]) -> SuffixArray {
    let text = Text::from_fn(bytes.len(), |at| Some(bytes[at]).filter(|&byte| byte != b'#'));
    SuffixArray::new(text).unwrap()
}

/// Every text over `letters` of up to `longest` of them.
pub(crate) fn all(letters: &[u8], longest: u32) -> impl Iterator<Item = Vec<u8>> {
    let base = letters.len();
    (0..=longest).flat_map(move |len| {
        (0..base.pow(len))
            .map(move |code| (0..len).map(|at| letters[code / base.pow(at) % base]).collect())
    })
}

/// Texts that grow by a copy of one of their parts and one more letter.
pub(crate) fn nested() -> impl Strategy<Value = Vec<u8>> {
    let letter = prop::sample::select(b"aaaabbbc#".to_vec());
    vec((any::<usize>(), 0..20usize, letter), 1..12).prop_map(|parts| {
        parts.into_iter().fold(vec![b'a'], |mut text, (start, len, letter)| {
            let start = start % text.len();
            text.extend_from_within(start..text.len().min(start + len));
            text.push(letter);
            text
        })
    })
}
