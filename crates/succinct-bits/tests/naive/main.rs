//! Every structure against a plain loop.

mod memory;
mod minima;
mod packed;
mod rank;
mod search;
mod wavelet;

use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
