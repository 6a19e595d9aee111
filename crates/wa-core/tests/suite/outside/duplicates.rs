//! Duplicate spans.

use std::collections::HashMap;
use std::ops::Range;

use wa_core::Index;

use super::{Case, reverse_complement};
use crate::texts::Dice;

fn spans(index: &Index, min_len: usize, keep_first: bool) -> Vec<(usize, Range<usize>)> {
    let hits = index.duplicates(min_len, keep_first).unwrap().map(Result::unwrap);
    hits.map(|hit| (hit.record, hit.range)).collect()
}

fn naive(case: &Case, len: usize, keep_first: bool) -> Vec<(usize, Range<usize>)> {
    let mut places = HashMap::<_, Vec<_>>::new();
    for (number, record) in case.records.iter().enumerate() {
        for (start, window) in record.windows(len).enumerate() {
            let mut key = case.read(window);
            if case.both_strands {
                key = key.min(case.read(&reverse_complement(window)));
            }
            if !key.contains(&None) {
                places.entry(key).or_default().push((number, start));
            }
        }
    }
    let mut covered = Vec::from_iter(case.records.iter().map(|record| vec![false; record.len()]));
    for copies in places.values().filter(|copies| copies.len() > 1) {
        for &(number, start) in &copies[usize::from(keep_first)..] {
            covered[number][start..start + len].fill(true);
        }
    }
    let mut spans = Vec::new();
    for (number, covered) in covered.iter().enumerate() {
        let mut start = 0;
        for run in covered.chunk_by(bool::eq) {
            spans.extend(run[0].then_some((number, start..start + run.len())));
            start += run.len();
        }
    }
    spans
}

#[test]
fn spans_agree_with_a_table_of_windows() {
    let dice = &mut Dice(7);
    for number in 0..75 {
        let len = if number < 72 { 1 + dice.below(400) } else { 35_000 };
        let (case, _) = Case::seeded(number, len, dice);
        let indexes = case.indexes(number % 2 == 1);
        for min_len in [1, 2, 4, 5, 6 + dice.below(30)].into_iter().skip(4 * (number / 72)) {
            for keep_first in [false, true] {
                let expected = naive(&case, min_len, keep_first);
                for index in &indexes {
                    assert_eq!(spans(index, min_len, keep_first), expected, "{number}, {min_len}");
                }
            }
        }
        assert_eq!(spans(&indexes[0], usize::MAX, false), []);
    }
}

#[test]
fn spans_of_utf8_end_on_whole_characters() {
    // é and è share their first byte, and é and ũ their last.
    let long = "語".repeat(6000) + "ũ-abc-è";
    let records = ["é-abc-é".as_bytes(), long.as_bytes(), b"\xff\xa9-abc-\xc3\x80"];
    for index in Case::bytes(&records).indexes(false) {
        let expected = [(0, 2..7), (1, 0..18_000), (1, 18_002..18_007), (2, 1..8)];
        assert_eq!(spans(&index, 5, false), expected);
    }
    let index = Index::new("é, ũ".as_bytes()).unwrap();
    assert_eq!(spans(&index, 1, false), []);
}
