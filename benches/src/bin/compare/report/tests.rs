use wa_benches::{Mode, Name};

use super::{figures, timings};
use crate::job::Part;
use crate::results::{Figure, Results, Rows, Setup, Source, Timing};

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
fn a_later_run_replaces_only_its_own_timings() {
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
    let table = timings(&results, Part::Queries, Mode::Dependent);
    for row in [
        "| dna | 1024 | 8 | 100 (2) | 0.500 | 400 (4) | 100 (1) |",
        "| english | 1024 | 8 | 800 (8) | – | – | – |",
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
    let results = Results { setup: Setup::default(), commands: Vec::new(), rows };
    let table = timings(&results, Part::Queries, Mode::Dependent);
    for row in [
        "| pangenome (simulated) | 1024 | 8 | 300 (3) | 0.333 | – | 100 (1) |",
        "| **real texts** |  | **mean** | 100 (1) | 4 | 424 (4.24) | 849 (8.49) |",
    ] {
        assert!(table.contains(row), "{row} is not in {table}");
    }
}

#[test]
fn each_measure_gets_a_column() {
    let mut rows = dependent(&[("chrx", Name::Compact, 1.0, 1.0), ("run", Name::Bwa, 1.0, 1.0)]);
    for (at, measure, value) in [(0, "build, s", 9.5), (1, "file", 0.25), (0, "file", 1234.5678)] {
        let source = rows.timings[at].source.clone();
        rows.figures.push(Figure { source, measure: measure.into(), value });
    }
    let results = Results { setup: Setup::default(), commands: Vec::new(), rows };
    let expected = "| text | symbols | contestant | build, s | file |\n|---|---|---|---|---|\n\
        | chrx | 1024 | compact | 9.50 | 1235 |\n| run | 1024 | bwa | – | 0.250 |\n";
    assert!(figures(&results, Part::Queries).ends_with(expected));
    assert_eq!(figures(&results, Part::Build), "");
}

#[test]
fn a_measure_of_several_rounds_is_their_median_and_replaces_an_earlier_run() {
    let source = dependent(&[("chrx", Name::Compact, 1.0, 1.0)]).timings.remove(0).source;
    let run = |notes: &[(&str, f64)]| {
        let figure = |&(measure, value): &(&str, f64)| Figure {
            source: source.clone(),
            measure: measure.into(),
            value,
        };
        Rows { timings: Vec::new(), figures: notes.iter().map(figure).collect() }
    };
    let mut results =
        Results { setup: Setup::default(), commands: Vec::new(), rows: run(&[("a", 90.0)]) };
    results.merge(run(&[("a", 9.0), ("b", 5.0), ("a", 2.0), ("a", 1.0)]));
    assert_eq!(results.rows.figures.len(), 2);
    assert!(figures(&results, Part::Queries).ends_with("| chrx | 1024 | compact | 2 | 5 |\n"));
}

#[test]
fn the_texts_that_a_part_makes_for_itself_are_called_simulated() {
    for part in [Part::Shapes, Part::Scale, Part::Huge] {
        let mut rows = dependent(&[("1e6", Name::Anchored, 1.0, 1.0)]);
        rows.timings[0].source.part = part;
        let results = Results { setup: Setup::default(), commands: Vec::new(), rows };
        let table = timings(&results, part, Mode::Dependent);
        assert!(table.contains("| 1e6 (simulated) |") && !table.contains("real texts"), "{table}");
    }
}
