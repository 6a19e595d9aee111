//! `match`, `duplicates`, `extract`, and `find` in batches.

use std::io::{BufRead, BufReader, Write};

use crate::sandbox::{Sandbox, gzip, random_dna, reverse_complement};
use crate::two_chromosomes;

fn count(strands: &str, part: &str) -> usize {
    let occurs = |window: &&[u8]| *window == part.as_bytes() && !part.contains('N');
    strands.as_bytes().windows(part.len()).filter(occurs).count()
}

/// A genome with a repeat, both its strands, and reads with a substitution and sometimes an N.
fn genome_and_reads() -> (Sandbox, String, Vec<String>) {
    let text = [random_dna(300, 1), "N".into(), random_dna(60, 1), random_dna(100, 2)].concat();
    let strands = format!("{text}N{}", reverse_complement(&text));
    let read = |number: usize| {
        let mut read = strands[number * 21..][..number * 7 % 60].to_owned();
        read.insert(read.len() / 3, ['A', 'C', 'N'][number % 3]);
        read
    };
    let reads = Vec::from_iter((0..40).map(read));
    let sandbox = Sandbox::with(format!(">s\n{text}\n"));
    let record =
        |(at, read): (usize, &String)| format!("@r{at}\n{read}\n+\n{}\n", "I".repeat(read.len()));
    sandbox.write("fq", gzip(String::from_iter(reads.iter().enumerate().map(record)).as_bytes()));
    (sandbox, strands, reads)
}

#[test]
fn matches_and_window_counts_agree_with_a_scan() {
    let (sandbox, strands, reads) = genome_and_reads();
    for len in [1, 6, 15] {
        let (mut matches, mut windows) = (String::new(), String::new());
        for (number, read) in reads.iter().enumerate() {
            let (mut reached, mut runs) = (0, Vec::<(usize, usize, usize)>::new());
            for start in 0..read.len() {
                let occurs = |&end: &usize| count(&strands, &read[start..end]) > 0;
                let end = (start + 1..=read.len()).take_while(occurs).last().unwrap_or(start);
                if end > std::mem::replace(&mut reached, end) && end - start >= len {
                    let count = count(&strands, &read[start..end]);
                    matches += &format!("r{number}\t{start}\t{end}\t{count}\n");
                }
                let window = read.get(start..start + len).filter(|window| !window.contains('N'));
                match (runs.last_mut(), window.map(|window| count(&strands, window))) {
                    (Some(run), Some(count)) if (run.1, run.2) == (start, count) => run.1 += 1,
                    (_, count) => runs.extend(count.map(|count| (start, start + 1, count))),
                }
            }
            windows.extend(
                runs.iter()
                    .map(|(start, end, count)| format!("r{number}\t{start}\t{end}\t{count}\n")),
            );
        }
        for engine in ["anchored", "compact", "paper"] {
            let command = format!("match in --engine {engine} --patterns fq");
            assert_eq!(sandbox.wa(&format!("{command} --min-len {len}")).ok(), matches);
            assert_eq!(sandbox.wa(&format!("{command} -k {len}")).ok(), windows);
        }
    }
}

#[test]
fn matches_are_located_and_named_by_their_part() {
    let sandbox = two_chromosomes();
    sandbox
        .wa("match a.fa tgattg -l 4 --locate --header")
        .prints(&["#record start end query score strand", "chr2 1 6 tgattg:1..6 0 -"]);
    assert_eq!(sandbox.wa("match a.fa GATT -l 4 --locate --limit 2").ok().lines().count(), 2);
    sandbox.wa("match a.fa GATT -k 2 --locate").fails(&["cannot be used"]);
    sandbox.wa("match a.fa GATT -l 0").fails(&["--min-len"]);
    sandbox.wa("match a.fa").fails(&["no patterns"]);
}

#[test]
fn documents_and_tokens_are_matched_too() {
    let sandbox = Sandbox::with("one\ntwo\nthree\n");
    sandbox.write("essay", ">o\ntwo\nth");
    sandbox
        .wa("match in --patterns essay --whole-file -l 3")
        .prints(&["essay 1 4 1", "essay 2 9 1"]);
    let tokens = Sandbox::with([5u16, 6, 7, 5, 6].map(u16::to_le_bytes).concat());
    tokens
        .wa("match in --format u16 9,5,6,6,7 -l 2")
        .prints(&["9,5,6,6,7 1 3 2", "9,5,6,6,7 3 5 1"]);
    tokens.wa("match in --format u16 9,5,6 -k 2").prints(&["9,5,6 0 1 0", "9,5,6 1 2 2"]);
    tokens.wa("duplicates in --format u16 -l 2").prints(&["in 0 2", "in 3 5"]);
    tokens.wa("extract in --format u16 1..4").prints(&["6,7,5"]);
}

#[test]
fn a_string_far_longer_than_the_text_is_not_cut() {
    let sandbox = two_chromosomes();
    sandbox.write("long", format!(">long\n{}\nGATTACA\n", "N".repeat(17 << 20)));
    sandbox.wa("match a.fa --patterns long -l 5").prints(&["long 17825792 17825799 1"]);
}

#[test]
fn many_batches_keep_their_order_on_any_threads_up_to_a_fault() {
    let (sandbox, strands, _) = genome_and_reads();
    let record = |at: usize| format!(">{at}\n{}\n", &strands[at % 280..][..12]);
    sandbox.write("many", String::from_iter((0..70_000).map(record)) + ">bad\nAC>GT\n");
    for command in ["find in", "match in -l 12", "match in -k 12"] {
        for threads in [1, 3] {
            let outcome = sandbox.wa(&format!("{command} --patterns many -t {threads}"));
            let rows = outcome.fails(&["many", "line 140002"]).stdout.lines();
            assert!(
                rows.map(|row| row.split('\t').next().unwrap().parse()).eq((0..70_000).map(Ok))
            );
        }
    }
}

#[test]
fn reads_are_answered_before_they_end_and_a_closed_pipe_is_no_fault() {
    let sandbox = two_chromosomes();
    let mut child = sandbox.spawn("match a.fa --patterns - -l 7 -t 2");
    let mut input = child.stdin.take().unwrap();
    let feeder =
        std::thread::spawn(move || while input.write_all(b"@r\nGATTACA\n+\nIIIIIII\n").is_ok() {});
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(first, "r\t0\t7\t1");
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    feeder.join().unwrap();
}

#[test]
fn find_narrows_to_a_document_and_lists_by_document() {
    let sandbox = two_chromosomes();
    sandbox.wa("find a.fa GATT CCAA --in chr1").prints(&["GATT . 2 .", "CCAA . 0 ."]);
    sandbox.wa("find a.fa GATT --in chr2 --locate").prints(&["chr2 2 6 GATT 0 -"]);
    sandbox.wa("find a.fa GATT --locate --limit 1").prints(&["chr1 0 4 GATT 0 +"]);
    sandbox.wa("find a.fa GATT GGGG GATTM --degenerate --by-document --header").prints(&[
        "#pattern document count",
        "GATT chr1 2",
        "GATT chr2 1",
        "GATTM chr1 2",
    ]);
    sandbox.wa("find a.fa GATT --in chr3").fails(&["--in", "chr3"]);
    sandbox.wa("find a.fa GATT --limit 1").fails(&["--locate"]);
    sandbox.wa("find a.fa GATT --by-document --in chr1").prints(&["GATT chr1 2"]);
}

#[test]
fn duplicates_are_merged_and_may_spare_the_first_copy() {
    let sandbox = two_chromosomes();
    for engine in ["anchored", "compact"] {
        let run = |flags| sandbox.wa(&format!("duplicates a.fa --engine {engine} -l 4 {flags}"));
        run("").prints(&["chr1 0 4", "chr1 7 11", "chr2 2 6"]);
        run("--keep-first --header").prints(&["#record start end", "chr1 7 11", "chr2 2 6"]);
    }
    sandbox.wa("duplicates --text é-abc-é,ũ-abc-è -l 5").prints(&["text 2 7", "text 12 17"]);
}

#[test]
fn extract_prints_the_text_as_it_was_indexed() {
    let sandbox = Sandbox::with(">s\nGAuuACRnTTGACCAGATTACAGATTACA\n");
    for engine in ["anchored", "compact"] {
        let command = format!("extract in --engine {engine}");
        sandbox.wa(&format!("{command} s:1-9 3..3")).prints(&[">s:1-9", "GATTACNNT", ">3..3", ""]);
        sandbox.wa(&format!("{command} s:1-9 --keep-case")).prints(&[">s:1-9", "GAttACNNT"]);
        let stranded = sandbox.pipe("s\t0\t7\tq\t0\t-\n", &format!("{command} --bed - --tab"));
        stranded.prints(&["s 0 7 q 0 - NGTAATC"]);
    }
    sandbox.wa("extract in s:1-99").fails(&["s:1-99"]);
    sandbox.wa("extract in s --header").fails(&["--tab"]);
    Sandbox::with(">p\nMKL*eq\n").wa("extract in p").prints(&[">p", "MKLXEQ"]);
    let text = Sandbox::with("a\tb\\é\nc");
    assert_eq!(text.wa("extract in 0..8").ok(), "a\tb\\é\nc\n");
    text.wa("extract in 0..8 --tab --header")
        .prints(&["#record start end text", r"in 0 8 a\tb\\é\nc"]);
}
