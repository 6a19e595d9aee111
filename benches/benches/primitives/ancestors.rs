//! Level ancestors and lowest common ancestors, on a shallow and on a deep random tree.

use criterion::Criterion;
use succinct_bits::Buffer;
use tree_ancestors::{Forest, LevelAncestors, LowestCommonAncestors};

use crate::{Contest, enter};

const NODES: usize = 1 << 22;

pub(crate) fn bench(criterion: &mut Criterion) {
    for (shape, reach) in [("shallow", NODES), ("deep", 64)] {
        // A node's parent is one of the `reach` before it. The root is node 0.
        let mut rng = fastrand::Rng::with_seed(4);
        let parents = Buffer::from_fn(NODES, |node| {
            rng.usize(node.saturating_sub(reach)..node.max(1)) as u32
        });
        let mut levels = Buffer::<u32>::zeroed(NODES);
        (1..NODES).for_each(|node| levels[node] = levels[parents[node] as usize] + 1);
        let with_root = (0..NODES).map(|node| (node > 0).then(|| parents[node] as usize));
        let forest = Forest::<u32>::from_parents(with_root).unwrap();
        let jumps = JumpPointers::new(&parents, &levels);

        let mut contest = Contest::new(criterion, format!("level-ancestor/{shape}"), |rng| {
            let node = rng.usize(..NODES);
            node..rng.usize(..=levels[node] as usize)
        });
        let ours = LevelAncestors::new(&forest);
        enter!(contest, "LevelAncestors", |it| ours.ancestor(it.start, it.end).unwrap());
        enter!(contest, "jump pointers", |it| jumps.ancestor(it.start, it.end));

        let pair = |rng: &mut fastrand::Rng| rng.usize(..NODES)..rng.usize(..NODES);
        let mut contest = Contest::new(criterion, format!("lca/{shape}"), pair);
        let (ours, table) = (LowestCommonAncestors::new(&forest), SparseTable::new(&forest));
        enter!(contest, "LowestCommonAncestors", |it| ours.of(it.start, it.end).unwrap());
        enter!(contest, "sparse table", |it| table.common(it.start, it.end));
        enter!(contest, "jump pointers", |it| jumps.common(it.start, it.end));
    }
}

/// A row for each node: its level, then its ancestors 1, 2, 4, … levels up, or the root.
struct JumpPointers {
    rows: Buffer<u32>,
    width: usize,
}

impl JumpPointers {
    fn new(parents: &[u32], levels: &[u32]) -> Self {
        let width = levels.iter().max().map_or(0, |height| height.ilog2()) as usize + 2;
        let mut rows = Buffer::zeroed(parents.len() * width);
        for node in 0..parents.len() {
            let row = node * width;
            (rows[row], rows[row + 1]) = (levels[node], parents[node]);
            for jump in 1..width - 1 {
                rows[row + jump + 1] = rows[rows[row + jump] as usize * width + jump];
            }
        }
        Self { rows, width }
    }

    #[inline(always)]
    fn jump(&self, node: usize, power: usize) -> usize {
        self.rows[node * self.width + 1 + power] as usize
    }

    #[inline(always)]
    fn ancestor(&self, mut node: usize, mut distance: usize) -> usize {
        // The longest jump comes first: the nodes near the root are in the cache.
        while let Some(power) = distance.checked_ilog2() {
            (node, distance) = (self.jump(node, power as usize), distance ^ 1 << power);
        }
        node
    }

    #[inline(always)]
    fn common(&self, first: usize, second: usize) -> usize {
        let levels = [first, second].map(|node| self.rows[node * self.width] as usize);
        let level = levels[0].min(levels[1]);
        let mut first = self.ancestor(first, levels[0] - level);
        let mut second = self.ancestor(second, levels[1] - level);
        if first == second {
            return first;
        }
        for power in (0..=level.ilog2() as usize).rev() {
            let above = (self.jump(first, power), self.jump(second, power));
            if above.0 != above.1 {
                (first, second) = above;
            }
        }
        self.jump(first, 0)
    }
}

/// Minima of the parents in pre-order. Parents have smaller numbers than their children, so the
/// least parent between two nodes is their common ancestor.
struct SparseTable {
    preorder: Buffer<u32>,
    /// Row `k` has the minimum of each 2^k places.
    rows: Buffer<u32>,
}

impl SparseTable {
    fn new(forest: &Forest<u32>) -> Self {
        let (sizes, height) = (forest.subtree_sizes(), NODES.ilog2() as usize);
        let (mut preorder, mut free) = (Buffer::<u32>::zeroed(NODES), vec![1; NODES]);
        let mut rows = Buffer::<u32>::zeroed(height * NODES);
        for node in 1..NODES {
            let parent = forest.parent(node).expect("only node 0 is a root");
            (preorder[node], free[node]) = (free[parent], free[parent] + 1);
            free[parent] += sizes[node];
            rows[preorder[node] as usize] = parent as u32;
        }
        for row in 1..height {
            let (below, half) = ((row - 1) * NODES, 1 << (row - 1));
            for at in below..below + NODES - half {
                rows[at + NODES] = rows[at].min(rows[at + half]);
            }
        }
        Self { preorder, rows }
    }

    #[inline(always)]
    fn common(&self, first: usize, second: usize) -> usize {
        let places = (self.preorder[first] as usize, self.preorder[second] as usize);
        let (start, end) = (places.0.min(places.1) + 1, places.0.max(places.1) + 1);
        let Some(row) = (end - start).checked_ilog2() else { return first };
        let base = row as usize * NODES;
        self.rows[base + start].min(self.rows[base + end - (1 << row)]) as usize
    }
}
