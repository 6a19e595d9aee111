//! The long half, from the suffixes that start at anchors.

use irreducible_lcp::{Anchors, LongValues, MaximalRepeats};
use succinct_bits::{Array, Buffer, Sizes, SuccessorSet, Word};
use suffix_structs::PackedText;

use super::spill::{Anchor, Spill};
use crate::engines::halves::Long;
use crate::error::Error;

/// The long half, and what is learnt while it is built.
pub(super) struct Repeats<W, S> {
    pub(super) long: Long<W, S>,
    /// The anchors' positions.
    pub(super) anchors: SuccessorSet,
    /// For each number of anchors, the furthest end of their repeats.
    pub(super) reach: Array<W>,
    /// Of the irreducible values that reach the cap.
    pub(super) sum: usize,
}

pub(super) fn long_half<W: Word, S: Sizes>(
    text: &PackedText,
    spill: &mut Spill<S>,
) -> Result<Repeats<W, S>, Error> {
    let by_rank = spill.read_anchors::<W>()?;
    let (values, positions) = lcp_values::<W, S>(text, &by_rank);
    let all = by_rank.iter().zip(&values);
    let sum = all.filter(|(anchor, _)| anchor.is_irreducible).map(|(_, value)| value.get()).sum();

    let mut rest = &values[..];
    let stretches = by_rank.chunk_by(|_, next| !next.is_first_of_block).map(|block| {
        let values = rest.split_off(..block.len()).expect("each anchor has a value");
        let mut stretch = LongValues::new(S::CAP.into(), block[0].rank.get() + 1);
        (1..block.len()).for_each(|at| stretch.push(values[at], block[at].is_irreducible));
        stretch
    });
    let repeats = MaximalRepeats::from_stretches(stretches);
    drop(values);

    let position_at =
        |rank: usize| by_rank[by_rank.partition_point(|it| it.rank.get() < rank)].position.get();
    let anchors = Anchors::with_positions(text.len() + 1, position_at, &repeats);
    drop(by_rank);
    let mut reach = Buffer::<W>::zeroed(anchors.len() + 1);
    for (before, &end) in anchors.ends().iter().enumerate() {
        reach[before + 1] = reach[before].max(end);
    }
    Ok(Repeats { long: Long::new(repeats, anchors), anchors: positions, reach: reach.into(), sum })
}

/// Each anchor's whole LCP value, unless it is the first of its block, and their positions.
///
/// From one position to the next, the end of what a suffix shares with the one before it never falls.
/// So taken from left to right, all these comparisons read the text once.
fn lcp_values<W: Word, S: Sizes>(
    text: &PackedText,
    by_rank: &[Anchor<W>],
) -> (Vec<W>, SuccessorSet) {
    let placed = by_rank.iter().enumerate().map(|(index, anchor)| (anchor.position, W::new(index)));
    let mut by_position: Vec<_> = placed.collect();
    by_position.sort_unstable();
    let (mut values, mut end) = (vec![W::new(0); by_rank.len()], 0usize);
    for (position, index) in
        by_position.iter().map(|(position, index)| (position.get(), index.get()))
    {
        if !by_rank[index].is_first_of_block {
            let known = end.saturating_sub(position).max(S::CAP.into());
            let neighbour = by_rank[index - 1].position.get();
            let shared = known + text.common_prefix(position + known, neighbour + known);
            (values[index], end) = (W::new(shared), position + shared);
        }
    }
    let positions: Vec<_> = by_position.into_iter().map(|(position, _)| position.get()).collect();
    (values, SuccessorSet::new(&positions))
}
