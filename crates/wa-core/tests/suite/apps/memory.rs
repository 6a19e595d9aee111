//! Memory estimates against the peak that the system reports.

use std::process::Command;
use std::{env, fs};

use wa_core::{Index, Structure};

use crate::texts::Dice;

/// Set in the process that measures, which runs no other test.
const ALONE: &str = "WA_TEST_ALONE";

fn peak() -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim().strip_suffix(" kB").unwrap().parse::<usize>().unwrap() << 10
}

/// Two letters give a tree the most nodes.
#[test]
fn the_estimate_for_a_suffix_tree_is_near_its_peak() {
    if env::var_os(ALONE).is_none() {
        let mut alone = Command::new(env::current_exe().unwrap());
        alone.args(["--exact", std::thread::current().name().unwrap()]).env(ALONE, "");
        let printed = String::from_utf8(alone.output().unwrap().stdout).unwrap();
        return assert!(printed.contains("ok. 1 passed"), "{printed}");
    }
    let dice = &mut Dice(1);
    let index = Index::new(&Vec::from_iter((0..1 << 20).map(|_| dice.letter(b"ab")))).unwrap();
    let before = peak();
    drop(index.suffix_tree().unwrap());
    let (taken, estimate) = (peak() - before, index.memory_estimate(Structure::SuffixTree));
    assert!((taken * 2 / 3..taken * 2).contains(&estimate), "{estimate} for {taken} bytes");
}
