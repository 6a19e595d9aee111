//! Mappability with mismatches and by documents, and markers, against plain sets.

use std::collections::BTreeSet;

use crate::sandbox::{Sandbox, random_dna, reverse_complement};

const K: usize = 24;
const SOURCES: [&str; 3] = ["anchored", "compact", "shards"];

/// Five related genomes of two records each, in each of the [`SOURCES`]. Record `r3` is in `g1`.
fn strains() -> (Sandbox, Vec<String>) {
    let (sandbox, mut records) = (Sandbox::new(), Vec::new());
    for genome in 0..5 {
        let mut bases = random_dna(300, 1).into_bytes();
        for change in 0..9 {
            bases[(change * change * 31 + genome / 2 * 7 + genome * change / 6) % 300] =
                b"ACGTN"[change % 5];
        }
        let bases = String::from_utf8(bases).unwrap();
        let own = [bases[..200].to_owned(), reverse_complement(&bases[160..])];
        let fasta = format!(">r{}\n{}\n>r{}\n{}\n", 2 * genome, own[0], 2 * genome + 1, own[1]);
        sandbox.write(&format!("g{genome}"), fasta);
        records.extend(own);
    }
    for (name, how) in
        SOURCES.iter().zip(["--engine anchored", "--engine compact", "--shard-size 700"])
    {
        sandbox.wa(&format!("index g0 g1 g2 g3 g4 --documents files {how} -o {name}")).ok();
    }
    (sandbox, records)
}

/// The genome of each window that is within the `mismatches` of this one.
fn near(strands: &[String], window: &str, mismatches: usize) -> Vec<usize> {
    let is_near = |other: &&[u8]| {
        window.bytes().zip(*other).filter(|&(a, &b)| a != b || a == b'N').nth(mismatches).is_none()
    };
    let found = |(number, strand): (usize, &String)| {
        vec![number / 4; strand.as_bytes().windows(K).filter(is_near).count()]
    };
    strands.iter().enumerate().flat_map(found).collect()
}

fn both_strands(records: &[String]) -> Vec<String> {
    records.iter().flat_map(|it| [it.clone(), reverse_complement(it)]).collect()
}

/// The record, start, end and value of each run of windows with the same value, unless that is 0.
fn runs(records: &[String], value: impl Fn(usize, &str) -> usize) -> Vec<[usize; 4]> {
    let mut runs = Vec::<[usize; 4]>::new();
    for (record, bases) in records.iter().enumerate() {
        for start in 0..=bases.len() - K {
            match (value(record, &bases[start..start + K]), runs.last_mut()) {
                (0, _) => {}
                (value, Some(last)) if [last[0], last[2], last[3]] == [record, start, value] => {
                    last[2] += 1
                }
                (value, _) => runs.push([record, start, start + 1, value]),
            }
        }
    }
    assert!(runs.len() > 1);
    runs
}

#[test]
fn counts_of_windows_and_of_documents_agree_with_a_plain_search() {
    let (sandbox, records) = strains();
    let strands = both_strands(&records);
    for (mismatches, flag) in [(0, ""), (2, ""), (0, "--count-documents"), (1, "--count-documents")]
    {
        let expected = runs(&records, |_, window| {
            let near = near(&strands, window, mismatches);
            if flag.is_empty() { near.len() } else { BTreeSet::from_iter(near).len() }
        });
        let row = |[record, start, end, count]: [usize; 4]| {
            format!("r{record}\t{start}\t{end}\t{count}\n")
        };
        for source in SOURCES {
            let command = format!("mappability {source} -k {K} -m {mismatches} --counts {flag}");
            assert_eq!(
                sandbox.wa(&command).ok(),
                String::from_iter(expected.iter().copied().map(row))
            );
            // So few windows are searched for, which needs no memory. One passes its record's end.
            for (record, starts) in [(3, 116..118), (8, 100..102)] {
                let within = expected.iter().filter(|it| it[0] == record);
                let cut = within
                    .map(|it| [record, it[1].max(starts.start), it[2].min(starts.end), it[3]]);
                let region = format!("r{record}:{}..{}", starts.start, starts.end);
                let found = sandbox.wa(&format!("{command} {region} --max-memory 1M"));
                assert_eq!(found.ok(), String::from_iter(cut.filter(|it| it[1] < it[2]).map(row)));
            }
        }
    }
}

#[test]
fn multi_read_mappability_counts_the_windows_without_a_neighbour() {
    let (unit, sandbox) = (random_dna(20, 1), Sandbox::new());
    sandbox.write("in", format!(">a\n{unit}\n>b\nN{}\n>c\n{}N\n", &unit[1..], random_dna(20, 2)));
    let run = |mismatches| {
        sandbox.wa(&format!("mappability in -k 20 -m {mismatches} --multi-read --counts"))
    };
    run(0).prints(&["a 0 20 1", "b 0 20 0", "c 0 20 1", "c 20 21 0"]);
    run(1).prints(&["a 0 20 0", "b 0 20 0", "c 0 1 1", "c 1 20 2", "c 20 21 1"]);
}

#[test]
fn a_join_keeps_its_limits_and_warns_of_crowds() {
    let sandbox = Sandbox::with(format!(">a\n{}\n", random_dna(20_000, 1).repeat(20)));
    sandbox.wa("index in -o ix").ok();
    let run = |args| sandbox.wa(&format!("mappability ix -k 40 -m 1 --counts {args}"));
    run("--max-memory 1M").fails(&["not enough memory", "--max-memory"]);
    run("--max-memory 17M --temp-dir missing").fails(&["scratch files in missing"]);
    assert_eq!(run("--max-memory 17M --temp-dir .").ok(), run("--temp-dir missing").ok());
    sandbox.wa("mappability ix -k 3 -m 3").fails(&["3 mismatches are too many"]);
    sandbox.wa("mappability ix -k 3 -m 3 -o track").fails(&["error: 3 mismatches"]);
    sandbox.wa("mappability ix -k 3 -o track.zstd").fails(&["plain text"]);
    sandbox
        .wa("mappability ix -k 9 -m 1 -o track")
        .warns("by chance alone; this will take")
        .prints(&[]);
}

#[test]
fn markers_agree_with_plain_sets() {
    let (sandbox, records) = strains();
    let strands = both_strands(&records);
    sandbox.write("names", "g1\r\n\r\ng2\r\n");
    for (args, present, absent, least, mismatches) in [
        ("--present g0 --present g1", &[0, 1][..], &[2, 3, 4][..], 2, 0),
        ("--present g4 -m 1", &[4], &[0, 1, 2, 3], 1, 1),
        (
            "--present g0 --present-file names --absent g4 --min-present 2 -m 1",
            &[0, 1, 2],
            &[4],
            2,
            1,
        ),
        ("--present g0 --present g4 --absent-file names --min-present 1", &[0, 4], &[1, 2], 1, 0),
    ] {
        let expected = runs(&records, |record, window| {
            let (exact, near) = (near(&strands, window, 0), near(&strands, window, mismatches));
            let is_held = present.iter().filter(|it| exact.contains(it)).count() >= least;
            (present.contains(&(record / 2))
                && is_held
                && !absent.iter().any(|it| near.contains(it)))
            .into()
        });
        let (mut bed, mut fasta) = (String::new(), String::new());
        for [record, start, end, _] in expected {
            let end = end + K - 1;
            bed += &format!("r{record}\t{start}\t{end}\n");
            fasta += &format!(">r{record}:{}-{end}\n{}\n", start + 1, &records[record][start..end]);
        }
        for source in SOURCES {
            assert_eq!(sandbox.wa(&format!("markers {source} -k {K} {args}")).ok(), bed);
            assert_eq!(sandbox.wa(&format!("markers {source} -k {K} {args} --fasta")).ok(), fasta);
        }
    }
    let run = |args| sandbox.wa(&format!("markers compact -k 999 --present g0 {args}"));
    run("").warns("no marker").prints(&[]);
    run("--absent g0").fails(&["g0", "both present and absent"]);
    run("--absent g9").fails(&["--absent", "no document is named"]);
    run("--min-present 2").fails(&["2 of 1 present"]);
    sandbox.write("names", "\n");
    run("--absent-file names").fails(&["names"]);
}
