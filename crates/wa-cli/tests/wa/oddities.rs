//! Odd names and odd lines, which must be neither cut nor fatal.

use crate::formats::{npy, two_bit};
use crate::sandbox::Sandbox;
use crate::two_chromosomes;

#[test]
fn a_feature_keeps_its_whole_name() {
    let sandbox = two_chromosomes();
    for (attributes, name) in [
        (r#"gene_name "AMT1;2";"#, "AMT1;2"),
        (r#"note "see; gene_name x"; gene_name "real";"#, "real"),
        (r#"note "a \"b; gene_name x"; gene_name real"#, "real"),
        (r#"gene_id "50%25";"#, "50%25"),
        (r#""gene_id ""g""; gene_name ""a;b"";""#, "a;b"),
        (r#"Note=5" end;Name=50%25"#, "50%"),
        (r#"Note="a;Name=x";ID=g"#, "g"),
    ] {
        let row = format!("chr1\t.\tgene\t1\t4\t.\t+\t.\t{attributes}\n");
        sandbox.pipe(row, "count a.fa --gff -").prints(&[&format!("chr1 0 4 {name} . + 3")]);
    }
}

#[test]
fn a_feature_across_the_origin_is_called_that() {
    let sandbox = two_chromosomes();
    let landmark = "chr2\t.\tregion\t1\t8\t.\t+\t.\tID=chr2;Is_circular=true\n";
    for span in ["7\t10", "7\t2"] {
        let gff = format!("{landmark}chr2\t.\tgene\t{span}\t.\t+\t.\tID=g\n");
        sandbox.pipe(gff, "count a.fa --gff - --feature gene").fails(&["line 2", "origin"]);
    }
    sandbox.pipe(landmark, "count a.fa --gff -").counts(&[1]);
}

#[test]
fn an_entry_has_its_own_name_or_a_warning() {
    let records = |head: &str| {
        Sandbox::with(format!("{head}\nORIGIN\n        1 gattacag\n//\n")).wa("records in")
    };
    records("LOCUS       NODE_1_length_8_cov_2.18 bp DNA")
        .warns("run into the length")
        .prints(&["NODE_1_length_8_cov_2.1 8"]);
    records("LOCUS       NODE_18 bp DNA\nVERSION     X1.2").prints(&["X1.2 8"]);
    records("LOCUS                 8 bp DNA").warns("is missing").prints(&["entry1 8"]);
    records("LOCUS                 9 bp DNA").fails(&["says 9"]);
    records("LOCUS plas 8 bp\nVERSION     1.0").prints(&["plas 8"]);
    records("LOCUS 12 8 bp\nVERSION     v2.1").prints(&["12 8"]);
    let embl = |id: &str, rest: &str| {
        Sandbox::with(format!("ID   {id}\nSQ   Sequence 8 BP;\n{rest}//\n")).wa("records in")
    };
    embl("X1 standard; DNA;", "").fails(&["0 symbols, but line 2 says 8"]);
    embl("; SV 1; linear; 8 BP.", " gattacag 8\n").warns("is missing").prints(&["entry1 8"]);
}

#[test]
fn our_own_rows_are_read_back_whatever_a_record_is_called() {
    let sandbox = Sandbox::with(">#1\nGATT\n>\"q\"\nGATT\n>q\nCCCC\n>track\nGATT\n");
    let hits = sandbox.wa("find in GATT --locate --header");
    let rows = ["#1 0 4 GATT 0 + 3", "\"q\" 0 4 GATT 0 + 3", "track 0 4 GATT 0 + 3"];
    sandbox.pipe(format!("#q\t0\t4\n#1\tis\todd\n{}", hits.ok()), "count in --bed -").prints(&rows);
    sandbox.pipe("#1:1-4\n#q:1-4\n", "count in --regions -").prints(&["#1 0 4 3"]);
    sandbox.pipe("#1\t.\tgene\t1\t4\t.\t+\t.\tID=g\n", "count in --gff -").counts(&[3]);
}

#[test]
fn json_as_python_writes_it_is_read() {
    let sandbox = Sandbox::new();
    let records = |lines: &str, flags: &str| {
        sandbox.pipe(lines, &format!("records - --format jsonl {flags}"))
    };
    let odd = r#"{"a": NaN, "b": [Infinity, -Infinity], "c": "\ud83d", "text": "NaN \\ud83d"}"#;
    records(odd, "").prints(&["1 10"]);
    records(odd, "--name-field a").fails(&["'NaN', not a string"]);
    sandbox.pipe(odd, "records -").warns("--format jsonl").ok();
    let halves = "{\"text\": \"a\\ud83d\"}\n{\"text\": \"\\ude00\\ud83d\\ude00\"}\n";
    sandbox.pipe(halves, "find - --format jsonl \u{fffd} \u{1f600}").warns("U+FFFD").finds(&[2, 1]);
    let chat = r#"{"messages": [{"content": "hi"}, {"content": "there"}], "a.b": {"c": ["x"]}}"#;
    records(chat, "--field messages.0.content").prints(&["1 2"]);
    records(chat, "--field messages.1.content --name-field a.b.c.0").prints(&["x 5"]);
    records(chat, "--field messages.2.content").fails(&["no field"]);
}

#[test]
fn faulty_lines_are_skipped_only_on_request() {
    let bad: [&[u8]; 5] = [
        b"{\"text\": null}",
        b"{\"body\": \"a\"}",
        b"{\"text\": \"cu",
        b"[]",
        b"{\"text\": \"\xe9\"}",
    ];
    for line in bad {
        let sandbox =
            Sandbox::with([b"{\"text\": \"a\"}\n", line, b"\n{\"text\": \"abc\"}\n"].concat());
        sandbox.wa("records in --format jsonl").fails(&["line 2", "--skip-bad"]);
        let outcome = sandbox.wa("records in --format jsonl --skip-bad");
        outcome.warns("skipped 1 faulty line (line 2: ").prints(&["1 1", "3 3"]);
    }
    let sandbox = Sandbox::with([&bad.join(&b'\n')[..], b"\n{\"text\": \"abc\"}"].concat());
    let outcome = sandbox.wa("records in --format jsonl --skip-bad");
    assert!(
        outcome.stderr.contains("(line 3: ") && !outcome.stderr.contains("line 4"),
        "{outcome:?}"
    );
    outcome.warns("skipped 5 faulty lines").prints(&["6 3"]);
    sandbox.wa("records in --format jsonl --skip-bad --field txt").fails(&["every line is faulty"]);
}

#[test]
fn a_line_end_may_follow_a_binary_file() {
    for content in
        [two_bit(&[("in", "GATT")], 0, u32::to_le_bytes), npy("|u1", "(4,)", false, &[1; 4])]
    {
        for end in ["\n", "\r\n"] {
            Sandbox::with([&content, end.as_bytes()].concat()).wa("records in").prints(&["in 4"]);
        }
    }
}

#[test]
fn a_separator_parts_tokens_into_documents() {
    // One lies on each side of the end of the first block that is read.
    let mut tokens = Vec::from_iter((0..140_000u32).map(|at| at * 31 % 1009 + 1));
    for at in [0, 5, 6, 9, 65_535, 131_072, 139_999] {
        tokens[at] = 0;
    }
    let parts = tokens.split(|&token| token == 0).filter(|part| !part.is_empty());
    let expected =
        String::from_iter((1..).zip(parts).map(|(name, part)| format!("{name}\t{}\n", part.len())));
    let wide = Vec::from_iter(tokens.iter().flat_map(|token| token.to_le_bytes()));
    let narrow = Vec::from_iter(tokens.iter().flat_map(|&token| (token as u16).to_le_bytes()));
    for (content, format) in
        [(npy("<u4", "(140000,)", false, &wide), "npy"), (wide, "u32"), (narrow, "u16")]
    {
        assert_eq!(
            Sandbox::with(content).wa(&format!("records in --format {format} --separator 0")).ok(),
            expected
        );
    }
    let sandbox = Sandbox::with([5u16, 6, 9, 5, 6, 9, 6].map(u16::to_le_bytes).concat());
    for how in ["", "--engine compact", "--shard-size 2"] {
        let name = format!("ix{}", how.len());
        sandbox.wa(&format!("index in --format u16 --separator 9 {how} -o {name}")).ok();
        sandbox
            .wa(&format!("find {name} 5,6 6,5 6,9 --by-document"))
            .prints(&["5,6 1 1", "5,6 2 1"]);
        sandbox.wa(&format!("records {name} --separator 9")).fails(&["--separator contradicts"]);
    }
    sandbox.pipe([5, 0, 6, 0, 9, 0], "index - --format u16 --separator 9 --append -o ix14").ok();
    sandbox.wa("find ix14 5,6").finds(&[3]);
    sandbox.wa("records in --format u16 --separator 7").warns("7 does not occur").prints(&["1 7"]);
    sandbox.wa("records in --separator 9").fails(&["only to tokens"]);
}
