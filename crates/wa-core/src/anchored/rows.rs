//! The shallow suffix-tree nodes that span the border between two groups of ranks.

use std::marker::PhantomData;

use succinct_bits::{
    Array, Bits, Buffer, LineRank, SectionError, Sections, Sizes, Stored, Word, steps,
};

use crate::Locus;

/// Row `g` lists the nodes, other than the root, that span the first rank of group `g` and the rank
/// before it. Of those that reach the cap on depths, it lists the highest.
#[derive(Clone, Debug)]
pub(super) struct Rows<W, S> {
    /// For each row, a bit for each capped depth, set if a listed node has it.
    depths: LineRank,
    /// Each node's first rank, end and capped depth, row by row and from the top down. An empty
    /// node follows the last row.
    nodes: Array<[W; 3]>,
    sizes: PhantomData<S>,
}

impl<W: Word, S: Sizes> Rows<W, S> {
    const GROUP: usize = S::WORD * S::WORD;
    const DEPTHS: usize = S::CAP as usize + 1;

    /// `values` are whole lines of capped LCP values that start and end with a zero.
    pub(super) fn new(values: &[u8], minima: &[u8]) -> Self {
        let groups = values.len().div_ceil(Self::GROUP);
        let last_below = Self::nearest_below(values, minima, true);
        let next_below = Self::nearest_below(values, minima, false);
        let mut depths = Bits::zeroed((groups + 1) * Self::DEPTHS);
        let mut nodes = Vec::new();
        for group in 1..groups {
            let deepest = usize::from(values[group * Self::GROUP]);
            let ends = |depth: usize| {
                let at = group * Self::DEPTHS + depth;
                [last_below[at - Self::DEPTHS], next_below[at]]
            };
            for depth in
                (1..=deepest).filter(|&depth| depth == deepest || ends(depth) != ends(depth + 1))
            {
                let [start, end] = ends(depth);
                depths.set(group * Self::DEPTHS + depth);
                nodes.push([start, end, W::new(depth)]);
            }
        }
        nodes.push([W::new(0); 3]);
        Self { depths: LineRank::new(&depths), nodes: nodes.into(), sizes: PhantomData }
    }

    /// For each group and depth, the nearest rank with a smaller value: looking back from the
    /// group's end if `backward`, else looking on from its start.
    fn nearest_below(values: &[u8], minima: &[u8], backward: bool) -> Buffer<W> {
        let groups = values.len().div_ceil(Self::GROUP);
        let mut table = Buffer::zeroed(groups * Self::DEPTHS);
        let mut nearest = vec![W::new(0); Self::DEPTHS];
        let looking = |start: usize, end: usize| {
            (start..end).map(move |index| if backward { start + end - 1 - index } else { index })
        };
        // From the far end, so that what a group lacks is left over from those beyond it.
        for group in looking(0, groups).rev() {
            steps::add(S::WORD + Self::DEPTHS);
            let mut least = S::CAP;
            for line in looking(group * S::WORD, minima.len().min((group + 1) * S::WORD)) {
                if minima[line] < least {
                    steps::add(S::WORD);
                    for rank in looking(line * S::WORD, (line + 1) * S::WORD) {
                        if values[rank] < least {
                            nearest[usize::from(values[rank]) + 1..=least.into()]
                                .fill(W::new(rank));
                            least = values[rank];
                        }
                    }
                }
            }
            table[group * Self::DEPTHS..][..Self::DEPTHS].copy_from_slice(&nearest);
        }
        table
    }

    /// The highest node of `row` that is `len` or more deep. If it has none, some later node.
    #[inline(always)]
    pub(super) fn find(&self, row: usize, len: u8) -> Option<Locus> {
        let node = self.depths.rank(row * Self::DEPTHS + usize::from(len))?;
        let [start, end, depth] = self.nodes.at(node)?;
        Some(Locus { ranks: start.get()..end.get(), depth: depth.get() })
    }
}

impl<W: Word, S: Sizes> Stored for Rows<W, S> {
    fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "depths", &self.depths);
        sections.put(name, "nodes", &self.nodes);
    }

    fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        let (depths, nodes) = (sections.get(name, "depths")?, sections.get(name, "nodes")?);
        Ok(Self { depths, nodes, sizes: PhantomData })
    }
}
