//! Searches with mismatches.

use crate::sandbox::{Sandbox, random_dna, reverse_complement};

fn genome() -> Sandbox {
    Sandbox::with(">a\nGATTACAGGATNACA\n>b\nTGTAGTC\n")
}

#[test]
fn counts_have_a_column_for_each_number_of_mismatches() {
    let sandbox = genome();
    sandbox
        .wa("find in GATTACA -m 1 --header")
        .prints(&["#pattern count mismatches_0 mismatches_1", "GATTACA 3 1 2"]);
    sandbox.wa("find in GATTACA -m 0").prints(&["GATTACA 1 1"]);
    sandbox.wa("count in a:0..7 a:8..15 -m 1").prints(&["a 0 7 3 1 2", "a 8 15 2 0 2"]);
    sandbox.wa("count in a:0..7 -m 1 --exact-start 3 --in a").prints(&["a 0 7 2 1 1"]);
    sandbox.wa("documents in a:0..7 -m 1 --header").prints(&[
        "#record start end document count mismatches_0 mismatches_1",
        "a 0 7 a 2 1 1",
        "a 0 7 b 1 0 1",
    ]);
    sandbox
        .wa("find in GATTACA -m 1 --by-document")
        .prints(&["GATTACA a 2 1 1", "GATTACA b 1 0 1"]);
}

#[test]
fn hits_score_their_mismatches_and_can_show_them() {
    let sandbox = genome();
    sandbox.wa("find in GATTACA -m 1 --locate --matched-text").prints(&[
        "a 0 7 GATTACA 0 + GATTACA",
        "a 8 15 GATTACA 1 + GATnACA",
        "b 0 7 GATTACA 1 - GAcTACA",
    ]);
    sandbox.wa("locate in b:0..7 -m 2 --limit 1").prints(&["b 0 7 b:0..7 0 +"]);
    sandbox
        .wa("find --text cat,cot -m 1 cut --locate --matched-text")
        .prints(&["text 0 3 cut 1 + c[a]t", "text 4 7 cut 1 + c[o]t"]);
    let tokens = Sandbox::with([5u16, 6, 56].map(u16::to_le_bytes).concat());
    tokens
        .wa("find in --format u16 5,7 -m 1 --locate --matched-text")
        .prints(&["in 0 2 5,7 1 + 5,[6]"]);
    assert_eq!(sandbox.wa("find in GATT --matched-text").code, Some(2));
    assert_eq!(sandbox.wa("find in GATT --exact-end 2").code, Some(2));
}

#[test]
fn a_query_that_could_differ_everywhere_is_an_error() {
    let sandbox = genome();
    let stopped = sandbox.wa("find in GATTACA GA TGTAGTC -m 2");
    assert_eq!(
        stopped.fails(&["query 'GA'", "2 mismatches", "the most is 1"]).stdout.lines().count(),
        1
    );
    let gone_on = sandbox.wa("find in GATTACA GA TGTAGTC -m 2 --keep-going");
    assert_eq!(gone_on.fails(&["query 'GA'", "skipped 1 bad pattern"]).stdout.lines().count(), 2);
    let regions = sandbox.wa("count in a:0..2 c:0..5 a:0..7 -m 2 --keep-going");
    assert_eq!(regions.fails(&["a:0..2", "skipped 2 bad regions"]).stdout.lines().count(), 1);
    sandbox.wa("find in GNTNACA -m 1").warns("cannot match").prints(&["GNTNACA 0 0 0"]);
}

#[test]
fn too_many_mismatches_for_any_search_are_not_blamed_on_a_query() {
    let message = ["70000 mismatches are too many: a search allows at most 65535"];
    genome().wa("find in GATTACA -m 70000").fails(&message);
}

#[test]
fn inosine_and_the_letters_of_protein_are_degenerate() {
    genome().wa("find in --degenerate GATIACA").prints(&["GATIACA . 1 ."]);
    genome().wa("find in GATIACA").warns("--degenerate reads");
    let protein = Sandbox::with(">p\nMKDLEFMKNIQFMKBLEF\n");
    protein.wa("find in --degenerate KBJZF KXL").prints(&["KBJZF . 3 .", "KXL . 2 ."]);
}

#[test]
fn many_hits_come_in_the_same_order_on_any_number_of_threads() {
    let text = random_dna(20_000, 4);
    let sandbox = Sandbox::with(format!(">s\n{text}\n"));
    let patterns = Vec::from_iter((0..300).map(|at| &text[60 * at..][..7]));
    sandbox.write("p", patterns.join("\n"));
    let (strands, mut expected) =
        ([(text.clone(), '+'), (reverse_complement(&text), '-')], String::new());
    for pattern in patterns {
        for start in 0..=text.len() - 7 {
            for (strand, sign) in &strands {
                let window =
                    &strand[if *sign == '+' { start } else { text.len() - 7 - start }..][..7];
                let score = window.bytes().zip(pattern.bytes()).filter(|(a, b)| a != b).count();
                if score <= 2 {
                    expected += &format!("s\t{start}\t{}\t{pattern}\t{score}\t{sign}\n", start + 7);
                }
            }
        }
    }
    for options in ["-t 1", "-t 3", "-t 2 --engine compact"] {
        assert!(
            sandbox.wa(&format!("find in --patterns p -m 2 --locate {options}")).ok() == expected
        );
    }
}
