use proptest::prelude::*;
use succinct_bits::{Bits, Cpu, Sections, Shrunk, Sizes, Standard, Stored, Word, with_vectors};
use tree_ancestors::{
    Crossing, Error, Forest, HeavyPaths, MarkedAncestors, WeightedAncestors, WeightedPaths,
};

use crate::forests::{self, Parents, way_up};

fn walk(way: &[usize], weights: &[usize], weight: usize) -> Crossing {
    Crossing {
        above: way.iter().copied().find(|&node| weights[node] < weight),
        below: way.iter().copied().rfind(|&node| weights[node] >= weight),
    }
}

/// Edges weigh from `least` to `least + spread - 1`.
fn check<W: Word, S: Sizes>(parents: &Parents, least: usize, spread: usize, cpu: Cpu) {
    let ways: Vec<_> = (0..parents.len()).map(|node| way_up(parents, node)).collect();
    let weights: Vec<usize> =
        ways.iter().map(|way| way.iter().map(|node| least + node * 7919 % spread).sum()).collect();
    let words: Vec<W> = weights.iter().map(|&weight| W::new(weight)).collect();
    let forest = Forest::<W>::from_parents(parents.clone()).unwrap();
    let layout = HeavyPaths::new(&forest);
    let marks: Bits = ways.iter().map(|way| way.len() % 10 == 1 || way.len() == 2).collect();

    let general = WeightedAncestors::new(&forest, &words).unwrap();
    let tied =
        (0..parents.len()).any(|node| parents[node].is_some_and(|up| weights[up] == weights[node]));
    let paths = WeightedPaths::<W, S>::with_directories(&layout, &words, |_| None);
    assert_eq!(matches!(paths, Err(Error::AsHeavyAsParent { .. })), tied);
    let paths = paths.or_else(|_| WeightedPaths::new(&layout, &words)).unwrap();
    let marked = MarkedAncestors::<W, S>::new(&forest, &words, &marks).unwrap();
    for (node, way) in ways.iter().enumerate() {
        let marked_way: Vec<_> = way.iter().copied().filter(|&node| marks.get(node)).collect();
        let stride = 1 + way.len() / 8;
        let sampled = way.iter().skip(node % stride).step_by(stride);
        for weight in sampled.flat_map(|&above| [weights[above], weights[above] + 1]).chain([0]) {
            let (expected, word) = (walk(way, &weights, weight), W::new(weight));
            assert_eq!(general.crossing(node, word), Some(expected));
            let slot = layout.slot(node).unwrap();
            let found = with_vectors!(cpu, v => paths.crossing(v, slot, word)).unwrap();
            let nodes = [found.above, found.below].map(|slot| slot.map(|slot| layout.node(slot)));
            assert_eq!(nodes, [expected.above, expected.below]);
            let found = with_vectors!(cpu, v => marked.crossing(v, node, word));
            assert_eq!(found, Some(walk(&marked_way, &weights, weight)));
        }
    }
    assert_eq!(general.crossing(parents.len(), W::new(0)), None);
}

#[test]
fn all_small_forests() {
    for parents in forests::all_small() {
        check::<u32, Shrunk>(&parents, 0, 2, Cpu::detect());
    }
}

proptest! {
    #![proptest_config(forests::seeded())]

    #[test]
    fn random_forests(
        parents in forests::random(),
        least in 0..2usize,
        spread in prop::sample::select(vec![2, 90, 100_000]),
    ) {
        check::<u32, Standard>(&parents, least, spread, Cpu::detect());
        check::<u64, Shrunk>(&parents, least, spread.min(90), Cpu::PORTABLE);
    }
}

#[test]
fn paths_with_one_label_share_a_directory() {
    // Twenty chains whose weights differ only in their tops and by a shift.
    let forest =
        Forest::<u32>::from_parents((0..2000).map(|node| (node % 100 > 0).then(|| node - 1)));
    let layout = HeavyPaths::new(&forest.unwrap());
    let weights: Vec<u32> =
        (0..2000).map(|n| if n % 100 == 0 { 0 } else { n % 100 * 999 + n / 100 }).collect();
    let bucket_bytes = |label: Option<usize>| {
        let paths: WeightedPaths =
            WeightedPaths::with_directories(&layout, &weights, |_| label).unwrap();
        for node in (0..2000).filter(|node| node % 100 > 0) {
            let leaf = layout.slot(node / 100 * 100 + 99).unwrap();
            let found = paths.crossing(succinct_bits::Portable, leaf, weights[node]).unwrap();
            assert_eq!(found.below, layout.slot(node));
        }
        let mut sections = Sections::default();
        paths.store("p", &mut sections);
        sections.iter().find(|(name, _)| *name == "p.buckets").unwrap().1.len()
    };
    assert_eq!(bucket_bytes(None), 20 * bucket_bytes(Some(3)));
}

#[test]
fn bad_weights_and_marks_are_refused() {
    let pair = Forest::<u32>::from_parents([Some(1), None]).unwrap();
    let error = |weights: &[u32]| WeightedAncestors::new(&pair, weights).unwrap_err();
    assert_eq!(error(&[1]), Error::WrongLength { found: 1, len: 2 });
    assert_eq!(error(&[1, 2]), Error::LighterThanParent { node: 0 });

    let mark_chain = |len: usize| {
        let chain = Forest::from_parents((0..len).map(|node| node.checked_sub(1))).unwrap();
        MarkedAncestors::<u32>::new(&chain, &vec![0; len], &(0..len).map(|_| true).collect()).err()
    };
    assert_eq!((mark_chain(64), mark_chain(65)), (None, Some(Error::TooManyMarks { node: 64 })));
}
