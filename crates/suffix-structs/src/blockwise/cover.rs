//! A difference cover: few positions, yet any two suffixes soon reach two of them together.

/// The positions whose remainders by a period lie in a set, such that every remainder is a difference
/// of two of the set's. For a period of 256 there are 20.
#[derive(Clone, Debug)]
pub(super) struct Cover {
    /// A power of two, at most 256.
    period: usize,
    /// In increasing order.
    pub(super) remainders: Vec<usize>,
    /// For each remainder, how many of the set's are below it.
    below: [u8; 256],
    /// For each difference, a remainder of the set that is still one with that difference added.
    partners: [u8; 256],
}

impl Cover {
    /// From a Wichmann ruler, whose marks have every distance up to its length.
    pub(super) fn new(period: usize) -> Self {
        let (r, s) = if period > 6 { (2, 9) } else { (0, 0) };
        let gaps = [(1, r), (r + 1, 1), (2 * r + 1, r), (4 * r + 3, s), (2 * r + 2, r + 1), (1, r)];
        let mut remainders = vec![0];
        for gap in gaps.into_iter().flat_map(|(gap, times)| std::iter::repeat_n(gap, times)) {
            remainders.push((remainders[remainders.len() - 1] + gap) % period);
        }
        remainders.sort_unstable();
        remainders.dedup();
        let below = std::array::from_fn(|at| remainders.partition_point(|&it| it < at) as u8);
        let mut partners = [0; 256];
        for &from in &remainders {
            remainders.iter().for_each(|to| partners[(period + to - from) % period] = from as u8);
        }
        Self { period, remainders, below, partners }
    }

    #[inline(always)]
    pub(super) fn period(&self) -> usize {
        self.period
    }

    /// How many covered positions lie before `position`.
    #[inline(always)]
    pub(super) fn index(&self, position: usize) -> usize {
        let periods = position >> self.period.trailing_zeros();
        periods * self.remainders.len()
            + usize::from(self.below[position & (self.period - 1) & 255])
    }

    /// The covered position with this index.
    #[inline(always)]
    pub(super) fn position(&self, index: usize) -> usize {
        index / self.remainders.len() * self.period + self.remainders[index % self.remainders.len()]
    }

    /// A distance below the period that takes both positions to covered ones.
    #[inline(always)]
    pub(super) fn shift(&self, first: usize, second: usize) -> usize {
        let partner = self.partners[second.wrapping_sub(first) & (self.period - 1) & 255];
        usize::from(partner).wrapping_sub(first) & (self.period - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_two_positions_meet_the_cover_together() {
        for period in (0..=8).map(|log| 1 << log) {
            let cover = Cover::new(period);
            for (first, second) in (0..period).flat_map(|a| (0..2 * period).map(move |b| (a, b))) {
                for position in [first, second].map(|it| it + cover.shift(first, second)) {
                    assert_eq!(cover.position(cover.index(position)), position);
                }
            }
        }
        assert_eq!(Cover::new(256).remainders.len(), 20);
    }
}
