//! Files of patterns: several at once, and in every format of a source.

use crate::formats::{npy, two_bit};
use crate::sandbox::{Sandbox, gzip, savings};
use crate::two_chromosomes;

#[test]
fn several_files_are_read_in_order_wherever_the_operands_stand() {
    let sandbox = two_chromosomes();
    sandbox.write("r1.fa", ">r1\nGATTACA\n").write("r2.fa", ">r2\nCCAATC\n");
    let names = |args: &str| {
        let outcome = sandbox.pipe(">piped\nGATT\n", args);
        Vec::from_iter(outcome.ok().lines().map(|row| row.split('\t').next().unwrap())).join(" ")
    };
    for command in ["find", "match -l 4"] {
        for (args, expected) in [
            ("a.fa --patterns r1.fa r2.fa", "r1 r2"),
            ("a.fa --patterns r2.fa - --patterns r1.fa", "r2 piped r1"),
            ("a.fa --patterns r1.fa r2.fa GATT", "GATT r1 r2"),
            ("--patterns r1.fa a.fa GATT", "GATT r1"),
            ("--patterns r1.fa a.fa -t 1 GATT", "GATT r1"),
            ("--text GATTACACCAATC --patterns r1.fa r2.fa", "r1 r2"),
        ] {
            assert_eq!(names(&format!("{command} {args}")), expected, "{args}");
        }
        sandbox.wa(&format!("{command} a.fa --patterns r1.fa r3.fa")).fails(&["cannot open r3.fa"]);
        sandbox.wa(&format!("{command} --patterns r1.fa r2.fa a.fa")).fails(&["before --patterns"]);
        sandbox.wa(&format!("{command} a.fa --patterns - -")).fails(&["only once"]);
    }
}

#[test]
fn an_argument_that_was_meant_as_something_else_is_pointed_out() {
    let sandbox = two_chromosomes();
    sandbox.write("r1.fa", ">p\nMKLVEQFPILSEQWMKLVEQFPILSEQW\n").write("short", "GATT\n");
    sandbox.wa("match a.fa r1.fa").warns("is a file's name").prints(&[]);
    sandbox.wa("match a.fa chr1:1-4").warns("is a region").prints(&[]);
    for flags in ["", "-k 5"] {
        let outcome = sandbox.wa(&format!("match a.fa --patterns r1.fa {flags}"));
        outcome.warns("cannot match: the letters look like protein").prints(&[]);
    }
    sandbox.wa("match a.fa --patterns short").warns("a match needs 20 symbols").prints(&[]);
    sandbox.wa(&format!("match r1.fa {}", "GATTACA".repeat(5))).warns("look like dna").prints(&[]);
    sandbox.wa("locate a.fa GATTACA").fails(&["no record is named", "find --locate"]);
    sandbox.write("x.bin", [300u16, 301].map(u16::to_le_bytes).concat());
    sandbox.wa("find x.bin 300,301").warns("--format u16").finds(&[0]);
    sandbox.wa("match x.bin 300,301 -l 2").warns("--format u16").prints(&[]);
    sandbox.wa("find short 300,301").finds(&[0]);
}

#[test]
fn every_format_of_a_source_serves_for_patterns() {
    let text = Sandbox::with("the cat sat");
    text.write("q.jsonl", "{\"text\": \"cat\", \"q\": [\"at\"], \"id\": \"x\"}\n");
    text.wa("find in --patterns q.jsonl").warns("--pattern-format jsonl").finds(&[0]);
    let json = "find in --patterns q.jsonl --pattern-format jsonl --locate";
    text.wa(json).prints(&["in 4 7 1 0 +"]);
    text.wa(&format!("{json} --pattern-field q.0 --pattern-name-field id"))
        .prints(&["in 5 7 x 0 +", "in 9 11 x 0 +"]);
    text.wa(&format!("{json} --pattern-field r"))
        .fails(&["--pattern-field can name", "--skip-bad"]);
    text.pipe("{\n{\"text\":\"at\"}", "find in --patterns - --pattern-format jsonl --skip-bad")
        .warns("skipped 1 faulty line")
        .finds(&[2]);

    let dna = two_chromosomes();
    dna.pipe(
        two_bit(&[("p", "GATT"), ("q", "CCAA")], 0, u32::to_le_bytes),
        "find a.fa --patterns -",
    )
    .finds(&[3, 1]);
    dna.pipe("LOCUS p 4 bp\nORIGIN\n 1 gatt\n//\n", "find a.fa --patterns -").finds(&[3]);
    dna.pipe("r\t4\t*\t0\t0\t*\t*\t0\t0\tGATT\tIIII\n", "find a.fa -q --patterns -").ok();
    assert!(dna.pipe("@HD\tVN:1.6\n", "find a.fa --patterns -").stderr.contains("looks like SAM"));
    dna.write("p.fa", "GATT\n")
        .wa("find a.fa --patterns p.fa")
        .warns("one pattern a line")
        .finds(&[3]);

    let matrix = gzip(&npy("|u1", "(2, 2)", false, &[5, 6, 6, 6]));
    dna.pipe(&matrix, "find a.fa --patterns -").fails(&["tokens, but the index holds dna"]);
    let tokens = Sandbox::with(npy("|u1", "(4,)", false, &[5, 6, 5, 6]));
    tokens.pipe(&matrix, "find in --patterns -").finds(&[2, 0]);
    tokens.pipe("{\"text\": [6, 5]}", "find in --patterns - --pattern-format jsonl").finds(&[1]);
    let flat = [5u16, 6, 0, 6, 5].map(u16::to_le_bytes).concat();
    tokens
        .pipe(flat, "find in --patterns - --pattern-format u16 --pattern-separator 0")
        .finds(&[2, 1]);
}

#[test]
fn a_guess_of_utf_16_is_said_and_never_made_against_zero_bytes() {
    let sandbox = Sandbox::with("xA\0B\0C\0x");
    sandbox.write("p", "A\0B\0C\0").write("plain", "xABCx");
    for flags in ["", "--pattern-lines", "--format lines"] {
        sandbox.wa(&format!("find in --patterns p {flags}")).finds(&[1]);
    }
    sandbox.wa("find plain --patterns p").warns("UTF-16").finds(&[1]);
    sandbox.wa("records p --format lines").warns("UTF-16").counts(&[3]);
    sandbox.wa("records p --format lines --raw").counts(&[6]);
    let wide = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    sandbox.pipe(wide(">s\nGATT\n"), "records -").warns("UTF-16").prints(&["s 4"]);
    sandbox.pipe(wide("in\t0\t1\n"), "count in --bed -").warns("UTF-16").counts(&[2]);
}

#[test]
fn a_quotation_that_is_read_as_fasta_is_pointed_out() {
    let sandbox = Sandbox::with("> be brief\nsaid he\n");
    let outcome = sandbox.wa("find in --patterns in");
    assert!(outcome.stderr.contains("read as FASTA"), "{outcome:?}");
    outcome.warns("--pattern-lines").finds(&[1]);
    sandbox.wa("find in --patterns in --pattern-lines").finds(&[1, 1]);
    sandbox.wa("find in --patterns in --pattern-format fasta").finds(&[1]);
}

#[test]
fn a_table_gives_patterns_their_names() {
    let sandbox = two_chromosomes();
    let rows = ["chr1 0 7 fwd 0 +", "chr2 0 6 gag 0 +"];
    for table in [
        "fwd\tGATTACA\ngag\tCCAATC\n",
        "fwd GATTACA\ngag CCAATC\n",
        "Order of May\n```csv\nname,seq,Tm\n,,(C)\nfwd,GATTACA,5\ngag,CCAATC,6\nTotal,,11\n```\n",
        "Name,Sequence\nfwd,GATTACA\ngag,CCAATC\n",
        "sep=;\nMy primers;;\n;;\nBezeichnung;Folge;Tm\n\"fwd\";\"GATTACA\";51,5\n;;\ngag;CCAATC;50\n",
        ",sequence,note,primer name\n0,GATTACA,\"long, but; good\",fwd\n1,CCAATC,,gag\n",
    ] {
        for content in savings(table) {
            sandbox.pipe(content, "find a.fa --patterns - --locate").prints(&rows);
        }
    }
    sandbox.pipe("primer\n\"GATT\",\nCCAA\n", "find a.fa --patterns -").finds(&[3, 1]);
    let pairs = "id,left,right\np,GATTACA,GATT\n";
    sandbox.pipe(pairs, "find a.fa --patterns -").warns("column 3 holds sequences too").finds(&[1]);
    for column in ["right", "3"] {
        sandbox
            .pipe(pairs, &format!("find a.fa --patterns - --pattern-field {column}"))
            .finds(&[3]);
    }
    sandbox.pipe(pairs, "find a.fa --patterns - --pattern-field 4").fails(&["no column '4'"]);
    sandbox
        .pipe("p\tGATT\n", "find a.fa --patterns - --pattern-lines")
        .warns("cannot match")
        .finds(&[0]);
    Sandbox::with(">p\nMKLEQW\n")
        .pipe("NAME,SEQUENCE\nP1,KLE\n", "find in --patterns - --locate")
        .prints(&["p 1 4 P1 0 +"]);
    Sandbox::with("a\tb").pipe("a\tb\n", "find in --patterns -").finds(&[1]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_pattern_that_never_ends_is_refused() {
    let sandbox = two_chromosomes();
    for endless in ["echo '>r'; yes GATTACAGATTACAGATTACAGATTACAGATTACA", "tr '\\0' A < /dev/zero"]
    {
        for flags in ["", "--whole-file"] {
            let script =
                format!("ulimit -v 307200; ({endless}) | wa match a.fa -t 1 --patterns - {flags}");
            sandbox.sh(&script).fails(&["not enough memory", "ulimit -v leaves"]);
        }
    }
}
