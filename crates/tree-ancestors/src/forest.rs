//! A checked parent array.

use succinct_bits::{Array, Buffer, Word, steps};

use crate::Error;

/// A rooted forest on the nodes `0..len`, which may be numbered in any order.
///
/// ```
/// use tree_ancestors::Forest;
///
/// let forest = Forest::<u32>::from_parents([Some(2), Some(2), None])?;
/// assert_eq!(forest.parent(0), Some(2));
/// assert!(Forest::<u32>::from_parents([Some(1), Some(0)]).is_err());
/// # Ok::<(), tree_ancestors::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Forest<W = u32> {
    parents: Array<W>,
    order: Order<W>,
}

/// An order in which parents come before their children.
#[derive(Clone, Debug)]
enum Order<W> {
    Ascending,
    Descending,
    Listed(Array<W>),
}

impl<W: Word> Forest<W> {
    /// Checks a parent array, in which a root has [`Word::NONE`], in linear time.
    ///
    /// # Errors
    /// If a parent is not a node, there is a cycle, or `W` is too narrow.
    pub fn new(parents: impl Into<Array<W>>) -> Result<Self, Error> {
        let parents = parents.into();
        let len = parents.len();
        if len >= W::NONE.get() {
            return Err(Error::TooManyNodes { len, bits: 8 * size_of::<W>() });
        }
        let (mut ascending, mut descending) = (true, true);
        for node in 0..len {
            let Some(parent) = parents[node].some() else { continue };
            if parent >= len {
                return Err(Error::NoSuchParent { node, parent, len });
            }
            ascending &= parent < node;
            descending &= parent > node;
        }
        let order = match (ascending, descending) {
            (true, _) => Order::Ascending,
            (_, true) => Order::Descending,
            _ => Order::Listed(peel_leaves(&parents)?),
        };
        Ok(Self { parents, order })
    }

    /// Like [`new`](Self::new), with `None` for a root.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_parents(parents: impl IntoIterator<Item = Option<usize>>) -> Result<Self, Error> {
        let mut too_large = None;
        let narrow = |(node, parent): (usize, Option<usize>)| {
            let word = parent.map_or(W::NONE, W::saturating);
            if let (Some(parent), None, None) = (parent, word.some(), too_large) {
                too_large = Some((node, parent));
            }
            word
        };
        let forest = Self::new(parents.into_iter().enumerate().map(narrow).collect::<Vec<_>>())?;
        match too_large {
            Some((node, parent)) => Err(Error::NoSuchParent { node, parent, len: forest.len() }),
            None => Ok(forest),
        }
    }

    /// The forest on `0..len` in which a node's parent is the last node before it with a smaller
    /// `key`, in linear time. Its numbering is a preorder.
    ///
    /// # Errors
    /// If `W` is too narrow.
    pub fn of_previous_smaller<K: Ord>(
        len: usize,
        key: impl Fn(usize) -> K,
    ) -> Result<Self, Error> {
        let mut parents = Buffer::<W>::zeroed(len);
        for node in 0..len.min(W::NONE.get()) {
            let (own, mut parent) = (key(node), node.checked_sub(1));
            // A node that is passed over here lies hidden behind this one from now on.
            while let Some(passed) = parent.filter(|&other| key(other) >= own) {
                parent = parents[passed].some();
            }
            parents[node] = parent.map_or(W::NONE, W::new);
        }
        Self::new(parents)
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.parents.is_empty()
    }

    /// The parent of `node`; `None` for a root or a number that is no node.
    #[inline]
    pub fn parent(&self, node: usize) -> Option<usize> {
        self.parents.at(node)?.some()
    }

    /// All nodes, each after its parent.
    pub fn top_down(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (0..self.len()).map(|index| match &self.order {
            Order::Ascending => index,
            Order::Descending => self.len() - 1 - index,
            Order::Listed(nodes) => nodes[index].get(),
        })
    }

    /// The number of nodes in each node's subtree, itself included.
    pub fn subtree_sizes(&self) -> Buffer<W> {
        let mut sizes = Buffer::filled(self.len(), W::new(1));
        for node in self.top_down().rev() {
            if let Some(parent) = self.parent(node) {
                sizes[parent] = W::new(sizes[parent].get() + sizes[node].get());
            }
        }
        sizes
    }

    /// Checks that each node has a weight, no less than its parent's.
    pub(crate) fn check_weights(&self, weights: &[W]) -> Result<(), Error> {
        self.check_len(weights.len())?;
        let lighter =
            |&node: &usize| self.parent(node).is_some_and(|up| weights[node] < weights[up]);
        (0..self.len()).find(lighter).map_or(Ok(()), |node| Err(Error::LighterThanParent { node }))
    }

    pub(crate) fn check_len(&self, found: usize) -> Result<(), Error> {
        if found == self.len() {
            Ok(())
        } else {
            Err(Error::WrongLength { found, len: self.len() })
        }
    }
}

/// Lists the nodes from the back, each once all its children are listed. What is left is a cycle.
fn peel_leaves<W: Word>(parents: &[W]) -> Result<Array<W>, Error> {
    steps::add(parents.len());
    let mut waiting = Buffer::<W>::zeroed(parents.len());
    for parent in parents.iter().filter_map(|parent| parent.some()) {
        waiting[parent] = W::new(waiting[parent].get() + 1);
    }
    let mut order = Buffer::zeroed(parents.len());
    let mut free = parents.len();
    for mut node in (0..parents.len()).rev() {
        while waiting[node].get() == 0 {
            waiting[node] = W::NONE;
            free -= 1;
            order[free] = W::new(node);
            let Some(parent) = parents[node].some() else { break };
            waiting[parent] = W::new(waiting[parent].get() - 1);
            node = parent;
        }
    }
    match waiting.iter().position(|&children| children != W::NONE) {
        Some(node) => Err(Error::Cycle { node }),
        None => Ok(order.into()),
    }
}
