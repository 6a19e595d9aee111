//! The `console` blocks of the manual, run and compared with the output that they show.
//!
//! A line that begins with `$ ` is a command, and what follows is what it prints on both streams.
//! A line of `...` stands for any lines, and runs of blanks are equal. The blocks of one page share
//! a folder. A block opened with `console genomes` needs Debian's example genomes and outside tools.

use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

#[test]
fn the_manual_shows_true_output() {
    check_pages(&["console"]);
}

#[test]
#[ignore = "needs Debian's ragout-examples and the tools that the manual compares with"]
fn the_manual_shows_true_output_on_genomes() {
    check_pages(&["console", "console genomes"]);
}

/// This crate's README, and the workspace's pages unless the crate was packaged without them.
fn pages() -> Vec<PathBuf> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pages = vec![own.join("README.md")];
    let root = own.join("../..");
    if root.join("crates/wa-cli").is_dir() {
        let docs = root.join("docs").read_dir().into_iter().flatten();
        pages.extend(docs.map(|entry| entry.unwrap().path()).chain([root.join("README.md")]));
    }
    pages.retain(|page| {
        page.is_file() && page.extension().is_some_and(|extension| extension == "md")
    });
    pages
}

fn check_pages(kinds: &[&str]) {
    let (mut checked, mut faults) = (0, String::new());
    for page in pages() {
        let sandbox = Sandbox::new();
        for (command, shown) in commands(&std::fs::read_to_string(&page).unwrap(), kinds) {
            // The program under test stands in for the one that cargo would build.
            let script = match command.split_once(" -- ") {
                Some((cargo, args)) if cargo.starts_with("cargo run") => format!("wa {args}"),
                _ if command.starts_with("cargo ") || command.starts_with("git ") => continue,
                _ => command.clone(),
            };
            let printed = sandbox.sh(&format!("exec 2>&1\n{script}")).stdout;
            if !fits(&words(&shown), &words(&printed)) {
                faults +=
                    &format!("{}\n$ {command}\n{shown}but it prints\n{printed}\n", page.display());
            }
            checked += 1;
        }
    }
    assert!(checked > 0 && faults.is_empty(), "{faults}");
}

/// Each command in the blocks of the given `kinds`, with the output shown for it.
fn commands(page: &str, kinds: &[&str]) -> Vec<(String, String)> {
    let mut commands: Vec<(String, String)> = Vec::new();
    let mut in_block = false;
    for line in page.lines() {
        if let Some(kind) = line.strip_prefix("```") {
            in_block = kinds.contains(&kind.trim());
        } else if let Some(command) = line.strip_prefix("$ ").filter(|_| in_block) {
            commands.push((command.into(), String::new()));
        } else if in_block {
            let (command, shown) = commands.last_mut().expect("a block begins with a command");
            if command.ends_with(['\\', '|']) {
                *command += &format!("\n{line}");
            } else {
                *shown += &format!("{line}\n");
            }
        }
    }
    commands
}

fn words(text: &str) -> Vec<Vec<&str>> {
    let lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    lines.filter(|words| !words.is_empty()).collect()
}

fn fits(shown: &[Vec<&str>], printed: &[Vec<&str>]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line == &["..."] => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}
