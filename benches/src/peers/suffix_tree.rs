//! The explicit suffix tree, from which the climbing peers are laid out.

use succinct_bits::Buffer;

use crate::Arrays;

/// An internal node. The root is node 0 and its own parent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub(super) depth: u32,
    pub(super) first: u32,
    pub(super) end: u32,
    pub(super) parent: u32,
}

#[derive(Debug)]
pub(crate) struct SuffixTree {
    pub(super) nodes: Vec<Node>,
    /// The internal nodes, each after its parent.
    pub(super) top_down: Vec<u32>,
    /// The parent of the leaf at each rank.
    pub(super) leaf_parents: Buffer<u32>,
}

impl SuffixTree {
    pub(crate) fn new(arrays: &Arrays) -> Self {
        let leaves = arrays.ranks.len();
        let mut nodes = vec![Node { end: leaves as u32, ..Node::default() }];
        let (mut open, mut closed) = (0, Vec::new());
        // Until a node is closed, `parent` is the open node above it.
        let leaf_parents = Buffer::from_fn(leaves, |rank| {
            let (depth, new) = (arrays.lcp[rank + 1], nodes.len() as u32);
            let leaf_parent = if depth > nodes[open].depth { new } else { open as u32 };
            let mut first = rank as u32;
            while nodes[open].depth > depth {
                let above = nodes[open].parent as usize;
                if nodes[above].depth < depth {
                    nodes[open].parent = new;
                }
                nodes[open].end = rank as u32 + 1;
                closed.push(open as u32);
                (first, open) = (nodes[open].first, above);
            }
            if nodes[open].depth < depth {
                nodes.push(Node { depth, first, end: 0, parent: open as u32 });
                open = new as usize;
            }
            leaf_parent
        });
        closed.push(0);
        closed.reverse();
        Self { nodes, top_down: closed, leaf_parents }
    }
}
