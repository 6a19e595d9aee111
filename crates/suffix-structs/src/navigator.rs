//! Moving about in a suffix tree.

use std::iter;
use std::ops::Range;

use succinct_bits::{Array, Buffer, Word};
use tree_ancestors::{LevelAncestors, LowestCommonAncestors};

use crate::{Error, SuffixArray, SuffixTree};

/// A [`SuffixTree`] with its labels, and with what it takes to move in any direction.
///
/// Nodes are the [`tree`](Self::tree)'s numbers; it has their parents, depths, ranks and preorder.
/// This adds lists of children, level ancestors, lowest common ancestors and the inverse suffix
/// array: about six words a node and one a rank. Construction is linear. A method takes constant
/// time unless it says otherwise, and panics if given a node, rank or position that does not exist.
///
/// ```
/// use suffix_structs::{Navigator, SuffixArray, Text};
///
/// let banana = Navigator::new(SuffixArray::<u32>::new(Text::new(b"banana"))?)?;
/// let ana = banana.lowest_common_ancestor(banana.leaf_at(1), banana.leaf_at(3));
/// let na = banana.suffix_link(ana).unwrap();
/// assert_eq!(banana.label(na), 4..6);
/// assert_eq!(banana.child(banana.tree().root(), b'n'.into()), Some(na));
/// assert_eq!(banana.weiner_link(na, b'a'.into()), Some(ana));
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Navigator<W = u32> {
    suffixes: SuffixArray<W>,
    inverse: Array<W>,
    tree: SuffixTree<W>,
    /// The children of all nodes, one node after another.
    children: Array<W>,
    /// Where each node's children start, and last where they all end.
    starts: Array<W>,
    levels: LevelAncestors<W>,
    common: LowestCommonAncestors<W>,
}

impl<W: Word> Navigator<W> {
    /// Builds the suffix tree of `suffixes`, and the rest on rayon's threads.
    ///
    /// # Errors
    /// If `W` cannot number the nodes.
    pub fn new(suffixes: SuffixArray<W>) -> Result<Self, Error> {
        let tree = SuffixTree::new(&suffixes, &suffixes.lcp())?;
        let (((children, starts), common), (levels, inverse)) = crate::tasks::join(
            || (list_children(&tree), LowestCommonAncestors::new(tree.forest())),
            || (LevelAncestors::new(tree.forest()), suffixes.inverse()),
        );
        Ok(Self { suffixes, inverse, tree, children, starts, levels, common })
    }

    /// The tree.
    pub fn tree(&self) -> &SuffixTree<W> {
        &self.tree
    }

    /// The leaf of the suffix at `position`, which may be the terminator's.
    #[inline]
    pub fn leaf_at(&self, position: usize) -> usize {
        self.tree.leaf(self.inverse[position].get())
    }

    /// A range of the text that spells the way from the root to `node`. A leaf's ends with the
    /// terminator's position.
    #[inline]
    pub fn label(&self, node: usize) -> Range<usize> {
        let start = self.position(self.tree.ranks(node).start);
        start..start + self.tree.depth(node)
    }

    /// The part of the [`label`](Self::label) that is on the edge above `node`; empty for the root.
    #[inline]
    pub fn edge_label(&self, node: usize) -> Range<usize> {
        let label = self.label(node);
        label.start + self.tree.parent(node).map_or(0, |parent| self.tree.depth(parent))..label.end
    }

    /// The children of `node`, in lexicographic order. Their number is its degree.
    #[inline]
    pub fn children(&self, node: usize) -> &[W] {
        &self.children[self.starts[node].get()..self.starts[node + 1].get()]
    }

    /// The child of `node` whose edge starts with `symbol`, by binary search over the children.
    pub fn child(&self, node: usize, symbol: u32) -> Option<usize> {
        let (children, depth) = (self.children(node), self.tree.depth(node));
        let first = |child: &W| self.suffixes.text().symbol(self.label(child.get()).start + depth);
        Some(children[children.binary_search_by_key(&Some(symbol), first).ok()?].get())
    }

    /// The child of the same parent that follows `node`, if there is one.
    #[inline]
    pub fn next_sibling(&self, node: usize) -> Option<usize> {
        let next = self.tree.subtree(node).end;
        (self.tree.forest().parent(next)? == self.tree.parent(node)?).then_some(next)
    }

    /// `node` and all the nodes below it, each after its children, in constant time each.
    pub fn postorder(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let first_leaf = |node| self.tree.leaf(self.tree.ranks(node).start);
        iter::successors(Some(first_leaf(node)), move |&done| {
            let parent = self.tree.parent(done).filter(|_| done != node)?;
            Some(self.next_sibling(done).map_or(parent, first_leaf))
        })
    }

    /// The number of edges between the root and `node`: its tree depth.
    #[inline]
    pub fn level(&self, node: usize) -> usize {
        self.levels.level(node).expect("no such node")
    }

    /// The ancestor of `node` at `level`, which may be the node itself, if there is one.
    #[inline]
    pub fn ancestor_at_level(&self, node: usize, level: usize) -> Option<usize> {
        (level <= self.level(node)).then(|| self.levels.ancestor_at_level(node, level))?
    }

    /// The deepest node that has both nodes in its subtree.
    #[inline]
    pub fn lowest_common_ancestor(&self, first: usize, second: usize) -> usize {
        self.common.of(first, second).expect("no such node")
    }

    /// The deepest node that has all of `ranks` below it; `None` if they are empty.
    #[inline]
    pub fn covering(&self, ranks: Range<usize>) -> Option<usize> {
        let (first, last) = (ranks.start, ranks.last()?);
        Some(self.lowest_common_ancestor(self.tree.leaf(first), self.tree.leaf(last)))
    }

    /// The node whose string is that of `node` without its first symbol; `None` for the root.
    pub fn suffix_link(&self, node: usize) -> Option<usize> {
        if self.tree.depth(node).checked_sub(1)? == 0 {
            return Some(self.tree.root());
        }
        let ranks = self.tree.ranks(node);
        let shorter = |rank| self.leaf_at(self.position(rank) + 1);
        Some(self.lowest_common_ancestor(shorter(ranks.start), shorter(ranks.end - 1)))
    }

    /// The highest node whose string starts with `symbol` and then the string of `node`, if that
    /// occurs. It takes two binary searches over the ranks.
    pub fn weiner_link(&self, node: usize, symbol: u32) -> Option<usize> {
        // A suffix sorts by its first symbol, then by the rank of the rest.
        let below = |rest: usize| {
            self.suffixes.positions().partition_point(|position| {
                let first = self.suffixes.text().symbol(position.get());
                let rest = || self.inverse[position.get() + 1].get().cmp(&rest);
                first.cmp(&Some(symbol)).then_with(rest).is_lt()
            })
        };
        let ranks = self.tree.ranks(node);
        self.covering(below(ranks.start)..below(ranks.end))
    }

    #[inline]
    fn position(&self, rank: usize) -> usize {
        self.suffixes.positions()[rank].get()
    }
}

/// Sorts the nodes by parent. Returns them, and where each parent's start.
fn list_children<W: Word>(tree: &SuffixTree<W>) -> (Array<W>, Array<W>) {
    let count = tree.node_count();
    let edges = || (0..count).filter_map(|child| Some((tree.parent(child)?, child)));
    let mut starts = Buffer::<W>::zeroed(count + 1);
    edges().for_each(|(parent, _)| starts[parent] = W::new(starts[parent].get() + 1));
    (1..=count).for_each(|node| starts[node] = W::new(starts[node].get() + starts[node - 1].get()));
    // These are the lists' ends. Filling each list from the back leaves its start.
    let mut children = Buffer::zeroed(count - 1);
    for (parent, child) in edges().rev() {
        starts[parent] = W::new(starts[parent].get() - 1);
        children[starts[parent].get()] = W::new(child);
    }
    (children.into(), starts.into())
}
