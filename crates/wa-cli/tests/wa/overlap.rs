//! `overlap`, and `match` on shards, against a scan of each record.

use crate::formats::npy;
use crate::sandbox::{Sandbox, gzip, random_dna, reverse_complement, unpacked};
use crate::two_chromosomes;

/// Records that share parts, and reads that are pieced together from them and from elsewhere.
fn records_and_reads() -> (Vec<String>, Vec<String>) {
    let records = Vec::from_iter(
        (0..6).map(|at| random_dna(40, at % 2) + &random_dna(60 + at as usize, at + 9) + "NAC"),
    );
    let read = |at: usize| {
        let part = |salt: usize| &records[(at + salt) % 6][at * salt % 60..][..at * salt % 41];
        let read = [part(7), &random_dna(at % 4 * 6, 99 + at as u64), part(3)].concat();
        if at.is_multiple_of(3) { reverse_complement(&read) } else { read }
    };
    let reads = (0..120).map(read).collect();
    (records, reads)
}

fn holds(record: &str, part: &str) -> bool {
    !part.contains('N') && (record.contains(part) || reverse_complement(record).contains(part))
}

/// The covered symbols, and the first of the longest matches.
fn scan<'a>(records: &[String], read: &'a str, len: usize) -> (usize, &'a str) {
    let (mut marks, mut longest) = (vec![false; read.len()], "");
    for start in 0..read.len() {
        let occurs = |&end: &usize| records.iter().any(|record| holds(record, &read[start..end]));
        if let Some(end) = (start + len..=read.len()).take_while(occurs).last() {
            marks[start..end].fill(true);
            longest = if end - start > longest.len() { &read[start..end] } else { longest };
        }
    }
    (marks.into_iter().filter(|&mark| mark).count(), longest)
}

fn fastq(name: &str, read: &str) -> String {
    format!(
        "@{name} lane 3\r\n{}\r\n+{name}\r\n{}\r\n",
        read.to_lowercase(),
        "@".repeat(read.len())
    )
}

/// A sandbox with the `records` as `in`, and the ways to index them.
fn indexed(records: &[String]) -> (Sandbox, [&'static str; 4]) {
    let sandbox = Sandbox::with(String::from_iter(
        records.iter().enumerate().map(|(at, it)| format!(">{at}\n{it}\n")),
    ));
    sandbox.wa("index in --shard-size 150 -o shards").ok();
    sandbox.wa("index in --shard-size 1 --engine compact -o small").ok();
    (sandbox, ["in", "in --engine compact", "shards", "small"])
}

#[test]
fn rows_and_files_agree_with_a_scan_on_any_index() {
    let (records, reads) = records_and_reads();
    let (sandbox, sources) = indexed(&records);
    let written =
        Vec::from_iter(reads.iter().enumerate().map(|(at, read)| fastq(&format!("r{at}"), read)));
    sandbox.write("reads", gzip(written.concat().as_bytes()));
    let scanned = Vec::from_iter(reads.iter().map(|read| scan(&records, read, 12)));
    for (source, (share, extension)) in
        sources.into_iter().zip([(0.0, "fq"), (0.5, "gz"), (0.75, "zst"), (1.0, "xz")])
    {
        let mut sorted = [Vec::new(), Vec::new()];
        for ((covered, _), (read, record)) in scanned.iter().zip(reads.iter().zip(&written)) {
            sorted[usize::from(*covered > 0 && *covered as f64 >= share * read.len() as f64)]
                .push(&record[..]);
        }
        assert!(sorted.iter().all(|records| records.len() > 5));
        let files = format!("--unmatched 0.{extension} --matched 1.{extension}");
        let outcome = sandbox
            .wa(&format!("overlap {source} --patterns reads -l 12 --min-covered {share} {files}"));
        let outcome = outcome.reports(&format!("matched {} of 120 strings", sorted[1].len()));
        assert_eq!(outcome.ok().lines().count(), reads.len());
        for (at, (row, (covered, longest))) in outcome.ok().lines().zip(&scanned).enumerate() {
            let (front, document) = row.rsplit_once('\t').unwrap();
            assert_eq!(front, format!("r{at}\t{}\t{covered}\t{}", reads[at].len(), longest.len()));
            assert!(
                document
                    .parse()
                    .map_or(longest.is_empty(), |it: usize| holds(&records[it], longest)
                        && *covered > 0)
            );
        }
        for (name, records) in sorted.iter().enumerate() {
            assert_eq!(unpacked(&sandbox, &format!("{name}.{extension}")), records.concat());
        }
    }
}

/// One index is checked against a scan in `outside`.
#[test]
fn shards_match_as_one_index_does() {
    let (records, reads) = records_and_reads();
    let (sandbox, sources) = indexed(&records);
    sandbox.write("reads", reads.join("\n"));
    for flags in ["-l 1", "-l 9", "-l 9 --locate", "-k 3", "-k 14"] {
        let [one, rest @ ..] =
            sources.map(|source| sandbox.wa(&format!("match {source} --patterns reads {flags}")));
        assert!(
            one.ok().lines().count() > 100 && rest.iter().all(|other| other.ok() == one.ok()),
            "{flags}"
        );
    }
    let shared = &records[0][..30];
    assert_eq!(
        sandbox.wa(&format!("match small {shared} --locate --limit 2")).ok().lines().count(),
        2
    );
}

#[test]
fn mates_stay_together_over_many_batches() {
    let sandbox = two_chromosomes();
    let hits = |at: usize, mate: usize| at.is_multiple_of(3 + mate);
    let record = |at: usize, mate: usize| {
        let read =
            if hits(at, mate) { "GATTACAG".into() } else { "A".repeat(at % 9 + 200 * (mate - 1)) };
        fastq(&format!("p{at}/{mate}"), &read)
    };
    let file = |mates: &[usize], kept: Option<bool>| {
        let pairs =
            (0..9000).filter(|&at| kept.is_none_or(|kept| kept == (hits(at, 1) || hits(at, 2))));
        String::from_iter(pairs.flat_map(|at| mates.iter().map(move |&mate| record(at, mate))))
    };
    sandbox
        .write("1", file(&[1], None))
        .write("2", gzip(file(&[2], None).as_bytes()))
        .write("both", file(&[1, 2], None));
    for how in ["1 2 -t 1", "1 2 -t 3", "both"] {
        sandbox
            .wa(&format!("overlap a.fa -l 8 --patterns {how} --unmatched u1.gz u2.gz --matched m"))
            .reports("matched 7200 of 18000")
            .ok();
        assert!(
            unpacked(&sandbox, "u1.gz") == file(&[1], Some(false))
                && unpacked(&sandbox, "u2.gz") == file(&[2], Some(false))
        );
        assert!(unpacked(&sandbox, "m") == file(&[1, 2], Some(true)));
    }
    sandbox
        .wa("overlap a.fa -l 8 --patterns 1 2 --matched m")
        .reports("matched 4050 ")
        .warns("--paired")
        .ok();
    sandbox
        .write("short", record(0, 2))
        .write("late", record(1, 2))
        .write("cut", record(0, 2) + "@p1/2\nAC\n");
    for (files, cause) in [
        ("1 short", "'p1/1' has no mate"),
        ("short 2", "2 has more reads than short"),
        ("1 late", "'p0/1' and 'p1/2' are no mates"),
        ("1 cut", "cut: line 5: the last read is cut short"),
        ("short", "has no mate"),
        ("1 2 both", "3 files"),
    ] {
        sandbox
            .wa(&format!("overlap a.fa -l 8 --paired --patterns {files} --matched new"))
            .fails(&[cause]);
        assert!(!sandbox.path("new").exists());
    }
}

#[test]
fn records_of_every_text_format_are_written_as_they_were() {
    let sandbox = two_chromosomes();
    let entry = |bases: &str| format!("LOCUS {bases} 7 bp\nDEFINITION x\nORIGIN\n 1 {bases}\n//\n");
    for (flags, heading, matched, unmatched) in [
        ("", "", ">a b\nGATT\naca\n\n", ">c d\nTTTTTTT\n"),
        ("", "", &*entry("gattaca"), &*entry("ttttttt")),
        ("", "name,seq,Tm\n", "a,GATTACA,\"5,5\"\n", "b,TTTTTTT,1\n"),
        (
            "--pattern-format jsonl",
            "",
            "{\"text\": \"GATTAC\\u0041\", \"n\": 1e999}\n",
            "{ \"text\":\"\" }\n",
        ),
    ] {
        let content = [heading, matched, unmatched, matched, unmatched.trim_end()].concat();
        sandbox
            .pipe(
                content,
                &format!("overlap a.fa -l 7 -q --patterns - {flags} --matched m --unmatched u"),
            )
            .ok();
        assert_eq!(unpacked(&sandbox, "m"), [heading, matched, matched].concat());
        assert_eq!(unpacked(&sandbox, "u"), [heading, unmatched, unmatched].concat());
    }
    for name in ["none.gz", "none.bz2", "none.xz", "none.zst"] {
        let outcome = sandbox.wa(&format!("overlap a.fa TTTTT -l 5 -q --header --matched {name}"));
        outcome.prints(&["#name length covered longest document", "TTTTT 5 0 0 ."]);
        assert_eq!(unpacked(&sandbox, name), "");
    }
}

#[test]
fn no_input_is_replaced_and_no_file_is_left_half_written() {
    let sandbox = two_chromosomes();
    sandbox
        .write("r.fa", ">r\nGATTACA\n")
        .write("r.fq", fastq("q", "GATTACA"))
        .write("out", "earlier");
    sandbox
        .write("t.npy", npy("|u1", "(2,)", false, &[1, 2]))
        .wa("index a.fa --shard-size 5 -o shards")
        .ok();
    let shard =
        std::fs::read_dir(sandbox.path("shards")).unwrap().next().unwrap().unwrap().file_name();
    for (args, cause) in [
        ("a.fa --patterns r.fa --matched ./r.fa", "also an input"),
        ("a.fa --patterns r.fa --unmatched a.fa", "also an input"),
        (&format!("shards --patterns r.fa --matched shards/{}", shard.display()), "also an input"),
        ("a.fa --patterns r.fa --matched new --unmatched ./new", "two outputs"),
        ("a.fa --patterns r.fa --matched -", "standard output"),
        ("a.fa --patterns r.fa r.fq --matched out", "fasta and fastq"),
        ("t.npy --patterns t.npy --matched out", "npy"),
        ("a.fa --patterns r.fa --min-covered 50", "from 0 to 1"),
    ] {
        sandbox.wa(&format!("overlap -l 5 {args}")).fails(&[cause]);
    }
    sandbox.wa("overlap t.npy --patterns t.npy -l 2 -q").prints(&["t.npy 2 2 2 t.npy"]);
    #[cfg(unix)]
    {
        let closed =
            sandbox.sh("yes GATTACA | wa overlap a.fa -l 5 --patterns - --matched out | head -n 1");
        assert!(closed.stderr.contains("no file is written"), "{closed:?}");
    }
    assert_eq!(sandbox.read("out"), b"earlier");
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_reads() {
    let reads = format!("yes '>{}\nGATTACA' | head -n 400000", "n".repeat(300));
    let script = format!(
        "{reads} | (ulimit -d 40960; exec wa overlap a.fa -l 5 -q -t 1 --patterns - --matched m.zst) | wc -l"
    );
    two_chromosomes().sh(&script).counts(&[200_000]);
}

#[test]
fn tables_are_joined_only_under_the_same_titles() {
    let sandbox = Sandbox::with(">s\nGATTACAGGTTGCAAG\n");
    sandbox.write("first", "name,seq\np1,GATTACA\n");
    sandbox.write("alike", "# more\nname,seq\r\np2,TTGCAAG\n");
    sandbox.write("other", "seq,name\nTTGCAAG,p2\n");
    let run =
        |second| sandbox.wa(&format!("overlap in -q -l 5 --patterns first {second} --matched out"));
    run("other").fails(&["'name,seq' and 'seq,name' cannot be written to one file"]);
    run("alike").ok();
    assert_eq!(unpacked(&sandbox, "out"), "name,seq\np1,GATTACA\np2,TTGCAAG\n");
}
