//! Folders of shards: built, appended to, interrupted, damaged, and compared with one index.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use crate::sandbox::{Sandbox, gzip, random_dna, reverse_complement};

/// Three genomes that share sequence and names.
fn genomes() -> Sandbox {
    let (sandbox, gene) = (Sandbox::new(), random_dna(120, 1));
    let (own, reverse) = (|seed| random_dna(90, seed), reverse_complement(&gene));
    sandbox.write("a.fa", format!(">s\n{gene}NN{}\n>t\n{}{gene}\n>e\n", own(2), own(3)));
    sandbox.write("b.fa", format!(">s\n{}{reverse}\n>u\n{}\n", own(4), own(2).to_lowercase()));
    sandbox.write("x/a.fa", format!(">v\n{}\n>s\n{}\n", &gene[..70], own(5)));
    sandbox.write("q.bed", "t\t90\t130\tq\t0\t-\nu\t0\t5\tr\t0\t+\nt\t3\t3\tempty\t0\t+\n");
    sandbox
}

fn shard_files(sandbox: &Sandbox, folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(sandbox.path(folder)).into_iter().flatten();
    let mut files = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "wa"));
    files.sort();
    files
}

#[test]
fn a_folder_prints_what_one_index_does() {
    let sandbox = genomes();
    for (options, document) in
        [("", "b#s"), ("--documents files", "x/a.fa"), ("--engine compact --keep-case", "t")]
    {
        sandbox.wa(&format!("index a.fa b.fa x/a.fa {options} -o one.wa")).ok();
        sandbox.wa(&format!("index a.fa b.fa x/a.fa {options} --shard-size 1 -o many")).ok();
        sandbox.wa(&format!("index a.fa {options} --shard-size 1k -o grown")).ok();
        sandbox.wa("index b.fa x/a.fa --append --shard-size 250 -o grown").ok();
        assert!(shard_files(&sandbox, "many").len() >= 3);
        for command in [
            "records {}",
            "count {} t:91-210 b#s:1-3 a.fa#s:115-130 e --header",
            "count {} --bed q.bed",
            "count {} t:91-150 v:1-2 --in DOCUMENT",
            "locate {} t:91-210 v:1-3 --bed q.bed",
            "locate {} t:91-150 v:1-2 --in DOCUMENT",
            "documents {} t:91-150 u:1-2 --bed q.bed",
            "find {} ATT GATTACAGATTACA ANT --locate",
            "find {} --degenerate GAYTN",
            "find {} --degenerate GAYTN --locate",
            "find {} AT --in DOCUMENT --locate",
            "find {} ATT --by-document",
            "extract {} u:3-20 a.fa#s:115-130 --bed q.bed",
            "duplicates {} --min-len 20",
            "duplicates {} --min-len 20 --keep-first",
        ] {
            let run = |source| {
                let done = sandbox.wa(&command.replace("{}", source).replace("DOCUMENT", document));
                (done.code, done.stdout, done.stderr)
            };
            let expected = run("one.wa");
            assert!(expected.0 == Some(0) && !expected.1.is_empty(), "{command}: {expected:?}");
            for source in ["many", "grown", "grown --preload"] {
                assert_eq!(run(source), expected, "{command} on {source} {options}");
            }
        }
        let figures = |source| {
            let all = sandbox.wa(&format!("stats {source}")).ok().to_owned();
            let keys =
                ["records\t", "documents\t", "symbols\t", "distinct", "alphabet", "engine\t"];
            keys.map(|key| all.lines().find(|line| line.starts_with(key)).unwrap().to_owned())
        };
        assert_eq!(figures("grown"), figures("one.wa"));
        assert_eq!(sandbox.wa("verify grown").ok(), "grown: ok\n");
        sandbox.wa("index a.fa --shard-size 1k -o grown").fails(&["holds b.fa", "--append"]);
        fs::remove_dir_all(sandbox.path("grown")).unwrap();
    }
}

#[test]
fn what_belongs_to_one_shard_is_a_dot_or_an_error() {
    let sandbox = Sandbox::with("abab\nbab\nab\n");
    sandbox.wa("index in --format lines --shard-size 4 -o ix").ok();
    sandbox.wa("find ix ab c").prints(&["ab . 4 .", "c . 0 ."]);
    sandbox.wa("locate ix 3 --limit 3").prints(&["1 0 2 3 0 +", "1 2 4 3 0 +", "3 0 2 3 0 +"]);
    let stats = sandbox.wa("stats ix");
    assert!(stats.ok().contains("shards\t2\n") && stats.ok().contains("bwt_runs\t.\n"));
    for command in ["locus ix 1", "unique ix", "repeats ix -l 2", "tree ix"] {
        sandbox.wa(command).fails(&["ix is a folder of shards", "one index"]);
    }
    sandbox.wa("count ix --add in 1").fails(&["ix"]);
    sandbox.wa("count ix 1 --alphabet dna").fails(&["contradicts"]);
}

#[test]
fn tokens_are_cut_between_files() {
    let sandbox = Sandbox::new();
    sandbox.write("a", [1, 0, 2, 1, 3, 0]).write("b", [2, 1, 3, 0]);
    sandbox.wa("index a b --format u16 --shard-size 1 -o ix").ok();
    sandbox.wa("count ix a:1..3").counts(&[2]);
    sandbox.wa("find ix 258,3").prints(&["258,3 . 2 ."]);
}

#[test]
fn appending_touches_no_shard_and_refuses_what_does_not_fit() {
    let sandbox = genomes();
    sandbox.wa("index a.fa --append -o ix").fails(&["ix"]);
    sandbox.wa("index a.fa --shard-size 200 -o ix").ok();
    let state = || {
        let stamp = |file: &PathBuf| (file.clone(), file.metadata().unwrap().modified().unwrap());
        Vec::from_iter(shard_files(&sandbox, "ix").iter().map(stamp))
    };
    let (before, manifest) = (state(), sandbox.read("ix/wa-manifest"));
    sandbox.write("p.faa", format!(">p\n{}\n", "MEFILPQ".repeat(9)));
    sandbox.wa("index p.faa --append -o ix").fails(&["read as protein", "holds dna"]);
    sandbox.wa("index b.fa --append --forward-only -o ix").fails(&["contradicts"]);
    sandbox.wa("index b.fa --append --documents files -o ix").fails(&["contradicts"]);
    sandbox.wa("index a.fa --append --shard-size 200 -o ix").fails(&["already"]);
    assert_eq!((state(), sandbox.read("ix/wa-manifest")), (before.clone(), manifest));

    for bases in ["ACGT", "GATTACA"] {
        sandbox.pipe(format!(">w\n{bases}\n"), "index - --append -o ix").ok();
    }
    assert!(sandbox.wa("records ix").ok().ends_with("stdin#w\t4\nstdin~2#w\t7\n"));
    assert!(before.iter().all(|file| state().contains(file)));
}

#[test]
fn nothing_else_is_overwritten_and_an_alphabet_is_not_misjudged() {
    let sandbox = genomes();
    sandbox.wa("index a.fa --shard-size 9 -o x").fails(&["x", "not a folder of shards"]);
    sandbox.wa("index a.fa --shard-size 9 -o b.fa").fails(&["b.fa"]);
    sandbox.wa("index a.fa --shard-size 0 -o ix").fails(&["--shard-size"]);
    sandbox.write("p", format!(">1\nGATA\n>2\n{}\n", "MEFILPQ".repeat(9)));
    sandbox.wa("index p --shard-size 1 -o ix").fails(&["as dna", "protein", "--alphabet"]);
    sandbox.wa("index p --shard-size 1 --alphabet protein -o ix").ok();
    assert_eq!(shard_files(&sandbox, "ix").len(), 2);
    sandbox.wa("index p -o ix").fails(&["--shard-size", "--append"]);
}

#[test]
fn a_killed_build_keeps_other_writers_out_and_resumes() {
    let sandbox = Sandbox::new();
    let input =
        String::from_iter((0..6).map(|seed| format!(">r{seed}\n{}\n", random_dna(50_000, seed))));
    let command = "index - --shard-size 50000 -o ix";
    let mut child = sandbox.spawn(command);
    child.stdin.as_mut().unwrap().write_all(&input.as_bytes()[..260_000]).unwrap();
    while shard_files(&sandbox, "ix").is_empty() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    sandbox.pipe(">a\nACGT\n", command).fails(&["another process"]);
    child.kill().unwrap();
    child.wait().unwrap();
    sandbox.wa("count ix r0").fails(&["unfinished"]);

    let first = shard_files(&sandbox, "ix").remove(0);
    let written = first.metadata().unwrap().modified().unwrap();
    sandbox.pipe(&input, command).ok();
    assert_eq!(first.metadata().unwrap().modified().unwrap(), written);
    sandbox.wa("count ix r0 r5").counts(&[1, 1]);
    assert_eq!(shard_files(&sandbox, "ix").len(), 6);
}

#[test]
fn a_faulty_shard_is_named() {
    let sandbox = genomes();
    sandbox.wa("index a.fa b.fa --shard-size 200 -o ix").ok();
    let files = shard_files(&sandbox, "ix");
    let (name, mut content) =
        (files[0].file_name().unwrap().to_str().unwrap(), fs::read(&files[0]).unwrap());
    let all_fail = |cause| {
        for command in ["count ix t", "find ix A", "records ix", "stats ix", "verify ix"] {
            assert_eq!(sandbox.wa(command).fails(&[name, cause]).stdout, "");
        }
    };
    fs::remove_file(&files[0]).unwrap();
    all_fail("shard");
    fs::copy(&files[1], &files[0]).unwrap();
    all_fail("another index");
    fs::write(&files[0], &content[..content.len() / 2]).unwrap();
    all_fail("truncated");
    let middle = content.len() / 2;
    content[middle] ^= 1;
    fs::write(&files[0], content).unwrap();
    sandbox.wa("verify ix").fails(&[name, "damaged"]);
    sandbox.wa("count ix t --preload").fails(&[name, "damaged"]);
}

/// `jan/day.txt` and `feb/day.txt`, of which the first is indexed in `all` from its own folder.
#[cfg(unix)]
fn two_months() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("jan/day.txt", "aaaa").write("feb/day.txt", "bbbb");
    sandbox.sh("cd jan; wa index day.txt --shard-size 100 -o ../all").ok();
    sandbox
}

#[cfg(unix)]
#[test]
fn another_file_at_a_known_path_drops_nothing_unasked() {
    let sandbox = two_months();
    let rebuild = "cd feb; wa index day.txt --shard-size 100 -o ../all";
    sandbox.sh(rebuild).fails(&["holds day.txt", "would be lost", "--append", "--replace"]);
    sandbox.write("jan/day.txt", "aaab");
    sandbox.sh(&rebuild.replace("feb", "jan")).fails(&["holds day.txt"]);
    sandbox.wa("find all aaaa bbbb").finds(&[1, 0]);
    sandbox.wa("index feb/day.txt --append -o all").ok();
    sandbox.wa("find all aaaa bbbb").finds(&[1, 1]);
    sandbox.sh(&format!("{rebuild} --replace")).ok();
    sandbox.wa("find all aaaa bbbb").finds(&[0, 1]);
    assert_eq!(shard_files(&sandbox, "all").len(), 1);
}

#[cfg(unix)]
#[test]
fn an_input_is_known_by_any_path_link_or_copy() {
    let sandbox = two_months();
    sandbox.write("copy.txt", "aaaa").write("packed.gz", gzip(b"aaaa"));
    sandbox.sh("ln -s jan/day.txt soft; ln jan/day.txt hard").ok();
    for again in ["jan/day.txt", "soft", "hard", "copy.txt", "packed.gz", "feb/day.txt copy.txt"] {
        let name = again.rsplit(' ').next().unwrap();
        sandbox.wa(&format!("index {again} --append -o all")).fails(&[name, "already, as day.txt"]);
    }
    sandbox.pipe("aaaa", "index - --append -o all").fails(&["standard input", "already"]);
    sandbox.wa("find all aaaa bbbb").finds(&[1, 0]);
}

#[test]
fn an_input_is_known_however_it_is_cut_and_only_if_all_of_it_agrees() {
    let (sandbox, start) = (Sandbox::new(), random_dna(400, 1));
    let genome = |name, end| format!(">{name}\n{start}\n>p\nGATTAC{end}\n");
    sandbox
        .write("a.fa", genome("s", 'A'))
        .write("crlf.fa", genome("s", 'a').replace('\n', "\r\n"));
    sandbox.write("renamed.fa", genome("t", 'A')).write("mutant.fa", genome("s", 'C'));
    sandbox.wa("index a.fa --shard-size 1 -o ix").ok();
    sandbox.wa("index crlf.fa --append -o ix").fails(&["crlf.fa", "already, as a.fa"]);
    sandbox.wa("index renamed.fa mutant.fa --append -o ix").ok();
    sandbox.wa("index a.fa mutant.fa --shard-size 1k -o ix").fails(&["holds"]);
    sandbox.wa("index mutant.fa crlf.fa renamed.fa --shard-size 1k --keep-case -o ix").ok();
    sandbox.wa("count ix t").counts(&[3]);
}

#[test]
fn a_file_that_has_grown_is_built_anew() {
    let sandbox = Sandbox::with("one\ntwo\n");
    sandbox.wa("index in --format lines --shard-size 1k -o ix").ok();
    sandbox
        .write("in", "one\ntwo\nthree\n")
        .wa("index in --format lines --shard-size 1k -o ix")
        .ok();
    sandbox.wa("find ix t").finds(&[2]);
}

#[test]
fn shards_of_standard_input_or_without_a_manifest_are_replaced_only_if_asked() {
    let sandbox = Sandbox::with("cccc");
    sandbox.pipe("aaaa", "index - --shard-size 9 -o ix").ok();
    sandbox.pipe("bbbb", "index - --shard-size 9 -o ix").fails(&["holds standard input"]);
    let manifest = sandbox.read("ix/wa-manifest");
    for is_gone in [false, true] {
        sandbox.write("ix/wa-manifest", &manifest[..manifest.len() - 2]);
        if is_gone {
            fs::remove_file(sandbox.path("ix/wa-manifest")).unwrap();
        }
        let before = shard_files(&sandbox, "ix");
        sandbox.wa("index in --shard-size 9 -o ix").fails(&["wa-manifest", "--replace"]);
        sandbox.wa("index in --append -o ix").fails(&["wa-manifest"]);
        assert_eq!(shard_files(&sandbox, "ix"), before);
        sandbox.wa("index in --replace -o ix").ok();
        sandbox.wa("find ix a c").finds(&[0, 4]);
    }
}

#[test]
fn a_build_resumes_and_mends_after_the_folder_and_its_inputs_have_moved() {
    let sandbox = genomes();
    sandbox.write("cut.fa.gz", &gzip(&sandbox.read("b.fa"))[..40]);
    sandbox.wa("index a.fa x/a.fa cut.fa.gz --shard-size 1 -o ix").fails(&["cut.fa.gz"]);
    for (from, to) in [("ix", "moved"), ("a.fa", "x/first.fa")] {
        fs::rename(sandbox.path(from), sandbox.path(to)).unwrap();
    }
    let first = shard_files(&sandbox, "moved").remove(0);
    let written = first.metadata().unwrap().modified().unwrap();
    sandbox.wa("index x/first.fa x/a.fa b.fa --shard-size 1 -o moved").ok();
    assert_eq!(first.metadata().unwrap().modified().unwrap(), written);

    fs::remove_file(first).unwrap();
    fs::rename(sandbox.path("x"), sandbox.path("y")).unwrap();
    sandbox.wa("index y/first.fa y/a.fa b.fa --shard-size 1 -o moved").ok();
    assert_eq!(sandbox.wa("verify moved").ok(), "moved: ok\n");
}

#[test]
fn a_folder_of_the_first_release_opens_grows_and_knows_its_inputs() {
    let sandbox = crate::two_chromosomes();
    for entry in
        fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/v1-shards")).unwrap()
    {
        let file = entry.unwrap();
        sandbox
            .write(&format!("ix/{}", file.file_name().display()), fs::read(file.path()).unwrap());
    }
    sandbox.wa("find ix GATT").finds(&[3]);
    sandbox.write("copy.fa", sandbox.read("a.fa")).write("b.fa", ">chr3\nGATT\n");
    sandbox.wa("index copy.fa --append -o ix").fails(&["already, as a.fa"]);
    sandbox.wa("index b.fa --append -o ix").ok();
    sandbox.wa("find ix GATT").finds(&[4]);
}

#[cfg(target_os = "linux")]
#[test]
fn duplicates_keep_to_the_memory_and_the_folder_that_they_are_given() {
    let sandbox = genomes();
    sandbox.wa("index a.fa b.fa --shard-size 1 -o ix").ok();
    let (command, before) = ("duplicates ix -l 20", sandbox.sh("ls -AR").stdout);
    let expected = sandbox.wa("duplicates a.fa --add b.fa -l 20").stdout;
    assert_eq!(sandbox.wa(&format!("{command} --max-memory 21M --temp-dir x")).ok(), expected);
    sandbox.wa(&format!("{command} --max-memory 9M")).fails(&["duplicates", "--max-memory"]);
    sandbox.wa(&format!("{command} --temp-dir /proc")).fails(&["/proc", "--temp-dir"]);
    sandbox.sh(&format!("ulimit -f 1; wa {command}")).fails(&["scratch files in ix", "too large"]);
    assert_eq!(sandbox.sh("ls -AR").stdout, before);
}
