//! bigWig, read back by following its offsets as a browser does.

use std::io::Read;

use crate::sandbox::{Sandbox, random_dna};

fn number(bytes: &[u8], at: usize, len: usize) -> usize {
    bytes[at..at + len].iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

fn float(bytes: &[u8], at: usize) -> f32 {
    f32::from_bits(number(bytes, at, 4) as u32)
}

/// The entries of the leaves beneath `node`. An inner key must begin as its first leaf's does.
fn leaves(file: &[u8], node: usize, key_len: usize, value_len: usize) -> Vec<&[u8]> {
    let (is_leaf, count) = (file[node] == 1, number(file, node + 2, 2));
    let entries =
        file[node + 4..].chunks(key_len + if is_leaf { value_len } else { 8 }).take(count);
    if is_leaf {
        return entries.collect();
    }
    let beneath = |entry: &[u8]| {
        let found = leaves(file, number(entry, key_len, 8), key_len, value_len);
        let (front, last) = (if value_len == 16 { 8 } else { key_len }, found[found.len() - 1]);
        assert_eq!(
            (&entry[..front], &entry[front..key_len]),
            (&found[0][..front], &last[front..key_len])
        );
        found
    };
    entries.flat_map(beneath).collect()
}

fn blocks(file: &[u8], tree: usize) -> impl Iterator<Item = Vec<u8>> {
    assert_eq!(number(file, tree, 4), 0x2468_ace0);
    leaves(file, tree + 48, 16, 16).into_iter().map(|leaf| {
        let (stored, mut block) = (&file[number(leaf, 16, 8)..][..number(leaf, 24, 8)], Vec::new());
        flate2::read::ZlibDecoder::new(stored).read_to_end(&mut block).unwrap();
        assert!(block.len() <= number(file, 52, 4) && block[..8] == leaf[..8]);
        block
    })
}

/// The rows of `file`, after checking that each zoom level sums to them.
fn rows(file: &[u8]) -> Vec<(String, usize, usize, f32)> {
    assert_eq!([0, file.len() - 4].map(|at| number(file, at, 4)), [0x888f_fc26; 2]);
    let (tree, key_len) = (number(file, 8, 8), number(file, number(file, 8, 8) + 8, 4));
    let mut names = leaves(file, tree + 32, key_len, 8);
    assert!(names.is_sorted());
    names.sort_by_key(|entry| number(entry, key_len, 4));
    let mut rows = Vec::new();
    for block in blocks(file, number(file, 24, 8)) {
        let name =
            str::from_utf8(&names[number(&block, 0, 4)][..key_len]).unwrap().trim_end_matches('\0');
        assert_eq!(24 + 12 * number(&block, 22, 2), block.len());
        rows.extend(
            block[24..]
                .chunks(12)
                .map(|it| (name.to_owned(), number(it, 0, 4), number(it, 4, 4), float(it, 8))),
        );
    }
    let covered: usize = rows.iter().map(|row| row.2 - row.1).sum();
    let sum: f64 = rows.iter().map(|row| (row.2 - row.1) as f64 * f64::from(row.3)).sum();
    assert_eq!(number(file, number(file, 44, 8), 8), covered);
    assert_eq!(number(file, 6, 2) == 0, rows.is_empty());
    for level in 0..number(file, 6, 2) {
        let bins = Vec::from_iter(blocks(file, number(file, 64 + 24 * level + 16, 8)).flatten());
        assert_eq!(bins.chunks(32).map(|bin| number(bin, 12, 4)).sum::<usize>(), covered);
        assert!(
            (bins.chunks(32).map(|bin| f64::from(float(bin, 24))).sum::<f64>() / sum - 1.0).abs()
                < 1e-5
        );
    }
    rows
}

/// More records, and more blocks, than one node holds.
#[test]
fn big_wig_holds_what_the_bed_graph_says() {
    let record = |at| {
        format!(
            ">r{at}\n{}N{}\n",
            random_dna(if at == 7 { 9000 } else { 40 }, at),
            random_dna(20, 1)
        )
    };
    let sandbox = Sandbox::with(String::from_iter((0..600).map(record)));
    sandbox.wa("index in -o ix").ok();
    for (command, name) in [
        ("unique ix", "t.bw"),
        ("mappability ix -k 7 r7:5-8000 r599 r0", "t.bigWig"),
        ("mappability ix -k 12 --multi-read", "t.BW"),
        ("mappability ix -k 99999 -q", "t.bw"),
    ] {
        sandbox.wa(&format!("{command} -o {name}")).prints(&[]);
        let (found, text) = (rows(&sandbox.read(name)), sandbox.wa(command));
        assert_eq!(found.len(), text.ok().lines().count());
        for ((record, start, end, value), row) in found.into_iter().zip(text.ok().lines()) {
            let (span, expected) = row.rsplit_once('\t').unwrap();
            assert_eq!(format!("{record}\t{start}\t{end}"), span);
            assert!((value - expected.parse::<f32>().unwrap()).abs() < 1e-6, "{row}: {value}");
        }
    }
}
