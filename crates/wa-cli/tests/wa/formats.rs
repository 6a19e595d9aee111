//! GenBank, EMBL, 2bit, npy and JSON Lines, and the formats that are known but not read.

use crate::sandbox::{Sandbox, gzip, random_dna, savings};
use crate::two_chromosomes;

const GENBANK: &str = "\
LOCUS       one  20 bp    DNA     linear   BCT 01-JAN-2020
DEFINITION  The word
            ORIGIN may begin a line.
VERSION     X1.2  GI:5
ORIGIN
        1 gattacagat
       11 tacagattcc
//
LOCUS       two  7 bp    DNA
VERSION
ORIGIN
        1 tgtaatc
//
";

const EMBL: &str = "\
ID   X1; SV 2; linear; genomic DNA; STD; PRO; 20 BP.
XX
SQ   Sequence 20 BP; 7 A; 4 C; 3 G; 6 T; 0 other;
     gattacagat tacagattcc        20
//
ID   two; SV XXX; linear; 7 BP.
SQ
     tgtaatc         7
//
";

#[test]
fn genbank_and_embl_are_read_however_they_are_saved() {
    Sandbox::with("LOCUS x\nORIGIN\n        1 gattacagat tacagattcc\n//\n")
        .wa("find in GATTACA")
        .finds(&[2]);
    let release = format!("GBBCT1.SEQ  Genetic Sequence Data Bank\n  2 loci\n\n{GENBANK}");
    let pasted = EMBL.replace("gat tac", "gat\u{a0}tac");
    for content in [GENBANK, EMBL, &release, &pasted].into_iter().flat_map(savings) {
        Sandbox::with(content).wa("count in X1.2 two").prints(&["X1.2 0 20 1", "two 0 7 3"]);
    }
    for protein in
        ["LOCUS p 8 aa\nORIGIN\n 1 gagsgags\n//\n", "ID   p   Reviewed; 8 AA.\nSQ\n gagsgags\n//\n"]
    {
        Sandbox::with(protein).wa("find in GAGS").finds(&[2]);
    }
    for prose in ["LOCUS is Latin\nfor place\n", "ID   name\n1    Ann\n"] {
        Sandbox::with(prose).wa("records in").prints(&[&format!("in {}", prose.len())]);
    }
}

#[test]
fn a_faulty_entry_names_its_line() {
    for (from, to, words) in [
        ("tgtaatc\n//\n", "tgta", ["line 9", "cut short"]),
        ("tcc\n//\n", "tcc\n", ["line 8", "no '//' ends the entry on line 1"]),
        ("       11 tacagattcc\n", "", ["line 7", "10 symbols, but line 1 says 20"]),
        ("ORIGIN\n        1 tgtaatc", "CONTIG      join(X:1..7)", ["'two'", "no sequence"]),
        ("tgtaatc", "tgt#atc", ["line 12", "'#'"]),
        ("LOCUS       two", ">two", ["line 9", "LOCUS"]),
    ] {
        Sandbox::with(GENBANK.replace(from, to)).wa("records in").fails(&words);
    }
}

/// The records as 2bit of either version and byte order.
pub(crate) fn two_bit(
    records: &[(&str, &str)],
    version: u32,
    bytes: fn(u32) -> [u8; 4],
) -> Vec<u8> {
    let words = |words: &[usize]| Vec::from_iter(words.iter().flat_map(|&word| bytes(word as u32)));
    let mut file = words(&[0x1a41_2743, version as usize, records.len(), 0]);
    let table_end =
        16 + records.iter().map(|(name, _)| 1 + name.len() + (4 << version)).sum::<usize>();
    let mut body = Vec::new();
    for (name, bases) in records {
        file.push(name.len() as u8);
        file.extend(name.bytes().chain(words(&[table_end + body.len(), 0][..=version as usize])));
        body.extend(words(&[bases.len()]));
        for inside in [|base: &u8| b"Nn".contains(base), u8::is_ascii_lowercase] {
            let (mut starts, mut sizes, mut at) = (Vec::new(), Vec::new(), 0);
            for run in bases.as_bytes().chunk_by(|a, b| inside(a) == inside(b)) {
                if inside(&run[0]) {
                    starts.push(at);
                    sizes.push(run.len());
                }
                at += run.len();
            }
            body.extend(words(&[vec![starts.len()], starts, sizes].concat()));
        }
        body.extend([0; 4]);
        let code = |base: &u8| "TCAG".find(base.to_ascii_uppercase() as char).unwrap_or(0) as u8;
        let pack = |four: &[u8]| {
            four.iter().zip([6, 4, 2, 0]).map(|(base, by)| code(base) << by).sum::<u8>()
        };
        body.extend(bases.as_bytes().chunks(4).map(pack));
    }
    [file, body].concat()
}

#[test]
fn two_bit_gives_the_index_of_the_same_fasta() {
    let small = two_bit(&[("chr1", "GATTACAGATTC"), ("chr2", "CCAATCGG")], 0, u32::to_le_bytes);
    Sandbox::with(&small).wa("find in GATT").finds(&[3]);
    // Blocks of both kinds lie across the end of the first 2^18 bases, which are unpacked together.
    let long = format!("{}acNNnnnnNNgt{}n", random_dna((1 << 18) - 6, 1), random_dna(9, 2));
    let records = [("a", "nNACgtT"), ("empty", ""), ("long", &long)];
    let sandbox =
        Sandbox::with(records.map(|(name, bases)| format!(">{name}\n{bases}\n")).concat());
    sandbox.wa("index in --keep-case --forward-only -o fasta.wa").ok();
    for content in
        [two_bit(&records, 0, u32::to_be_bytes), gzip(&two_bit(&records, 1, u32::to_le_bytes))]
    {
        sandbox.pipe(content, "index - --keep-case --forward-only -o 2bit.wa").ok();
        assert!(sandbox.read("2bit.wa") == sandbox.read("fasta.wa"));
    }
    sandbox.write("x.2bit", &small[1..]).wa("records x.2bit").warns("magic number").ok();
    for len in 4..small.len() {
        sandbox.pipe(&small[..len], "records -").fails(&["2bit", "cut short"]);
    }
    sandbox.pipe(small.repeat(2), "records -").fails(&["more data follows"]);
}

pub(crate) fn npy(descr: &str, shape: &str, by_column: bool, values: &[u8]) -> Vec<u8> {
    let order = if by_column { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\0\x76\0", format!("{header:117}\n").as_bytes(), values].concat()
}

#[test]
fn npy_of_any_integer_type_is_tokens() {
    for (order, kind, len) in ["<", ">"].into_iter().flat_map(|order| {
        ["i", "u"].into_iter().flat_map(move |kind| [1, 2, 4, 8].map(|len| (order, kind, len)))
    }) {
        let stored = |token: u64| match order {
            "<" => token.to_le_bytes()[..len].to_vec(),
            _ => token.to_be_bytes()[8 - len..].to_vec(),
        };
        let content =
            npy(&format!("{order}{kind}{len}"), "(4,)", false, &[5, 6, 5, 6].map(stored).concat());
        for format in ["", "--format u16"] {
            let outcome = Sandbox::with(&content).wa(&format!("find in 5,6 --locate {format}"));
            outcome.prints(&["in 0 2 5,6 0 +", "in 2 4 5,6 0 +"]);
        }
    }
    for (by_column, values) in [(false, [1, 5, 6, 5, 6, 5]), (true, [1, 5, 5, 6, 6, 5])] {
        let sandbox = Sandbox::with(gzip(&npy("|u1", "(2, 3)", by_column, &values)));
        sandbox.wa("find in 5,6 6,5 --locate").prints(&[
            "1 1 3 5,6 0 +",
            "2 0 2 5,6 0 +",
            "2 1 3 6,5 0 +",
        ]);
    }
    let sandbox = Sandbox::with(npy("<u2", "(1,)", false, &[5, 0]));
    sandbox.wa("records in --format u16 --raw").prints(&["in 65"]);
    sandbox.wa("records in --alphabet dna").fails(&["does not apply to tokens"]);
    sandbox
        .write("text", "abc")
        .wa("records in --add text")
        .fails(&["in holds tokens", "text holds plain bytes"]);
}

#[test]
fn npy_that_is_no_tokens_is_refused() {
    for (descr, shape, values, fault) in [
        ("<f4", "(1,)", &[0; 4][..], "'<f4'"),
        ("|i1", "(1,)", &[156], "holds -100"),
        ("<u8", "(1,)", &[0, 0, 0, 0, 1, 0, 0, 0], "holds 4294967296"),
        ("|u1", "(1, 1, 1)", &[0], "shape"),
        ("|u1", "(3,)", &[0; 2], "cut short"),
        ("|u1", "(1,)", &[0; 2], "more data follows"),
        ("|u1", "(x,)", &[], "cannot be read"),
        ("|u1", "(99999999999, 99999999999)", &[], "the limit is"),
        ("|u1", "(99999999999, 0)", &[], "not enough memory"),
    ] {
        Sandbox::with(npy(descr, shape, false, values))
            .wa("stats in --max-memory 9M")
            .fails(&[fault]);
    }
}

#[test]
fn json_lines_are_decoded_when_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.write("x.jsonl", "{\"text\": \"caf\\u00e9\"}\n");
    sandbox.wa("find x.jsonl café --format jsonl").finds(&[1]);
    sandbox.wa("find x.jsonl café").warns("--format jsonl").finds(&[0]);
    sandbox.wa("find x.jsonl u00e9 --format bytes").finds(&[1]);
    sandbox.wa("records x.jsonl --field text").fails(&["only to --format jsonl"]);
    let lines = "{\"body\":\"a\\n\\ud83d\\ude00\",\"m\":{\"id\":7}}\n{\"m\":{\"id\":\"b\"},\"body\":\"\"}\n";
    for content in savings(lines) {
        sandbox
            .pipe(content, "records - --format jsonl --field body --name-field m.id")
            .prints(&["7 6", "b 0"]);
    }
    sandbox.pipe(lines, "records - --format jsonl --field body").prints(&["1 6", "2 0"]);
    let long = format!("{{\"text\":\"{}\"}}", "a".repeat(17 << 20));
    sandbox.write("long", long).wa("records long --format jsonl").counts(&[17 << 20]);
    sandbox
        .wa("records long --format jsonl --max-memory 20M")
        .fails(&["line 1", "not enough memory"]);
    for (line, fault) in [
        ("{\"body\":\"a\"}", "--field can name one of: 'body'"),
        ("{\"text\":null}", "not a string"),
        ("{\"text\":\"a", "invalid JSON"),
        ("{\"text\":\"a\"}{\"text\":\"b\"}", "invalid JSON"),
        ("[{\"text\":\"a\"}]", "one JSON object a line"),
    ] {
        sandbox
            .pipe(format!("{{\"text\":\"\"}}\n{line}"), "records - --format jsonl")
            .fails(&["line 2", fault]);
    }
}

#[test]
fn a_packed_format_is_refused_by_name_unless_bytes_are_asked_for() {
    let fasta = two_chromosomes().read("a.fa");
    let options = liblzma::stream::LzmaOptions::new_preset(0).unwrap();
    let stream = liblzma::stream::Stream::new_lzma_encoder(&options).unwrap();
    let mut lzma = Vec::new();
    std::io::copy(&mut liblzma::read::XzEncoder::new_stream(&fasta[..], stream), &mut lzma)
        .unwrap();
    for (content, words) in [
        ([b"PK\x03\x04\x14\0", &fasta[..]].concat(), ["zip", "unzip"]),
        (gzip(b"BAM\x01\0\0\0\0\0\0\0\0"), ["BAM", "samtools fasta"]),
        (lzma, ["lzma", "xz -d"]),
        (gzip(&gzip(&fasta)), ["compressed twice", "unpack"]),
        (b"PAR1\x15\x04".into(), ["Parquet", "JSON Lines"]),
    ] {
        let sandbox = Sandbox::with(content);
        sandbox.wa("find in GATT").fails(&words);
        sandbox.wa("find in GATT --format lines").fails(&words);
        sandbox.wa("count in in --format bytes").counts(&[1]);
        sandbox.wa("count in in --raw").counts(&[1]);
    }
    let tokens = [93u32, 4, 0, 0, 7].map(u32::to_le_bytes).concat();
    Sandbox::with(tokens).wa("records in --format u32").prints(&["in 5"]);
}

#[test]
fn a_marked_up_format_stays_bytes_with_a_warning() {
    for (content, name) in [
        (format!("{:\0<257}ustar\0", "a.fa"), "tar"),
        ("@HD\tVN:1.6\n".into(), "SAM"),
        ("r\t4\t*\t0\t0\t*\t*\t0\t0\tGATT\tIIII\n".into(), "SAM"),
        ("H\tVN:Z:1.0\nS\t1\tGATT\n".into(), "GFA"),
        ("S\t1\tGATT\n".into(), "GFA"),
        ("##gff-version 3\ns\t.\tgene\n##FASTA\n>s\nGATT\n".into(), "GFF"),
        ("s\t.\tgene\t1\t4\t.\t+\t.\tID=g\n##FASTA\n>s\nGATT\n".into(), "GFF"),
    ] {
        let sandbox = Sandbox::with(&content);
        sandbox.wa("records in").warns(name).prints(&[&format!("in {}", content.len())]);
        sandbox.wa("records in --format bytes").counts(&[content.len()]);
    }
}

#[test]
fn line_ends_in_bytes_read_as_dna_are_pointed_out() {
    let outcome = Sandbox::with("GATTACA\nGATTACA\n").wa("find in ACAGAT --alphabet dna");
    outcome.warns("line ends part the sequence").finds(&[0]);
    Sandbox::with("GATTACAGATTACA\r\n\n").wa("find in ACAGAT --alphabet dna").finds(&[1]);
}
