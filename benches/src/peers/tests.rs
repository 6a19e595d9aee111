use std::ops::Range;

use wa_core::Locus;

use super::*;
use crate::{Answers, Arrays, Length, Name, Workshop, mutated_copies};

/// Compares the pattern with every suffix.
fn naive(text: &[u8], query: &Range<usize>) -> Locus {
    let pattern = &text[query.clone()];
    let suffixes = (0..=text.len()).map(|start| &text[start..]);
    let first = suffixes.clone().filter(|suffix| *suffix < pattern).count();
    let hits: Vec<_> = suffixes.filter(|suffix| suffix.starts_with(pattern)).collect();
    let agree = |at: &usize| hits.iter().all(|hit| hit.get(*at) == hits[0].get(*at));
    let depth = pattern.len() + (pattern.len()..=hits[0].len()).take_while(agree).count();
    Locus { ranks: first..first + hits.len(), depth }
}

fn check(text: &[u8], arrays: &Arrays, queries: &[Range<usize>]) {
    let expected: Vec<_> = queries.iter().map(|query| naive(text, query)).collect();
    let (workshop, judge) = (Workshop::new(arrays), MinimaTree::<16>::new(arrays));
    assert!(queries.iter().map(|query| judge.locus(query.clone())).eq(expected.clone()));
    let mut answers = Answers::default();
    for name in Name::peers().chain([Name::Anchored, Name::Reference]) {
        let contestant = workshop.build(name).unwrap().unwrap();
        for &mode in contestant.modes() {
            answers.reset(mode, queries.len());
            contestant.time(mode, queries, &mut answers).unwrap();
            let wrong = answers.first_wrong(&expected).map(|at| &queries[at]);
            // The reference shows that wrong answers are noticed.
            assert_eq!(wrong.is_some(), name == Name::Reference, "{name:?}, {mode}: {wrong:?}");
        }
    }
}

#[test]
fn every_substring_of_short_texts() {
    for text in
        [&b"ab"[..], b"mississippi", b"\0\xff\0\0\xff\0", &[b'a'; 14], &[b'a'; 15], &[0; 31]]
    {
        let queries: Vec<_> =
            (1..=text.len()).flat_map(|end| (0..end).map(move |start| start..end)).collect();
        check(text, &Arrays::new(text), &queries);
    }
}

#[test]
fn drawn_queries_on_deeper_trees() {
    let mut rng = fastrand::Rng::with_seed(7);
    let random: Vec<u8> = (0..700).map(|_| rng.u8(b'A'..b'D')).collect();
    let staircase = (1..60).flat_map(|step| [vec![b'a'; step], vec![b'b']].concat()).collect();
    for text in [mutated_copies(&random, 4200), staircase, vec![b'a'; 300]] {
        let arrays = Arrays::new(&text);
        let repeats = Length::Repeat.queries(&arrays, 300);
        assert!(repeats.iter().all(|query| naive(&text, query).ranks.len() > 1));
        let fixed = [1, 8, 100].map(|len| Length::Fixed(len).queries(&arrays, 100));
        check(&text, &arrays, &[repeats, fixed.concat()].concat());
    }
}

#[test]
fn jump_pointers_keep_to_their_limit() {
    let tree = SuffixTree::new(&Arrays::new(&[b'a'; 100]));
    assert!(JumpPointers::new(&tree, 1000).is_none());
    assert!(JumpPointers::new(&tree, 10_000).is_some());
}

#[test]
fn no_match_runs_across_a_separator() {
    let forward = mutated_copies(b"GATTACA$$$ACGTTGCATGCAAC$TGTAATCCCGGA", 900);
    let complement = |base: &u8| b"TGCA$"[b"ACGT$".iter().position(|it| it == base).unwrap()];
    let reverse = forward.iter().rev().map(complement).collect();
    let text = [forward, vec![b'$'], reverse].concat();
    let arrays = Arrays::of(&text, true);
    assert!(Length::Fixed(31).queries(&arrays, 10).is_empty());
    let queries = [Length::Fixed(2), Length::Fixed(9), Length::Repeat]
        .map(|it| it.queries(&arrays, 200))
        .concat();
    let stretch =
        |query: &Range<usize>| text[query.start..].split(|&it| it == b'$').next().unwrap();
    let mut expected: Vec<_> = queries.iter().map(|query| naive(&text, query)).collect();
    for (locus, query) in expected.iter_mut().zip(&queries).filter(|it| it.0.ranks.len() > 1) {
        locus.depth = locus.depth.min(stretch(query).len());
    }
    let (workshop, mut answers) = (Workshop::new(&arrays), Answers::default());
    let judge = MinimaTree::<16>::new(&arrays);
    assert!(queries.iter().map(|query| judge.locus(query.clone())).eq(expected.clone()));
    for name in Name::peers().chain([Name::Anchored]) {
        let contestant = workshop.build(name).unwrap().unwrap();
        for &mode in contestant.modes() {
            answers.reset(mode, 600);
            contestant.time(mode, &queries, &mut answers).unwrap();
            assert_eq!(answers.first_wrong(&expected), None, "{name:?}, {mode}");
        }
    }
}

#[test]
fn a_wrong_count_is_noticed() {
    let (index, mut answers) = (wa_core::Index::new(b"abab").unwrap(), Answers::default());
    answers.reset(crate::Mode::DependentCounts, 2);
    crate::Contestant::time(&index, crate::Mode::DependentCounts, &[0..2, 0..3], &mut answers)
        .unwrap();
    assert_eq!(answers.first_wrong(&[naive(b"abab", &(0..2)), naive(b"abab", &(1..2))]), Some(1));
}

#[test]
fn the_byte_settles_all_but_the_barely_unique() {
    let arrays = Arrays::new(&[b'a'; 5000]);
    let leaves = leaves::Leaves::new(&arrays);
    for (start, longest) in (1..5000).map(|start| (start, 5000 - start)) {
        assert_eq!(leaves.at(&(start..start + longest)), (longest, true));
        assert!(!leaves.at(&(start..start + longest + longest / 16 + 1)).1, "{longest}");
    }
}
