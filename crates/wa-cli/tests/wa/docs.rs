//! The `console` blocks of the manual, run and compared with the output that they show, and its links.
//!
//! A line that begins with `$ ` is a command, and what follows is what it prints on both streams.
//! A line of `...` stands for any lines, and runs of blanks are equal. The blocks of one page share
//! a folder, which starts with a copy of the sample files.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

const OWN: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_manual_shows_true_output() {
    check_pages(&pages());
}

#[test]
#[ignore = "needs Debian's ragout-examples, jellyfish, seqkit, bedtools and bwa"]
fn other_tools_agree_on_whole_genomes() {
    check_pages(&[Path::new(OWN).join("tests/other-tools.md")]);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let text = fs::read_to_string(&target).unwrap_or_default();
            let mut anchors = text.lines().filter(|line| line.starts_with('#')).map(anchor);
            if !target.exists() || !(wanted.is_empty() || anchors.any(|it| it == wanted)) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// The files in a `folder` of the workspace. A packaged crate has no workspace around it.
fn files_in(folder: &str) -> Vec<PathBuf> {
    let root = Path::new(OWN).join("../..");
    if !root.join("crates/wa-cli").is_dir() {
        return Vec::new();
    }
    root.join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn pages() -> Vec<PathBuf> {
    let mut pages =
        Vec::from_iter([".", "docs", "benches", "samples"].into_iter().flat_map(files_in));
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(Path::new(OWN).join("README.md"));
    pages
}

fn check_pages(pages: &[PathBuf]) {
    let (mut checked, mut faults) = (0, String::new());
    for page in pages {
        let sandbox = Sandbox::new();
        for sample in files_in("samples") {
            fs::copy(&sample, sandbox.path(".").join(sample.file_name().unwrap())).unwrap();
        }
        for (command, shown) in commands(&fs::read_to_string(page).unwrap()) {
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

/// Each command in the `console` blocks, with the output shown for it.
fn commands(page: &str) -> Vec<(String, String)> {
    let mut commands: Vec<(String, String)> = Vec::new();
    let mut in_block = false;
    for line in page.lines() {
        if let Some(kind) = line.strip_prefix("```") {
            in_block = kind == "console";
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
