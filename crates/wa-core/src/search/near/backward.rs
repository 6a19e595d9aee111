//! Walks in a BWT.
//!
//! A position takes up to 31 steps, so a walk keeps to the index for as long as that is cheaper. With both
//! strands it also keeps the ranks of the reverse complement, from which it goes on once it has turned.

use succinct_bits::with_vectors;

use super::plan::can_turn;
use super::{Places, Walker};
use crate::error::Error;
use crate::index::{Sampled, Words};

/// Strings that take a step side by side.
const ROUND: usize = 512;
/// How many strings ahead the BWT is prefetched.
const AHEAD: usize = 16;
/// About so many steps take as long as a position and the comparison there.
const LOCATING: usize = if cfg!(test) { 2 } else { 24 };

/// A string that a walk has reached.
#[derive(Clone, Copy, Default)]
struct Node {
    /// Its first rank, and that of its reverse complement. After the turn, they have changed places.
    start: usize,
    opposite: usize,
    count: usize,
    walk: u32,
    depth: u8,
    mismatches: u8,
    /// The mismatches from the turn on, if there was one.
    since_turn: u8,
    /// It holds a separator, which may be a record's end.
    has_separator: bool,
}

impl Walker<'_, '_> {
    /// Takes the first `count` walks.
    pub(super) fn walk_backward(&mut self, all: &Sampled, count: usize) -> Result<(), Error> {
        let mut open = self.first_nodes(count).ok_or_else(Error::inconsistent)?;
        let (mut round, mut ended) = (Vec::new(), Vec::new());
        while !open.is_empty() {
            round.clear();
            round.extend(open.drain(open.len().saturating_sub(ROUND)..));
            self.index.will_read(round.len());
            with_vectors!(all.cpu, _v => self.step(all, &round, &mut open, &mut ended))
                .ok_or_else(Error::inconsistent)?;
            ended.drain(..).try_for_each(|node| self.end(node))?;
            self.report()?;
        }
        Ok(())
    }

    /// Starts each walk from the table if its first steps leave no choice, or else from the root.
    fn first_nodes(&self, count: usize) -> Option<Vec<Node>> {
        let root = |walk| Node { count: self.text.len() + 1, walk: walk as u32, ..Node::default() };
        let mut nodes = Vec::from_iter((0..count).map(root));
        let Some(table) = self.index.prefix_table() else { return Some(nodes) };
        let (len, can_turn) = (table.len(), can_turn(self.index));
        let slots = Vec::from_iter(self.walks[..count].iter().map(|walk| {
            let steps = walk.steps.get(..=len).filter(|steps| !steps[len].is_turned)?;
            let wanted = |at: usize| self.patterns.wanted(walk.codes.start + steps[at].offset);
            (0..len).all(|at| !steps[at].may_differ(0) && wanted(at).is_plain()).then(|| {
                let letters = (0..len).map(|at| wanted(at).code - 1);
                let opposite =
                    can_turn.then(|| table.slot(letters.clone().map(|letter| 3 - letter)));
                (table.slot(letters.rev()), opposite)
            })
        }));
        for (node, slots) in nodes.iter_mut().zip(slots) {
            let Some((slot, opposite)) = slots else { continue };
            let (ranks, opposite) =
                (table.ranks(slot)?, table.ranks(opposite.unwrap_or(slot))?.start);
            *node = Node {
                start: ranks.start,
                opposite,
                count: ranks.len(),
                depth: len as u8,
                ..*node
            };
        }
        nodes.retain(|node| node.count > 0);
        Some(nodes)
    }

    /// Puts the children of each node of `round` into `open`, or the node itself into `ended`.
    #[inline(always)]
    fn step(
        &self,
        all: &Sampled,
        round: &[Node],
        open: &mut Vec<Node>,
        ended: &mut Vec<Node>,
    ) -> Option<()> {
        let prefetch = |node: &Node| {
            all.bwt.prefetch(node.start);
            all.bwt.prefetch(node.start.wrapping_add(node.count));
        };
        let (can_turn, has_ambiguous) =
            (can_turn(self.index), self.index.records().has_ambiguous());
        // A shorter match may well be chance, and end within a few steps.
        let trusted = (self.text.len() + 1).ilog2() as usize / 2 + 3;
        round.iter().take(AHEAD).for_each(prefetch);
        for (at, &node) in round.iter().enumerate() {
            round.get(at + AHEAD).into_iter().for_each(prefetch);
            let (walk, depth) = (&self.walks[node.walk as usize], usize::from(node.depth));
            let is_few = node.count.saturating_mul(LOCATING) <= walk.codes.len() - depth;
            if (depth == walk.steps.len())
                | is_few & (depth >= trusted + 2 * usize::from(node.mismatches))
            {
                ended.push(node);
                continue;
            }
            let step = walk.steps[depth];
            let (wanted, ranks) = (
                self.patterns.wanted(walk.codes.start + step.offset),
                node.start..node.start.checked_add(node.count)?,
            );
            let may_differ = step.may_differ(node.mismatches);
            let turns =
                walk.steps.get(depth + 1).is_some_and(|next| next.is_turned) & !step.is_turned;
            let flip = if step.is_turned { 3 } else { 0 };
            // The reverse complements of the children sort in the reverse order of their letters.
            let mut opposite = node.opposite.wrapping_add(node.count);
            let only = (wanted.is_plain() && !may_differ && !can_turn).then(|| wanted.code - 1);
            all.bwt.extensions(
                ranks,
                only,
                #[inline(always)]
                |letter, ranks| {
                    let count = ranks.end.wrapping_sub(ranks.start);
                    opposite = opposite.wrapping_sub(count);
                    let differs = !letter.is_some_and(|letter| wanted.has((letter ^ flip) + 1));
                    let (start, opposite) =
                        if turns { (opposite, ranks.start) } else { (ranks.start, opposite) };
                    let since_turn = node.since_turn + u8::from(differs & step.is_turned);
                    let is_allowed = (may_differ | !differs)
                        & (since_turn >= step.least)
                        & (letter.is_some() | has_ambiguous);
                    open.push(Node {
                        start,
                        opposite,
                        count,
                        walk: node.walk,
                        depth: node.depth + 1,
                        mismatches: node.mismatches + u8::from(differs),
                        since_turn,
                        has_separator: node.has_separator | letter.is_none(),
                    });
                    // A branch here would often be mispredicted.
                    open.truncate(open.len() - usize::from(!is_allowed | (count == 0)));
                },
            )?;
        }
        Some(())
    }

    /// Reports a node that has the whole pattern, and has any other compared.
    fn end(&mut self, node: Node) -> Result<(), Error> {
        let (walk, depth) = (&self.walks[node.walk as usize], usize::from(node.depth));
        let is_turned = walk.steps[depth.min(walk.steps.len() - 1)].is_turned;
        let start = if is_turned { node.opposite } else { node.start };
        let ranks = start..start.saturating_add(node.count);
        if ranks.end > self.text.len() + 1 {
            return Err(Error::inconsistent());
        }
        if depth == walk.codes.len() && !node.has_separator {
            self.found(walk, node.mismatches.into(), Places::Ranks(ranks));
            return Ok(());
        }
        self.compare(
            node.walk as usize,
            ranks,
            if is_turned { 0 } else { walk.steps[depth - 1].offset },
        )
    }
}
