//! End-to-end tests: each runs the real `wa` in a folder of its own.

mod alphabets;
mod applications;
mod big_wig;
mod codecs;
mod commands;
mod compact;
mod dedup;
#[cfg(unix)]
mod docs;
mod formats;
#[cfg(target_os = "linux")]
mod limits;
mod mismatches;
mod oddities;
mod ordinary;
#[cfg(target_os = "linux")]
mod outputs;
mod outside;
mod overlap;
mod pattern_files;
mod patterns;
mod regions;
mod sandbox;
mod shards;
mod sources;
mod stored;
mod streams;
mod tables;
mod tracks;
mod windows;

/// A sandbox that holds `a.fa`.
fn two_chromosomes() -> sandbox::Sandbox {
    let sandbox = sandbox::Sandbox::new();
    sandbox.write("a.fa", ">chr1\nGATTACAGATTC\n>chr2\nCCAATCGG\n");
    sandbox
}

impl sandbox::Outcome {
    /// Checks the counts in a clean run of `find`.
    #[track_caller]
    fn finds(&self, expected: &[usize]) {
        let count = |row: &str| row.split('\t').nth(2).unwrap().parse::<usize>().unwrap();
        assert_eq!(self.ok().lines().map(count).collect::<Vec<_>>(), expected, "{self:#?}");
    }
}
