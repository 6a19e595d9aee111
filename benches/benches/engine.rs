//! The default engine beside the two-load reference and the 16-ary minima tree.

mod setup;

use std::path::PathBuf;
use std::time::Instant;
use std::{env, fs};

use criterion::{BenchmarkId, Criterion, Throughput};
use wa_benches::{Answers, Arrays, Length, MinimaTree, Mode, Name, Workshop, mutated_copies};

const QUERIES: usize = 1 << 20;
/// Queries in one iteration. Each iteration takes the next ones, which are not in the cache yet.
const SLICE: usize = 1 << 14;

fn main() {
    let Some(mut criterion) = setup::criterion() else { return };
    let usual = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/corpus");
    let corpus = PathBuf::from(env::var_os("WA_CORPUS").unwrap_or(usual.into()));
    let read = |name| Some((name, fs::read(corpus.join(name)).ok()?));
    let mut texts: Vec<_> = ["dna", "english"].into_iter().filter_map(read).collect();
    if texts.is_empty() {
        eprintln!("using a generated text; `cargo xtask corpus` makes the real ones");
        let mut rng = fastrand::Rng::with_seed(1);
        let genome: Vec<u8> = (0..1 << 22).map(|_| b"ACGT"[rng.usize(..4)]).collect();
        texts.push(("generated", mutated_copies(&genome, 1 << 24)));
    }
    for (name, text) in texts {
        cells(&mut criterion, name, &Arrays::new(&text));
    }
    criterion.final_summary();
}

fn cells(criterion: &mut Criterion, text: &str, arrays: &Arrays) {
    let (workshop, judge) = (Workshop::new(arrays), MinimaTree::<16>::new(arrays));
    let field = [Name::Reference, Name::Anchored, Name::MinimaTree]
        .map(|name| (name, workshop.build(name).unwrap().expect("these always fit")));
    let mut answers = Answers::default();
    for length in Length::ALL {
        let queries = length.queries(arrays, QUERIES);
        let expected: Vec<_> = queries.iter().map(|query| judge.locus(query.clone())).collect();
        let mut slices = queries.chunks(SLICE).zip(expected.chunks(SLICE)).cycle();
        let mut group = criterion.benchmark_group(format!("{text}/{length}"));
        group.throughput(Throughput::Elements(SLICE as u64));
        for (label, mode) in [("dependent", Mode::Dependent), ("batch", Mode::Batch)] {
            for (name, contestant) in &field {
                let mut once = |(queries, expected): (&[_], &[_])| {
                    answers.reset(mode, SLICE);
                    let start = Instant::now();
                    contestant.run(mode, queries, &mut answers);
                    let time = start.elapsed();
                    assert!(*name == Name::Reference || answers.first_wrong(expected).is_none());
                    time
                };
                group.bench_function(BenchmarkId::new(label, name), |bencher| {
                    bencher.iter_custom(|count| {
                        slices.by_ref().take(count as usize).map(&mut once).sum()
                    });
                });
            }
        }
    }
}
