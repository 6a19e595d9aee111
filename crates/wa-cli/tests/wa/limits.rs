//! Limits on names, lines, memory and the stack.

use crate::sandbox::{Outcome, Sandbox, gzip, random_dna};

/// Starts a script whose programs get 300 MiB of address space.
const CAPPED: &str = "ulimit -v 307200; export RAYON_NUM_THREADS=1;";

#[test]
fn a_run_of_one_letter_needs_no_deep_stack() {
    Sandbox::with("q".repeat(1_000_000)).sh("ulimit -s 2048; wa count in 0..10").counts(&[999_991]);
}

#[test]
fn names_and_lines_have_stated_limits() {
    let named = |len| Sandbox::with(format!(">{}\nACAC\n", "n".repeat(len)));
    named(65_535).wa("count in --format fasta 0..2").counts(&[2]);
    named(65_536).wa("count in --format fasta 0..2").fails(&[
        "line 1",
        "65536 bytes",
        "limit is 65535",
    ]);
    let endless = Sandbox::with("abab").sh("tr '\\0' x < /dev/zero | wa count in --bed -");
    endless.fails(&["line 1", "limit of 16777216 bytes"]);
}

#[test]
fn a_text_that_would_not_fit_is_refused_with_the_figures() {
    let sandbox = Sandbox::with(format!(">s\n{}\n", random_dna(100_000, 3)));
    let outcome = sandbox.wa("count in s --max-memory 1M");
    let refusal = outcome.fails(&["100000 bases", "needs about", "--max-memory allows 1.00 MiB"]);
    assert_eq!(refusal.stderr.matches("--max-memory").count(), 1, "{}", refusal.stderr);
    sandbox.wa("count in s --max-memory 1G").counts(&[1]);
}

#[test]
fn a_degenerate_text_that_would_not_fit_is_refused_too() {
    let outcome = Sandbox::with(vec![0; 4_000_000]).sh(&format!("{CAPPED} wa count in 0..1"));
    outcome.fails(&["4000000 symbols", "long repeats", "ulimit -v leaves", "--max-memory sets"]);
}

#[test]
fn a_large_file_is_refused_before_it_is_read() {
    let sandbox = Sandbox::with("");
    let file = std::fs::File::options().write(true).open(sandbox.path("in")).unwrap();
    file.set_len(1 << 33).unwrap();
    sandbox
        .sh(&format!("{CAPPED} wa count in 0..1"))
        .fails(&["an input of length 8589934592 or more", "ulimit -v leaves"]);
    file.set_len((1 << 40) + 1).unwrap();
    sandbox
        .wa("count in 0..1 --max-memory 1000T")
        .fails(&["1099511627777 symbols", "the limit is"]);
}

#[test]
fn input_that_expands_without_end_is_refused() {
    let sandbox = Sandbox::with(gzip(&b"ACGT".repeat(1 << 20)));
    sandbox.write("header", gzip(b">s\n"));
    for format in ["bytes", "fasta", "lines", "u32"] {
        let script = format!(
            "{CAPPED} (cat header; while cat in; do :; done) | wa count - --format {format} 0..1"
        );
        sandbox.sh(&script).fails(&["not enough memory", "ulimit -v leaves"]);
    }
    let records = format!("{CAPPED} yes '' | wa count - --format lines 1 --max-memory 20M");
    sandbox.sh(&records).fails(&["not enough memory"]);
}

/// Kept, either the rows read or the hits written would pass the cap.
#[test]
fn regions_and_hits_stream_in_flat_memory() {
    let sandbox = Sandbox::with("a".repeat(1000));
    let capped = "ulimit -d 20480; exec wa --threads 1";
    let rows = format!(
        "yes 'in 0 1 {}' | head -n 300000 | ({capped} count in --bed -) | wc -l",
        "n".repeat(100)
    );
    sandbox.sh(&rows).counts(&[300_000]);
    let hits = format!("yes 0..1 | head -n 2000 | ({capped} locate in --regions -) | wc -l");
    sandbox.sh(&hits).counts(&[2_000_000]);
}

/// Runs `wa index` on `in` within `limit` MiB, and checks that it was never seen to hold more.
fn index_within(sandbox: &Sandbox, options: &str, limit: u64) -> Outcome {
    let command = format!("index in -o ix --threads 2 --max-memory {limit}M {options}");
    let (mut child, mut peak) = (sandbox.spawn(&command), 0);
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = line.map_or(peak, |kib| kib.trim_end_matches("kB").trim().parse().unwrap());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert!(0 < peak && peak <= limit << 10, "{command} took {peak} KiB");
    Outcome::new(&command, child.wait_with_output().unwrap())
}

#[test]
fn the_memory_limit_counts_a_large_alphabet() {
    let tokens = (0..1_500_000u32).flat_map(|at| at.wrapping_mul(0x9e37_79b9).to_le_bytes());
    let sandbox = Sandbox::with(Vec::from_iter(tokens));
    index_within(&sandbox, "--format u32 --engine compact", 48)
        .fails(&["so many different tokens"]);
    index_within(&sandbox, "--format u32 --engine anchored", 48).fails(&["not enough memory"]);
    index_within(&sandbox, "--format u32 --engine anchored", 52).ok();
}

#[test]
fn the_memory_limit_counts_runs_of_ambiguous_letters_and_of_one_letter() {
    let sandbox = Sandbox::with(format!(">s\n{}\n", "AN".repeat(1_500_000)));
    index_within(&sandbox, "--engine compact", 36).ok();
    index_within(&Sandbox::with("a".repeat(8_000_000)), "--engine anchored", 116)
        .fails(&["long repeats"]);
}

#[test]
fn the_memory_limit_counts_what_the_allocator_keeps_of_the_anchors() {
    let base = |letter: u8| b"ACGT".iter().position(|&it| it == letter).unwrap();
    let byte = |bases: &[u8]| (bases.iter().fold(0, |byte, &it| 4 * byte + base(it)) % 200) as u8;
    let mut text = vec![255; 500_000];
    text.extend(random_dna(64_000_000, 1).as_bytes().chunks(4).map(byte));
    let sandbox = Sandbox::with(text);
    index_within(&sandbox, "--raw --engine compact", 108).fails(&["long repeats"]);
    index_within(&sandbox, "--raw --engine compact", 132).ok();
}

#[test]
fn the_memory_limit_counts_records_and_their_names() {
    for (records, name_len, refused, enough) in [(20_000, 1000, 68, 84), (200_000, 6, 58, 68)] {
        let read = |at| format!(">{at:0name_len$}\n{}\n", random_dna(8, at));
        let sandbox = Sandbox::with(String::from_iter((0..records).map(read)));
        index_within(&sandbox, "--engine compact", refused).fails(&["records, whose names"]);
        index_within(&sandbox, "--engine compact", enough).ok();
    }
}

#[test]
fn a_cap_on_the_size_of_files_is_named() {
    let sandbox = Sandbox::with(random_dna(300_000, 1));
    for options in ["", "--engine compact", "--shard-size 1M"] {
        sandbox.sh(&format!("ulimit -f 64; wa index in -o ix {options}")).fails(&["too large"]);
    }
}
