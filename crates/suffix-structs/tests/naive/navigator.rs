//! Navigation against the strings of the nodes.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use succinct_bits::Word;
use suffix_structs::{Navigator, SuffixArray};

use crate::texts::{self, Symbols};

/// The text and its terminator in letters that sort as they do, and all differ where they must.
fn letters(symbols: &Symbols) -> Vec<u64> {
    let mut letters = vec![0; symbols.len() + 1];
    for (rank, position) in texts::sorted(symbols).into_iter().enumerate() {
        letters[position] = symbols.get(position).copied().flatten().map_or(rank as u64, letter);
    }
    letters
}

fn letter(symbol: u32) -> u64 {
    1 << 32 | u64::from(symbol)
}

fn shared<'a>(a: &'a [u64], b: &[u64]) -> &'a [u64] {
    &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]
}

fn check<W: Word>(symbols: &Symbols) {
    let navigator = Navigator::new(SuffixArray::<W>::new(texts::text(symbols)).unwrap()).unwrap();
    let letters = letters(symbols);
    let suffixes = Vec::from_iter(texts::sorted(symbols).into_iter().map(|at| &letters[at..]));
    let forks = suffixes.windows(2).map(|pair| shared(pair[0], pair[1]));
    // In lexicographic order, which is preorder.
    let strings =
        Vec::from_iter(BTreeSet::from_iter(forks.chain(suffixes.clone()).chain([&[][..]])));
    let locus = |string: &[u64]| strings.iter().position(|node| node.starts_with(string));
    let node_of = |string: &[u64]| strings.binary_search(&string).unwrap();
    let ancestors = |node: usize| {
        Vec::from_iter((0..=node).filter(|&above| strings[node].starts_with(strings[above])))
    };
    let mut children = BTreeMap::<usize, Vec<usize>>::new();
    for node in 1..strings.len() {
        children.entry(*ancestors(node).iter().nth_back(1).unwrap()).or_default().push(node);
    }
    assert_eq!(navigator.tree().node_count(), strings.len());
    assert_eq!((navigator.next_sibling(0), navigator.covering(0..0)), (None, None));
    (0..letters.len()).for_each(|at| assert_eq!(navigator.leaf_at(at), node_of(&letters[at..])));

    for (node, &string) in strings.iter().enumerate() {
        let above = ancestors(node);
        let parent_depth = above.iter().nth_back(1).map_or(0, |&parent| strings[parent].len());
        assert_eq!(&letters[navigator.label(node)], string);
        assert_eq!(&letters[navigator.edge_label(node)], &string[parent_depth..]);
        assert_eq!(navigator.level(node), above.len() - 1);
        for level in 0..=above.len() {
            assert_eq!(navigator.ancestor_at_level(node, level), above.get(level).copied());
        }
        let below = children.remove(&node).unwrap_or_default();
        assert_eq!(Vec::from_iter(navigator.children(node).iter().map(|w| w.get())), below);
        for (at, &child) in below.iter().enumerate() {
            assert_eq!(navigator.next_sibling(child), below.get(at + 1).copied());
        }
        let mut subtree =
            Vec::from_iter((node..strings.len()).filter(|&n| strings[n].starts_with(string)));
        subtree.sort_by_key(|&node| [strings[node], &[u64::MAX]].concat());
        assert_eq!(Vec::from_iter(navigator.postorder(node)), subtree);
        assert_eq!(navigator.suffix_link(node), string.get(1..).map(node_of));

        let label = navigator.label(node);
        let near = [label.start.wrapping_sub(1), label.end, node % letters.len()];
        for symbol in near.iter().filter_map(|&at| *symbols.get(at)?).chain([0, 7, 255]) {
            let added = [letter(symbol)];
            assert_eq!(navigator.child(node, symbol), locus(&[string, &added].concat()));
            assert_eq!(navigator.weiner_link(node, symbol), locus(&[&added, string].concat()));
        }
        for other in (node % 3..strings.len()).step_by(1 + strings.len() / 16) {
            let expected = node_of(shared(string, strings[other]));
            assert_eq!(navigator.lowest_common_ancestor(node, other), expected);
        }
    }
}

#[test]
fn all_short_texts_are_navigated() {
    texts::all_short().for_each(|symbols| check::<u32>(&symbols));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, ..texts::seeded() })]

    #[test]
    fn random_texts_are_navigated_in_both_widths(symbols in texts::random()) {
        check::<u32>(&symbols);
        check::<u64>(&symbols);
    }
}
