//! Any cuts give the same occurrences, and so does a search that runs out of room.

use super::*;
use crate::engines::EngineKind;
use crate::index::Builder;
use crate::records::{Alphabet, Collection};
use crate::search::Queries;

/// Records of letters that are mostly copies of earlier ones, and patterns cut from them.
fn case(len: usize, seed: &mut u64) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let mut below = |bound: usize| {
        *seed =
            seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (*seed >> 33) as usize % bound
    };
    let (mut text, mut distance) = (b"ACGT".to_vec(), 4);
    while text.len() < len {
        if below(40) == 0 {
            distance = 1 + below(text.len().min(500));
        }
        text.push(if below(5) == 0 {
            b"ACGTACGTACGTACGTN"[below(17)]
        } else {
            text[text.len() - distance]
        });
    }
    let pattern = |_| {
        let mut pattern = text[below(len - 40)..][..5 + below(30)].to_vec();
        let at = below(pattern.len());
        pattern[at] = b"ACGTRN"[below(6)];
        pattern
    };
    let patterns = (0..6).map(pattern).collect();
    (text.chunks(len / 7).map(<[u8]>::to_vec).collect(), patterns)
}

fn index(records: &[Vec<u8>], engine: EngineKind, forward_only: bool) -> Index {
    let mut collection = Collection::new();
    records.iter().for_each(|record| collection.push("", record));
    let builder = Builder::new().alphabet(Alphabet::Dna).forward_only(forward_only);
    builder.engine(engine).build(collection).unwrap()
}

/// Each occurrence's pattern, position and mismatches.
fn by_plan(
    index: &Index,
    patterns: &Patterns,
    nearness: Nearness,
    plan: &mut dyn FnMut(&Shape) -> Plan,
) -> Vec<(usize, usize, u32)> {
    let mut all = Vec::new();
    let mut note = |runs: &mut [Run]| {
        for run in runs {
            let positions = match run.places.clone() {
                Places::Ranks(ranks) => index.positions(ranks)?.collect(),
                Places::Position(position) => vec![position],
            };
            all.extend(positions.into_iter().map(|position| (run.query, position, run.mismatches)));
        }
        Ok(())
    };
    find_by(index, patterns, nearness, plan, &mut note).unwrap();
    all.sort_unstable();
    all
}

#[test]
fn any_cuts_find_what_a_pass_over_the_text_does() {
    let seed = &mut 1;
    for (len, round) in [(300, 0), (300, 1), (300, 2), (17_000, 3), (17_000, 4)] {
        let (records, strings) = case(len, seed);
        for engine in [EngineKind::Anchored, EngineKind::Compact] {
            let index = index(&records, engine, round % 3 == 1);
            for mismatches in 0..5 {
                let (exact_start, exact_end) = [(0, 0), (2, 0), (0, 3)][(round + mismatches) % 3];
                let nearness =
                    Nearness { mismatches, exact_start, exact_end, is_degenerate: round != 2 };
                let patterns = Patterns::new(&index, &strings, nearness.is_degenerate).unwrap();
                let expected = by_plan(&index, &patterns, nearness, &mut |_| Plan::scan());
                assert!(mismatches < 2 || !expected.is_empty());
                for trial in 0..8 {
                    let mut plan = |shape: &Shape| {
                        let cut = |piece: usize| {
                            (trial * 7 + piece * piece * trial + piece * 5) % shape.len
                        };
                        let mut cuts = Vec::from_iter((0..=mismatches).map(cut));
                        cuts.sort_unstable();
                        Plan::new(cuts, shape, nearness, &Costs::of(&index).unwrap())
                    };
                    assert_eq!(by_plan(&index, &patterns, nearness, &mut plan), expected);
                }
            }
        }
    }
}

/// Under test, a search has room for only a few runs.
#[test]
fn hits_that_outgrow_their_room_still_come_in_order() {
    let (records, _) = case(2000, &mut 7);
    let queries = Queries::Bytes(&[b"GATTACAGATTACA", b"ACG", b"TTGCA", b"AAAA"]);
    for engine in [EngineKind::Anchored, EngineKind::Compact] {
        let whole = index(&records, engine, false).search().mismatches(1);
        for search in [whole.clone(), whole.in_document(2).unwrap()] {
            let hits = |limit: usize| {
                let mut all = Vec::new();
                let note = |it: crate::search::Occurrence| {
                    all.push((
                        it.query,
                        it.hit.record,
                        it.hit.range.start,
                        it.hit.strand,
                        it.mismatches,
                    ));
                    Ok::<_, Error>(())
                };
                search.clone().limit(limit).hits(queries, note).map(|()| all).unwrap()
            };
            let (all, counts) = (hits(usize::MAX), search.counts(queries).unwrap());
            assert!(counts[1] > 40 && all.is_sorted_by(|a, b| a < b));
            assert_eq!((all.len(), &all), (counts.iter().sum(), &hits(usize::MAX - 1)));
            let best = hits(3);
            assert_eq!(best.len(), counts.iter().map(|&count| count.min(3)).sum());
            let is_better =
                |it: &(_, _, _, _, usize)| best.iter().any(|kept| kept.0 == it.0 && kept.4 > it.4);
            assert!(all.iter().all(|it| best.contains(it) || !is_better(it)));
        }
    }
}
