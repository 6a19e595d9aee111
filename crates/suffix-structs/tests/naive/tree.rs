//! The suffix tree and its branching ancestors.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use proptest::prelude::*;
use succinct_bits::Word;
use suffix_structs::{BranchingAncestors, Error, Order, SuffixArray, SuffixTree, Text};

use crate::texts::{self, Symbols};

fn check<W: Word>(symbols: &Symbols) {
    let suffixes = SuffixArray::<W>::new(texts::text(symbols)).unwrap();
    let tree = SuffixTree::new(&suffixes, &suffixes.lcp()).unwrap();
    let sorted = texts::sorted(symbols);
    let all = 0..sorted.len();
    let shared = |a: usize, b: usize| texts::shared(symbols, sorted[a], sorted[b]);

    // Each node as its first rank, end and depth, which sort into preorder.
    let mut nodes = BTreeSet::from([(0, Reverse(all.end), 0)]);
    for rank in all.clone() {
        nodes.insert((rank, Reverse(rank + 1), all.end - sorted[rank]));
        let depth = shared(rank, rank.saturating_sub(1));
        let below: Vec<usize> = all.clone().filter(|&other| shared(rank, other) >= depth).collect();
        nodes.insert((below[0], Reverse(below[0] + below.len()), depth));
        assert_eq!(tree.ranks(tree.fork(rank)), below[0]..below[0] + below.len());
    }
    let nodes = Vec::from_iter(nodes);
    assert_eq!(tree.node_count(), nodes.len());
    for (node, &(first, Reverse(end), depth)) in nodes.iter().enumerate() {
        assert_eq!((tree.ranks(node), tree.depth(node)), (first..end, depth));
        assert_eq!(tree.parent(node), nodes[..node].iter().rposition(|above| above.1.0 >= end));
        let size = nodes[node..].iter().take_while(|below| below.0 < end).count();
        assert_eq!((tree.subtree(node), tree.is_leaf(node)), (node..node + size, size == 1));
        assert_eq!(tree.leaf(first) == node, size == 1);
    }

    let left = Order::sorted(suffixes.lcp());
    for (order, to_the_left) in [(left.mirrored(), false), (left, true)] {
        let ancestors = BranchingAncestors::new(&order);
        for rank in all.clone() {
            let others = if to_the_left { 0..rank } else { rank + 1..all.end };
            let depths: BTreeSet<usize> =
                others.map(|other| shared(rank, other)).chain([0]).collect();
            let place = order.place(rank);
            assert_eq!(ancestors.count(place), Some(depths.len()));
            assert_eq!(ancestors.nth(place, depths.len()), None);
            for (skipped, &depth) in depths.iter().rev().enumerate() {
                let node = tree.fork(order.boundary(ancestors.nth(place, skipped).unwrap()));
                assert!(tree.depth(node) == depth && tree.ranks(node).contains(&rank));
            }
        }
    }
}

#[test]
fn all_short_texts() {
    texts::all_short().for_each(|symbols| check::<u32>(&symbols));
}

#[test]
fn an_lcp_array_of_another_length_is_refused() {
    let suffixes = SuffixArray::<u32>::new(Text::new(b"ab")).unwrap();
    let error = SuffixTree::new(&suffixes, &[0]).unwrap_err();
    assert!(matches!(error, Error::WrongLength { found: 1, len: 2 }));
}

proptest! {
    #![proptest_config(texts::seeded())]

    #[test]
    fn random_texts(symbols in texts::random()) {
        check::<u64>(&symbols);
    }
}
