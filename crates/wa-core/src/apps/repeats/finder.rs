//! The maximal repeats that first occur at some positions, by queries alone.
//!
//! Those of one position are nodes on the way to its leaf. They lie below the last node that has the rank of
//! an earlier position, and above the first whose occurrences all follow the same symbol.

use std::cmp::Reverse;
use std::ops::Range;

use suffix_structs::tasks;

use super::rank_set::RankSet;
use crate::apps::gallop::Gallop;
use crate::engines::Locus;
use crate::error::Error;
use crate::index::Index;

/// Positions that one thread takes at a time.
pub(super) const SHARE: usize = 1 << 14;
/// The searches of a share that go side by side.
const LANES: usize = 64;

pub(super) struct Finder<'a> {
    pub(super) index: &'a Index,
    pub(super) min_len: usize,
    pub(super) min_count: usize,
}

/// A position at which maximal repeats occur.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) position: usize,
    pub(super) rank: usize,
    /// Shorter repeats are not sought here.
    len: usize,
}

/// A maximal repeat that has no earlier occurrence on the forward strand. Its reverse complement may have.
pub(super) struct Repeat {
    pub(super) start: Start,
    pub(super) locus: Locus,
    /// The ranks of its reverse complement, or on one strand its own.
    pub(super) opposite: Range<usize>,
    /// Whether the longer ones at its start are still to be sought.
    pub(super) goes_on: bool,
}

impl Start {
    pub(super) fn below(self, node: &Locus) -> Self {
        Self { len: node.depth + 1, ..self }
    }
}

impl Finder<'_> {
    /// The repeats of `shares`, last to first. Their starts are added to the `earlier` ones.
    pub(super) fn in_shares(
        &self,
        shares: Vec<Range<usize>>,
        earlier: &mut RankSet,
    ) -> Result<Vec<Repeat>, Error> {
        let starts = tasks::try_map(shares, |positions| self.starts(positions))?;
        let mut nearest = |&Start { rank, .. }: &Start| {
            let both = [earlier.previous(rank), earlier.next(rank)];
            earlier.insert(rank);
            both.map(|rank| rank.unwrap_or(usize::MAX))
        };
        let nearest = starts.iter().map(|own| Vec::from_iter(own.iter().map(&mut nearest)));
        let shares = Vec::from_iter(nearest).into_iter().zip(starts);
        tasks::try_concat(shares.rev(), |(nearest, mut starts)| {
            self.skip_earlier(&mut starts, &nearest)?;
            self.descend(starts)
        })
    }

    fn starts(&self, positions: Range<usize>) -> Result<Vec<Start>, Error> {
        let (len, text_len) = (self.min_len, self.index.text_len());
        let counts = self.index.window_count_at(positions.clone(), len)?;
        let mut frequent =
            Vec::from_iter(positions.zip(counts).filter(|it| it.1 >= self.min_count));
        self.keep_left_maximal(&mut frequent, |&(at, count)| (at..at + len, count))?;
        let suffixes = self.intervals(frequent.iter().map(|&(at, _)| at..text_len))?;
        let start = |((position, _), Range { start: rank, .. })| {
            (rank <= text_len).then_some(Start { position, rank, len })
        };
        let starts: Option<_> = frequent.into_iter().zip(suffixes).map(start).collect();
        starts.ok_or_else(Error::inconsistent)
    }

    /// Raises the length of each of `starts` past all that occurs earlier, given the `nearest` earlier ranks
    /// on both sides of its own. What occurs earlier still does without its first symbols, so each search
    /// begins at the end that the one before it found.
    fn skip_earlier(&self, starts: &mut [Start], nearest: &[[usize; 2]]) -> Result<(), Error> {
        let (len, limit) = (starts.len().div_ceil(LANES).max(1), self.index.text_len());
        let search = |at: &Start, end: usize| Gallop::new(end.max(at.position + at.len - 1), limit);
        let lane = |first| (first..starts.len().min(first + len), search(&starts[first], 0));
        let mut lanes = Vec::from_iter((0..starts.len()).step_by(len).map(lane));
        while !lanes.is_empty() {
            let probes = lanes.iter().map(|(rest, it)| starts[rest.start].position..it.probe());
            let intervals = self.intervals(probes)?;
            for ((rest, gallop), ranks) in lanes.iter_mut().zip(intervals) {
                gallop.update(nearest[rest.start].iter().any(|rank| ranks.contains(rank)));
                while let Some(end) = gallop.found()
                    && let Some(done) = rest.next()
                {
                    starts[done].len = end + 1 - starts[done].position;
                    *gallop = starts.get(done + 1).map_or(*gallop, |next| search(next, end));
                }
            }
            lanes.retain(|(rest, _)| !rest.is_empty());
        }
        Ok(())
    }

    /// The repeats at `starts`, last to first. All go down one node at a time, until they have enough for now.
    pub(super) fn descend(&self, mut starts: Vec<Start>) -> Result<Vec<Repeat>, Error> {
        let (index, mut repeats) = (self.index, Vec::new());
        while !starts.is_empty() && repeats.len() < SHARE {
            starts.retain(|start| start.position + start.len <= index.text_len());
            let ranges = Vec::from_iter(starts.iter().map(|it| it.position..it.position + it.len));
            let loci = index.answers(Index::loci, &ranges)?;
            let mut nodes = Vec::from_iter(starts.drain(..).zip(loci));
            nodes.retain(|(_, locus)| locus.ranks.len() >= self.min_count);
            let lens = |start: &Start| start.len..=index.text_len() - start.position;
            if !nodes.iter().all(|(start, locus)| lens(start).contains(&locus.depth)) {
                return Err(Error::inconsistent());
            }
            let range = |(it, locus): &(Start, Locus)| it.position..it.position + locus.depth;
            self.keep_left_maximal(&mut nodes, |node| (range(node), node.1.ranks.len()))?;

            let opposites = nodes.iter().filter_map(|node| index.records().opposite(range(node)));
            let mut opposites = self.intervals(opposites)?.into_iter();
            let goes_on = repeats.len() + nodes.len() >= SHARE;
            for (start, locus) in nodes {
                let opposite = opposites.next().unwrap_or(locus.ranks.clone());
                starts.push(start.below(&locus));
                repeats.push(Repeat { start, locus, opposite, goes_on });
            }
        }
        repeats.sort_unstable_by_key(|it| Reverse((it.start.position, it.locus.depth)));
        Ok(repeats)
    }

    /// Keeps the `items` whose `substring`, given with its count, does not always follow the same symbol.
    fn keep_left_maximal<T>(
        &self,
        items: &mut Vec<T>,
        substring: impl Fn(&T) -> (Range<usize>, usize),
    ) -> Result<(), Error> {
        let widened = |(range, _): (Range<usize>, _)| range.start.saturating_sub(1)..range.end;
        let ranges = Vec::from_iter(items.iter().map(&substring).map(widened));
        let mut counts = self.index.answers(Index::counts, &ranges)?.into_iter();
        items.retain(|item| {
            let (range, count) = substring(item);
            counts.next() != Some(count) || range.start == 0
        });
        Ok(())
    }

    fn intervals(
        &self,
        ranges: impl Iterator<Item = Range<usize>>,
    ) -> Result<Vec<Range<usize>>, Error> {
        self.index.answers(Index::intervals, &Vec::from_iter(ranges))
    }
}
