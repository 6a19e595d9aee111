//! Level ancestors.

use bytemuck::{Pod, Zeroable};
use succinct_bits::{Array, Buffer, Word, steps};

use crate::Forest;
use crate::preorder::Preorder;

/// How many nodes before it, in preorder, a node's mask covers.
const WINDOW: usize = 32;

/// Finds a node's ancestor at any level in constant time, after linear construction.
///
/// A root has level 0. Each node has a mask of its ancestors among the 32 nodes before it in
/// preorder. Any other ancestor is *large*: its subtree has more than 32 nodes. The large nodes
/// are cut into longest paths, each stored with as many ancestors again as a *ladder*. Only the
/// lowest large nodes, one in 33 at most, keep jumps of each power of two; one jump lands on a
/// ladder that holds the answer.
///
/// It takes two words and 32 bits a node, up to two words for each large one, and a row of at most
/// 2 + log₂ `n` jumps for each lowest large one. A query reads the
/// node, then at most a row of jumps and a ladder. A forest that is not numbered in preorder costs
/// two more words a node and two more reads.
///
/// ```
/// use tree_ancestors::{Forest, LevelAncestors};
///
/// let chain = Forest::<u32>::from_parents((0..100usize).map(|node| node.checked_sub(1)))?;
/// let ancestors = LevelAncestors::new(&chain);
/// assert_eq!((ancestors.level(70), ancestors.ancestor(70, 50)), (Some(70), Some(20)));
/// assert_eq!((ancestors.ancestor_at_level(70, 3), ancestors.ancestor_at_level(70, 71)), (Some(3), None));
/// # Ok::<(), tree_ancestors::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LevelAncestors<W = u32> {
    preorder: Preorder<W>,
    nodes: Array<Node<W>>,
    /// A row for each lowest large node: how many ancestors it has, itself included, and then the
    /// ladder of the first, second, fourth and so on of them. A ladder is named by the index, with
    /// wrap-around, at which it would hold level 0.
    jumps: Array<u64>,
    ladders: Array<W>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Node<W> {
    level: W,
    /// The row of a node that lies below all the large ancestors of this one.
    row: W,
    /// Bit `i` tells whether the node `i + 1` places back is an ancestor.
    near: u32,
}

/// A level-ancestor query that lacks only its last read. See [`LevelAncestors::begin`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Climb {
    /// An index into the ladders, or else the ancestor's number in preorder.
    index: usize,
    is_on_ladder: bool,
}

impl<W: Word> LevelAncestors<W> {
    /// Indexes `forest`.
    pub fn new(forest: &Forest<W>) -> Self {
        let (preorder, forest) = Preorder::new(forest);
        let mut nodes = Buffer::<Node<W>>::zeroed(forest.len());
        for node in 0..forest.len() {
            if let Some(parent) = forest.parent(node) {
                let Node { level, near, .. } = nodes[parent];
                let near = (u64::from(near) << 1 | 1) << (node - parent - 1).min(WINDOW);
                nodes[node] =
                    Node { level: W::new(level.get() + 1), row: W::new(0), near: near as u32 };
            }
        }
        // For now, `row` is the number of large nodes on the longest way down.
        for node in (0..forest.len().saturating_sub(WINDOW)).rev() {
            if nodes[node + WINDOW].near >> (WINDOW - 1) == 1 {
                let height = { nodes[node].row }.max(W::new(1));
                nodes[node].row = height;
                if let Some(parent) = forest.parent(node) {
                    nodes[parent].row = { nodes[parent].row }.max(W::new(height.get() + 1));
                }
            }
        }
        let (jumps, ladders) = lay_ladders(&forest, &mut nodes);
        Self { preorder, nodes: nodes.into(), jumps: jumps.into(), ladders: ladders.into() }
    }

    /// The number of edges between `node` and its root; `None` if it is no node.
    #[inline(always)]
    pub fn level(&self, node: usize) -> Option<usize> {
        Some({ self.nodes.at(self.preorder.number(node)?)?.level }.get())
    }

    /// The ancestor `distance` edges above `node`, if there is one.
    #[inline(always)]
    pub fn ancestor(&self, node: usize, distance: usize) -> Option<usize> {
        self.finish(self.begin(node, distance)?)
    }

    /// The ancestor of `node` at `level`, which may be the node itself, if there is one.
    #[inline(always)]
    pub fn ancestor_at_level(&self, node: usize, level: usize) -> Option<usize> {
        self.ancestor(node, self.level(node)?.checked_sub(level)?)
    }

    /// Does all of [`ancestor`](Self::ancestor) but the last read, which it starts loading. Other work
    /// can then be done before [`finish`](Self::finish).
    #[inline(always)]
    pub fn begin(&self, node: usize, distance: usize) -> Option<Climb> {
        let number = self.preorder.number(node)?;
        let Node { level: own, row, near } = self.nodes.at(number)?;
        let level = own.get().checked_sub(distance)?;
        if distance <= near.count_ones() as usize {
            let index = number - select(u64::from(near) << 1 | 1, distance as u32);
            return Some(Climb { index, is_on_ladder: false });
        }
        let jump = (self.jumps[row.get()] as usize - level).ilog2() as usize;
        let index = (self.jumps[row.get() + 1 + jump] as usize).wrapping_add(level);
        self.ladders.prefetch(index);
        Some(Climb { index, is_on_ladder: true })
    }

    /// The ancestor of a query that was begun here. Another forest's gives `None` or any number.
    #[inline(always)]
    pub fn finish(&self, Climb { index, is_on_ladder }: Climb) -> Option<usize> {
        self.preorder.node(if is_on_ladder { self.ladders.at(index)?.get() } else { index })
    }

    /// Starts loading what a query from `node` reads first, in a forest numbered in preorder.
    #[inline(always)]
    pub fn prefetch(&self, node: usize) {
        self.nodes.prefetch(node);
    }

    /// Reads what [`prefetch`](Self::prefetch) has asked for, and starts loading what a query for a
    /// distant ancestor reads second. It too is for a forest numbered in preorder.
    #[inline(always)]
    pub fn prefetch_jumps(&self, node: usize) {
        let row = self.nodes.at(node).and_then(|node| { node.row }.some()).unwrap_or(0);
        self.jumps.prefetch(row);
        self.jumps.prefetch(row + 4);
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        self.preorder.size_in_bytes()
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.jumps)
            + size_of_val(&*self.ladders)
    }
}

/// A large node on the way from a root to the node in hand.
struct Rung<W> {
    node: W,
    /// The height of the child that will continue its ladder; 0 once one has.
    awaited: W,
    ladder: usize,
}

/// Makes the jumps and the ladders, and replaces each node's height by its row.
fn lay_ladders<W: Word>(forest: &Forest<W>, nodes: &mut Buffer<Node<W>>) -> (Vec<u64>, Vec<W>) {
    let (mut jumps, mut ladders) = (Vec::new(), Vec::new());
    let mut way: Vec<Rung<W>> = Vec::new();
    for node in 0..forest.len() {
        let Node { level, row: height, .. } = nodes[node];
        let (level, height) = (level.get(), height.get());
        if height == 0 {
            nodes[node].row = forest.parent(node).map_or(W::NONE, |parent| nodes[parent].row);
            continue;
        }
        // The next row belongs to this node or to one below it.
        nodes[node].row = W::new(jumps.len());
        way.truncate(level);
        let ladder = match way.last_mut().filter(|parent| parent.awaited.get() == height) {
            Some(parent) => {
                parent.awaited = W::new(0);
                parent.ladder
            }
            None => {
                steps::add(2 * height);
                ladders.extend(way[level.saturating_sub(height)..].iter().map(|rung| rung.node));
                let ladder = ladders.len().wrapping_sub(level);
                ladders.resize(ladders.len() + height, W::NONE);
                ladder
            }
        };
        ladders[ladder.wrapping_add(level)] = W::new(node);
        way.push(Rung { node: W::new(node), awaited: W::new(height - 1), ladder });
        if height == 1 {
            let powers = 0..=way.len().ilog2();
            steps::add(1 + *powers.end() as usize);
            jumps.push(way.len() as u64);
            jumps.extend(powers.map(|power| way[way.len() - (1 << power)].ladder as u64));
        }
    }
    (jumps, ladders)
}

/// The index of the one in `word` that has `before` ones below it, found without a branch.
#[inline(always)]
fn select(word: u64, mut before: u32) -> usize {
    let mut index = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let ones = (word >> index & ((1 << width) - 1)).count_ones();
        let skip = u32::from(ones <= before).wrapping_neg();
        before -= ones & skip;
        index += width & skip;
    }
    index as usize
}
