//! What can be wrong with a forest or its weights.

/// Why a structure could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parent is not a node.
    #[error("node {node} has parent {parent}, but there are only {len} nodes")]
    NoSuchParent {
        /// The child.
        node: usize,
        /// What it names as its parent.
        parent: usize,
        /// The number of nodes.
        len: usize,
    },
    /// Following parents from a node leads back to it.
    #[error("node {node} is its own ancestor")]
    Cycle {
        /// A node on the cycle.
        node: usize,
    },
    /// The nodes cannot be numbered in the chosen word.
    #[error("{len} nodes are too many for {bits}-bit numbers")]
    TooManyNodes {
        /// The number of nodes.
        len: usize,
        /// The width of the word.
        bits: usize,
    },
    /// An array does not have one entry for each node.
    #[error("{found} entries were given for {len} nodes")]
    WrongLength {
        /// The number of entries.
        found: usize,
        /// The number of nodes.
        len: usize,
    },
    /// Weights must not decrease away from the roots.
    #[error("node {node} weighs less than its parent")]
    LighterThanParent {
        /// The child.
        node: usize,
    },
    /// Where constant time is promised, weights must increase strictly.
    #[error("node {node} weighs the same as its parent")]
    AsHeavyAsParent {
        /// The child.
        node: usize,
    },
    /// A node has more than 64 marked ancestors, itself included.
    #[error("node {node} has more than 64 marked ancestors")]
    TooManyMarks {
        /// The node.
        node: usize,
    },
}
