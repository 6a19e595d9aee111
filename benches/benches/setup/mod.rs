//! Criterion's settings for all benchmarks here.

use std::env;
use std::time::Duration;

use criterion::Criterion;

/// `None` under `cargo test --all-targets`, which starts the benchmarks too, but without the flag.
pub(crate) fn criterion() -> Option<Criterion> {
    env::args().any(|arg| arg == "--bench").then(|| {
        Criterion::default()
            .warm_up_time(Duration::from_millis(100))
            .measurement_time(Duration::from_millis(400))
            .sample_size(10)
            .nresamples(5000)
            .configure_from_args()
    })
}
