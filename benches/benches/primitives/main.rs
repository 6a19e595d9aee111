//! Each primitive beside its peers. One iteration is one query.

mod ancestors;
mod huge_pages;
mod minima;
mod rank;
mod wavelet;

use std::hint::black_box;
use std::ops::Range;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion};
use succinct_bits::{Cpu, with_vectors};
use wa_benches::chain;

const QUERIES: usize = 1 << 20;

fn main() {
    // `cargo test --all-targets` starts the benchmarks too, but without the flag.
    if std::env::args().all(|arg| arg != "--bench") {
        return;
    }
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .sample_size(10)
        .nresamples(5000)
        .configure_from_args();
    rank::bench(&mut criterion);
    minima::bench(&mut criterion);
    ancestors::bench(&mut criterion);
    wavelet::bench(&mut criterion);
    criterion.final_summary();
}

/// [`Contest::enter`], with the closure inlined, so that it is compiled for the wider instructions.
macro_rules! enter {
    ($contest:ident, $name:expr, |$query:pat_param| $answer:expr) => {
        $contest.enter(
            $name,
            #[inline(always)]
            |$query| $answer,
        )
    };
}
use enter;

/// Contestants that must all give the same answers to the same queries.
struct Contest<'a> {
    criterion: &'a mut Criterion,
    name: String,
    /// Each query is two numbers, whatever they mean.
    queries: Vec<Range<usize>>,
    expected: Option<Vec<usize>>,
}

impl<'a> Contest<'a> {
    fn new(
        criterion: &'a mut Criterion,
        name: String,
        mut draw: impl FnMut(&mut fastrand::Rng) -> Range<usize>,
    ) -> Self {
        let mut rng = fastrand::Rng::with_seed(1);
        let queries = (0..QUERIES).map(|_| draw(&mut rng)).collect();
        Self { criterion, name, queries, expected: None }
    }

    /// Checks a contestant, then times it on dependent queries and on ones that may overlap.
    /// All are compiled for the same vector and bit-counting instructions.
    #[expect(clippy::redundant_closure, reason = "only a closure can be marked for inlining")]
    fn enter(&mut self, name: &str, answer: impl Fn(Range<usize>) -> usize) {
        let mut out: Vec<usize> = self.queries.iter().cloned().map(&answer).collect();
        assert!(*self.expected.get_or_insert_with(|| out.clone()) == out, "{name} disagrees");
        let (mut group, cpu) = (self.criterion.benchmark_group(&self.name), Cpu::detect());
        let mut next = 0;
        for (mode, dependent) in [("dependent", true), ("independent", false)] {
            let mut run = |mut left: u64| {
                let start = Instant::now();
                while left > 0 {
                    let queries = &self.queries[next..QUERIES.min(next + left as usize)];
                    with_vectors!(cpu, _vectors => if dependent {
                        chain(queries, &mut out, #[inline(always)] |query| answer(query), |&found| found);
                    } else {
                        for (query, slot) in queries.iter().zip(&mut out) {
                            *slot = answer(query.clone());
                        }
                    });
                    black_box(&mut out);
                    (next, left) = ((next + queries.len()) % QUERIES, left - queries.len() as u64);
                }
                start.elapsed()
            };
            group.bench_function(BenchmarkId::new(mode, name), |bencher| {
                bencher.iter_custom(&mut run)
            });
        }
    }
}
