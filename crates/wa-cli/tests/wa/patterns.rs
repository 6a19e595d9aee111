//! Patterns that cannot match, files of patterns, and IUPAC letters.

use crate::sandbox::{Sandbox, random_dna, reverse_complement, savings};
use crate::two_chromosomes;

#[test]
fn a_pattern_that_cannot_match_comes_with_its_remedy() {
    let sandbox = two_chromosomes();
    for (pattern, remedy) in [
        ("GATYACA", "--degenerate"),
        ("chr1:1-4", "is a region"),
        ("a.fa", "--patterns"),
        ("GAT7", "'7'"),
    ] {
        let outcome = sandbox.wa(&format!("find a.fa {pattern} GATT"));
        assert!(outcome.stderr.contains("1 pattern that cannot match"), "{outcome:?}");
        outcome.warns(remedy).finds(&[0, 3]);
    }
    sandbox.pipe("GAT TACA\n", "find a.fa --patterns -").warns("holds a blank").finds(&[0]);
    #[cfg(unix)]
    sandbox.sh("wa find a.fa 'GAT TACA'").warns("cannot match").finds(&[0]);
    sandbox.wa("find --text abc a.fa").warns("--patterns").finds(&[0]);
    sandbox.wa("find --text a.fa a.fa").finds(&[1]);
}

#[test]
fn degenerate_patterns_agree_with_a_plain_search() {
    two_chromosomes().wa("find --degenerate a.fa GATYACA").prints(&["GATYACA . 1 ."]);
    let text = [random_dna(300, 1), "N".into(), random_dna(100, 2)].concat();
    let strands = format!("{text}N{}", reverse_complement(&text));
    let codes = [
        "AA", "CC", "GG", "TT", "RAG", "YCT", "SCG", "WAT", "KGT", "MAC", "BCGT", "DAGT", "HACT",
        "VACG", "NACGT",
    ];
    let (mut lines, mut counts) = (String::new(), Vec::new());
    for number in 0..400usize {
        let pattern =
            Vec::from_iter((0..1 + number % 7).map(|at| codes[((number * 7919) >> at) % 15]));
        let fits = |window: &&[u8]| {
            window.iter().zip(&pattern).all(|(base, code)| code.as_bytes()[1..].contains(base))
        };
        counts.push(strands.as_bytes().windows(pattern.len()).filter(fits).count());
        lines.extend(pattern.iter().map(|code| &code[..1]).chain(["\n"]));
    }
    let sandbox = Sandbox::with(format!(">s\n{text}\n"));
    sandbox.write("p", lines).wa("find in --degenerate --patterns p").finds(&counts);
    assert_eq!(
        sandbox.wa("find in --degenerate --patterns p --locate").ok().lines().count(),
        counts.iter().sum::<usize>()
    );
    two_chromosomes().wa("find --degenerate a.fa gaYt --locate").prints(&[
        "chr1 0 4 gaYt 0 +",
        "chr1 7 11 gaYt 0 +",
        "chr2 2 6 gaYt 0 -",
    ]);
    sandbox.wa("find --text GATT --degenerate GAYT").fails(&["degenerate letters are for DNA"]);
}

#[test]
fn a_very_degenerate_pattern_does_not_lose_the_batch() {
    let sandbox = Sandbox::with(format!(">s\n{}\n", random_dna(3000, 1)));
    let pattern = "N".repeat(8) + &"A".repeat(3000);
    sandbox.wa(&format!("find in --degenerate {pattern} NNNNNNNNNNNNNNNN")).finds(&[0, 5970]);
}

#[test]
fn patterns_for_bytes_and_tokens_keep_their_blanks() {
    let sandbox = Sandbox::with("the cat sat #1 >x");
    sandbox.pipe(">p\nthe cat\n>q\n#1 \n>r\ncat  \n", "find in --patterns -").finds(&[1, 1, 0]);
    sandbox.pipe("at \n\n#1\n@sat\n", "find in --patterns -").finds(&[2, 1, 0]);
    sandbox.pipe(">p\nthe \ncat\n", "find in --patterns -").warns("joined").finds(&[1]);
    sandbox.pipe(">x\ncat\n", "find in --patterns - --pattern-lines").finds(&[1, 1]);
    let tokens = Sandbox::with([5u16, 6, 56].map(u16::to_le_bytes).concat());
    for content in [">p\n5 6\n", ">p\n5\n6\n", ">p\n5,\n6\n", ">p\n[5, 6]\n"] {
        tokens
            .pipe(content, "find in --format u16 --patterns - --locate")
            .prints(&["in 0 2 p 0 +"]);
    }
    tokens
        .pipe("5 6\n5,,6\n", "find in --format u16 --patterns -")
        .fails(&["line 2", "not a list"]);
}

#[test]
fn patterns_may_be_one_a_line_but_not_none() {
    let sandbox = two_chromosomes();
    for content in savings("# primers\nGATT\nccaa\n") {
        sandbox.pipe(content, "find a.fa --patterns -").finds(&[3, 1]);
    }
    sandbox.pipe("\n", "find a.fa --patterns -").warns("holds no patterns").prints(&[]);
}
