//! Compressed input.

use std::io::Read;

use crate::sandbox::{Sandbox, gzip, random_dna};

type Compress = fn(&[u8]) -> Vec<u8>;

const CODECS: [(&str, Compress); 5] = [
    ("gzip", gzip),
    ("gzip", bgzip),
    ("bzip2", |content| all(bzip2::read::BzEncoder::new(content, bzip2::Compression::fast()))),
    ("xz", |content| all(liblzma::read::XzEncoder::new(content, 0))),
    ("zstd", |content| {
        let mut encoder = zstd::stream::read::Encoder::new(content, 1).unwrap();
        encoder.set_parameter(zstd::zstd_safe::CParameter::ChecksumFlag(true)).unwrap();
        all(encoder)
    }),
];

fn all(mut stream: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    bytes
}

/// A block with its size in an extra field, then the empty block that ends the file.
fn bgzip(content: &[u8]) -> Vec<u8> {
    let block = |content: &[u8]| {
        let header = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
        let mut block = all(header.read(content, flate2::Compression::fast()));
        let size = u16::try_from(block.len() - 1).unwrap();
        block[16..18].copy_from_slice(&size.to_le_bytes());
        block
    };
    [block(content), block(b"")].concat()
}

#[test]
fn every_member_is_read_from_a_file_or_a_pipe() {
    for (_, compress) in CODECS {
        let content = [compress(b">a\nGT\n"), compress(b""), compress(b">b\nGT\n")].concat();
        let sandbox = Sandbox::with(&content);
        sandbox.wa("count in a:1-2").counts(&[2]);
        sandbox.pipe(&content, "count - a:1-2").counts(&[2]);
        sandbox.pipe(compress(b"b\t0\t2\n"), "count in --bed -").counts(&[2]);
    }
}

#[test]
fn a_cut_or_damaged_member_is_an_error() {
    for (name, compress) in CODECS {
        let last = format!(">b\n{}\n", random_dna(400, 1));
        let mut content = [compress(b">a\nGT\n"), compress(last.as_bytes())].concat();
        for cut in [1, 9, 60] {
            let sandbox = Sandbox::with(&content[..content.len() - cut]);
            sandbox.wa("count in a:1-2").fails(&["in: ", name, "cut short"]);
        }
        let at = content.len() - 70;
        content[at] ^= 0x55;
        Sandbox::with(content).wa("count in a:1-2").fails(&["in: ", name]);
    }
}

#[test]
fn bgzip_cut_between_blocks_is_an_error() {
    let whole = bgzip(b">a\nGT\n");
    Sandbox::with(&whole[..whole.len() - 28])
        .wa("count in a")
        .fails(&["cut short", "end-of-file block"]);
    Sandbox::with([whole, gzip(b">b\nGT\n")].concat()).wa("count in a").counts(&[2]);
}

#[test]
fn bytes_may_begin_like_a_codec() {
    Sandbox::with("BZh9 is how BZh9 begins").wa("count in 0..4").counts(&[2]);
    let sandbox = Sandbox::with(b"\x1f\x8b\x08\0\x1f\x8b");
    sandbox.wa("count in --format u16 0..1").fails(&["gzip"]);
    sandbox.wa("count in --format u16 --raw 0..1").counts(&[2]);
}
