//! Ordinary files that must be read, and damaged ones that must not.

use std::io::Read;

use crate::sandbox::{Sandbox, gzip};
use crate::two_chromosomes;

#[test]
fn records_that_share_a_name_are_numbered() {
    let sandbox = Sandbox::with("@r 1\nGATT\n+\nIIII\n@r 2\nAATC\n+\nIIII\n");
    sandbox.wa("index in -o ix").warns("2 records share a name").ok();
    sandbox.wa("count ix r~1 r~2").prints(&["r~1 0 4 2", "r~2 0 4 2"]);
    for args in ["count ix r:1-2", "count ix --bed -", "count ix r~1 --in r"] {
        sandbox.pipe("r 0 2\n", args).fails(&["'r~1', 'r~2'"]);
    }
    sandbox.write("a.fa", ">s\nA\n>s~1\nAC\n>s\nACG\n>t\nA\n>t\nAC\n").write("b.fa", ">t\nACG\n");
    let outcome = sandbox.wa("records a.fa --add b.fa").warns("4 records");
    outcome.prints(&["s~2 1", "s~1 2", "s~3 3", "a#t~1 1", "a#t~2 2", "b#t 3"]);
}

#[test]
fn records_lists_the_same_from_a_file_and_its_index() {
    let sandbox = two_chromosomes();
    sandbox.wa("index a.fa -o ix").ok();
    for source in ["a.fa", "ix"] {
        sandbox.wa(&format!("records {source} --header")).prints(&[
            "#record length",
            "chr1 12",
            "chr2 8",
        ]);
    }
}

fn bgzip_block(content: &[u8]) -> Vec<u8> {
    let mut block = Vec::new();
    let header = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    header.read(content, flate2::Compression::fast()).read_to_end(&mut block).unwrap();
    block
}

#[test]
fn each_of_several_joined_bgzip_files_needs_its_end() {
    let [a, b, end] = [&b">a\nGT\n"[..], b">b\nGT\n", b""].map(bgzip_block);
    let plain = gzip(b">c\nGT\n");
    Sandbox::with([&a[..], &end, &b, &end, &[0; 9]].concat()).wa("count in a").counts(&[2]);
    for parts in [[&a[..], &end, &b], [&plain, &a, &b], [&a, &plain, &end], [&a, &b, &[0; 9]]] {
        Sandbox::with(parts.concat()).wa("count in a").fails(&["cut short", "end-of-file block"]);
    }
}

#[test]
fn zeros_may_follow_the_last_member() {
    let mut bzip2 = Vec::new();
    bzip2::read::BzEncoder::new(&b">a\nGTGT\n"[..], bzip2::Compression::fast())
        .read_to_end(&mut bzip2)
        .unwrap();
    for member in [gzip(b">a\nGTGT\n"), bzip2] {
        for zeros in [1, 100_000] {
            Sandbox::with([&member[..], &vec![0; zeros]].concat())
                .wa("count in a:1-2")
                .counts(&[2]);
        }
        Sandbox::with([&member[..], &[0; 9], &member].concat())
            .wa("records in")
            .fails(&["damaged"]);
        Sandbox::with([&member[..], b"other data"].concat()).wa("records in").fails(&["damaged"]);
    }
}

#[test]
fn zstd_may_begin_with_any_skippable_frame() {
    let data = zstd::encode_all(&b">a\nGTGT\n"[..], 1).unwrap();
    for first in 0x50..=0x5f {
        let content = [&[first, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 7, 7][..], &data].concat();
        Sandbox::with(content).wa("records in").prints(&["a 4"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_decompressor_without_memory_does_not_blame_the_file() {
    // A frame with a window of 2^30 bytes, and one raw byte.
    let sandbox = Sandbox::with(b"\x28\xb5\x2f\xfd\0\xa0\x09\0\0a");
    sandbox.wa("records in").prints(&["in 1"]);
    let outcome = sandbox.sh("ulimit -v 307200; wa records in --threads 1");
    assert!(!outcome.fails(&["not enough memory", "zstd"]).stderr.contains("damaged"));
}

#[test]
fn a_file_counts_once_and_its_byproducts_not_at_all() {
    let sandbox = two_chromosomes();
    sandbox.wa("count a.fa --add ./a.fa chr1").fails(&["./a.fa is given twice"]);
    sandbox.write("a.fa.fai", "chr1\t12\t6\t12\t13\nchr2\t8\t25\t8\t9\n");
    for alphabet in ["", "--alphabet dna"] {
        let outcome = sandbox.wa(&format!("index a.fa a.fa.fai -o ix {alphabet}"));
        assert!(
            !outcome.fails(&["a.fa.fai is another tool's index"]).stderr.contains("--alphabet")
        );
    }
    sandbox.wa("records a.fa --add a.fa.fai --format bytes").counts(&[34, 30]);
}
