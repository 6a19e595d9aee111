//! Each suffix is a point with a rank and a position. Those in a rectangle are found by a scan of
//! its shorter side, or by a wavelet matrix.

use std::ops::Range;

use succinct_bits::{Buffer, WaveletMatrix, Word, steps};

use super::Substrings;
use crate::error::Error;
use crate::index::Positions;
use crate::index::width::by_width;

/// Work is counted in reads of a plain suffix array, in order. A matrix answers in about so many.
const QUERY_WORK: usize = 1 << 10;
/// The work of building a matrix, for each symbol.
const BUILD_WORK: usize = 64;
/// Ranks that are located side by side.
const ROUND: usize = 512;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    Rank,
    Position,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    First,
    Last,
}

/// The suffixes that have one of these ranks and one of these positions. Both lie within the text.
#[derive(Clone, Debug)]
pub(super) struct Rectangle {
    pub(super) ranks: Range<usize>,
    pub(super) positions: Range<usize>,
}

impl Rectangle {
    /// Its places and its values, in the matrix whose values are along `axis`.
    fn query(&self, axis: Axis) -> (Range<usize>, Range<usize>) {
        let Self { ranks, positions } = self.clone();
        if axis == Axis::Rank { (positions, ranks) } else { (ranks, positions) }
    }
}

impl Substrings {
    /// The number of suffixes in each of `rectangles`.
    pub(super) fn count_each(&self, rectangles: &[Rectangle]) -> Result<Vec<usize>, Error> {
        let (mut counts, mut matrix) = (vec![0; rectangles.len()], None);
        let (mut numbers, mut queries) = (Vec::new(), Vec::new());
        for (number, rectangle) in rectangles.iter().enumerate() {
            if let Some(built) = self.matrix(Axis::Position, rectangle)? {
                matrix = Some(built);
                numbers.push(number);
                queries.push(rectangle.query(Axis::Position));
            } else {
                let mut count = 0;
                self.scan(rectangle, |_| count += 1)?;
                counts[number] = count;
            }
        }
        let found = matrix.into_iter().flat_map(|matrix| matrix.counts(&queries));
        numbers.into_iter().zip(found).for_each(|(number, count)| counts[number] = count);
        Ok(counts)
    }

    /// The positions of the suffixes in `rectangle`, in increasing order.
    pub(super) fn list(&self, rectangle: &Rectangle) -> Result<Vec<usize>, Error> {
        let (ranks, positions) = rectangle.query(Axis::Position);
        // Where more than a few of the suffixes are listed, a scan keeps the bound too, and is faster.
        if let Some(matrix) = self.matrix(Axis::Position, rectangle)?
            && matrix.count(ranks.clone(), positions.clone()) * (QUERY_WORK / 4)
                < self.scan_work(rectangle)?.0
        {
            return Ok(matrix.values(ranks, positions).collect());
        }
        let mut all = Vec::new();
        self.scan(rectangle, |point| all.push(point[Axis::Position as usize]))?;
        all.sort_unstable();
        Ok(all)
    }

    /// The least or the greatest rank or position of the suffixes in `rectangle`.
    pub(super) fn extreme(
        &self,
        end: End,
        axis: Axis,
        rectangle: &Rectangle,
    ) -> Result<Option<usize>, Error> {
        // Were the suffixes spread evenly, so short a stretch at that end would hold two of them.
        let (places, values) = rectangle.query(axis);
        let stretch = (2 * (self.index.text_len() / places.len().max(1))).min(values.len());
        let start =
            if end == End::First { values.start } else { values.end.saturating_sub(stretch) };
        let mut near = rectangle.clone();
        *if axis == Axis::Rank { &mut near.ranks } else { &mut near.positions } =
            start..start + stretch;
        if stretch < values.len()
            && self.scan_work(&near)?.0 <= QUERY_WORK
            && let Some(found) = self.scan_for(end, axis, &near)?
        {
            return Ok(Some(found));
        }
        Ok(match self.matrix(axis, rectangle)? {
            Some(matrix) if end == End::First => matrix.first(places, values),
            Some(matrix) => matrix.last(places, values),
            None => self.scan_for(end, axis, rectangle)?,
        })
    }

    fn scan_for(
        &self,
        end: End,
        axis: Axis,
        rectangle: &Rectangle,
    ) -> Result<Option<usize>, Error> {
        let mut best = None;
        self.scan(rectangle, |point| {
            let (value, before) = (point[axis as usize], best.unwrap_or(point[axis as usize]));
            best = Some(if end == End::First { value.min(before) } else { value.max(before) });
        })?;
        Ok(best)
    }

    /// The matrix with values along `axis`, unless a scan of `rectangle` is as fast or it is not repaid yet.
    fn matrix(&self, axis: Axis, rectangle: &Rectangle) -> Result<Option<&WaveletMatrix>, Error> {
        let saved = self.scan_work(rectangle)?.0.checked_sub(QUERY_WORK);
        Ok(saved.and_then(|saved| self.repaid(axis, saved)))
    }

    /// The matrix with values along `axis`, if the work that it would have `saved` now and earlier repays it.
    pub(super) fn repaid(&self, axis: Axis, saved: usize) -> Option<&WaveletMatrix> {
        let len = self.index.text_len();
        self.matrices[axis as usize].repaid(saved, BUILD_WORK.saturating_mul(len), || {
            let needed = 3 * self.index.stats().position_bits as usize / 8 * len;
            (needed <= self.max_memory).then(|| self.build(axis).ok())?
        })
    }

    /// The work of scanning `rectangle`, and the side along which it is that little.
    fn scan_work(&self, rectangle: &Rectangle) -> Result<(usize, Axis), Error> {
        let [locating, ranking] = match self.index.suffix_positions()? {
            Positions::Plain(_) => [1, 8],
            Positions::Sampled(_) => [256, 256],
        };
        let (ranks, positions) =
            (locating * rectangle.ranks.len(), ranking * rectangle.positions.len());
        Ok(if ranks <= positions { (ranks, Axis::Rank) } else { (positions, Axis::Position) })
    }

    /// Tells `visit` the rank and the position of each suffix in `rectangle`.
    fn scan(&self, rectangle: &Rectangle, mut visit: impl FnMut([usize; 2])) -> Result<(), Error> {
        let (index, Rectangle { ranks, positions }) = (&self.index, rectangle.clone());
        if self.scan_work(rectangle)?.1 == Axis::Position {
            for position in positions {
                let rank = index.rank(position)?;
                if ranks.contains(&rank) {
                    visit([rank, position]);
                }
            }
            return Ok(());
        }
        let mut keep = |rank: usize, position: usize| {
            if positions.contains(&position) {
                visit([rank, position]);
            }
        };
        index.will_read(ranks.len() / 1024);
        steps::add(ranks.len());
        if let Positions::Plain(all) = index.suffix_positions()? {
            by_width!(all, all => ranks.clone().zip(all.get(ranks).ok_or_else(Error::inconsistent)?).for_each(|(rank, at)| keep(rank, at.get())));
            return Ok(());
        }
        for first in ranks.clone().step_by(ROUND) {
            let mut round = Vec::from_iter(first..ranks.end.min(first + ROUND));
            index.locate(&mut round)?;
            (first..).zip(round).for_each(|(rank, position)| keep(rank, position));
        }
        Ok(())
    }

    pub(super) fn build(&self, axis: Axis) -> Result<WaveletMatrix, Error> {
        self.index.will_read(usize::MAX);
        by_width!(self.index.suffix_positions()?.to_plain()?, positions => {
            let mut values = Buffer::from(&positions[..]);
            if axis == Axis::Rank {
                for (rank, position) in positions.iter().enumerate() {
                    *values.get_mut(position.get()).ok_or_else(Error::inconsistent)? = Word::new(rank);
                }
            }
            drop(positions);
            Ok(WaveletMatrix::new(values, rayon::current_num_threads()))
        })
    }
}
