//! What each command prints.

use crate::sandbox::{Sandbox, random_dna, reverse_complement};

#[test]
fn the_three_queries_on_mississippi() {
    let run = |command| Sandbox::new().wa(&format!("{command} --text mississippi 1..3 --header"));
    run("count").prints(&["#record start end count", "text 1 3 2"]);
    run("locus").prints(&["#record start end first_rank count depth", "text 1 3 3 2 4"]);
    run("locate").prints(&[
        "#record start end query score strand",
        "text 1 3 1..3 0 +",
        "text 4 6 1..3 0 +",
    ]);
}

#[test]
fn the_header_covers_repeated_columns_and_needs_no_rows() {
    let sandbox = Sandbox::with("abab");
    let args = "count in --bed - --header";
    sandbox
        .pipe("in 0 2 x 9", args)
        .prints(&["#record start end name score count", "in 0 2 x 9 2"]);
    sandbox.pipe("", args).warns("holds no regions").prints(&["#record start end count"]);
}

/// Enough rows for several batches.
#[test]
fn counts_and_hits_agree_with_a_plain_search() {
    let records = [random_dna(300, 1) + "NN" + &random_dna(100, 1), random_dna(200, 2)];
    let (mut bed, mut counts, mut hits) = (String::new(), Vec::new(), String::new());
    for row in 0..6000 {
        let (record, len, reverse) = (row % 2, 4 + row % 11, row % 3 == 0);
        let start = row * 7919 % (records[record].len() - len);
        let strand = if reverse { '-' } else { '+' };
        bed += &format!("r{record}\t{start}\t{}\tquery{row:020}\t0\t{strand}\n", start + len);
        let region = &records[record][start..start + len];
        let mut wanted = [region.to_owned(), reverse_complement(region)];
        wanted.rotate_left(reverse.into());
        let mut count = 0;
        for (record, text) in records.iter().enumerate().filter(|_| !region.contains('N')) {
            for (at, window) in text.as_bytes().windows(len).enumerate() {
                for (_, strand) in
                    wanted.iter().zip(['+', '-']).filter(|(it, _)| it.as_bytes() == window)
                {
                    hits +=
                        &format!("r{record}\t{at}\t{}\tquery{row:020}\t0\t{strand}\n", at + len);
                    count += 1;
                }
            }
        }
        counts.push(count);
    }
    let sandbox = Sandbox::with(format!(">r0\n{}\n>r1\n{}\n", records[0], records[1]));
    sandbox.write("q.bed", bed);
    for engine in ["anchored", "paper"] {
        let run =
            |command| sandbox.wa(&format!("{command} in --bed q.bed --quiet --engine {engine}"));
        run("count").counts(&counts);
        assert!(run("locate").ok() == hits);
    }
}

#[test]
fn every_query_command_takes_either_engine() {
    let sandbox = Sandbox::with(">s\nGATTACANGATTC\n>t\nCCAATCGG\n");
    for command in [
        "locus in s:1-3",
        "documents in s:1-3",
        "find in ATT",
        "mappability in -k 3",
        "unique in",
        "repeats in -l 2",
        "tree in t",
    ] {
        assert_eq!(sandbox.wa(&format!("{command} --engine paper")).ok(), sandbox.wa(command).ok());
    }
    assert!(sandbox.wa("stats in --engine paper").ok().contains("engine\tpaper\n"));
}

#[test]
fn stats_are_the_same_as_lines_and_as_json() {
    let sandbox = Sandbox::with(">a\nGATTACA\n>b\nTT\n");
    let lines = sandbox.wa("stats in");
    let json: serde_json::Value = serde_json::from_str(sandbox.wa("stats in --json").ok()).unwrap();
    for (path, value) in lines.ok().lines().map(|line| line.split_once('\t').unwrap()) {
        let found = json.pointer(&format!("/{}", path.replace('.', "/"))).unwrap();
        assert_eq!(found.to_string().trim_matches('"'), value);
    }
    assert!(json["records"] == 2 && json["alphabet"] == "dna" && json["symbols"] == 21, "{json:#}");
    // The transform of mississippi is ipssm$pissii.
    assert!(sandbox.wa("stats --text mississippi").ok().contains("bwt_runs\t9\n"));
    assert!(Sandbox::with("").wa("stats in --json --quiet").ok().contains("\"total\": null"));
}

/// The first word of each line under a heading of the help.
fn listed<'a>(help: &'a str, heading: &str) -> Vec<&'a str> {
    let lines = help.lines().skip_while(|&line| line != heading).skip(1);
    lines.map_while(|line| line.split_whitespace().next()).collect()
}

#[test]
fn every_command_is_listed_by_task_and_has_an_example() {
    let sandbox = Sandbox::new();
    let (help, completions) = (sandbox.wa("--help"), sandbox.wa("completions bash"));
    let help = help.ok();
    assert_eq!(listed(help, "Find and remove repeats:"), ["repeats", "duplicates", "dedup"]);
    assert_eq!(listed(help, "Options:"), ["-t,", "-q,", "-h,", "-V,"]);

    let headings = help.lines().filter(|line| line.ends_with(':'));
    let tasks = headings.take_while(|&heading| heading != "Options:");
    let mut commands = Vec::from_iter(tasks.flat_map(|task| listed(help, task)));
    for (command, flag) in
        commands.iter().flat_map(|command| [(command, "-h"), (command, "--help")])
    {
        let help = sandbox.wa(&format!("{command} {flag}"));
        assert!(help.ok().contains(&format!("Examples:\n  wa {command} ")), "{help:#?}");
    }
    let cases = completions.ok().lines().filter_map(|line| line.trim().strip_prefix("wa,"));
    let mut completed = Vec::from_iter(cases.filter_map(|case| case.strip_suffix(')')));
    commands.push("help");
    commands.sort_unstable();
    completed.sort_unstable();
    assert_eq!(commands, completed);
}

#[test]
fn own_options_come_first_and_short_help_folds_those_for_building() {
    let sandbox = Sandbox::new();
    for (command, own) in [
        ("find", "--mismatches"),
        ("count", "--exact-end"),
        ("locate", "--bed"),
        ("mappability", "--output"),
        ("overlap", "--pattern-field"),
    ] {
        let (short, long) =
            (sandbox.wa(&format!("{command} -h")), sandbox.wa(&format!("help {command}")));
        for help in [short.ok(), long.ok()] {
            let places = [own, "--preload", "--engine"].map(|flag| help.find(flag).unwrap());
            assert!(places.is_sorted(), "{help}");
        }
        assert!(short.ok().contains("\nReading and indexing: --format, --engine"));
        assert!(!short.ok().contains("--keep-case") && long.ok().contains("--keep-case"));
    }
    // Building is the own job of this one.
    assert!(sandbox.wa("index -h").ok().contains("--keep-case"));
}
