//! Walks in a suffix array.
//!
//! The table of prefixes gives the ranks of each string that a walk may begin with. A range of ranks is
//! then halved until its first and last suffix show that all of it matches or none does, or until it is so
//! small that comparing each suffix is quicker.

use std::cmp::Ordering;
use std::ops::Range;

use succinct_bits::Word;

use super::{Places, Walk, Walker};
use crate::error::Error;
use crate::index::width::by_width;
use crate::index::{PlainPositions, PrefixTable, Words};

/// Ranges that are read side by side.
const ROUND: usize = 128;
/// The most ranks that are compared one by one, by the mismatches that a walk has to spare.
const FEW: [usize; 4] = if cfg!(test) { [1; 4] } else { [16, 64, 512, 4096] };

/// Some ranks, whose suffixes all begin with the same `depth` symbols.
#[derive(Clone)]
struct Part {
    ranks: Range<usize>,
    walk: usize,
    depth: u8,
    mismatches: u8,
}

/// The cells of the table that are about to be read, in place of the ranks of their parts.
struct Seeds<'a> {
    all: &'a PlainPositions,
    table: &'a PrefixTable,
    parts: Vec<Part>,
    /// The cells before this one have been taken for the current walk.
    next_cell: usize,
}

impl Walker<'_, '_> {
    /// Takes the first `count` walks.
    pub(super) fn bisect(&mut self, all: &PlainPositions, count: usize) -> Result<(), Error> {
        let root = |walk| Part { ranks: 0..self.text.len() + 1, walk, depth: 0, mismatches: 0 };
        let roots = Vec::from_iter((0..count).map(root));
        let Some(table) = self.index.prefix_table() else { return self.halve(all, roots) };
        let mut seeds = Seeds { all, table, parts: Vec::new(), next_cell: 0 };
        for root in roots {
            seeds.next_cell = 0;
            self.seed(&mut seeds, root, 0)?;
        }
        self.look_up(&mut seeds)
    }

    /// Takes the cells of all strings that go on from `part`'s, whose letters are the digits of `number`.
    fn seed(
        &mut self,
        seeds: &mut Seeds<'_>,
        mut part: Part,
        mut number: usize,
    ) -> Result<(), Error> {
        let (walk, first_code) = (&self.walks[part.walk], self.text.first_code());
        let (table, letters) = (seeds.table, self.text.alphabet().len());
        for step in &walk.steps[part.depth.into()..table.len().min(walk.steps.len())] {
            let wanted = self.patterns.wanted(walk.codes.start + step.offset);
            let may_differ = step.may_differ(part.mismatches);
            if may_differ && self.index.records().has_ambiguous() {
                let cut_short = table.cells(number, part.depth.into()).start;
                seeds.take(cut_short..cut_short + 1, &part);
            }
            part.depth += 1;
            if wanted.is_plain() && !may_differ {
                number = number * letters + (wanted.code - first_code) as usize;
                continue;
            }
            for letter in 0..letters {
                let differs = !wanted.has(letter as u32 + first_code);
                if may_differ || !differs {
                    let next =
                        Part { mismatches: part.mismatches + u8::from(differs), ..part.clone() };
                    self.seed(seeds, next, number * letters + letter)?;
                }
            }
            return Ok(());
        }
        seeds.take(table.cells(number, part.depth.into()), &part);
        if seeds.parts.len() >= ROUND { self.look_up(seeds) } else { Ok(()) }
    }

    fn look_up(&mut self, seeds: &mut Seeds<'_>) -> Result<(), Error> {
        let mut parts = Vec::with_capacity(2 * ROUND);
        for part in seeds.parts.drain(..) {
            let ranks = seeds.table.ranks_of(part.ranks).filter(|it| it.end <= self.text.len() + 1);
            parts.push(Part { ranks: ranks.ok_or_else(Error::inconsistent)?, ..part });
        }
        parts.retain(|part| !part.ranks.is_empty());
        self.halve(seeds.all, parts)
    }

    fn halve(&mut self, all: &PlainPositions, mut open: Vec<Part>) -> Result<(), Error> {
        let position = |rank| {
            by_width!(all, all => all.at(rank).map(Word::get)).unwrap_or(0).min(self.text.len())
        };
        let (mut round, mut large) = (Vec::new(), Vec::new());
        while !open.is_empty() {
            round.extend(open.drain(open.len().saturating_sub(ROUND)..));
            self.index.will_read(2 * round.len());
            for Part { ranks, .. } in &round {
                by_width!(all, all => (all.prefetch(ranks.start), all.prefetch(ranks.end - 1)));
            }
            for part in round.drain(..) {
                let steps = self.walks[part.walk].steps;
                let soon = steps[(usize::from(part.depth) + 3).min(steps.len() - 1)];
                if part.ranks.len() <= FEW[usize::from(soon.most - part.mismatches).min(3)] {
                    self.compare(part.walk, part.ranks, steps[0].offset)?;
                    continue;
                }
                let ends = [part.ranks.start, part.ranks.end - 1].map(position);
                ends.iter().for_each(|end| self.text.prefetch(end + usize::from(part.depth)));
                large.push((part, ends));
            }
            for (part, ends) in large.drain(..) {
                self.narrow(part, ends, &mut open)?;
            }
            self.report()?;
        }
        Ok(())
    }

    /// Takes the steps that the suffixes at both `ends` of `part` share, and then drops or halves it.
    fn narrow(
        &mut self,
        mut part: Part,
        ends: [usize; 2],
        open: &mut Vec<Part>,
    ) -> Result<(), Error> {
        let walk = &self.walks[part.walk];
        for step in &walk.steps[part.depth.into()..] {
            let [first, last] = ends.map(|end| self.text.code(end + usize::from(part.depth)));
            if first != last {
                let [first, last] = ends.map(|end| self.order(walk, &part, end));
                if first.is_le() && last.is_ge() {
                    let Range { start, end } = part.ranks;
                    open.push(Part { ranks: start..start.midpoint(end), ..part });
                    open.push(Part { ranks: start.midpoint(end)..end, ..part });
                }
                return Ok(());
            }
            if !self.patterns.wanted(walk.codes.start + step.offset).has(first) {
                if !step.may_differ(part.mismatches) {
                    return Ok(());
                }
                part.mismatches += 1;
            }
            part.depth += 1;
        }
        // A suffix that ends too soon reads as zeros, and would sort first.
        let (len, end) = (walk.codes.len(), ends[0] + walk.codes.len());
        if walk.steps.len() == len
            && end <= self.text.len()
            && !self.index.records().has_separator(ends[0]..end)
        {
            self.found(walk, part.mismatches.into(), Places::Ranks(part.ranks));
            return Ok(());
        }
        self.compare(part.walk, part.ranks, walk.steps[0].offset)
    }

    /// How the suffix at `position` compares with the next symbols of `walk`, while they leave no choice.
    #[inline]
    fn order(&self, walk: &Walk<'_>, part: &Part, position: usize) -> Ordering {
        for (depth, step) in walk.steps.iter().enumerate().skip(part.depth.into()) {
            let wanted = self.patterns.wanted(walk.codes.start + step.offset);
            if step.may_differ(part.mismatches) || !wanted.is_plain() {
                break;
            }
            match self.text.code(position + depth).cmp(&wanted.code) {
                Ordering::Equal => {}
                order => return order,
            }
        }
        Ordering::Equal
    }
}

impl Seeds<'_> {
    /// Suffixes that are cut short share a cell with those of shorter strings. So such a cell is taken only
    /// once, and nothing is known of what its suffixes begin with.
    fn take(&mut self, cells: Range<usize>, part: &Part) {
        let cells = cells.start.max(self.next_cell)..cells.end;
        if !cells.is_empty() {
            self.next_cell = cells.end;
            self.table.prefetch(&cells);
            let is_known = usize::from(part.depth) == self.table.len();
            let (depth, mismatches) = if is_known { (part.depth, part.mismatches) } else { (0, 0) };
            self.parts.push(Part { ranks: cells, walk: part.walk, depth, mismatches });
        }
    }
}
