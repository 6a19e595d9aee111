//! Occurrences with mismatches or degenerate letters, by suffix filters.
//!
//! A pattern with up to `e` mismatches is cut into `e + 1` pieces. Some piece then has no mismatch, it
//! and the next together have at most one, and so on to the pattern's end (Kärkkäinen and Na, 2007).
//! So one *walk* through the index starts at each piece, and is allowed one more mismatch for each piece
//! that it enters. Once few suffixes are left to a walk, they are compared with the whole pattern.
//! Each occurrence belongs to exactly one walk, which alone reports it.
//!
//! | file | holds |
//! |---|---|
//! | `patterns` | the patterns in the text's codes, and what degenerate letters stand for |
//! | `plan` | the pieces and the walks, chosen by their expected cost |
//! | `bisect`, `backward` | the walks in a suffix array and in a BWT, hundreds side by side |
//! | `verify` | the comparison with the text |

mod backward;
mod bisect;
mod patterns;
mod plan;
#[cfg(test)]
mod tests;
mod verify;

use std::collections::HashMap;
use std::ops::Range;

pub(super) use self::patterns::{Patterns, class};
use self::plan::{Costs, Plan, Shape, Step};
use self::verify::{Candidates, Filter};
use super::{Places, Run};
use crate::error::Error;
use crate::index::{Index, Positions, Symbols};

/// How much an occurrence may differ from its query.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Nearness {
    pub(super) mismatches: usize,
    pub(super) exact_start: usize,
    pub(super) exact_end: usize,
    pub(super) is_degenerate: bool,
}

impl Nearness {
    /// Whether the symbol at `offset` of a query of `len` must match.
    #[inline(always)]
    pub(super) fn is_exact_at(&self, offset: usize, len: usize) -> bool {
        offset < self.exact_start || len - offset <= self.exact_end
    }
}

/// What is told of the runs that have been found. It is called often, also with none.
type Report<'a> = dyn FnMut(&mut [Run]) -> Result<(), Error> + 'a;

/// One walk of one pattern.
struct Walk<'a> {
    query: usize,
    /// Where the pattern is among the codes.
    codes: Range<usize>,
    plan: &'a Plan,
    /// The piece at which it starts.
    piece: usize,
    steps: &'a [Step],
    filter: Filter,
}

/// The search for some patterns in one index.
struct Walker<'a, 'r> {
    index: &'a Index,
    text: &'a Symbols,
    patterns: &'a Patterns,
    nearness: Nearness,
    walks: &'a [Walk<'a>],
    candidates: Candidates,
    runs: Vec<Run>,
    report: &'a mut Report<'r>,
}

/// Reports all occurrences of `patterns`, in no order. If `is_scan`, they come from a pass over the text for
/// each pattern, in the order of their hits.
pub(super) fn find(
    index: &Index,
    patterns: &Patterns,
    nearness: Nearness,
    is_scan: bool,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let costs = Costs::of(index)?;
    let mut plan = |shape: &Shape| {
        if is_scan { Plan::scan() } else { Plan::cheapest(shape, nearness, &costs) }
    };
    find_by(index, patterns, nearness, &mut plan, report)
}

fn find_by(
    index: &Index,
    patterns: &Patterns,
    nearness: Nearness,
    plan: &mut dyn FnMut(&Shape) -> Plan,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let (mut numbers, mut plans, mut planned) = (HashMap::new(), Vec::new(), Vec::new());
    for (query, codes) in patterns.ranges().enumerate() {
        if (1..=index.text_len()).contains(&codes.len()) {
            let number =
                *numbers.entry(patterns.shape(codes.clone())).or_insert_with_key(|shape| {
                    plans.push(plan(shape));
                    plans.len() - 1
                });
            planned.push((query, codes, number));
        }
    }
    let mut walks = Vec::new();
    for (query, codes, number) in planned {
        let plan: &Plan = &plans[number];
        for (piece, steps) in plan.walks() {
            let start = steps.first().map_or(0, |step| step.offset);
            let filter = Filter::new(patterns, codes.clone(), start);
            walks.push(Walk { query, codes: codes.clone(), plan, piece, steps, filter });
        }
    }
    // Those without steps are passes over the text.
    walks.sort_by_key(|walk| walk.steps.is_empty());
    let in_index = walks.partition_point(|walk| !walk.steps.is_empty());

    let (text, walks, candidates, runs) =
        (index.text_symbols()?, &walks, Candidates::default(), Vec::new());
    let mut walker = Walker { index, text, patterns, nearness, walks, candidates, runs, report };
    match index.suffix_positions()? {
        Positions::Plain(all) => walker.bisect(all, in_index)?,
        Positions::Sampled(all) => walker.walk_backward(all, in_index)?,
    }
    walker.verify()?;
    walks[in_index..].iter().try_for_each(|walk| walker.pass_over_text(walk))
}

impl Walker<'_, '_> {
    #[inline]
    fn found(&mut self, walk: &Walk<'_>, mismatches: usize, places: Places) {
        self.runs.push(Run { query: walk.query, shard: 0, mismatches: mismatches as u32, places });
    }

    fn report(&mut self) -> Result<(), Error> {
        (self.report)(&mut self.runs).map(|()| self.runs.clear())
    }
}
