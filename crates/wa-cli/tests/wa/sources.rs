//! Formats and alphabets.

use crate::sandbox::{Sandbox, savings};

#[test]
fn no_byte_is_reserved_transcoded_or_trimmed() {
    Sandbox::with(b"\0$\0$\xff\0").wa("count in 0..2 5..6").prints(&["in 0 2 2", "in 5 6 3"]);
    Sandbox::with(b"\xef\xbb\xbfa \r\n").wa("count in in").prints(&["in 0 7 1"]);
    Sandbox::with(b"\xff\xfea\0a\0").wa("count in 2..4").counts(&[2]);
}

#[test]
fn overlaps_count() {
    Sandbox::with("xyzxyzxyzx").wa("count in 0..4").counts(&[3]);
}

#[test]
fn an_empty_file_indexes() {
    for content in [vec![], crate::sandbox::gzip(b"")] {
        let sandbox = Sandbox::with(content);
        sandbox.wa("index in -o in.wa").warns("in is empty").ok();
        for source in ["in", "in.wa"] {
            sandbox.wa(&format!("count {source} 0..1")).fails(&["passes the end", "length is 0"]);
        }
    }
    Sandbox::with("").wa("count in --format fasta 0..1").fails(&["passes the end"]);
}

#[test]
fn tokens_keep_all_their_bits() {
    let tokens = [3u32, 65539, 3, u32::MAX, 0].map(u32::to_le_bytes).concat();
    let sandbox = Sandbox::with(tokens);
    sandbox.wa("count in --format u32 0..1 1..2 3..5").counts(&[2, 1, 1]);
    sandbox.wa("count in --format u16 0..1 0..2").counts(&[3, 2]);
    sandbox.wa("count in --format u32 --alphabet dna 0..1").fails(&["does not apply to tokens"]);
    Sandbox::with("12345")
        .wa("count in --format u16 0..1")
        .fails(&["5 bytes", "not a multiple of 2"]);
}

#[test]
fn empty_records_are_records() {
    let sandbox = Sandbox::with(">e\n\n\n>s\nGAGA\n>z\n");
    sandbox.wa("count in s:1-2").counts(&[2]);
    sandbox.wa("count in e s z").warns("2 regions").prints(&["e 0 0 0", "s 0 4 1", "z 0 0 0"]);
}

#[test]
fn a_name_is_the_first_word_and_is_used_once() {
    Sandbox::with("> s plasmid two\nACAC\n").wa("count in s:1-2").counts(&[2]);
    Sandbox::with(b">s caf\xe9\nACAC\n").wa("count in s:1-2").counts(&[2]);
    Sandbox::with(">k\nTT\n>k\nCCCAG\n").wa("count in k").fails(&["'k'", "'k~1', 'k~2'"]);
    Sandbox::with(">s\nAC\n>\nAC\n").wa("count in s").fails(&["line 3", "no name"]);
    Sandbox::with(b">caf\xe9\nACAC\n").wa("count in 0..1").fails(&["line 1", "not UTF-8"]);
}

#[test]
fn case_is_folded_unless_kept() {
    let sandbox = Sandbox::with(">s\nGAAcgaaC\n");
    sandbox.wa("count in s:1-4").counts(&[2]);
    sandbox.wa("count in s:1-4 --keep-case").counts(&[1]);
}

#[test]
fn ambiguous_bases_match_nothing() {
    let sandbox = Sandbox::with(">s\nACNNNNGTNNN\n");
    sandbox.wa("count in s:3-5 s:1-2 s:2-3").warns("2 regions").counts(&[0, 2, 0]);
    sandbox.wa("locus in s:3-5 --quiet").prints(&["s 2 5 . 0 ."]);
    sandbox.wa("locate in s:3-5").warns("1 region").prints(&[]);
}

#[test]
fn dna_and_rna_have_two_strands_and_protein_one() {
    Sandbox::with(">s\nAAGCUU\n").wa("count in s:1-2").counts(&[2]);
    let sandbox = Sandbox::with(">s\nTTGAATTCGG\n");
    sandbox.wa("locate in s:3-8").prints(&["s 2 8 s:3-8 0 +", "s 2 8 s:3-8 0 -"]);
    sandbox.wa("count in s:3-8").counts(&[2]);
    sandbox.wa("count in s:3-8 --forward-only").counts(&[1]);
    sandbox.wa("count in s:3-8 --alphabet protein").counts(&[1]);
    Sandbox::with(">p\nMELPATNQmelpatnq*\n").wa("count in p:5-7").counts(&[2]);
}

#[test]
fn bytes_that_look_like_dna_stay_bytes() {
    let sandbox = Sandbox::with("AACCTT");
    sandbox.wa("count in 0..2").counts(&[1]);
    sandbox.wa("count in 0..2 --alphabet dna").counts(&[2]);
    sandbox.wa("count --text AACCTT 0..2").prints(&["text 0 2 1"]);
}

#[test]
fn no_match_spans_two_records() {
    Sandbox::with(">a\nCCA\n>b\nTGG\n>c\nATG\n").wa("count in c:1-3").counts(&[1]);
}

#[test]
fn fasta_reads_the_same_however_it_is_saved() {
    Sandbox::with(">s\r\nACG\r\nACG\r\n").wa("count in s:1-3").counts(&[2]);
    for content in savings("; old comment\n>s one\nACG\n;another\nAC G\n>t\nCGT\n") {
        Sandbox::with(content).wa("count in s:1-3 s t").prints(&["s 0 3 3", "s 0 6 1", "t 0 3 3"]);
    }
    Sandbox::with("\u{feff}>a\nAC\n\u{feff}>b\nAC\n").wa("count in b").counts(&[2]);
}

#[test]
fn fastq_reads_the_same_however_it_is_saved() {
    for content in savings("@r one\nACGACG\n+r one\n@+III>\n@e\n\n+\n\n@w\nCG\nT\n+\n+I\n@\n") {
        Sandbox::with(content).wa("count in r:1-3 r w").prints(&["r 0 3 3", "r 0 6 1", "w 0 3 3"]);
    }
}

#[test]
fn broken_sequence_files_name_the_line() {
    for (content, words) in [
        (">a\nACGTACGT\nACGT>b\nACGT\n", ["line 3", "'>' within"]),
        (">a\nACGTACGT\nAC7T\n", ["line 3", "'7'"]),
        ("@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n", ["line 5", "line 1"]),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII", ["line 5", "cut short"]),
        ("@a\nACGT\n+\nIIII\n@b\nAC\n@c\n", ["line 7", "no '+'"]),
        ("@a\nACGT\n+\nIIII\nb\n", ["line 5", "FASTQ header"]),
    ] {
        Sandbox::with(content).wa("count in a").fails(&words);
    }
    Sandbox::with("ACGT\n").wa("count in --format fasta 0..1").fails(&["line 1", "FASTA header"]);
    Sandbox::with(">a\n0101\n").wa("count in --format fasta --alphabet bytes a:1-2").counts(&[2]);
}

#[test]
fn ordinary_text_is_not_taken_for_sequences() {
    for text in [
        "> Are you coming?\nYes, at ten.\n",
        "> Here it is\nThanks\n",
        "> a quotation\n> on two lines\n",
        ">>> print(1 + 1)\n2\n",
        "@article{key,\n  title = {x}\n}\n",
        "@echo off\ncls\n",
        "@@ -1 +1 @@\n-old\n+new\n",
    ] {
        Sandbox::with(text).wa("count in in").prints(&[&format!("in 0 {} 1", text.len())]);
    }
    Sandbox::with(">s\nAC\n").wa("count in --format bytes in").prints(&["in 0 6 1"]);
    let sandbox = Sandbox::new();
    sandbox
        .write("x.fa", "title\n>s\nAC\n")
        .wa("count x.fa 0..1")
        .warns("plain bytes")
        .counts(&[2]);
}

#[test]
fn lines_are_records_named_by_number() {
    let sandbox = Sandbox::with("to be \r\n\nor not to be");
    sandbox
        .wa("locate in --format lines 1:0..5")
        .prints(&["1 0 5 1:0..5 0 +", "3 7 12 1:0..5 0 +"]);
    sandbox.wa("count in --format lines 1").prints(&["1 0 6 1"]);
}

#[test]
fn equal_names_in_different_files_get_their_stems() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.fa", ">s\nAAC\n>only\nG\n")
        .write("b.fa.gz", crate::sandbox::gzip(b">s\nAAC\n"));
    sandbox.write("x/c.fa", ">s\nAAC\n").write("y/c.fa", ">s\nAAC\n");
    sandbox.wa("index a.fa b.fa.gz x/c.fa y/c.fa -o all.wa").ok();
    sandbox.wa("count all.wa a#s b#s x/c.fa#s only").counts(&[4, 4, 4, 5]);
    sandbox.wa("count all.wa s").fails(&["did you mean 'a#s' or 'b#s'"]);
    sandbox.wa("count a.fa --add b.fa.gz b#s").counts(&[2]);
    sandbox.wa("index a.fa a.fa -o all.wa").fails(&["given twice"]);
    sandbox.write("d.fa", ">s\nA\n>s\nA\n").wa("index a.fa d.fa -o all.wa").warns("'d#s~1'").ok();
    sandbox.write("e.txt", "hello").wa("index a.fa e.txt -o all.wa").fails(&["--alphabet"]);
}

#[test]
fn a_source_that_cannot_be_read_is_named() {
    let sandbox = Sandbox::new();
    sandbox.wa("count gone 0..1").fails(&["cannot open gone"]);
    sandbox.wa("count . 0..1").fails(&["is a directory"]);
}
