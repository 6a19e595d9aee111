//! Cuts a dendrogram at several heights, and names each item's cluster with one query.

use tree_ancestors::{Error, Forest, WeightedAncestors};

fn main() -> Result<(), Error> {
    let items = ["human", "chimp", "gorilla", "mouse", "rat"];
    // Nodes 0 to 4 are the items, and nodes 5 to 8 the merges.
    let parents = [5, 5, 6, 7, 7, 6, 8, 8].map(Some).into_iter().chain([None]);
    let heights = [0, 0, 0, 0, 0, 6, 9, 13, 87];

    // Weights grow away from the root, so measure them down from the top.
    let top = heights[8];
    let forest = Forest::<u32>::from_parents(parents)?;
    let tree = WeightedAncestors::new(&forest, &heights.map(|height| top - height))?;
    for cut in [5, 10, 20] {
        print!("cut at {cut:2}:");
        for (item, name) in items.iter().enumerate() {
            let cluster = tree.crossing(item, top - cut).and_then(|crossing| crossing.below);
            print!(" {name} in {}", cluster.expect("an item lies below every cut"));
        }
        println!();
    }
    Ok(())
}
