//! Regions as arguments, in lists and in BED.

use crate::sandbox::{Sandbox, savings};

fn tacac() -> Sandbox {
    Sandbox::with(">s\nTACAC\n")
}

#[test]
fn the_notations_agree() {
    tacac().pipe("s 1 3", "count in s:2-3 s:1..3 1..3 {s}:2-3 --bed -").prints(&["s 1 3 2"; 5]);
    tacac().wa("count in s s:4 s:4-").prints(&["s 0 5 1", "s 3 5 2", "s 3 5 2"]);
    Sandbox::with("a".repeat(2000)).wa("count in in:1,001-1,999").prints(&["in 1000 1999 1002"]);
}

#[test]
fn a_range_is_never_clipped_or_wrapped() {
    tacac().wa("count in s:4-9").fails(&["'s:4-9'", "length is 5"]);
    tacac().wa("count in s:6").fails(&["length is 5"]);
    let sandbox = Sandbox::with("abab");
    sandbox.wa("count in 4294967296..4294967298").fails(&["out of range"]);
    sandbox.wa("count in 18446744073709551616..18446744073709551618").fails(&["out of range"]);
}

#[test]
fn a_malformed_region_names_its_fault() {
    for (region, fault) in [
        ("s:0-2", "counts from 1"),
        ("s:3-2", "greater than the end"),
        ("3..2", "greater than the end"),
        ("s:-1..2", "negative"),
        ("s:1-x", "'x' is not a number"),
        ("s:1,2", "comma"),
        ("1-2", "START..END"),
        ("{s}1-2", "colon"),
    ] {
        tacac().wa(&format!("count in {region}")).fails(&[region, fault]);
    }
    Sandbox::with(">a\nAC\n>b\nAC\n").wa("count in 0..1").fails(&["2 records", "'a:0..1'"]);
    tacac().wa("count in").fails(&["no regions"]);
}

#[test]
fn braces_settle_a_name_with_a_colon() {
    let sandbox = Sandbox::with(">c\nACAC\n>c:1-2\nGG\n>HLA:01:02\nTTT\n");
    sandbox.wa("count in c:1-2").fails(&["ambiguous", "{c}:1-2", "{c:1-2}"]);
    sandbox.wa("count in {c}:1-2 {c:1-2} HLA:01:02 HLA:01:02:1-2").counts(&[2, 1, 1, 2]);
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    let sandbox = Sandbox::with(">chr7\nACAC\n>NC_000913.3\nAC\n>MT\nAC\n");
    for (name, meant) in
        [("7", "chr7"), ("CHR7", "chr7"), ("NC_000913", "NC_000913.3"), ("chrM", "MT")]
    {
        sandbox.wa(&format!("count in {name}:1-2")).fails(&[&format!("did you mean '{meant}'?")]);
    }
}

#[test]
fn bed_skips_what_is_no_row() {
    tacac().pipe("track name=x\n#c\n\ns  1 \t3", "count in --bed -").prints(&["s 1 3 2"]);
    tacac().pipe("browser hide all\ns 1 3\n# c\ntrack\n", "count in --bed -").prints(&["s 1 3 2"]);
    let sandbox = Sandbox::with(">tracks\nAC\n>track\nAC\n");
    sandbox.pipe("track name=x\ntracks 0 2\ntrack 0 2\n", "count in --bed -").counts(&[2, 2]);
}

#[test]
fn bed_reads_the_same_however_it_is_saved() {
    let tables = [
        "s 1 3\tx 0  +\ns 0 1 y 0 .\n",
        "chrom\tchromStart\tchromEnd\tname\tscore\tstrand\ns\t1\t3\tx\t0\t+\ns\t0\t1\ty\t0\t.\n",
        "\"Chr\",\"From\",\"To\"\n\"s\",\"1\",\"3\",\"x\",0,\"+\",,\n,,,\ns, 0, 1, y, 0, .\n",
        "sep=;\ns;1.0;3.0;x;0;+\ns;0;1;y;0;.\n",
    ];
    let plain = savings("s\t1\t3\tx\t0\t+\ns\t0\t1\ty\t0\t.\n");
    for content in plain.into_iter().chain(tables.map(Vec::from)) {
        tacac().pipe(content, "count in --bed -").prints(&["s 1 3 x 0 + 2", "s 0 1 y 0 . 3"]);
    }
}

#[test]
fn bed_columns_are_repeated_whole() {
    let rows = "s\t1\t3\tmy gene, 1;2\t\t+\ns,1,3,\"a \"\"b\"\", c\",,\ns 1 3\t5\t7\t.\n";
    let expected =
        "s\t1\t3\tmy gene, 1;2\t\t+\t2\ns\t1\t3\ta \"b\", c\t\t\t2\ns\t1\t3\t5\t7\t.\t2\n";
    assert_eq!(tacac().pipe(rows, "count in --bed -").ok(), expected);
    tacac().pipe(b"s 1 3 caf\xe9", "count in --bed -").warns("not UTF-8").counts(&[2]);
}

#[test]
fn a_bad_bed_row_names_its_line_and_fault() {
    for (row, fault) in [
        ("s\t1", "a start and an end"),
        ("s:1-3", "--regions"),
        ("s\t3\t1", "greater than the end"),
        ("s\t-1\t3", "negative"),
        ("s\t1\tNA", "'NA' is not a number"),
        ("s\t1\t1.2E+07", "scientific"),
        ("s;1;1.000", "whole number"),
        ("t\t1\t3", "no record is named 't'"),
    ] {
        tacac()
            .write("q.bed", format!("#\n{row}\n"))
            .wa("count in --bed q.bed")
            .fails(&["q.bed: line 2", fault]);
    }
    tacac().pipe("chrom,start,length\ns,1,2\n", "count in --bed -").fails(&["line 1", "'length'"]);
    tacac()
        .pipe("chrom,start,score,end\ns,1,2,3\n", "count in --bed -")
        .fails(&["line 1", "'score'"]);
    tacac().pipe("t,NA,NA\ns,1,3\n", "count in --bed -").fails(&["line 1", "'NA'"]);
    tacac().pipe(b"PK\x03\x04", "count in --bed -").fails(&["Excel"]);
}

#[test]
fn a_minus_strand_asks_for_the_reverse_complement() {
    let sandbox = Sandbox::with(">s\nAACGTTAAC\n");
    sandbox.pipe("s 0 3 q 0 -", "locate in --bed -").prints(&[
        "s 0 3 q 0 -",
        "s 3 6 q 0 +",
        "s 6 9 q 0 -",
    ]);
    let locus = |row: &str| {
        let outcome = sandbox.pipe(row, "locus in --bed -");
        outcome.ok().split('\t').skip(6).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(locus("s 0 3 q 0 -"), locus("s 3 6 q 0 +"));
    assert_ne!(locus("s 0 3 q 0 -"), locus("s 0 3 q 0 +"));
    let titled = "chr,start,end,strand\ns,0,4,-\n";
    sandbox.pipe(titled, "locate in --bed -").prints(&["s 0 4 s:0..4 0 -", "s 2 6 s:0..4 0 +"]);
    sandbox
        .pipe("s 0 3 q 0 -", "count in --forward-only --bed -")
        .fails(&["line 1", "--forward-only"]);
    sandbox.pipe("s 0 3 q 0 -1", "count in --bed -").warns("forward strand").counts(&[3]);
}

#[test]
fn bed12_uses_the_outer_span_and_says_so() {
    let rows = "s 0 5 a 0 + 0 5 0 2 1,1, 0,4,\ns 1 3 b 0 + 1 3 0 1 2, 0,\n";
    tacac()
        .pipe(rows, "count in --bed -")
        .warns("1 BED row with several blocks: used the outer span")
        .counts(&[1, 2]);
}

#[test]
fn a_list_reads_the_same_however_it_is_saved() {
    let sheets = ["Region,\n\"s:2-3\",\n,\n0..1,\n", "# mine\ns:2-3;;\n 0..1\u{a0}\n"];
    for content in savings("s:2-3\n0..1\n").into_iter().chain(sheets.map(Vec::from)) {
        tacac().pipe(content, "count in --regions -").prints(&["s 1 3 2", "s 0 1 3"]);
    }
    tacac().pipe("s\t1\t3\n", "count in --regions -").fails(&["line 1", "--bed"]);
    tacac().pipe("chr9\ns\n", "count in --regions -").fails(&["line 1", "'chr9'"]);
}

#[test]
fn a_bad_region_stops_the_run_unless_it_keeps_going() {
    let sandbox = tacac();
    sandbox.write("q", "s:2-3\r\n\r\ns:4-9\r\ns:1-1\r\nt\r\n");
    assert_eq!(sandbox.wa("count in --regions q").fails(&["q: line 3"]).stdout, "s\t1\t3\t2\n");
    let outcome = sandbox.wa("count in --regions q --keep-going --quiet");
    outcome.fails(&["q: line 3", "q: line 5", "2 bad regions"]);
    assert_eq!(outcome.stdout, "s\t1\t3\t2\ns\t0\t1\t3\n");
}
