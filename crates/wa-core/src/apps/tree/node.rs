//! A place in the suffix tree, and the ways from it.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::{fmt, ptr};

use succinct_bits::Word;
use suffix_structs::Symbol;

use super::SuffixTree;
use crate::error::Error;
use crate::index::width::{by_width, map_width};

/// A node of a [`SuffixTree`]. Nodes of different trees are never equal.
///
/// A method takes constant time, and an iterator constant time for each node, unless it says
/// otherwise. Symbols are read as for [`Index::find`](crate::Index::find).
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a SuffixTree,
    id: usize,
}

impl<'a> Node<'a> {
    /// `id` must be one of the tree's.
    #[inline]
    pub(super) fn new(tree: &'a SuffixTree, id: usize) -> Self {
        Self { tree, id }
    }

    /// Its number in preorder: 0 for the root, and below [`SuffixTree::node_count`].
    #[inline]
    pub fn id(self) -> usize {
        self.id
    }

    /// Whether it stands for a whole suffix.
    #[inline]
    pub fn is_leaf(self) -> bool {
        by_width!(&self.tree.navigator, all => all.tree().is_leaf(self.id))
    }

    /// The ranks of the leaves below it.
    #[inline]
    pub fn ranks(self) -> Range<usize> {
        by_width!(&self.tree.navigator, all => all.tree().ranks(self.id))
    }

    /// The length of its string. A leaf's runs to the end of the whole text, past any separators,
    /// and counts the terminator.
    #[inline]
    pub fn depth(self) -> usize {
        by_width!(&self.tree.navigator, all => all.tree().depth(self.id))
    }

    /// The number of edges between the root and it: its tree depth.
    #[inline]
    pub fn level(self) -> usize {
        by_width!(&self.tree.navigator, all => all.level(self.id))
    }

    /// A range of the text that spells its string. A leaf's starts at the position of its suffix,
    /// and ends one past the text, with the terminator.
    #[inline]
    pub fn label(self) -> Range<usize> {
        by_width!(&self.tree.navigator, all => all.label(self.id))
    }

    /// The part of the [`label`](Self::label) that is on the edge above it; empty for the root.
    #[inline]
    pub fn edge_label(self) -> Range<usize> {
        by_width!(&self.tree.navigator, all => all.edge_label(self.id))
    }

    /// Its parent; `None` for the root.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        self.to(by_width!(&self.tree.navigator, all => all.tree().parent(self.id)))
    }

    /// The number of its children.
    #[inline]
    pub fn degree(self) -> usize {
        by_width!(&self.tree.navigator, all => all.children(self.id).len())
    }

    /// Its children, in lexicographic order.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        let id = move |at: usize| by_width!(&self.tree.navigator, all => all.children(self.id)[at].get());
        (0..self.degree()).map(move |at| Self { id: id(at), ..self })
    }

    /// The child whose edge starts with `symbol`, by binary search over the children.
    pub fn child(self, symbol: impl Symbol) -> Option<Self> {
        let symbol = self.tree.index.options().read(symbol.into())?;
        self.to(by_width!(&self.tree.navigator, all => all.child(self.id, symbol)))
    }

    /// The next child of its parent, if there is one.
    #[inline]
    pub fn next_sibling(self) -> Option<Self> {
        self.to(by_width!(&self.tree.navigator, all => all.next_sibling(self.id)))
    }

    /// It and all the nodes below it, each before its children.
    pub fn preorder(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        let ids = by_width!(&self.tree.navigator, all => all.tree().subtree(self.id));
        ids.map(move |id| Self { id, ..self })
    }

    /// It and all the nodes below it, each after its children.
    pub fn postorder(self) -> impl Iterator<Item = Self> + Clone {
        let mut ids = map_width!(&self.tree.navigator, all => all.postorder(self.id));
        std::iter::from_fn(move || self.to(by_width!(&mut ids, ids => ids.next())))
    }

    /// The deepest node that has both in its subtree; `None` if `other` is from another tree.
    #[inline]
    pub fn lowest_common_ancestor(self, other: Node<'_>) -> Option<Self> {
        self.to(ptr::eq(self.tree, other.tree).then(
            || by_width!(&self.tree.navigator, all => all.lowest_common_ancestor(self.id, other.id)),
        ))
    }

    /// Its ancestor at `level`, which may be itself; `None` if its own level is less.
    #[inline]
    pub fn ancestor_at_level(self, level: usize) -> Option<Self> {
        self.to(by_width!(&self.tree.navigator, all => all.ancestor_at_level(self.id, level)))
    }

    /// Its highest ancestor with a depth of at least `depth`, which may be itself: the weighted
    /// ancestor. `None` if its own depth is less.
    ///
    /// # Errors
    /// If the index is found to be damaged.
    #[inline]
    pub fn ancestor_at_depth(self, depth: usize) -> Result<Option<Self>, Error> {
        let label = self.label();
        if depth >= label.len() {
            return Ok((depth == label.len()).then_some(self));
        }
        self.tree.locus(label.start..label.start + depth).map(Some)
    }

    /// The node whose string is its own without the first symbol; `None` for the root.
    #[inline]
    pub fn suffix_link(self) -> Option<Self> {
        self.to(by_width!(&self.tree.navigator, all => all.suffix_link(self.id)))
    }

    /// The node that `count` suffix links lead to; `None` if its depth is less than that.
    ///
    /// # Errors
    /// If the index is found to be damaged.
    #[inline]
    pub fn suffix_links(self, count: usize) -> Result<Option<Self>, Error> {
        let label = self.label();
        if count >= label.len() {
            return Ok((count == label.len()).then(|| self.tree.root()));
        }
        let start = label.start + count;
        if self.is_leaf() { self.tree.leaf_at(start) } else { self.tree.locus(start..label.end) }
            .map(Some)
    }

    /// The highest node whose string starts with `symbol` and then its own string, if that occurs.
    /// It takes two binary searches over the ranks.
    pub fn weiner_link(self, symbol: impl Symbol) -> Option<Self> {
        let symbol = self.tree.index.options().read(symbol.into())?;
        self.to(by_width!(&self.tree.navigator, all => all.weiner_link(self.id, symbol)))
    }

    #[inline]
    fn to(self, id: Option<usize>) -> Option<Self> {
        Some(Self { id: id?, ..self })
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.tree, other.tree) && self.id == other.id
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Node"))
            .field("id", &self.id)
            .field("ranks", &self.ranks())
            .field("depth", &self.depth())
            .finish()
    }
}
