//! Pipes: slow, closed and full.

use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;
use std::time::Duration;

use crate::sandbox::{Outcome, Sandbox};

#[test]
fn each_region_is_answered_before_the_next_arrives() {
    let sandbox = Sandbox::with("abab");
    let mut child = sandbox.spawn("count in --regions -");
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, rows) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(output).lines().try_for_each(|row| sender.send(row.unwrap()))
    });
    for (sent, row) in
        [("in\n", "in\t0\t4\t1"), ("0..2\r", "in\t0\t2\t2"), ("\n1..2\n1.", "in\t1\t2\t2")]
    {
        input.write_all(sent.as_bytes()).unwrap();
        // The limit only keeps a failure from hanging the suite.
        assert_eq!(rows.recv_timeout(Duration::from_secs(60)).unwrap(), row);
    }
    input.write_all(b".3").unwrap();
    drop(input);
    assert_eq!(rows.recv().unwrap(), "in\t1\t3\t1");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let sandbox = Sandbox::with("a".repeat(50_000));
    let mut child = sandbox.spawn("locate in 0..1");
    let mut row = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut row).unwrap();
    assert_eq!(row, "in\t0\t1\t0..1\t0\t+\n");
    Outcome::new("locate", child.wait_with_output().unwrap()).ok();
}

#[cfg(target_os = "linux")]
#[test]
fn output_to_a_full_disk_is_an_error() {
    for command in ["count in 0..1", "stats in", "completions bash"] {
        let outcome = Sandbox::with("abab").sh(&format!("wa {command} > /dev/full"));
        outcome.fails(&["cannot write to standard output", "No space left"]);
    }
}

#[cfg(unix)]
#[test]
fn a_source_may_be_a_named_pipe() {
    let script = "mkfifo p; printf '>s\\nACAC\\n' > p & wa count p s:1-2";
    Sandbox::new().sh(script).prints(&["s 0 2 2"]);
}

#[test]
fn standard_input_serves_one_purpose() {
    let sandbox = Sandbox::new();
    sandbox.pipe("abab", "count - 0..2").prints(&["stdin 0 2 2"]);
    sandbox.wa("count - --bed -").fails(&["only once"]);
}
