//! The suffix tree against the loci of all substrings.

use std::collections::HashSet;
use std::iter::successors;

use wa_core::{Index, Locus, Node};

use super::{Case, cases};
use crate::oracle::Oracle;
use crate::texts::{self, Dice};

fn describe(node: Node<'_>) -> Locus {
    Locus { ranks: node.ranks(), depth: node.depth() }
}

/// Checks the jumps from `node` against single steps.
fn check_jumps(node: Node<'_>) {
    let mut ancestors = Vec::from_iter(successors(Some(node), |node| node.parent()));
    ancestors.reverse();
    let links = Vec::from_iter(successors(Some(node), |node| node.suffix_link()));
    assert_eq!((node.level() + 1, node.depth() + 1), (ancestors.len(), links.len()));
    for k in (0..node.depth() + 2).chain([usize::MAX]) {
        let highest = ancestors.iter().find(|above| above.depth() >= k).copied();
        assert_eq!(node.ancestor_at_depth(k).unwrap(), highest);
        assert_eq!(node.ancestor_at_level(k), ancestors.get(k).copied());
        assert_eq!(node.suffix_links(k).unwrap(), links.get(k).copied());
    }
}

#[test]
fn the_tree_has_the_loci_as_its_nodes() {
    for Case { index, text, .. } in cases() {
        let (tree, oracle, len) = (index.suffix_tree().unwrap(), Oracle::new(&text), text.len());
        let mut loci = HashSet::new();
        for range in texts::all_ranges(len) {
            let (node, locus) = (tree.locus(range.clone()).unwrap(), oracle.locus(range));
            assert_eq!((describe(node), tree.node_of(&locus)), (locus.clone(), Some(node)));
            loci.insert(locus);
        }
        for (rank, &position) in oracle.sorted.iter().enumerate() {
            let leaf = tree.leaf(rank).unwrap();
            assert_eq!((leaf, leaf.label()), (tree.leaf_at(position).unwrap(), position..len + 1));
            loci.insert(Locus { ranks: rank..rank + 1, depth: len + 1 - position });
        }
        let mut loci = Vec::from_iter(loci);
        loci.sort_by_key(|locus| (locus.ranks.end, !locus.depth));
        assert_eq!(Vec::from_iter(tree.root().postorder().map(describe)), loci);
        loci.sort_by_key(|locus| (locus.ranks.start, locus.depth));
        assert_eq!(Vec::from_iter(tree.root().preorder().map(describe)), loci);

        for (id, node) in tree.root().preorder().enumerate() {
            assert_eq!((node.id(), tree.node(id)), (id, Some(node)));
            check_jumps(node);
            let children =
                Vec::from_iter(tree.root().preorder().filter(|n| n.parent() == Some(node)));
            assert!(node.children().eq(children.iter().copied()));
            assert!(
                node.children().eq(successors(children.first().copied(), |n| n.next_sibling()))
            );
            assert_eq!((node.degree(), node.is_leaf()), (children.len(), children.is_empty()));
            for child in children {
                assert_eq!(
                    child.edge_label(),
                    child.label().start + node.depth()..child.label().end
                );
                let last = tree.leaf(node.ranks().end - 1).unwrap();
                let common = if child.ranks().end == node.ranks().end { child } else { node };
                assert_eq!(child.lowest_common_ancestor(last), Some(common));
            }
            let Some(string) = text.get(node.label()) else { continue };
            let find = |pattern: Vec<u8>| {
                let start = text.windows(pattern.len()).position(|window| window == pattern)?;
                Some(oracle.locus(start..start + pattern.len()))
            };
            for (given, read) in [(b'A', b"A"), (b'u', b"T"), (b'g', b"G"), (b'N', b"N")] {
                assert_eq!(node.child(given).map(describe), find([string, read].concat()));
                assert_eq!(node.weiner_link(given).map(describe), find([read, string].concat()));
            }
        }
    }
}

#[test]
fn jumps_cross_long_edges() {
    for (_, family) in texts::SEEDED {
        let tree = Index::new(&family(1500, &mut Dice(14))).unwrap().suffix_tree().unwrap();
        tree.root().preorder().step_by(17).for_each(check_jumps);
    }
}

#[test]
fn what_belongs_to_another_tree_is_refused() {
    let [small, large] =
        [&b"aa"[..], b"mississippi"].map(|text| Index::new(text).unwrap().suffix_tree().unwrap());
    assert_ne!(small.root(), large.root());
    for node in large.root().preorder() {
        assert_eq!(small.root().lowest_common_ancestor(node), None);
        assert_eq!(small.node(node.id()).is_some(), node.id() < 5);
        let locus = describe(node);
        let own = small.root().preorder().find(|&own| describe(own) == locus);
        assert_eq!(small.node_of(&locus), own);
    }
    assert!(small.leaf(3).is_err() && small.leaf(usize::MAX).is_err());
    assert!(small.leaf_at(3).is_err() && small.locus(0..3).is_err());
}
