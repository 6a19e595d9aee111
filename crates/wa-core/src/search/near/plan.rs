//! Where a pattern is cut, and the walks that follow from that.
//!
//! A suffix array lengthens a match to the right, and a BWT to the left. A *place* in a pattern counts in
//! that direction. The piece `j` starts at the place `cuts[j]`, and may be empty. What stands before the
//! first cut counts as a part of the last piece.
//!
//! Let each piece score its mismatches less one. An occurrence belongs to the last piece before which the
//! scores have their highest sum. So from that piece on, any `k` pieces have fewer than `k` mismatches,
//! and the `k` pieces before it have at least `k`.

use super::Nearness;
use crate::error::Error;
use crate::index::{Index, Positions, Words};

/// The most steps of a walk. What is left of a longer pattern is compared with the text.
const LONGEST_WALK: usize = u8::MAX as usize;
/// A shorter text is never read through in place of the walks.
const SHORTEST_SCANNED: f64 = 65536.0;

/// All of a pattern that its plan depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) len: usize,
    /// The offset of each degenerate letter, and how many letters it matches.
    pub(super) classes: Vec<(usize, u32)>,
}

/// One symbol of a walk.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// In the pattern.
    pub(super) offset: usize,
    /// The most mismatches up to here.
    pub(super) most: u8,
    /// The fewest mismatches from the turn up to here.
    pub(super) least: u8,
    /// The symbol must match.
    pub(super) is_exact: bool,
    /// The walk has reached the pattern's end, and goes on from its own start in the other direction.
    pub(super) is_turned: bool,
}

impl Step {
    /// Whether this symbol may be one more mismatch, after so many.
    #[inline(always)]
    pub(super) fn may_differ(self, mismatches: u8) -> bool {
        !self.is_exact & (mismatches < self.most)
    }
}

/// How an index is walked, and about how many nanoseconds that takes.
pub(super) struct Costs {
    text_len: f64,
    letters: f64,
    is_backward: bool,
    can_turn: bool,
    /// The steps that one read of the table takes.
    looked_up: usize,
    /// For a further step of one string, and for a suffix that is compared.
    step: f64,
    candidate: f64,
}

impl Costs {
    pub(super) fn of(index: &Index) -> Result<Self, Error> {
        let text = index.text_symbols()?;
        let is_backward = matches!(index.suffix_positions()?, Positions::Sampled(_));
        let (looked_up, step, candidate) = match index.prefix_table() {
            _ if is_backward => (0, 12.0, 300.0),
            table => (table.map_or(0, |table| table.len()), 80.0, 5.0),
        };
        let (text_len, letters) = (text.len() as f64, text.alphabet().len().max(1) as f64);
        Ok(Self {
            text_len,
            letters,
            is_backward,
            can_turn: is_backward && can_turn(index),
            looked_up,
            step,
            candidate,
        })
    }

    /// The expected cost of a walk, if it ends at the best depth, and the work that it took to tell.
    ///
    /// The text is taken for random over at most four letters. A suffix array's ranges are taken for
    /// larger than that, since a real text is skewed. A walk that cannot turn also meets the text's
    /// repeats, the fewer the longer it is.
    fn of_walk(&self, steps: impl Iterator<Item = Step>, shape: &Shape) -> (f64, f64) {
        let spread = self.letters.clamp(2.0, if self.is_backward { 4.0 } else { 3.5 });
        // How many strings the walk has, by their mismatches, and how often one occurs.
        let (mut strings, mut size) = (vec![1.0], self.text_len);
        let (mut walked, mut best, mut work) = (0.0, size * self.candidate, 0.0);
        for (depth, step) in (1..).zip(steps) {
            let class = shape.classes.binary_search_by_key(&step.offset, |it| it.0);
            let members = class.map_or(1.0, |at| f64::from(shape.classes[at].1));
            let same = (spread * members / self.letters).max(1.0);
            let other = if step.is_exact { 0.0 } else { spread - same };
            if strings.len() <= step.most.into() {
                strings.push(0.0);
            }
            for mismatches in (0..strings.len()).rev() {
                let fewer = mismatches.checked_sub(1).map_or(0.0, |it| strings[it]);
                strings[mismatches] = strings[mismatches] * same + fewer * other;
            }
            size /= spread;
            work += 10.0 + strings.len() as f64;
            let count: f64 = strings.iter().sum();
            if depth < self.looked_up {
                let looked_up = count * size * self.candidate;
                best = best.min(looked_up);
                continue;
            }
            let repeats =
                if self.can_turn { 0.0 } else { 0.1 * self.text_len / (depth as f64).powi(3) };
            walked +=
                count * size.min(1.0) * if depth == self.looked_up { 20.0 } else { self.step };
            best = best.min(walked + (count * size + repeats) * self.candidate);
            if walked > best || (count * size + repeats) * self.candidate < 10.0 {
                break;
            }
        }
        (best, work)
    }
}

/// Whether the other strand has the reverse of every string, with each letter `c` as `3 - c`. A BWT then
/// lengthens a match in both directions (Li, 2012).
pub(super) fn can_turn(index: &Index) -> bool {
    let is_bases = |alphabet: &[u32]| alphabet == b"ACGT".map(u32::from);
    !index.options().forward_only && index.text_symbols().is_ok_and(|it| is_bases(it.alphabet()))
}

/// The cuts of a pattern, and the steps of each walk.
pub(super) struct Plan {
    cuts: Vec<usize>,
    is_backward: bool,
    walks: Vec<(usize, Vec<Step>)>,
}

/// Some cuts of a pattern, for an index.
struct Cutting<'a> {
    cuts: &'a [usize],
    shape: &'a Shape,
    nearness: Nearness,
    costs: &'a Costs,
}

impl Plan {
    /// One walk without steps, to which everything belongs.
    pub(super) fn scan() -> Self {
        Self { cuts: vec![0], is_backward: false, walks: vec![(0, Vec::new())] }
    }

    pub(super) fn new(cuts: Vec<usize>, shape: &Shape, nearness: Nearness, costs: &Costs) -> Self {
        let cutting = Cutting { cuts: &cuts, shape, nearness, costs };
        let walks = cutting.starts().map(|piece| (piece, cutting.steps(piece).collect())).collect();
        Self { cuts, is_backward: costs.is_backward, walks }
    }

    /// Tries even pieces of several sizes, and then moves one cut at a time, for as long as the search is
    /// expected to take much longer than this has.
    pub(super) fn cheapest(shape: &Shape, nearness: Nearness, costs: &Costs) -> Self {
        let (len, pieces) = (shape.len, nearness.mismatches + 1);
        // A walk that cannot turn ends with the last piece, which is therefore the longest.
        let extra = usize::from(!costs.can_turn);
        let even =
            |parts: usize| {
                let part = |piece: usize| piece * parts / pieces;
                Vec::from_iter((0..pieces).map(|piece| {
                    part(piece) * len / (parts + extra * usize::from(parts == pieces))
                }))
            };
        let (mut best, mut least, mut work) = (even(pieces), f64::INFINITY, 0.0);
        let mut consider = |cuts: Vec<usize>, best: &mut Vec<usize>| {
            let cutting = Cutting { cuts: &cuts, shape, nearness, costs };
            let mut cost = 0.0;
            for piece in cutting.starts() {
                let (more, effort) = costs.of_walk(cutting.steps(piece), shape);
                (cost, work) = (cost + more, work + effort);
            }
            if cost < 0.98 * least {
                (*best, least) = (cuts, cost);
            }
            work < 16.0 * least.min(costs.text_len * costs.candidate)
        };
        let mut goes_on = (1..=pieces).rev().all(|parts| consider(even(parts), &mut best));
        while goes_on {
            let before = best.clone();
            goes_on = (0..pieces).rev().all(|piece| {
                (0..len).all(|place| {
                    // Other cuts in the way are pushed along.
                    let moved = |(at, &cut): (usize, &usize)| match at.cmp(&piece) {
                        std::cmp::Ordering::Less => cut.min(place),
                        std::cmp::Ordering::Equal => place,
                        std::cmp::Ordering::Greater => cut.max(place),
                    };
                    consider(best.iter().enumerate().map(moved).collect(), &mut best)
                })
            }) && best != before;
        }
        if costs.text_len >= SHORTEST_SCANNED && least > 4.0 * costs.text_len {
            return Self::scan();
        }
        Self::new(best, shape, nearness, costs)
    }

    /// The piece at which each walk starts, and its steps.
    pub(super) fn walks(&self) -> impl Iterator<Item = (usize, &[Step])> {
        self.walks.iter().map(|(piece, steps)| (*piece, &steps[..]))
    }

    /// The piece that an occurrence belongs to, by the `offsets` of its mismatches in a pattern of `len`.
    pub(super) fn owner(&self, offsets: &[usize], len: usize) -> usize {
        let places = || offsets.iter().map(|&at| if self.is_backward { len - 1 - at } else { at });
        let score = |&piece: &usize| {
            let before = self.cuts[0]..self.cuts[piece];
            places().filter(|place| before.contains(place)).count() + self.cuts.len() - piece
        };
        (0..self.cuts.len()).max_by_key(score).unwrap_or(0)
    }
}

impl Cutting<'_> {
    /// The pieces that an occurrence can belong to: the one before must have room for a mismatch.
    fn starts(&self) -> impl Iterator<Item = usize> {
        let has_room = |piece: usize| {
            (self.cuts[piece]..self.cuts[piece + 1]).any(|place| !self.is_exact(place))
        };
        (0..self.cuts.len()).filter(move |&piece| piece == 0 || has_room(piece - 1))
    }

    fn steps(&self, piece: usize) -> impl Iterator<Item = Step> {
        let (cuts, start) = (self.cuts, self.cuts[piece]);
        let turned = (0..if self.costs.can_turn { start } else { 0 }).rev();
        (start..self.shape.len).chain(turned).take(LONGEST_WALK).map(move |place| {
            let (is_turned, byte) = (place < start, |count: usize| count.min(LONGEST_WALK) as u8);
            let (most, least) = match is_turned {
                false => (cuts.partition_point(|&cut| cut <= place) - 1 - piece, 0),
                true => {
                    (cuts.len() - 1, piece.saturating_sub(cuts.partition_point(|&cut| cut < place)))
                }
            };
            let (offset, is_exact) = (self.offset(place), self.is_exact(place));
            Step { offset, most: byte(most), least: byte(least), is_exact, is_turned }
        })
    }

    fn offset(&self, place: usize) -> usize {
        if self.costs.is_backward { self.shape.len - 1 - place } else { place }
    }

    fn is_exact(&self, place: usize) -> bool {
        self.nearness.is_exact_at(self.offset(place), self.shape.len)
    }
}
