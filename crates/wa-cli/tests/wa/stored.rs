//! Writing, opening and verifying stored indexes.

use crate::sandbox::{Sandbox, gzip, random_dna};

/// `in`, and its index `ix`.
fn indexed() -> Sandbox {
    let sandbox = Sandbox::with(format!(">s\nTACACgt\n>long\n{}\n", random_dna(5000, 7)));
    sandbox.wa("index in -o ix").ok();
    sandbox
}

#[test]
fn an_index_answers_like_its_input() {
    let sandbox = indexed();
    for command in ["count", "locus", "locate", "count --preload"] {
        let run = |source| sandbox.wa(&format!("{command} {source} s:2-7 long:100-105"));
        assert_eq!(run("ix").ok(), run("in").ok());
    }
    assert_eq!(sandbox.wa("verify ix").ok(), "ix: ok\n");
}

#[test]
fn the_bytes_do_not_depend_on_threads() {
    let sandbox = indexed();
    for threads in [1, 3] {
        sandbox.pipe(sandbox.read("in"), &format!("index - -o again --threads {threads}")).ok();
        assert!(sandbox.read("again") == sandbox.read("ix"));
    }
}

#[test]
fn an_option_that_contradicts_the_index_is_an_error() {
    let sandbox = indexed();
    for (option, value) in [
        ("--keep-case", ""),
        ("--forward-only", ""),
        ("--alphabet", "bytes"),
        ("--format", "bytes"),
        ("--engine", "paper"),
        ("--documents", "files"),
    ] {
        sandbox.wa(&format!("count ix s {option} {value}")).fails(&[option, "contradicts"]);
    }
    sandbox.wa("count ix long --alphabet dna --engine anchored --documents records").counts(&[1]);
    sandbox.wa("index in -o ix --keep-case --forward-only --documents files").ok();
    sandbox.wa("count ix s:6-7 --keep-case --forward-only --documents files").counts(&[1]);
    sandbox.wa("count ix s:6-7").counts(&[1]);
    sandbox.wa("count ix s --documents records").fails(&["contradicts"]);
}

#[test]
fn cut_foreign_and_newer_files_are_refused_by_name() {
    let sandbox = indexed();
    let mut bytes = sandbox.read("ix");
    sandbox.write("cut", &bytes[..bytes.len() / 2]).write("foreign.wa", random_dna(500, 1));
    bytes[8] = 3;
    sandbox.write("newer", bytes);
    for (file, cause) in [("cut", "truncated"), ("foreign.wa", "not a"), ("newer", "version 3")] {
        sandbox.wa(&format!("count {file} s")).fails(&[file, cause]);
        sandbox.wa(&format!("verify {file}")).fails(&[file, cause]);
    }
}

#[test]
fn an_index_is_never_searched_as_bytes_by_accident() {
    let sandbox = indexed();
    sandbox
        .write("packed", gzip(&sandbox.read("ix")))
        .wa("count packed 0..1")
        .fails(&["stored index"]);
    sandbox.pipe(sandbox.read("ix"), "count - 0..1").fails(&["stored index"]);
    sandbox.wa("index ix -o other").fails(&["stored index"]);
}

#[test]
fn damage_is_found_by_verify_and_crashes_no_query() {
    let sandbox = indexed();
    let bytes = sandbox.read("ix");
    for at in (0..bytes.len()).rev().step_by(bytes.len() / 25) {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x80;
        sandbox.write("bad.wa", damaged).wa("verify bad.wa").fails(&["bad.wa"]);
        let outcome = sandbox.wa("locate bad.wa s:1-1 long");
        assert!(matches!(outcome.code, Some(0 | 1)), "byte {at}: {outcome:?}");
    }
}

#[test]
fn no_input_or_other_file_is_overwritten() {
    let sandbox = indexed();
    let input = sandbox.read("in");
    std::fs::hard_link(sandbox.path("in"), sandbox.path("link.wa")).unwrap();
    sandbox.wa("index in -o ./in").fails(&["also an input"]);
    sandbox.wa("index in -o link.wa").fails(&["also an input"]);
    sandbox.pipe("abc", "index - -o in").fails(&["not an index"]);
    sandbox.wa("index in -o .").fails(&["not a regular file"]);
    sandbox.wa("index in -o gone/ix").fails(&["folder does not exist"]);
    assert_eq!(sandbox.read("in"), input);
}

#[test]
fn bad_input_leaves_the_earlier_index() {
    let sandbox = indexed();
    let earlier = sandbox.read("ix");
    sandbox.pipe(">k\nA\n>\nA\n", "index - -o ix").fails(&["no name"]);
    assert!(sandbox.read("ix") == earlier);
}

/// A cap on file size fails a write midway as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_index() {
    let sandbox = indexed();
    let earlier = sandbox.read("ix");
    sandbox
        .sh("ulimit -f 8; exec wa index in --keep-case -o ix")
        .fails(&["cannot write ix", "too large"]);
    assert_eq!(sandbox.sh("ls -A").ok(), "in\nix\n");
    assert!(sandbox.read("ix") == earlier);
}
