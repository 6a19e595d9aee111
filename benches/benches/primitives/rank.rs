//! Rank on random bits, in the cache and far beyond it.

use criterion::Criterion;
use succinct_bits::{Bits, LineRank};
use sux::bits::BitVec;
use sux::rank_sel::Rank9;
use sux::traits::Rank;
use vers_vecs::RsVec;

use crate::{Contest, enter};

pub(crate) fn bench(criterion: &mut Criterion) {
    for power in [20, 30] {
        let (len, mut rng) = (1_usize << power, fastrand::Rng::with_seed(2));
        let words: Vec<u64> = (0..len / 64).map(|_| rng.u64(..)).collect();
        let mut contest =
            Contest::new(criterion, format!("rank/2^{power}"), |rng| rng.usize(..len)..len);

        let mut bits = Bits::zeroed(0);
        bits.append(&words, len);
        let ours = LineRank::new(&bits);
        enter!(contest, "LineRank", |query| ours.rank(query.start).unwrap());

        let sux_bits = || {
            let mut bits: BitVec = BitVec::new(len);
            bits.as_mut().copy_from_slice(bytemuck::cast_slice(&words));
            bits
        };
        let rank9 = Rank9::new(sux_bits());
        enter!(contest, "sux Rank9", |query| rank9.rank(query.start));
        let small = sux::rank_small![u64: 2; sux_bits()];
        enter!(contest, "sux RankSmall", |query| small.rank(query.start));

        let vers = RsVec::from_bit_vec(vers_vecs::BitVec::from_limbs(&words));
        enter!(contest, "vers-vecs RsVec", |query| vers.rank1(query.start));
    }
}
