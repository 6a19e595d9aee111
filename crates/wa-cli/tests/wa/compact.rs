//! The compact engine: chosen, stored, and fallen back on.

use crate::sandbox::{Sandbox, random_dna};

#[test]
fn every_command_prints_the_same_on_a_compact_index() {
    let shared = random_dna(300, 1);
    let sandbox =
        Sandbox::with(format!(">s\n{shared}NN{}\n>t\nGATTACA{shared}\n>e\n", random_dna(200, 2)));
    sandbox.wa("index in --engine compact -o ix").ok();
    assert!(sandbox.wa("stats ix").ok().contains("engine\tcompact\n"));
    assert_eq!(sandbox.wa("verify ix").ok(), "ix: ok\n");
    for command in [
        "count {} s:1-3 s:1-280 t",
        "count {} s:1-3 --in t",
        "locate {} s:1-3 s:2-290",
        "locate {} s:1-2 --in t --limit 3",
        "locus {} s:1-3 s:1-280 t",
        "documents {} s:1-9",
        "find {} ATT GATTACAGATTACA",
        "find {} --degenerate GAYTN --locate",
        "mappability {} -k 5",
        "mappability {} -k 9 --multi-read t",
        "unique {}",
        "repeats {} -l 7 --locate",
        "tree {} t:1-4",
        "records {}",
    ] {
        let run = |source| sandbox.wa(&command.replace("{}", source)).ok().to_owned();
        let expected = run("in");
        for source in ["ix", "ix --engine compact --preload", "in --engine compact"] {
            assert!(!expected.is_empty() && run(source) == expected, "{command} on {source}");
        }
    }
}

#[test]
fn an_engine_contradicts_an_index_only_if_it_differs() {
    let sandbox = Sandbox::with("abab");
    for (built, given) in [("compact", "anchored"), ("anchored", "compact"), ("compact", "paper")] {
        sandbox.wa(&format!("index in -o ix --engine {built}")).ok();
        sandbox
            .wa(&format!("count ix 0..2 --engine {given}"))
            .fails(&["contradicts", &format!("holds the {built}")]);
    }
    sandbox.wa("index in -o ix --engine paper").fails(&["never stored"]);
}

#[test]
fn a_text_too_large_for_the_anchored_engine_is_built_compact_with_one_line() {
    let sandbox = Sandbox::with(format!(">s\n{}\n", random_dna(2_000_000, 1)));
    sandbox.wa("index in -o ix --max-memory 48M --engine anchored").fails(&["not enough memory"]);
    sandbox.wa("index in -o ix --max-memory 9M").fails(&["needs about", "--max-memory"]);
    sandbox.wa("index in -o ix --max-memory 48M").warns("building the compact engine").ok();
    assert!(sandbox.wa("stats ix").ok().contains("engine\tcompact\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn scratch_files_go_beside_the_output_or_where_they_are_told() {
    let sandbox = Sandbox::with(random_dna(70_000, 1));
    sandbox.sh("TMPDIR=gone wa index in --engine compact -o ix").ok();
    sandbox.sh("TMPDIR=gone wa count in in --engine compact").fails(&["gone", "--temp-dir"]);
    sandbox.sh("TMPDIR=gone wa count in in --engine compact --temp-dir .").counts(&[1]);
    sandbox.wa("index in --engine compact -o ix --temp-dir gone").fails(&["--temp-dir gone"]);
    sandbox.wa("index in --engine compact -o ix --temp-dir /proc").fails(&["/proc", "--temp-dir"]);
    assert_eq!(sandbox.sh("ls -A").ok(), "in\nix\n");
}
