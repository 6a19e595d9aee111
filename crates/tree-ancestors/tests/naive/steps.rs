//! Each search against the most array reads that its code can make, on forests where a walk or a
//! binary search would make more.

use succinct_bits::{Portable, steps};
use tree_ancestors::{Forest, HeavyPaths, MarkedAncestors, WeightedPaths};

/// Two small sets. Each takes a record and four compares, and the second two entries of its list.
const LEMMA_6: u64 = 2 * (1 + 4) + 2;
/// The window's mask and two compares; the path's number, record and top.
const TO_THE_PATH: u64 = 3 + 3;
/// The last and the second weight, the directory's name, and its two words.
const ON_A_PATH: u64 = 5;

/// A forest in which a node's parent comes before it, with depths as weights.
fn weighted(len: usize, parent: impl Fn(usize) -> Option<usize>) -> (Forest, Vec<u32>) {
    let mut weights = Vec::new();
    (0..len).for_each(|node| weights.push(parent(node).map_or(0, |up| weights[up] + 3)));
    (Forest::from_parents((0..len).map(parent)).unwrap(), weights)
}

/// The most steps from the last node but one, for any weight. A chain's last node is a path of its own.
fn worst_crossing((forest, weights): (Forest, Vec<u32>)) -> u64 {
    let (layout, last) = (HeavyPaths::new(&forest), forest.len() - 2);
    let paths: WeightedPaths =
        WeightedPaths::with_directories(&layout, &weights, |_| None).unwrap();
    let slot = layout.slot(last).unwrap();
    let steps = |weight| steps::count(|| paths.crossing(Portable, slot, weight).unwrap()).1;
    (0..=weights[last]).map(steps).max().unwrap()
}

#[test]
fn a_long_path_takes_no_binary_search() {
    let worst = worst_crossing(weighted(1 << 14, |node| node.checked_sub(1)));
    assert!(worst <= TO_THE_PATH + 1 + ON_A_PATH, "{worst}");
}

#[test]
fn many_light_edges_take_no_walk() {
    // In a complete binary tree no child is heavy.
    let worst = worst_crossing(weighted((1 << 18) - 1, |node| Some(node.checked_sub(1)? / 2)));
    // Then the tops of two paths, and the one weight that ends the search on a path of one node.
    assert!(worst <= TO_THE_PATH + LEMMA_6 + 2 + 1, "{worst}");
}

#[test]
fn lemma_6_takes_no_walk() {
    // A chain of 64 marked nodes, with enough leaves that its upper half is in no micro tree.
    let (forest, weights) =
        weighted(200, |node| if node < 64 { node.checked_sub(1) } else { Some(31) });
    let marks = (0..forest.len()).map(|_| true).collect();
    let marked: MarkedAncestors = MarkedAncestors::new(&forest, &weights, &marks).unwrap();
    for weight in 0..200 {
        let (_, steps) = steps::count(|| marked.crossing(Portable, 63, weight).unwrap());
        // The nearest mark, and the nodes of two marks.
        assert!(steps <= 1 + LEMMA_6 + 2, "{steps} for {weight}");
    }
}
