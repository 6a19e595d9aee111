//! Range minima on random values, for short ranges and for any.

use criterion::Criterion;
use succinct_bits::{Buffer, RangeMin};
use vers_vecs::{BinaryRmq, FastRmq};

use crate::{Contest, enter};

pub(crate) fn bench(criterion: &mut Criterion) {
    for power in [14, 23] {
        let (len, mut rng) = (1_usize << power, fastrand::Rng::with_seed(3));
        // The values differ, so that all must name the same index.
        let mut values = Buffer::from_fn(len, |index| index as u32);
        rng.shuffle(&mut values);
        let wide: Vec<u64> = values.iter().map(|&value| value.into()).collect();
        let ours = RangeMin::<u32>::new(values.into());
        let (fast, table) = (FastRmq::from_vec(wide.clone()), BinaryRmq::from_vec(wide));
        for (ranges, longest) in [("short", 100), ("any", len)] {
            let mut contest =
                Contest::new(criterion, format!("range-min/2^{power}/{ranges}"), |rng| {
                    let start = rng.usize(..len);
                    start..start + rng.usize(1..=longest.min(len - start))
                });
            enter!(contest, "RangeMin", |range| ours.min(range).unwrap().1);
            enter!(contest, "vers-vecs FastRmq", |it| fast.range_min(it.start, it.end - 1));
            enter!(contest, "vers-vecs BinaryRmq", |it| table.range_min(it.start, it.end - 1));
        }
    }
}
