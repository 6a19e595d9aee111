//! Counting a leaf's left-branching ancestors from some depth down (Sections 3 and 4).
//!
//! A query passes through [`Side::start`], [`Side::try_parent`], [`Side::reduce`],
//! [`Side::find_bits`], [`Side::count`] and [`Side::climb`], each of which prefetches for the next.

use std::ops::Range;

use irreducible_lcp::{BranchDepths, Neighbours};
use succinct_bits::{Array, Bits, Buffer, Sizes, Vectors, Word};
use suffix_structs::{BranchingAncestors, Order, SuffixArray, tasks};
use tree_ancestors::Climb;

use super::position::Position;
use super::sharing::Shared;
use super::trees::{Node, Trees};
use crate::engines::answer::Answer;

/// The left side of one order.
#[derive(Clone, Debug)]
pub(super) struct Side<W, S> {
    order: Order<W>,
    positions: Array<Position<W>>,
    ancestors: BranchingAncestors<W>,
    branch_depths: BranchDepths,
    pub(super) trees: Trees<W, S>,
}

/// One side of a query, between two stages.
#[derive(Clone, Copy, Default)]
pub(super) struct Probe {
    /// The leaf's place; in the end, the first place below the locus.
    place: usize,
    /// Whether any branching ancestor is deep enough. If not, the later stages do nothing.
    open: bool,
    /// The end of the substring (q + 1).
    end: usize,
    /// The node of [`Trees`] to search from, if the neighbour shares too little.
    parent: Option<usize>,
    /// The count is `total` less the ones below `depth` in the array of `run`, which are `bits`.
    /// The total is that of the leaf itself unless it is given.
    total: Option<usize>,
    run: usize,
    depth: usize,
    bits: (usize, usize),
    count: usize,
    /// The way to the first ancestor that is not counted.
    climb: Climb,
    /// The highest branching ancestor that is deep enough.
    candidate: usize,
}

const SOUND: &str = "the paper's lemmas hold";

impl<W: Word, S: Sizes> Side<W, S> {
    pub(super) fn new(
        suffixes: &SuffixArray<W>,
        ranks: &[W],
        order: Order<W>,
        irreducible: &Bits,
        observe: &mut dyn FnMut(Shared),
    ) -> Self {
        let (ancestors, (branch_depths, neighbours)) = tasks::join(
            || BranchingAncestors::new(&order),
            || {
                let neighbours = Neighbours::new(&order, irreducible);
                (BranchDepths::new(&order, &neighbours), neighbours)
            },
        );
        let mut positions = Buffer::zeroed(order.place_count());
        tasks::map(suffixes.rank_chunks(&mut positions), |chunk| {
            for (rank, position) in chunk {
                let place = order.place(rank);
                let closest = neighbours.closest(place).expect("a rank has a place");
                *position = Position {
                    lcp: W::new(order.lcp(place)),
                    shared: closest.shared.map_or(W::NONE, W::new),
                    run: W::new(closest.run),
                    parent: W::NONE,
                };
            }
        });
        let position_of = |run| {
            let place = neighbours.run_start(run).expect("a neighbour starts a run");
            suffixes.positions()[order.rank(place)].get()
        };
        let branches_at = |position: usize| {
            ancestors.count(order.place(ranks[position].get())).expect("a rank has a place")
        };
        let trees = Trees::new(&mut positions, &position_of, &branches_at, observe);
        Self { order, positions: positions.into(), ancestors, branch_depths, trees }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, position: usize) {
        self.positions.prefetch(position);
    }

    /// Tells the cases of Section 4 apart, for a range within the text whose suffix has `rank`.
    #[inline(always)]
    pub(super) fn start(&self, range: &Range<usize>, rank: usize) -> Probe {
        let Position { lcp, shared, run, parent } = self.positions[range.start];
        let (place, len) = (self.order.place(rank), range.end - range.start);
        let mut probe = Probe { place, end: range.end, depth: len, ..Probe::default() };
        // Past ℓ_p nothing branches to this side, so it has no candidate.
        probe.open = (1..=lcp.get()).contains(&len);
        if probe.open {
            self.ancestors.levels().prefetch(place);
            if len <= shared.get() {
                probe.run = run.get();
                self.branch_depths.prefetch_run(probe.run);
            } else {
                probe.parent = Some(parent.get());
                self.trees.prefetch(parent.get());
            }
        }
        probe
    }

    /// Tries whether [`reduce`](Self::reduce) would end at once, and if not, moves one node up.
    /// Returns whether there is more to do.
    #[inline(always)]
    pub(super) fn try_parent(&self, probe: &mut Probe) -> bool {
        let Some(slot) = probe.parent else { return false };
        match self.trees.try_node(slot, probe.end) {
            Ok(node) => self.widen(probe, node),
            Err(parent) => {
                self.trees.prefetch(parent);
                self.trees.prefetch_search(parent);
                probe.parent = Some(parent);
            }
        }
        probe.parent.is_some()
    }

    /// Widens the substring to the left, to the last position t whose neighbour shares all of it.
    /// By Lemmas 4 and 5 the count stays the same.
    #[inline(always)]
    pub(super) fn reduce(&self, v: impl Vectors, probe: &mut Probe) {
        if let Some(parent) = probe.parent {
            self.widen(probe, self.trees.nearest_reaching(v, parent, probe.end).expect(SOUND));
        }
    }

    #[inline(always)]
    fn widen(&self, probe: &mut Probe, node: Node<W>) {
        probe.parent = None;
        probe.total = Some({ node.branches }.get());
        probe.run = { node.run }.get();
        probe.depth = probe.end - { node.position }.get();
        self.branch_depths.prefetch_run(probe.run);
    }

    #[inline(always)]
    pub(super) fn find_bits(&self, probe: &mut Probe) {
        if probe.open {
            let bits = self.branch_depths.below(probe.run, probe.depth).expect(SOUND);
            self.branch_depths.prefetch_bits(&bits);
            self.ancestors.levels().prefetch_jumps(probe.place);
            probe.bits = (bits.start, bits.end);
        }
    }

    /// Counts the ancestors that are deep enough.
    #[inline(always)]
    pub(super) fn count(&self, probe: &mut Probe) {
        if probe.open {
            let total = probe.total.or(self.ancestors.count(probe.place)).expect(SOUND);
            // Above the depth in question, the suffix and its neighbour have the same ancestors.
            probe.count = total - self.branch_depths.count(probe.bits.0..probe.bits.1);
            probe.climb = self.ancestors.levels().begin(probe.place, probe.count).expect(SOUND);
        }
    }

    /// Finds the last of those ancestors by Lemma 1. The way to the locus leaves the next one at the
    /// locus's first place.
    #[inline(always)]
    pub(super) fn climb<A: Answer>(&self, probe: &mut Probe) {
        if probe.open {
            if A::WITH_DEPTH {
                probe.candidate = self.ancestors.nth(probe.place, probe.count - 1).expect(SOUND);
                self.order.prefetch(probe.candidate);
            }
            probe.place = self.ancestors.levels().finish(probe.climb).expect(SOUND);
        }
    }

    /// The rank of the locus's last leaf in the direction of this side.
    #[inline(always)]
    pub(super) fn last_rank(&self, probe: &Probe) -> usize {
        self.order.rank(probe.place)
    }

    #[inline(always)]
    pub(super) fn candidate_depth(&self, probe: &Probe) -> Option<usize> {
        probe.open.then(|| self.order.lcp(probe.candidate))
    }

    pub(super) fn parts(&self) -> [(&'static str, usize); 4] {
        [
            ("positions", size_of_val(&*self.positions)),
            ("branching-ancestors", self.ancestors.size_in_bytes()),
            ("branch-depths", self.branch_depths.size_in_bytes()),
            ("trees", self.trees.size_in_bytes()),
        ]
    }
}
