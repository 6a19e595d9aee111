use wa_benches::{Mode, Name};

use super::targets;
use crate::job::Part;
use crate::results::{Results, Rows, Setup, Source, Timing};

fn dependent(timings: &[(&str, Name, f64, f64)]) -> Rows {
    let timing = |&(text, contestant, ns, reference_ns): &(&str, Name, f64, f64)| Timing {
        source: Source { part: Part::Queries, text: text.into(), text_len: 1024, contestant },
        length: "8".into(),
        mode: Mode::Dependent,
        rounds: 1,
        queries_per_round: 1,
        ns,
        reference_ns,
    };
    Rows { timings: timings.iter().map(timing).collect(), figures: Vec::new() }
}

#[test]
fn targets_follow_from_merged_runs() {
    let folder = tempfile::tempdir().unwrap();
    let mut results = Results::resume(folder.path(), Setup::default()).unwrap();
    results.merge(dependent(&[
        ("dna", Name::Anchored, 999.0, 100.0),
        ("dna", Name::MinimaTree, 400.0, 100.0),
        ("dna", Name::HeavyPaths, 100.0, 100.0),
        ("english", Name::Anchored, 800.0, 100.0),
        ("run", Name::Anchored, 300.0, 100.0),
    ]));
    results.save(folder.path()).unwrap();
    let mut results = Results::resume(folder.path(), Setup::default()).unwrap();
    results.merge(dependent(&[("dna", Name::Anchored, 100.0, 50.0)]));
    let table = targets::table(&results);
    for row in [
        "| dependent, over the reference | at most 1.0 | 4.00 (mean of 2 cells) |",
        "| speed-up over minima-tree, dependent | at least 1.5 | 2.00 (mean of 1 cells) |",
        "best peer, dependent | at most 1.15 | 2.00 (dna, 8; worst of 1) |",
        "| at most 5 | 3.00 (run, 8; worst of 1) |",
        "| at most 2.0 | not measured |",
    ] {
        assert!(table.contains(row), "{row} is not in {table}");
    }

    let other = Results::resume(folder.path(), Setup { quick: true, ..Setup::default() }).unwrap();
    assert!(other.rows.timings.is_empty() && folder.path().join("results.1.json").exists());
}
