//! The next value among a range of places, in a random permutation.

use criterion::Criterion;
use succinct_bits::{Buffer, WaveletMatrix};

use crate::{Contest, enter};

pub(crate) fn bench(criterion: &mut Criterion) {
    for power in [14, 24] {
        let (len, mut rng) = (1_usize << power, fastrand::Rng::with_seed(5));
        let mut values = Vec::from_iter(0..len as u64);
        rng.shuffle(&mut values);
        let narrow = || Buffer::from_fn(len, |place| values[place] as u32);
        let build_vers = || vers_vecs::WaveletMatrix::from_slice(&values, power);
        let mut group = criterion.benchmark_group(format!("wavelet-build/2^{power}"));
        for threads in [1, rayon::current_num_threads()] {
            let name = format!("WaveletMatrix, {threads} threads");
            group.bench_function(name, |it| it.iter(|| WaveletMatrix::new(narrow(), threads)));
        }
        group.bench_function("vers-vecs", |it| it.iter(build_vers));
        group.finish();

        // A query is its first place and its least value. It has a sixteenth of the places.
        let draw = |rng: &mut fastrand::Rng| rng.usize(..len - len / 16)..rng.usize(..len);
        let mut contest = Contest::new(criterion, format!("wavelet-next/2^{power}"), draw);
        let (ours, vers) = (WaveletMatrix::new(narrow(), 1), build_vers());
        let places = |start: usize| start..start + len / 16;
        enter!(contest, "WaveletMatrix", |it| ours
            .first(places(it.start), it.end..len)
            .unwrap_or(0));
        enter!(contest, "vers-vecs", |it| {
            vers.successor_u64(places(it.start), it.end as u64).unwrap_or(0) as usize
        });
    }
}
