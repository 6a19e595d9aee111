//! The regions of a track, and multi-read mappability.

use crate::sandbox::{Sandbox, random_dna, reverse_complement};
use crate::two_chromosomes;

#[test]
fn regions_are_merged_and_put_in_order() {
    let sandbox = two_chromosomes();
    for command in ["mappability a.fa -k 4", "mappability a.fa -k 4 --multi-read", "unique a.fa"] {
        let run = |regions| sandbox.wa(&format!("{command} {regions}")).ok().to_owned();
        let merged = run("chr1:1-8") + &run("chr2");
        assert_eq!(run("chr2 chr1:3-8 chr1:1-6 chr2"), merged);
        let bed = "chr2 0 8 n 0 -\nchr1 4 8\nchr1 9 9\nchr1 0 4\n";
        assert_eq!(sandbox.pipe(bed, &format!("{command} --bed -")).ok(), merged);
        assert_eq!(run("chr2 chr1"), run(""));
        sandbox.pipe("", &format!("{command} --bed -")).warns("holds no regions").prints(&[]);
        sandbox.pipe("chr1 0 99", &format!("{command} --bed -")).fails(&["line 1", "length is 12"]);
        assert_eq!(run("-o track"), "");
        assert_eq!(sandbox.read("track"), run("").as_bytes());
    }
}

#[test]
fn an_empty_track_is_warned_of() {
    two_chromosomes().wa("mappability a.fa -k 99 -o t.bw").warns("no window fits").prints(&[]);
}

#[test]
fn multi_read_mappability_agrees_with_a_plain_search() {
    let records = [random_dna(60, 1) + "N" + &random_dna(30, 1), random_dna(40, 2)];
    let strands = records.join("N") + "N" + &reverse_complement(&records.join("N"));
    let sandbox = Sandbox::with(format!(">0\n{}\n>1\n{}\n", records[0], records[1]));
    for k in [1, 4, 7, 35, 500] {
        let mut expected = Vec::new();
        for text in &records {
            let is_unique = |start: &usize| {
                let window = text.get(*start..start + k).filter(|window| !window.contains('N'));
                window.is_some_and(|window| {
                    (0..strands.len()).filter(|&at| strands[at..].starts_with(window)).count() == 1
                })
            };
            expected.extend(
                (0..text.len()).map(|at| (at.saturating_sub(k - 1)..=at).filter(is_unique).count()),
            );
        }
        for (flag, scale) in [("--counts", 1), ("", k)] {
            let mut found = Vec::new();
            for row in
                sandbox.wa(&format!("mappability in -k {k} --multi-read {flag}")).ok().lines()
            {
                let cells =
                    Vec::from_iter(row.split('\t').map(|cell| cell.parse::<f64>().unwrap()));
                found.extend(vec![
                    (cells[3] * scale as f64).round() as usize;
                    (cells[2] - cells[1]) as usize
                ]);
            }
            assert_eq!(found, expected, "k = {k}");
        }
    }
}
