//! The suffix tree, and the ways into it.

mod node;

use std::ops::Range;

use suffix_structs::Navigator;

pub use self::node::Node;
use crate::engines::Locus;
use crate::error::Error;
use crate::index::Index;
use crate::index::width::{ByWidth, by_width, map_width};

/// The suffix tree of an index's text. Its methods lead to a [`Node`] in constant time, and the
/// node's methods lead on from there.
///
/// It takes about ten words a node and two a symbol, and a text has one to two nodes a symbol.
///
/// ```
/// let tree = wa_core::Index::new(b"mississippi")?.suffix_tree()?;
/// let issi = tree.locus(1..3)?; // "is" always goes on as "issi"
/// assert_eq!((issi.depth(), issi.level(), issi.degree()), (4, 2, 2));
/// assert_eq!(issi.ancestor_at_depth(1)?, tree.root().child(b'i'));
/// assert_eq!(issi.suffix_links(2)?, Some(tree.locus(3..5)?)); // "si"
/// assert_eq!(issi.weiner_link(b'm'), Some(tree.leaf_at(0)?));
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Debug)]
pub struct SuffixTree {
    pub(super) index: Index,
    pub(super) navigator: ByWidth<Navigator<u32>, Navigator<u64>>,
}

impl Index {
    /// Builds the [`SuffixTree`], in linear time.
    ///
    /// # Errors
    /// If the text or the suffix array was not kept or is damaged, or there are 2^32 − 1 nodes or
    /// more and the index is not [wide](crate::Builder::wide).
    pub fn suffix_tree(&self) -> Result<SuffixTree, Error> {
        let navigator = map_width!(self.sorted()?, suffixes => Navigator::new(suffixes)?);
        Ok(SuffixTree { index: self.clone(), navigator })
    }
}

impl SuffixTree {
    /// The number of nodes, leaves included.
    pub fn node_count(&self) -> usize {
        by_width!(&self.navigator, all => all.tree().node_count())
    }

    /// The root, which is an inner node even if the text is empty.
    pub fn root(&self) -> Node<'_> {
        Node::new(self, 0)
    }

    /// The node with this [`id`](Node::id), if there is one.
    #[inline]
    pub fn node(&self, id: usize) -> Option<Node<'_>> {
        (id < self.node_count()).then(|| Node::new(self, id))
    }

    /// The node that `locus` describes, such as [`Index::find`] gives, if there is one.
    #[inline]
    pub fn node_of(&self, locus: &Locus) -> Option<Node<'_>> {
        let node = if locus.depth == 0 {
            self.root()
        } else {
            Error::check_range(&locus.ranks, self.index.text_len() + 1).ok()?;
            Node::new(self, by_width!(&self.navigator, all => all.covering(locus.ranks.clone()))?)
        };
        (node.ranks() == locus.ranks && node.depth() == locus.depth).then_some(node)
    }

    /// The highest node whose string starts with the substring at `range`.
    ///
    /// # Errors
    /// As for [`Index::locus`].
    #[inline]
    pub fn locus(&self, range: Range<usize>) -> Result<Node<'_>, Error> {
        self.node_of(&self.index.locus(range)?).ok_or_else(Error::inconsistent)
    }

    /// The leaf of the suffix at `rank`.
    ///
    /// # Errors
    /// If there is no such rank.
    #[inline]
    pub fn leaf(&self, rank: usize) -> Result<Node<'_>, Error> {
        Error::check_range(&(rank..rank.saturating_add(1)), self.index.text_len() + 1)?;
        Ok(Node::new(self, by_width!(&self.navigator, all => all.tree().leaf(rank))))
    }

    /// The leaf of the suffix at `position`, which may be the terminator's.
    ///
    /// # Errors
    /// If `position` is past that.
    #[inline]
    pub fn leaf_at(&self, position: usize) -> Result<Node<'_>, Error> {
        Error::check_range(&(position..position), self.index.text_len())?;
        Ok(Node::new(self, by_width!(&self.navigator, all => all.leaf_at(position))))
    }
}
