//! Level ancestors and lowest common ancestors.

use proptest::prelude::*;
use succinct_bits::Word;
use tree_ancestors::{Forest, HeavyPaths, LevelAncestors, LowestCommonAncestors};

use crate::forests::{self, Parents, way_up};

fn check<W: Word>(parents: &Parents) {
    let len = parents.len();
    let forest = Forest::<W>::from_parents(parents.clone()).unwrap();
    let (levels, common) = (LevelAncestors::new(&forest), LowestCommonAncestors::new(&forest));
    let ways: Vec<Vec<usize>> = (0..len).map(|node| way_up(parents, node)).collect();
    for (node, way) in ways.iter().enumerate() {
        assert_eq!(levels.level(node), Some(way.len() - 1));
        for step in 0..=way.len() {
            assert_eq!(levels.ancestor(node, step), way.get(step).copied());
            assert_eq!(levels.ancestor_at_level(node, step), way.iter().rev().nth(step).copied());
        }
        for other in (node % (1 + len / 20)..len).step_by(1 + len / 20) {
            let from_root = way.iter().rev().zip(ways[other].iter().rev());
            let lowest = from_root.take_while(|(a, b)| a == b).last().map(|(&above, _)| above);
            assert_eq!(common.of(node, other), lowest);
        }
    }
    for outside in [len, usize::MAX] {
        let answers = [
            levels.level(outside),
            levels.ancestor_at_level(outside, 0),
            common.of(0, outside),
            common.of(outside, outside),
        ];
        assert_eq!(answers, [None; 4]);
    }
}

fn in_preorder(parents: &Parents) -> Parents {
    let paths = HeavyPaths::new(&Forest::<u32>::from_parents(parents.clone()).unwrap());
    (0..parents.len()).map(|slot| paths.forest().parent(slot)).collect()
}

#[test]
fn all_small_forests() {
    forests::all_small().for_each(|parents| check::<u32>(&parents));
}

#[test]
fn chains_and_brooms_around_the_window() {
    for len in 1..140usize {
        check::<u32>(&(0..len).map(|node| node.checked_sub(1)).collect());
        check::<u32>(&(0..len).map(|node| node.min(len / 2).checked_sub(1)).collect());
    }
}

#[test]
fn space_a_node_does_not_grow() {
    for len in [1usize << 10, 1 << 18] {
        // A spine with a tooth of 33 nodes on each joint has the most rows of jumps.
        let comb = |node: usize| node.checked_sub(if node.is_multiple_of(34) { 34 } else { 1 });
        let forest = Forest::<u32>::from_parents((0..len).map(comb)).unwrap();
        assert!(LevelAncestors::new(&forest).size_in_bytes() <= 18 * len);
        assert!(LowestCommonAncestors::new(&forest).size_in_bytes() <= 6 * len);
    }
}

proptest! {
    #![proptest_config(forests::seeded())]

    #[test]
    fn random_forests(parents in forests::random()) {
        check::<u64>(&parents);
        check::<u32>(&in_preorder(&parents));
    }
}
