use wa_benches::{Mode, Name};

use super::{compact_targets, targets};
use crate::job::Part;
use crate::results::{Figure, Measure, Results, Rows, Setup, Source, Timing};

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

#[test]
fn the_best_peer_is_chosen_cell_by_cell_and_simulated_texts_stay_out_of_means() {
    let rows = dependent(&[
        ("dna", Name::Anchored, 100.0, 100.0),
        ("dna", Name::MinimaTree, 200.0, 100.0),
        ("dna", Name::HeavyPaths, 900.0, 100.0),
        ("chrx", Name::Anchored, 100.0, 100.0),
        ("chrx", Name::MinimaTree, 900.0, 100.0),
        ("chrx", Name::HeavyPaths, 800.0, 100.0),
        ("pangenome", Name::Anchored, 300.0, 100.0),
        ("pangenome", Name::HeavyPaths, 100.0, 100.0),
    ]);
    let table = targets::table(&Results { setup: Setup::default(), commands: Vec::new(), rows });
    for row in [
        "cell's best peer, dependent | at least 1.5 | 4.00 (mean of 2 cells) | met |",
        "at most 1.15 | 3.00 (pangenome (simulated), 8; worst of 3) | **missed** |",
    ] {
        assert!(table.contains(row), "{row} is not in {table}");
    }
}

#[test]
fn the_compact_targets_are_met_or_missed() {
    let mut rows =
        dependent(&[("chrx", Name::Sdsl, 900.0, 100.0), ("chrx", Name::Compact, 50.0, 50.0)]);
    rows.timings.iter_mut().for_each(|timing| timing.source.part = Part::CompactOutside);
    for (part, contestant, measure, value) in [
        (Part::CompactBuild, Name::Compact, Measure::FileBytes, 2048.0),
        (Part::CompactBuild, Name::Compact, Measure::LimitBytes, 512e6),
        (Part::CompactBuild, Name::Compact, Measure::PeakBytes, 256e6),
        (Part::CompactBuild, Name::Compact, Measure::BuildSeconds, 9.0),
        (Part::CompactCheck, Name::Anchored, Measure::BuildSeconds, 3.0),
    ] {
        rows.figures.push(Figure {
            source: rows.timings[0].source.of(part, contestant),
            measure,
            value,
        });
    }
    let table =
        compact_targets::table(&Results { setup: Setup::default(), commands: Vec::new(), rows });
    for row in [
        "| file, chrx | at most 2 | 2.00 (chrx) | met |",
        "| file, mammal (simulated) | at most 2 | not measured |",
        "256 MB, chrx | at most 1 | 2.00 (chrx) | **missed** |",
        "engine's, chrx | at most 2 | 3.00 (chrx) | **missed** |",
        "any text | at most 1 | 0.500 (chrx; worst of 1) | met |",
        "sdsl, dependent | at least 10 | 9.00 (mean of 1 cells) | **missed** |",
    ] {
        assert!(table.contains(row), "{row} is not in {table}");
    }
}
