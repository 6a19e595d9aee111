use proptest::prelude::*;
use tree_ancestors::{Forest, HeavyPaths};

use crate::forests::{self, Parents, way_up};

fn node_lists(paths: &HeavyPaths) -> Vec<Vec<usize>> {
    paths.paths().map(|slots| slots.map(|slot| paths.node(slot)).collect()).collect()
}

fn check(parents: &Parents) {
    let mut sizes = vec![0; parents.len()];
    for node in 0..parents.len() {
        way_up(parents, node).into_iter().for_each(|above| sizes[above] += 1);
    }
    let paths = HeavyPaths::new(&Forest::from_parents(parents.clone()).unwrap());
    for (node, &parent) in parents.iter().enumerate() {
        let slot = paths.slot(node).unwrap();
        let heavy = parent.is_some_and(|parent| 2 * sizes[node] > sizes[parent]);
        assert_eq!((paths.node(slot), paths.tops().get(slot)), (node, !heavy));
        assert_eq!(paths.forest().parent(slot).map(|up| paths.node(up)), parent);
        if let Some(parent) = parent {
            let above = paths.slot(parent).unwrap();
            assert!(above < slot && slot + sizes[node] <= above + sizes[parent]);
            assert!(!heavy || slot == above + 1);
        }
    }

    let sources: Vec<usize> = (0..parents.len()).step_by(97).collect();
    let needed: Vec<usize> = sources.iter().flat_map(|&node| way_up(parents, node)).collect();
    let mut kept = node_lists(&paths);
    kept.retain(|path| path.iter().any(|node| needed.contains(node)));
    assert_eq!(node_lists(&paths.retain_above(sources)), kept);
}

#[test]
fn all_small_forests() {
    forests::all_small().for_each(|parents| check(&parents));
}

proptest! {
    #![proptest_config(forests::seeded())]

    #[test]
    fn random_forests(parents in forests::random()) {
        check(&parents);
    }
}
