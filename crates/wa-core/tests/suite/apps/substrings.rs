//! The queries of `Substrings` against plain loops.

use std::collections::BTreeMap;
use std::ops::Range;

use proptest::prelude::*;
use wa_core::{Builder, Collection, EngineKind, Error, Index};

use super::cases;
use crate::oracle::SEPARATOR;
use crate::texts::{self, Dice};

/// How many symbols, up to `most`, agree from two positions. A separator agrees with nothing.
fn agreed(text: &[u8], first: usize, second: usize, most: usize) -> usize {
    let pairs = text[first..].iter().zip(&text[second..]).take(most);
    pairs.take_while(|(a, b)| a == b && **a != SEPARATOR).count()
}

fn starts(text: &[u8], range: &Range<usize>) -> Vec<usize> {
    let occurs =
        |at| at == range.start || agreed(text, range.start, at, range.len()) == range.len();
    (0..=text.len()).filter(|&at| occurs(at)).collect()
}

/// Checks every query on each range. Its other range is the window, and the context.
fn check(index: &Index, text: &[u8], queries: &[(Range<usize>, Range<usize>)]) {
    let (scanning, prepared) = (index.substrings().max_memory(0), index.substrings());
    prepared.prepare().unwrap();
    for (range, other) in queries.iter().cloned() {
        let shown = format!("{range:?}, {other:?} of {:.300}", String::from_utf8_lossy(text));
        let (mut inside, mut next) = (starts(text, &range), BTreeMap::new());
        for &symbol in inside.iter().filter_map(|at| text.get(at + range.len())) {
            *next.entry(u32::from(symbol)).or_insert(0) += 1;
        }
        next.remove(&SEPARATOR.into());
        inside.retain(|&at| other.start <= at && at + range.len() <= other.end);
        let is_period = |&shift: &usize| {
            agreed(text, range.start, range.start + shift, range.len() - shift)
                == range.len() - shift
        };
        let period = (1..=range.len()).find(is_period).unwrap_or(0);

        assert_eq!(prepared.next_symbols(range.clone()).unwrap(), Vec::from_iter(next), "{shown}");
        let phrases = prepared.lz78(range.clone()).unwrap();
        let found = Vec::from_iter(phrases.iter().map(|it| (it.start, it.len, it.source)));
        assert_eq!(found, lz78(text, range.clone()), "{shown}");
        for view in [&scanning, &prepared] {
            let found = view.occurrences(range.clone(), other.clone()).unwrap();
            assert_eq!(found.positions().unwrap(), inside, "{shown}");
            assert_eq!(found.count().unwrap(), inside.len(), "{shown}");
            let twice = [(range.clone(), other.clone()), (range.clone(), other.clone())];
            assert_eq!(view.counts(&twice).unwrap(), [inside.len(); 2], "{shown}");
            assert_eq!(found.first().unwrap(), inside.first().copied(), "{shown}");
            assert_eq!(found.last().unwrap(), inside.last().copied(), "{shown}");
            assert_eq!(view.period(range.clone()).unwrap(), period, "{shown}");
        }
        for context in [0..0, other] {
            let phrases = prepared.lz77_given(range.clone(), context.clone()).unwrap();
            assert_eq!(
                scanning.lz77_given(range.clone(), context.clone()).unwrap(),
                phrases,
                "{shown}"
            );
            let mut start = range.start;
            for phrase in phrases {
                let copied = |source: usize| match range.start <= source && source < start {
                    true => agreed(text, source, start, range.end - start),
                    false if context.contains(&source) => {
                        agreed(text, source, start, (range.end - start).min(context.end - source))
                    }
                    false => 0,
                };
                let longest =
                    (range.start..start).chain(context.clone()).map(copied).max().unwrap_or(0);
                assert_eq!((phrase.start, phrase.len), (start, longest.max(1)), "{shown}");
                assert_eq!(
                    phrase.source.map(copied),
                    Some(longest).filter(|&it| it > 0),
                    "{shown}"
                );
                start += phrase.len;
            }
            assert_eq!(start, range.end, "{shown}");
        }
    }
}

fn lz78(text: &[u8], range: Range<usize>) -> Vec<(usize, usize, Option<usize>)> {
    let (mut phrases, mut start) = (Vec::<(usize, usize, _)>::new(), range.start);
    while start < range.end {
        let fits =
            |&&(at, len, _): &&_| start + len < range.end && agreed(text, at, start, len) == len;
        let longest = phrases.iter().filter(fits).max_by_key(|phrase| phrase.1).copied();
        let len = longest.map_or(0, |phrase| phrase.1) + 1;
        phrases.push((start, len, longest.map(|phrase| phrase.0)));
        start += len;
    }
    phrases
}

/// Each range, with some other.
fn paired(ranges: &[Range<usize>], dice: &mut Dice) -> Vec<(Range<usize>, Range<usize>)> {
    ranges.iter().map(|range| (range.clone(), ranges[dice.below(ranges.len())].clone())).collect()
}

fn index_of(text: &[u8], engine: EngineKind, wide: bool) -> Index {
    let mut collection = Collection::new();
    text.split(|&byte| byte == SEPARATOR).for_each(|record| collection.push("", record));
    Builder::new().engine(engine).wide(wide).build(collection).unwrap()
}

#[test]
fn short_collections_on_every_engine() {
    let dice = &mut Dice(1);
    for case in cases() {
        let queries = paired(&case.ranges(), dice);
        let some = Vec::from_iter(queries.iter().step_by(1 + queries.len() / 70).cloned());
        check(&case.index, &case.text, &some);
    }
}

/// With the compact engine, even these few occurrences are left to the wavelet matrices.
#[test]
fn every_binary_string_of_up_to_nine_symbols() {
    let text =
        Vec::from_iter(texts::DEGENERATE[6].1(512, &mut Dice(0)).into_iter().cycle().take(521));
    let distinct = texts::all(b"ab", 9).map(|string| {
        let start = (0..).find(|&at| text[at..].starts_with(&string)).unwrap();
        start..start + string.len()
    });
    let queries = paired(&Vec::from_iter(distinct), &mut Dice(2));
    check(&index_of(&text, EngineKind::Compact, false), &text, &queries);
}

#[test]
fn a_copy_may_be_longer_than_what_is_compared_directly() {
    let half = texts::SEEDED[0].1(20_000, &mut Dice(3));
    let text = [&half[..], &half, b"#", &half, b"#"].concat();
    let substrings = index_of(&text, EngineKind::Anchored, false).substrings();
    let phrases = substrings.lz77_given(20_000..60_002, 0..20_000).unwrap();
    assert!(phrases.iter().map(|it| it.len).eq([20_000, 1, 20_000, 1]));
    assert_eq!(substrings.period(0..40_000).unwrap(), 20_000);
    assert_eq!(substrings.period(20_000..60_002).unwrap(), 40_002);
}

#[test]
fn patterns_and_bad_ranges() {
    let substrings = Index::new(b"mississippi").unwrap().substrings();
    let starts =
        |pattern: &[u8]| substrings.occurrences_of(pattern, 2..8).unwrap().positions().unwrap();
    assert_eq!([starts(b"ssi"), starts(b"issi"), starts(b"x")], [vec![2, 5], vec![4], vec![]]);
    let refusals = [
        substrings.occurrences(0..1, 0..12).err(),
        substrings.next_symbols(0..12).err(),
        substrings.period(0..12).err(),
        substrings.lz77(0..12).err(),
        substrings.lz77_given(0..1, 0..12).err(),
        substrings.lz78(0..12).err(),
    ];
    assert!(refusals.iter().all(|it| matches!(it, Some(Error::OutOfRange { .. }))));
}

proptest! {
    #![proptest_config(texts::seeded(42))]

    #[test]
    fn longer_texts(family in 0..14usize, len in 100..3000usize, engine in 0..3usize, wide: bool, seed: u64) {
        let dice = &mut Dice(seed);
        let text = [texts::SEEDED, texts::DEGENERATE].concat()[family].1(len, dice);
        let engine = [EngineKind::Anchored, EngineKind::Compact, EngineKind::Paper][engine];
        check(&index_of(&text, engine, wide), &text, &paired(&texts::some_ranges(len, 24, dice), dice));
    }
}
