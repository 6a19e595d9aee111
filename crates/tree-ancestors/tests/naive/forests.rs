//! Forests to test on, and the checks of a parent array.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tree_ancestors::{Error, Forest};

pub(crate) type Parents = Vec<Option<usize>>;

pub(crate) fn seeded() -> Config {
    Config {
        cases: 48,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::default()
    }
}

/// `node` and its ancestors, from it up. A cycle cuts the walk short after more than all nodes.
pub(crate) fn way_up(parents: &Parents, node: usize) -> Vec<usize> {
    std::iter::successors(Some(node), |&node| parents[node]).take(parents.len() + 1).collect()
}

/// Every parent array of up to five nodes, with or without cycles.
fn all_arrays() -> impl Iterator<Item = Parents> {
    (0..=5usize).flat_map(|len| {
        (0..(len + 1).pow(len as u32)).map(move |code| {
            (0..len)
                .map(|node| (code / (len + 1).pow(node as u32) % (len + 1)).checked_sub(1))
                .collect()
        })
    })
}

fn on_cycle(parents: &Parents, node: usize) -> bool {
    way_up(parents, node)[1..].contains(&node)
}

/// Every forest of up to five nodes, in every numbering.
pub(crate) fn all_small() -> impl Iterator<Item = Parents> {
    all_arrays().filter(|parents| !(0..parents.len()).any(|node| on_cycle(parents, node)))
}

/// Shuffled forests, from chains to bushes.
pub(crate) fn random() -> impl Strategy<Value = Parents> {
    (1..600usize, prop::sample::select(vec![1, 2, 3, 8, 1000]), 0..30usize).prop_flat_map(
        |(len, reach, jumps)| {
            let names = Just(Vec::from_iter(0..len)).prop_shuffle();
            (vec((0..100usize, any::<usize>()), len), names).prop_map(move |(draws, names)| {
                let mut parents = vec![None; len];
                for (node, (dice, draw)) in draws.into_iter().enumerate() {
                    let back = 1 + draw % if dice < jumps { node + 1 } else { reach };
                    parents[names[node]] = node.checked_sub(back).map(|parent| names[parent]);
                }
                parents
            })
        },
    )
}

#[test]
fn exactly_the_arrays_with_a_cycle_are_refused() {
    for parents in all_arrays() {
        match Forest::<u32>::from_parents(parents.clone()) {
            Err(Error::Cycle { node }) => assert!(on_cycle(&parents, node)),
            forest => {
                let mut seen = vec![false; parents.len()];
                for node in forest.unwrap().top_down() {
                    assert!(parents[node].is_none_or(|parent| seen[parent]));
                    seen[node] = true;
                }
                assert!(!seen.contains(&false));
            }
        }
    }
}

#[test]
fn a_parent_can_be_the_previous_smaller_key() {
    for code in 0..3usize.pow(7) {
        let key = |node: usize| code / 3usize.pow(node as u32) % 3;
        let forest = Forest::<u32>::of_previous_smaller(7, key).unwrap();
        for node in 0..7 {
            assert_eq!(forest.parent(node), (0..node).rfind(|&other| key(other) < key(node)));
        }
    }
}

#[test]
fn a_parent_that_is_no_node_is_refused() {
    for parent in [2, u32::MAX as usize, usize::MAX] {
        let error = Forest::<u32>::from_parents([None, Some(parent)]).unwrap_err();
        assert_eq!(error, Error::NoSuchParent { node: 1, parent, len: 2 });
    }
}
