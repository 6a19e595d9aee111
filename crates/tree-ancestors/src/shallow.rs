//! Weighted ancestors in a forest at most 64 nodes high: the heart of Lemma 6.

use std::marker::PhantomData;

use bytemuck::{Pod, Zeroable};
use succinct_bits::{Array, Buffer, Sizes, SmallSets, Vectors, Word, low_bits, steps, stored};

use crate::{Crossing, Forest};

/// Each node's ancestors lie in at most two small sets.
///
/// A maximal subtree of at most `S::WORD` nodes is a *micro tree*. Nodes are numbered in preorder,
/// so it is a run of the weights and needs no copy. Each lowest node above the micro trees lists
/// all its ancestors, and the nodes above it share that list. Such nodes have disjoint subtrees of
/// more than 64 nodes, so the lists take at most one entry a node in all.
#[derive(Clone, Debug)]
pub(crate) struct ShallowForest<W, S> {
    members: Array<Member<W>>,
    /// The weights of the nodes, followed by those in the lists.
    weights: SmallSets<W>,
    /// The nodes in the lists.
    listed: Array<W>,
    sizes: PhantomData<S>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Member<W> {
    /// Which keys of the set are the node's ancestors, itself included.
    ancestors: u64,
    /// Where the set starts in `weights`.
    set: W,
    /// For a node of a micro tree, the parent of that tree.
    next: W,
}

impl<W: Word, S: Sizes> ShallowForest<W, S> {
    /// `forest` must be numbered in preorder. Fails with a node that lies too deep.
    pub(crate) fn new(forest: &Forest<W>, mut weights: Vec<W>) -> Result<Self, usize> {
        let sizes = forest.subtree_sizes();
        let is_micro = |node: usize| sizes[node].get() <= S::WORD;
        let mut members = Buffer::<Member<W>>::zeroed(forest.len());
        let mut listed = Vec::new();
        let mut way: Vec<usize> = Vec::new();
        // The nodes at the end of `way` that have no list yet.
        let mut unlisted = 0;
        for node in 0..=forest.len() {
            let parent = forest.parent(node);
            while let Some(&last) = way.last().filter(|&&last| Some(last) != parent) {
                if !is_micro(last) && unlisted > 0 {
                    steps::add(way.len());
                    for &above in &way[way.len() - unlisted..] {
                        members[above].set = W::new(weights.len());
                    }
                    for &above in &way {
                        weights.push(weights[above]);
                        listed.push(W::new(above));
                    }
                    unlisted = 0;
                }
                way.pop();
            }
            if node == forest.len() {
                break;
            }
            way.push(node);
            if way.len() > SmallSets::<W>::CAPACITY {
                return Err(node);
            }
            members[node] = match parent {
                _ if !is_micro(node) => {
                    unlisted += 1;
                    Member { ancestors: low_bits(way.len()), set: W::NONE, next: W::NONE }
                }
                Some(parent) if is_micro(parent) => {
                    let Member { ancestors, set, next } = members[parent];
                    Member { ancestors: ancestors | 1 << (node - set.get()), set, next }
                }
                _ => {
                    Member { ancestors: 1, set: W::new(node), next: parent.map_or(W::NONE, W::new) }
                }
            };
        }
        let weights = SmallSets::new(&weights);
        Ok(Self { members: members.into(), weights, listed: listed.into(), sizes: PhantomData })
    }

    #[inline(always)]
    pub(crate) fn crossing<V: Vectors>(&self, v: V, node: usize, weight: W) -> Option<Crossing> {
        let (low, next) = self.within_set(v, node, weight)?;
        let (None, Some(next)) = (low.above, next.some()) else { return Some(low) };
        let (high, _) = self.within_set(v, next, weight)?;
        Some(Crossing { above: high.above, below: high.below.or(low.below) })
    }

    #[inline(always)]
    fn within_set<V: Vectors>(&self, v: V, node: usize, weight: W) -> Option<(Crossing, W)> {
        let Member { ancestors, set, next } = self.members.at(node)?;
        // Both may be read next, and their addresses are known already.
        self.members.prefetch(next.some().unwrap_or(node));
        self.listed.prefetch(set.get().saturating_sub(self.members.len()));
        let len = ancestors.checked_ilog2()? as usize + 1;
        let lighter = self.weights.below(v, set.get(), len, weight)?;
        let crossing = Crossing::within(set.get(), ancestors, lighter).renamed(|key| {
            key.checked_sub(self.members.len()).map_or(Some(key), |at| self.listed.at(at)?.some())
        })?;
        Some((crossing, next))
    }
}

stored!(ShallowForest<W: Word, S: Sizes> {
    members: "members",
    weights: "weights",
    listed: "listed";
    sizes
});

/// Keeps the marked nodes of a forest in preorder. Returns the forest on them, also in preorder,
/// and each node's nearest marked ancestor in it.
pub(crate) fn contract<W: Word>(
    forest: &Forest<W>,
    is_marked: impl Fn(usize) -> bool,
) -> (Forest<W>, Buffer<W>) {
    let mut nearest = Buffer::<W>::zeroed(forest.len());
    let mut parents = Vec::new();
    for node in 0..forest.len() {
        nearest[node] = forest.parent(node).map_or(W::NONE, |parent| nearest[parent]);
        if is_marked(node) {
            parents.push(nearest[node]);
            nearest[node] = W::new(parents.len() - 1);
        }
    }
    (Forest::new(parents).expect("a contracted forest is a forest"), nearest)
}
