//! `wa_index._native`: what the Python package needs of `wa-core` and `wa-io`.
//!
//! The package's Python half converts arguments and names columns. This half takes and gives flat
//! arrays, and does all long work without the GIL. `_native.pyi` has its signatures.
//!
//! | file | holds |
//! |---|---|
//! | `build` | making, opening and storing indexes and shards |
//! | `corpus` | the class that has their names and text |
//! | `search`, `index`, `duplicates` | a search; what only one index answers; the spans that occur twice |
//! | `substrings` | the periods and the phrases of regions |
//! | `jobs` | what strings share with the text; screening and deduplicating files |
//! | `queries`, `tables` | regions and patterns on their way in, and results on their way out |
//! | `windows` | mappability and markers |
//! | `work` | threads, Ctrl-C and warnings |
//! | `errors` | Python's kind of exception for each error |

mod build;
mod corpus;
mod duplicates;
mod errors;
mod index;
mod jobs;
mod queries;
mod search;
mod substrings;
mod tables;
mod windows;
mod work;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::{
        build::{
            Build, Writer, index_files, index_records, open_index, open_shard, open_shards,
            verify_index, verify_shards,
        },
        corpus::Corpus,
        duplicates::{Steps, duplicates, plan_shuffle},
        index::{match_lengths, repeats, track},
        jobs::{Dedup, merged_parts, overlaps, screen, shared_parts},
        search::Search,
        substrings::{periods, phrases},
        windows::{mappability, markers},
        work::set_threads,
    };

    #[pymodule_init]
    fn init(module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        wa_io::spell_options(crate::errors::keyword);
        // Nothing here is for users, and the stub would have to list it all again.
        pyo3::types::PyAnyMethods::delattr(module.as_any(), "__all__")?;
        // The first array sets up NumPy under locks, which a process forked meanwhile would find taken.
        crate::tables::filled(module.py(), 0, |_| Ok(())).map(drop)
    }

    #[pymodule_export]
    #[expect(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
