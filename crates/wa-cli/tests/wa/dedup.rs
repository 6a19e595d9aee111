//! `dedup`, against a set of the windows seen so far.

use std::collections::HashSet;
use std::hash::Hash;

use serde_json::{Value, json};

use crate::formats::npy;
use crate::sandbox::{Sandbox, gzip, random_dna, unpacked};

/// For each symbol of each document, whether it lies in a window that has stood earlier.
fn repeats<T: Hash + Eq>(documents: &[impl AsRef<[T]>], len: usize) -> Vec<Vec<bool>> {
    let mut seen = HashSet::new();
    let mut all = Vec::new();
    for document in documents.iter().map(AsRef::as_ref) {
        let mut marks = vec![false; document.len()];
        for (start, window) in document.windows(len).enumerate() {
            if !seen.insert(window) {
                marks[start..start + len].fill(true);
            }
        }
        all.push(marks);
    }
    all
}

/// Each character, and whether all its bytes are repeats.
fn marked(documents: &[String], len: usize) -> Vec<Vec<(char, bool)>> {
    let mark = |(text, marks): (&String, Vec<bool>)| {
        text.char_indices()
            .map(|(at, it)| (it, !marks[at..at + it.len_utf8()].contains(&false)))
            .collect()
    };
    documents.iter().zip(repeats::<u8>(documents, len)).map(mark).collect()
}

fn left(marked: &[(char, bool)]) -> String {
    marked.iter().filter(|it| !it.1).map(|it| it.0).collect()
}

/// Texts in letters that share their first or last bytes, with parts and whole documents in common.
fn documents() -> Vec<String> {
    let letter = |base| ['é', 'è', '"', 'ũ']["ACGT".find(base).unwrap()];
    let document = |at: u64| {
        let bases =
            random_dna(at as usize * 7 % 40, at % 25) + &random_dna(at as usize % 3 * 9, at % 4);
        bases.chars().map(letter).collect()
    };
    (0..130).map(document).collect()
}

fn line(number: usize, text: &str) -> String {
    format!(
        "{{\"id\":123456789012345678901{number}, \"m\": {{\"text\" : {} }},\"x\":NaN,\"y\":1.50}}\r\n",
        json!(text)
    )
}

#[test]
fn json_lines_lose_their_repeats_and_nothing_else_on_any_index() {
    let (documents, sandbox) = (documents(), Sandbox::new());
    let lines = Vec::from_iter(documents.iter().enumerate().map(|(at, text)| line(at, text)));
    sandbox
        .write("a.jsonl", lines[..50].concat())
        .write("b.gz", gzip(lines[50..].concat().as_bytes()));
    let marked = marked(&documents, 13);
    let expected = Vec::from_iter(marked.iter().enumerate().map(|(at, it)| line(at, &left(it))));
    let removed =
        lines.concat().replace("\\\"", "\"").len() - expected.concat().replace("\\\"", "\"").len();
    assert!(
        removed > 1000 && marked.iter().any(|it| it.iter().any(|it| it.1) && !left(it).is_empty())
    );
    for (how, name) in [
        ("", "out"),
        ("--engine compact", "out.gz"),
        ("--shard-size 700", "out.zst"),
        ("--shard-size 2000 --engine compact", "out.xz"),
        ("-t 1", "out.bz2"),
    ] {
        let outcome =
            sandbox.wa(&format!("dedup a.jsonl b.gz --field m.text -l 13 {how} -o {name}"));
        outcome.reports(&format!("removed {removed} symbols and 0 documents")).prints(&[]);
        assert_eq!(unpacked(&sandbox, name), expected.concat(), "{how}");
    }
    sandbox.write("clean/other", "").wa("dedup a.jsonl b.gz --field m.text -l 13 -q -o clean").ok();
    assert_eq!(unpacked(&sandbox, "clean/a.jsonl"), expected[..50].concat());
    assert_eq!(unpacked(&sandbox, "clean/b.gz"), expected[50..].concat());
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 8, "scratch files are left");
}

#[test]
fn documents_are_dropped_or_annotated() {
    let documents = documents();
    let marked = marked(&documents, 13);
    let sandbox = Sandbox::with(String::from_iter(
        documents.iter().map(|it| format!("{}\n", json!({"text": it}))),
    ));
    sandbox.write("lines", documents.join("\n"));
    let run = |args: &str| {
        sandbox.wa(&format!("dedup {args} -l 13 -q -o out")).ok();
        unpacked(&sandbox, "out")
    };
    for (flags, most) in [("", 1.0), ("--drop-empty", 1.0), ("--drop-above 0.5", 0.5)] {
        let stays = |(text, rest): &(&String, String)| {
            (text.len() - rest.len()) as f64 <= most * text.len() as f64
                && !(flags == "--drop-empty" && rest.is_empty())
        };
        let rest = documents.iter().zip(marked.iter().map(|it| left(it))).filter(stays);
        assert_eq!(
            run(&format!("lines --format lines {flags}")),
            String::from_iter(rest.map(|it| it.1 + "\n"))
        );
    }
    for (args, field) in
        [("in --annotate", "duplicates"), ("lines --format lines --annotate=x", "x")]
    {
        let rows = Vec::from_iter(
            run(args).lines().map(|row| serde_json::from_str::<Value>(row).unwrap()),
        );
        assert_eq!(rows.len(), documents.len());
        for (number, (row, marked)) in rows.iter().zip(&marked).enumerate() {
            assert!(
                row["text"] == documents[number]
                    || row["record"] == json!((number + 1).to_string())
            );
            let spans: Vec<(usize, usize)> = serde_json::from_value(row[field].clone()).unwrap();
            let listed = spans.into_iter().flat_map(|(start, end)| start..end);
            assert!(listed.eq((0..marked.len()).filter(|&at| marked[at].1)), "{row}");
        }
    }
    sandbox.wa("dedup in --annotate=text -l 13 -o out").fails(&["a field 'text' already"]);
    let whole = [documents.join("\n")];
    assert_eq!(run("lines"), left(&self::marked(&whole, 13)[0]));
    sandbox.pipe(sandbox.read("in"), "dedup - -l 13 -q -o piped").ok();
    assert_eq!(unpacked(&sandbox, "piped"), run("in"));
}

#[test]
fn tokens_keep_their_type_and_their_separators() {
    let token = |base: u8| u16::from(base) * 300;
    let documents = Vec::from_iter((1..60).map(|at| {
        Vec::from_iter(random_dna(at as usize * 5 % 23 + 1, at % 17).bytes().map(token))
    }));
    let cut = |documents: &[Vec<u16>]| {
        let rest = |(tokens, marks): (&Vec<u16>, Vec<bool>)| {
            Vec::from_iter(tokens.iter().zip(marks).filter(|it| !it.1).map(|it| *it.0))
        };
        Vec::from_iter(documents.iter().zip(repeats::<u16>(documents, 6)).map(rest))
    };
    let ended = |documents: &[Vec<u16>]| {
        Vec::from_iter(documents.iter().flat_map(|it| it.iter().copied().chain([7])))
    };
    let (flat, rest) = (ended(&documents), cut(&documents));
    let filled = Vec::from_iter(rest.iter().filter(|it| !it.is_empty()).cloned());
    assert!(filled.len() < rest.len());
    let stored = |format: &str, tokens: &[u16]| -> Vec<u8> {
        let each = tokens.iter().copied();
        match format {
            "u16" => each.flat_map(u16::to_le_bytes).collect(),
            "u32" => each.map(u32::from).flat_map(u32::to_le_bytes).collect(),
            _ => {
                let values = Vec::from_iter(each.map(i64::from).flat_map(i64::to_be_bytes));
                npy(">i8", &format!("({},)", tokens.len()), false, &values)
            }
        }
    };
    for format in ["u16", "u32", "npy"] {
        let sandbox = Sandbox::with(stored(format, &flat));
        for (flags, expected) in [
            ("", cut(std::slice::from_ref(&flat)).concat()),
            ("--separator 7 --shard-size 200", ended(&rest)),
            ("--separator 7 --drop-empty --engine compact", ended(&filled)),
        ] {
            sandbox.wa(&format!("dedup in --format {format} -l 6 {flags} -q -o out")).ok();
            assert!(sandbox.read("out") == stored(format, &expected), "{format} {flags}");
        }
    }
    let sandbox = Sandbox::with(stored("u16", &[1, 2]));
    sandbox
        .write("b", stored("u16", &[3, 7]))
        .wa("dedup in b --format u16 --separator 7 -l 6 -q -o out")
        .ok();
    assert_eq!(sandbox.read("out"), stored("u16", &[1, 2, 7, 3, 7]));
}

#[test]
fn a_corpus_too_large_for_one_index_goes_through_shards() {
    let documents = Vec::from_iter((0..3000).map(|at| random_dna(500, at % 2250).to_lowercase()));
    let sandbox = Sandbox::with(documents.join("\n"));
    let flags = "in --format lines --engine anchored --max-memory 28M -t 2 -q -o out";
    sandbox.wa(&format!("index {flags}")).fails(&["not enough memory"]);
    sandbox.wa(&format!("dedup {flags} -l 100 --drop-empty")).ok();
    assert_eq!(unpacked(&sandbox, "out"), documents[..2250].join("\n") + "\n");
}

#[test]
fn what_cannot_be_written_whole_is_refused_and_nothing_is_lost() {
    let sandbox = Sandbox::with("{\"text\": \"abcabc\"}\n{\"text\": null}\n");
    sandbox.write("out", "earlier").write("a", "abc").write("b", "abc").write("s.fa", ">s\nGATT\n");
    sandbox.write("m.npy", npy("|u1", "(2, 2)", false, &[1; 4])).write("more/a", "abc");
    for (args, cause) in [
        ("in -o out", "--skip-bad"),
        ("in -o ./in", "also an input"),
        ("a -o .", "also an input"),
        ("b more/b -o absent/out", "cannot write"),
        ("a more/a -o .", "cannot write"),
        ("a b -o out", "must be a folder"),
        ("in a -o more", "in is read as jsonl, but a as bytes"),
        ("s.fa -o out", "sequences are not deduplicated"),
        ("m.npy -o out", "matrix"),
        ("a --drop-above 80 -o out", "from 0 to 1"),
    ] {
        sandbox.wa(&format!("dedup -l 3 {args}")).fails(&[cause]);
    }
    assert_eq!(sandbox.read("out"), b"earlier");
    let outcome = sandbox.wa("dedup in -l 3 --skip-bad -o out");
    outcome.reports("3 of 6 symbols (50.0%) are repeats").warns("skipped 1 faulty line").ok();
    assert_eq!(sandbox.read("out"), b"{\"text\": \"abc\"}\n");
}
