//! Frequent and unique prefixes, window counts, and their tracks.

use std::collections::HashMap;
use std::ops::Range;

use wa_core::{Error, Track};

use super::{Case, cases};
use crate::oracle::{Oracle, SEPARATOR};
use crate::texts::Dice;

type Row = (usize, Range<usize>, usize);

fn rows(track: Track<'_>) -> Vec<Row> {
    track.map(Result::unwrap).map(|run| (run.record, run.range, run.value)).collect()
}

/// Checks `track`, whole and in part, against `value`, which is zero where there is none.
fn check(case: &Case, track: Track<'_>, value: impl Fn(usize) -> usize) {
    let end = case.records.last().unwrap().0.end;
    let part = end / 3..end - end / 4;
    for (track, positions) in [(track.clone(), 0..end), (track.within(part.clone()).unwrap(), part)]
    {
        let mut expected: Vec<Row> = Vec::new();
        for (record, (span, _)) in case.records.iter().enumerate() {
            for (at, position) in span.clone().enumerate().filter(|(_, p)| positions.contains(p)) {
                match (expected.last_mut(), value(position)) {
                    (_, 0) => {}
                    (Some(last), value) if (last.0, last.1.end, last.2) == (record, at, value) => {
                        last.1.end += 1;
                    }
                    (_, value) => expected.push((record, at..at + 1, value)),
                }
            }
        }
        assert!(
            rows(track) == expected,
            "{:?}",
            String::from_utf8_lossy(&case.text[..end.min(60)])
        );
    }
}

#[test]
fn lengths_and_counts_agree_with_a_scan() {
    for case in cases() {
        let (index, len) = (&case.index, case.text.len());
        // For each position, the counts of its prefixes up to the next separator.
        let counts = Vec::from_iter((0..=len).map(|start| {
            let ends = (start + 1..=len).take_while(|&end| case.text[end - 1] != SEPARATOR);
            Vec::from_iter(ends.map(|end| case.starts(start..end).len()))
        }));
        let unique = |at: usize| counts[at].iter().position(|&count| count == 1).map(|at| at + 1);
        (0..=len).for_each(|at| assert_eq!(index.shortest_unique(at).unwrap(), unique(at)));
        check(&case, index.shortest_unique_track(), |at| unique(at).unwrap_or(0));
        for k in [0, 1, 2, 3, 6, usize::MAX] {
            let frequent = |at: usize| counts[at].iter().filter(|&&count| count >= k).count();
            (0..=len)
                .for_each(|at| assert_eq!(index.longest_frequent(at, k).unwrap(), frequent(at)));
            check(&case, index.longest_frequent_track(k), frequent);
            match index.window_count_track(k) {
                Ok(track) => check(&case, track, |at| *counts[at].get(k - 1).unwrap_or(&0)),
                Err(error) => assert!(k == 0 && matches!(error, Error::EmptyWindow)),
            }
        }
        assert!(index.shortest_unique(len + 1).is_err());
        assert!(index.shortest_unique_track().within(0..len + 1).is_err());
    }
}

/// On one thread, this text takes two rounds of several shares.
#[test]
fn long_tracks_are_whole_across_lanes_and_shares() {
    let dice = &mut Dice(12);
    let mut source = Vec::from_iter((0..270_000).map(|_| dice.letter(b"ACGT")));
    for _ in 0..40 {
        let (from, len) = (dice.below(260_000), dice.below(1500));
        source.copy_within(from..from + len, dice.below(260_000));
    }
    (0..12).for_each(|_| source[dice.below(100_000)] = dice.letter(b"N|"));
    let case = Case::new(&source, false, false);
    let (index, text) = (&case.index, &case.text);

    let oracle = Oracle::new(text);
    let mut repeated = vec![0; text.len() + 1];
    for pair in oracle.sorted.windows(2) {
        let shared = oracle.shared(pair[0], pair[1]);
        pair.iter().for_each(|&at| repeated[at] = repeated[at].max(shared));
    }
    let mut counts = HashMap::<&[u8], usize>::new();
    for window in text.windows(20).filter(|window| !window.contains(&SEPARATOR)) {
        *counts.entry(window).or_default() += 1;
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        check(&case, index.longest_frequent_track(2), |at| repeated[at]);
        check(&case, index.shortest_unique_track(), |at| match text.get(at + repeated[at]) {
            None | Some(&SEPARATOR) => 0,
            Some(_) => repeated[at] + 1,
        });
        check(&case, index.window_count_track(20).unwrap(), |at| {
            text.get(at..at + 20).and_then(|window| counts.get(window).copied()).unwrap_or(0)
        });
    });
}
