//! The explicit suffix tree.

use std::ops::Range;

use succinct_bits::{Array, Buffer, Word, steps};
use tree_ancestors::Forest;

use crate::{Error, SuffixArray};

/// The suffix tree of a text, as flat arrays. It keeps neither the text nor the suffix array.
///
/// Nodes are numbered `0..node_count` in preorder, with children in the order of their suffixes.
/// So the root is 0, a subtree is a run of numbers, an inner node's first child is the next number,
/// and a node's next sibling, if it has one, is the end of its [`subtree`](Self::subtree). The root
/// is an inner node of depth 0 even for the empty text. A leaf's depth runs to the end of the text,
/// past any separators, and counts the terminator.
///
/// It takes four words a node and one a rank. Construction is linear, and every method takes
/// constant time and panics if given a node or rank that does not exist.
///
/// ```
/// use suffix_structs::{SuffixArray, SuffixTree, Text};
///
/// let suffixes = SuffixArray::<u32>::new(Text::new(b"mississippi"))?;
/// let tree = SuffixTree::new(&suffixes, &suffixes.lcp())?;
/// let issi = tree.parent(tree.leaf(3)).unwrap();
/// assert_eq!((tree.ranks(issi), tree.depth(issi)), (3..5, 4));
/// # Ok::<(), suffix_structs::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SuffixTree<W = u32> {
    forest: Forest<W>,
    /// Each node's first rank, the end of its ranks, and its depth.
    nodes: Array<[W; 3]>,
    /// The leaf of each rank.
    leaves: Array<W>,
}

impl<W: Word> SuffixTree<W> {
    /// Builds the tree from `suffixes` and their [`lcp`](SuffixArray::lcp) array.
    ///
    /// # Errors
    /// If `lcp` does not have one entry for each rank, or `W` cannot number the nodes.
    pub fn new(suffixes: &SuffixArray<W>, lcp: &[W]) -> Result<Self, Error> {
        let (len, positions) = (suffixes.text().len(), suffixes.positions());
        if lcp.len() != positions.len() {
            return Err(Error::WrongLength { found: lcp.len(), len });
        }
        let mut count = 0;
        in_reverse_preorder(lcp, |_, _| count += 1);
        if count >= W::NONE.get() {
            return Err(Error::TooLong { len, bits: 8 * size_of::<W>() });
        }
        let (mut nodes, mut leaves) = (Buffer::zeroed(count), Buffer::zeroed(lcp.len()));
        in_reverse_preorder(lcp, |ranks, depth| {
            count -= 1;
            let depth = depth.unwrap_or_else(|| {
                leaves[ranks.start] = W::new(count);
                W::new(len + 1 - positions[ranks.start].get())
            });
            nodes[count] = [W::new(ranks.start), W::new(ranks.end), depth];
        });
        let mut parents = Buffer::filled(nodes.len(), W::NONE);
        for node in 1..nodes.len() {
            let mut parent = node - 1;
            while nodes[parent][1] <= nodes[node][0] {
                parent = parents[parent].get();
            }
            parents[node] = W::new(parent);
        }
        let forest = Forest::new(parents).expect("parents come before their children");
        Ok(Self { forest, nodes: nodes.into(), leaves: leaves.into() })
    }

    /// The number of nodes, leaves included.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The root.
    pub fn root(&self) -> usize {
        0
    }

    /// The leaf of the suffix at `rank`.
    #[inline]
    pub fn leaf(&self, rank: usize) -> usize {
        self.leaves[rank].get()
    }

    /// Whether `node` is a leaf.
    #[inline]
    pub fn is_leaf(&self, node: usize) -> bool {
        self.ranks(node).len() == 1 && node != self.root()
    }

    /// The parent of `node`; `None` for the root.
    #[inline]
    pub fn parent(&self, node: usize) -> Option<usize> {
        assert!(node < self.node_count(), "node {node} of {}", self.node_count());
        self.forest.parent(node)
    }

    /// The length of the string of `node`.
    #[inline]
    pub fn depth(&self, node: usize) -> usize {
        self.nodes[node][2].get()
    }

    /// The ranks of the leaves below `node`.
    #[inline]
    pub fn ranks(&self, node: usize) -> Range<usize> {
        let [first, end, _] = self.nodes[node];
        first.get()..end.get()
    }

    /// `node` and all the nodes below it.
    #[inline]
    pub fn subtree(&self, node: usize) -> Range<usize> {
        node..self.leaf(self.ranks(node).end - 1) + 1
    }

    /// The node at which the suffixes at `rank - 1` and `rank` part; for rank 0, the root.
    #[inline]
    pub fn fork(&self, rank: usize) -> usize {
        let highest = rank.checked_sub(1).map_or(1, |before| self.leaf(before) + 1);
        self.parent(highest).unwrap_or(self.root())
    }

    /// The parents, on which the structures of [`tree_ancestors`] can be built.
    pub fn forest(&self) -> &Forest<W> {
        &self.forest
    }

    /// The bytes that this takes.
    pub fn size_in_bytes(&self) -> usize {
        (4 * self.nodes.len() + self.leaves.len()) * size_of::<W>()
    }
}

/// Calls `visit` with the ranks of each node and, for an inner node, its depth.
fn in_reverse_preorder<W: Word>(lcp: &[W], mut visit: impl FnMut(Range<usize>, Option<W>)) {
    // The inner nodes below the root whose first rank is still to come: their depths and ends.
    let mut open: Vec<(W, W)> = Vec::new();
    for rank in (0..lcp.len()).rev() {
        steps::add(2);
        visit(rank..rank + 1, None);
        let shared = if rank == 0 { W::new(0) } else { lcp[rank] };
        let mut end = W::new(rank + 1);
        while let Some((depth, its_end)) = open.pop_if(|(depth, _)| *depth > shared) {
            end = its_end;
            visit(rank..end.get(), Some(depth));
        }
        if shared > open.last().map_or(W::new(0), |&(depth, _)| depth) {
            open.push((shared, end));
        }
    }
    visit(0..lcp.len(), Some(W::new(0)));
}
