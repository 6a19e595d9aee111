//! Documents, tracks, repeats, patterns and pictures.

use crate::sandbox::{Sandbox, gzip, random_dna, reverse_complement, savings};

fn strains() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.fa", ">x\nGATTACA\n>y\nCCCC\n").write("b.fa", ">z\nAATCGATT\n>w\nGATT\n");
    sandbox
}

#[test]
fn documents_are_records_or_files() {
    let sandbox = strains();
    sandbox.wa("documents a.fa --add b.fa x:1-4 y").prints(&[
        "x 0 4 x 1",
        "x 0 4 z 2",
        "x 0 4 w 1",
        "y 0 4 y 1",
    ]);
    sandbox.wa("index a.fa b.fa --documents files -o ix").ok();
    sandbox
        .pipe("x 0 4 gene", "documents ix --bed -")
        .prints(&["x 0 4 gene a 1", "x 0 4 gene b 3"]);
}

#[test]
fn a_search_can_stay_in_one_document_or_stop_early() {
    let sandbox = strains();
    let run = |args: &str| sandbox.wa(&format!("{args} a.fa --add b.fa x:1-4"));
    run("count --in z").counts(&[2]);
    run("count --in y").counts(&[0]);
    run("count --in b --documents files").counts(&[3]);
    run("count --in Z").fails(&["no document is named 'Z'", "did you mean 'z'"]);
    run("locate --in z").prints(&["z 0 4 x:1-4 0 -", "z 4 8 x:1-4 0 +"]);
    let (all, some) = (run("locate"), run("locate --limit 3"));
    assert_eq!((all.ok().lines().count(), some.ok().lines().count()), (4, 3));
    assert!(some.ok().lines().all(|row| all.ok().contains(row)));
}

/// The bedGraph of `value` at each position of the record `s`.
fn bed_graph(len: usize, value: impl Fn(usize) -> Option<usize>) -> String {
    let values: Vec<_> = (0..len).map(value).collect();
    let (mut start, mut rows) = (0, String::new());
    for run in values.chunk_by(PartialEq::eq) {
        rows.extend(run[0].map(|value| format!("s\t{start}\t{}\t{value}\n", start + run.len())));
        start += run.len();
    }
    rows
}

#[test]
fn tracks_agree_with_a_plain_search() {
    let text = [random_dna(90, 1), "N".into(), random_dna(30, 1), random_dna(40, 2)].concat();
    let strands = format!("{text}N{}", reverse_complement(&text));
    let count = |start: usize, len: usize| {
        let window = text.get(start..start + len).filter(|window| !window.contains('N'))?;
        Some((0..strands.len()).filter(|&at| strands[at..].starts_with(window)).count())
    };
    let sandbox = Sandbox::with(format!(">s\n{text}\n"));
    for k in [1, 4, 25, 500] {
        let expected = bed_graph(text.len(), |start| count(start, k));
        assert_eq!(sandbox.wa(&format!("mappability in -k {k} --counts -q")).ok(), expected);
    }
    let unique = |start| (1..=text.len()).find(|&len| count(start, len) == Some(1));
    assert_eq!(sandbox.wa("unique in").ok(), bed_graph(text.len(), unique));
}

#[test]
fn mappability_is_the_reciprocal_within_any_regions() {
    let run = |args| Sandbox::new().wa(&format!("mappability --text abababcc {args}"));
    run("-k 2 0..2 4..8 --header").prints(&[
        "#record start end mappability",
        "text 0 1 0.333333",
        "text 1 2 0.5",
        "text 4 5 0.333333",
        "text 5 7 1",
    ]);
    run("-k 0").fails(&["-k"]);
    run("-k 2 0..9").fails(&["'0..9'", "length is 8"]);
}

#[test]
fn repeats_come_in_text_order() {
    let run = |args| Sandbox::new().wa(&format!("repeats --text mississippi {args}"));
    run("-l 1").prints(&[
        "text 1 2 repeat1 4",
        "text 1 5 repeat2 2",
        "text 2 3 repeat3 4",
        "text 8 9 repeat4 2",
    ]);
    run("-l 1 -c 3").counts(&[4, 4]);
    run("-l 2 --locate").prints(&["text 1 5 repeat1 0 +", "text 4 8 repeat1 0 +"]);
    Sandbox::with(">a\nGATTACC\n>b\nTGTAATC\n").wa("repeats in -l 5").prints(&["a 0 6 repeat1 2"]);
}

#[test]
fn patterns_come_as_arguments_or_sequences() {
    Sandbox::new().wa("find --text mississippi is spi").prints(&["is 3 2 4", "spi . 0 ."]);
    let sandbox = Sandbox::with(">s\nGATTACAN\n");
    let fastq = gzip(b"@p\nUAAU\n+\nIIII\n@n\nCAN\n+\nIII\n");
    for content in savings(">p one\nta\nat\n>empty\n>n\nCAN\n").into_iter().chain([fastq]) {
        sandbox
            .pipe(content, "find in --patterns - --locate")
            .warns("cannot match")
            .prints(&["s 1 5 p 0 -"]);
    }
    sandbox.pipe("GATT\n", "find in --patterns -").finds(&[1]);
    sandbox.wa("find in").fails(&["no patterns"]);
    let tokens = Sandbox::with([3u32, 65539, 3].map(u32::to_le_bytes).concat());
    tokens.wa("find in --format u32 65539,3 --locate").prints(&["in 1 3 65539,3 0 +"]);
    tokens.wa("find in --format u32 abc").fails(&["not a list of tokens"]);
}

#[test]
fn a_tree_marks_the_path_and_the_locus() {
    let expected = "\
root
├─ $ [6]
┝━ a
│  ├─ $ [5]
│  ┕━ na <- locus, depth 3
│     ├─ $ [3]
│     └─ na$ [1]
├─ banana$ [0]
└─ na
   ├─ $ [4]
   └─ na$ [2]
";
    assert_eq!(Sandbox::new().wa("tree --text banana 1..3").ok(), expected);
    let dot = Sandbox::new().wa("tree --text banana 1..3 --dot");
    let lines_with = |word| dot.ok().lines().filter(|line| line.contains(word)).count();
    assert_eq!([" -> ", "shape=box", "penwidth", "filled"].map(lines_with), [10, 7, 5, 1]);
}

#[test]
fn tree_labels_are_escaped() {
    let sandbox = Sandbox::with(b"a\"\\$\n\xff\x1b &");
    assert!(sandbox.wa("tree in").ok().contains(r#" a"\\\$\n\xff\x1b␣&$ [0]"#));
    assert!(sandbox.wa("tree in --dot").ok().contains(r#"label="a\"\\\\\\$\\n\\xff\\x1b␣&amp;$""#));
    assert!(
        Sandbox::with(">a\nAC\n>b\nG\n").wa("tree in --forward-only").ok().contains(" AC# [0]")
    );
    assert_eq!(Sandbox::with("").wa("tree in -q").ok(), "root\n└─ $ [0]\n");
}

#[test]
fn a_tree_has_a_size_limit() {
    Sandbox::with(random_dna(1000, 1)).wa("tree in").ok();
    let sandbox = Sandbox::with(random_dna(1001, 1));
    sandbox.wa("index in -o ix").ok();
    for source in ["in", "ix"] {
        sandbox.wa(&format!("tree {source}")).fails(&["1001 symbols", "limit is 1000"]);
    }
}

#[test]
fn a_window_narrows_every_search() {
    let sandbox = crate::two_chromosomes();
    for (window, count) in
        [("chr1", 2), ("chr1:2-12", 1), ("chr1:1-10", 1), ("chr1:2-10", 0), ("chr2", 1)]
    {
        sandbox.wa(&format!("count a.fa chr1:1-4 --within {window}")).counts(&[count]);
    }
    sandbox.wa("locate a.fa chr1:1-4 --within chr2:3-6").prints(&["chr2 2 6 chr1:1-4 0 -"]);
    sandbox.wa("documents a.fa chr1:1-4 --within chr1:5-12").prints(&["chr1 0 4 chr1 1"]);
    sandbox.wa("find a.fa GATT --within chr1:5-12").prints(&["GATT . 1 ."]);
    sandbox.wa("find a.fa GATTA -m 1 --within chr1:5-12").prints(&["GATTA 1 0 1"]);
    sandbox.wa("count a.fa chr1:1-4 --within chr3:1-9").fails(&["--within", "chr3"]);
    // So many queries of so frequent a substring repay the wavelet matrix.
    let run = Sandbox::with("q".repeat(20_000));
    run.pipe("0..10\n".repeat(300), "count in --regions - --within 100..15000")
        .counts(&[14_891; 300]);
}

#[test]
fn the_symbols_that_follow_a_pattern() {
    let sandbox = crate::two_chromosomes();
    let rows = ["#pattern symbol count", "GATT A 1", "GATT C 1", "GATT G 1"];
    sandbox.wa("find a.fa GATT ATTC GGG --next --header").prints(&rows);
    sandbox.wa("find a.fa GATT --next --in chr2").prints(&["GATT G 1"]);
    let bytes = Sandbox::with(b"a\ta\xe9a'a'a");
    bytes.wa("find in --format bytes a --next").prints(&["a \\t 1", "a ' 2", "a \\xe9 1"]);
    let tokens = Sandbox::with([7, 0, 44, 1, 7, 0, 44, 1, 7, 0, 9, 0]);
    tokens.wa("find in --format u16 7 --next").prints(&["7 9 1", "7 300 2"]);
}
