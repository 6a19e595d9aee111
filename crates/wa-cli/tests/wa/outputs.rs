//! Files that are written, and memory for what is built on demand.

use crate::sandbox::{Sandbox, random_dna};
use crate::two_chromosomes;

/// The source is faulty, so an error about the output shows that it was checked first.
#[test]
fn an_output_that_cannot_be_written_is_found_before_the_build() {
    let sandbox = Sandbox::with(">a\nACGTACGT7\n");
    sandbox.sh("ln -s gone/x dangling; ln -s loop loop").ok();
    for command in ["index in", "unique in"] {
        for output in
            ["/proc/out", "gone/out", "out/", "dangling", "loop", ".", "in", &"n".repeat(300)]
        {
            sandbox
                .wa(&format!("{command} -o {output}"))
                .fails(&[&format!("cannot write {output}")]);
        }
    }
    sandbox.wa("unique in -o t.bedGraph.gz").fails(&["bgzip"]);
    assert_eq!(sandbox.sh("ls -A").ok(), "dangling\nin\nloop\n");
}

#[test]
fn a_track_replaces_no_input_or_index_and_a_failure_keeps_the_earlier_one() {
    let sandbox = two_chromosomes();
    sandbox.write("q.bed", "chr1 0 4\n").write("t.bw", "earlier").wa("index a.fa -o ix").ok();
    sandbox.wa("unique a.fa --bed q.bed -o q.bed").fails(&["also an input"]);
    sandbox.wa("unique a.fa -o ix").fails(&["it is an index"]);
    sandbox
        .sh("trap '' XFSZ; ulimit -f 0; exec wa unique ix -o t.bw")
        .fails(&["cannot write t.bw", "too large"]);
    assert_eq!(sandbox.read("t.bw"), b"earlier");
}

#[test]
fn a_dangling_link_is_followed() {
    let sandbox = two_chromosomes();
    sandbox.sh("mkdir a b; ln -s ../b/next a/link; ln -s target b/next").ok();
    sandbox.wa("index a.fa -o a/link").ok();
    assert_eq!(
        sandbox.sh("test -L a/link -a -L b/next && wa verify b/target").ok(),
        "b/target: ok\n"
    );
}

#[test]
fn a_signal_leaves_no_temporary_file() {
    let sandbox = Sandbox::with(random_dna(5000, 1));
    for signal in ["INT", "TERM"] {
        let mut child = sandbox.spawn("unique - -o t.bw");
        // More than a pipe holds: once it is written, the program has begun its output and reads.
        std::io::Write::write_all(child.stdin.as_mut().unwrap(), &[b'a'; 1 << 18]).unwrap();
        sandbox.sh(&format!("kill -{signal} {}; kill -TERM {0}", child.id())).ok();
        assert_eq!(child.wait().unwrap().code(), None);
        assert_eq!(sandbox.sh("ls -A").ok(), "in\n");
    }
}

#[test]
fn what_is_built_on_demand_is_checked_against_memory() {
    let sandbox = Sandbox::with(format!(">s\n{}\n", random_dna(900, 1)));
    sandbox.wa("index in -o ix").ok();
    for command in ["repeats ix", "tree ix"] {
        sandbox
            .wa(&format!("{command} --max-memory 4k"))
            .fails(&["not enough memory", "allows 4.00 KiB"]);
        sandbox.wa(&format!("{command} --max-memory 1M")).ok();
    }
    for command in ["count ix s", "documents ix s", "count ix s --in s"] {
        sandbox.wa(&format!("{command} --max-memory 4k")).counts(&[1]);
    }
}
