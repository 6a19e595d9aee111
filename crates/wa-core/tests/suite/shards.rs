//! Shards against naive answers, and their folder against everything that can happen to it.

use std::fs;
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use wa_core::{
    Alphabet, Builder, Collection, EngineKind, Error, Shard, ShardInput, ShardWriter, Shards,
    Strand,
};

fn build(folder: &Path, builder: &Builder, records: &[impl AsRef<[u8]>]) -> Shard {
    let mut collection = Collection::new();
    records.iter().for_each(|record| collection.push("r", record.as_ref()));
    Shard::build(folder, builder, collection).unwrap()
}

fn of_text(folder: &Path, text: &str) -> Shard {
    build(folder, &Builder::new(), &[text])
}

/// A folder with a shard for each text, and the shards' files.
fn folder_of(texts: &[&str]) -> (tempfile::TempDir, Vec<PathBuf>) {
    let folder = tempfile::tempdir().unwrap();
    let writer = ShardWriter::create(&folder).unwrap();
    let shards = writer.commit(texts.iter().map(|text| of_text(folder.path(), text))).unwrap();
    let files = shards.shards().iter().map(|it| folder.path().join(it.file_name())).collect();
    (folder, files)
}

fn count_of_first_symbol(folder: impl AsRef<Path>) -> usize {
    let shards = Shards::open(folder).unwrap();
    shards.counts(&[shards.substring(0, 0..1).unwrap()]).unwrap()[0]
}

fn blames<T: std::fmt::Debug>(result: Result<T, Error>, file: &Path) -> Error {
    match result {
        Err(Error::Shard { path, cause }) if path == file => *cause,
        other => panic!("{other:?} does not name {}", file.display()),
    }
}

/// Each record, start and strand at which `pattern` occurs.
fn naive_hits(records: &[&Vec<u8>], pattern: &[u8], is_dna: bool) -> Vec<(usize, usize, Strand)> {
    let partner = |base: &u8| b"TAN"[b"ATN".iter().position(|it| it == base).unwrap()];
    let reverse: Vec<u8> = pattern.iter().rev().map(partner).collect();
    let mut hits = Vec::new();
    for (record, text) in records.iter().enumerate() {
        for (start, window) in text.windows(pattern.len()).enumerate() {
            hits.extend((window == pattern).then_some((record, start, Strand::Forward)));
            hits.extend((is_dna && window == reverse).then_some((record, start, Strand::Reverse)));
        }
    }
    hits
}

/// The records of each of a few shards, and how they are indexed.
fn cases() -> impl Strategy<Value = (Vec<Vec<Vec<u8>>>, bool, Builder)> {
    let record = prop::collection::vec(prop::sample::select(&b"AAAATTTN"[..]), 0..14);
    let parts = prop::collection::vec(prop::collection::vec(record, 0..4), 1..5);
    (parts, any::<bool>(), prop::bool::weighted(0.2)).prop_map(|(parts, is_dna, is_compact)| {
        let builder = Builder::new()
            .alphabet(if is_dna { Alphabet::Dna } else { Alphabet::Bytes })
            .engine(if is_compact { EngineKind::Compact } else { EngineKind::Anchored });
        (parts, is_dna, builder)
    })
}

fn stored(parts: &[Vec<Vec<u8>>], builder: &Builder) -> (tempfile::TempDir, Shards) {
    let folder = tempfile::tempdir().unwrap();
    let writer = ShardWriter::create(&folder).unwrap();
    writer.commit(parts.iter().map(|part| build(folder.path(), builder, part))).unwrap();
    let shards = Shards::open(&folder).unwrap();
    (folder, shards)
}

fn seeded() -> ProptestConfig {
    let rng_seed = prop::test_runner::RngSeed::Fixed(15);
    ProptestConfig { cases: 40, rng_seed, failure_persistence: None, ..Default::default() }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn counts_hits_and_documents_are_those_of_all_records((parts, is_dna, builder) in cases()) {
        let (_folder, shards) = stored(&parts, &builder);
        let records: Vec<_> = parts.iter().flatten().collect();
        let (mut substrings, mut counts) = (Vec::new(), Vec::new());
        for (record, text) in records.iter().enumerate() {
            for range in (0..=text.len()).flat_map(|end| (0..end).map(move |start| start..end)) {
                let (pattern, len) = (&text[range.clone()], range.len());
                substrings.push(shards.substring(record, range).unwrap());
                if is_dna && pattern.contains(&b'N') {
                    counts.push(1);
                    continue;
                }
                let (mut hits, mut holding) = (Vec::new(), Vec::new());
                for shard in 0..parts.len() {
                    let last = &substrings[substrings.len() - 1..];
                    let ranks = shards.intervals(shard, last).unwrap().remove(0);
                    holding.extend(shards.holding(shard, ranks.clone()).unwrap());
                    let found = shards.hits(shard, ranks, len).unwrap().map(Result::unwrap);
                    hits.extend(found.map(|hit| (hit.record, hit.range.start, hit.strand)));
                }
                hits.sort();
                let expected = naive_hits(&records, pattern, is_dna);
                let by_record = expected.chunk_by(|a, b| a.0 == b.0).map(|it| (it[0].0, it.len()));
                prop_assert_eq!(holding, Vec::from_iter(by_record));
                prop_assert_eq!(&hits, &expected);
                counts.push(expected.len());
            }
        }
        prop_assert_eq!(&shards.counts(&substrings).unwrap(), &counts);
        prop_assert_eq!(&shards.par_counts(&substrings).unwrap(), &counts);
        let beyond = shards.substring(records.len(), 0..0);
        prop_assert!(matches!(beyond, Err(Error::NoSuchRecord { .. })), "{beyond:?}");
    }

    #[test]
    fn duplicates_are_those_of_all_records(
        (parts, is_dna, builder) in cases(),
        min_len in 1..7usize,
        keep_first: bool,
    ) {
        let (_folder, shards) = stored(&parts, &builder);
        let records: Vec<_> = parts.iter().flatten().collect();
        let mut expected = Vec::<(usize, Range<usize>)>::new();
        for (record, text) in records.iter().enumerate() {
            for (start, window) in text.windows(min_len).enumerate() {
                let counts = |hit: &(usize, usize, Strand)| match keep_first {
                    true => (hit.0, hit.1) < (record, start),
                    false => (hit.0, hit.1) != (record, start),
                };
                if is_dna && window.contains(&b'N')
                    || !naive_hits(&records, window, is_dna).iter().any(counts)
                {
                    continue;
                }
                match expected.last_mut().filter(|last| last.0 == record && last.1.end >= start) {
                    Some(last) => last.1.end = start + min_len,
                    None => expected.push((record, start..start + min_len)),
                }
            }
        }
        prop_assert_eq!(duplicates(&shards, min_len, keep_first), expected);
    }
}

fn duplicates(shards: &Shards, min_len: usize, keep_first: bool) -> Vec<(usize, Range<usize>)> {
    let spans = shards.duplicates(min_len, keep_first, |_| ControlFlow::Continue(())).unwrap();
    spans.map(Result::unwrap).map(|span| (span.record, span.range)).collect()
}

#[test]
fn a_character_is_whole_if_two_shards_cover_its_halves() {
    // "é" is C3 A9. The second text has "abc" and C3, and the third A9 and "xyz".
    let (folder, _) = folder_of(&["abcéxyz", "abcè", "©xyz"]);
    let shards = Shards::open(&folder).unwrap();
    assert_eq!(duplicates(&shards, 4, false), [(0, 0..8), (1, 0..3), (2, 2..5)]);
    let mut stopped = shards.duplicates(4, false, |_| ControlFlow::Break(())).unwrap();
    assert!(matches!((stopped.next(), stopped.next()), (Some(Err(Error::Interrupted)), None)));
}

#[test]
fn a_duplicate_is_found_across_the_pieces_that_threads_take() {
    const BORDER: usize = 1 << 19;
    let mut text = vec![b'.'; BORDER + 40];
    text[BORDER - 8..][..16].copy_from_slice(b"0123456789abcdef");
    let long = wa_core::Index::new(&text).unwrap();
    for start in BORDER - 8..=BORDER + 3 {
        let short = wa_core::Index::new(&text[start..start + 5]).unwrap();
        assert_eq!(long.shared_with(&short, 5).unwrap(), Vec::from_iter(Some(start..start + 5)));
    }
}

#[test]
fn long_substrings_are_spelt_out_a_few_at_a_time() {
    let text = "ab".repeat(50_000);
    let (folder, _) = folder_of(&[&text, &text[2..]]);
    let shards = Shards::open(&folder).unwrap();
    let ask = |cut: usize| shards.substring(0, 0..text.len() - 2 * cut).unwrap();
    let substrings = Vec::from_iter((0..8).map(ask));
    assert_eq!(shards.counts(&substrings).unwrap(), [1, 3, 5, 7, 9, 11, 13, 15]);
}

#[test]
fn a_missing_swapped_or_damaged_shard_is_named_and_building_again_mends_it() {
    let texts = ["banana".repeat(200), "bandana".repeat(200)];
    let (folder, files) = folder_of(&[&texts[0], &texts[1]]);
    let whole = fs::read(&files[1]).unwrap();
    let mend = || {
        of_text(folder.path(), &texts[1]);
        assert_eq!(count_of_first_symbol(&folder), 400);
        Shards::verify(&folder).unwrap();
    };

    fs::remove_file(&files[1]).unwrap();
    assert!(matches!(blames(Shards::open(&folder), &files[1]), Error::Io(_)));
    mend();
    fs::copy(&files[0], &files[1]).unwrap();
    assert!(blames(Shards::open(&folder), &files[1]).to_string().contains("another index"));
    mend();
    fs::write(&files[1], &whole[..whole.len() - 1]).unwrap();
    assert!(matches!(blames(Shards::open(&folder), &files[1]), Error::Truncated { .. }));
    mend();
    for at in (32..whole.len()).step_by(whole.len() / 7) {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        fs::write(&files[1], changed).unwrap();
        blames(Shards::verify(&folder), &files[1]);
        blames(Shards::preload(&folder), &files[1]);
    }
    mend();
}

#[test]
fn any_change_to_the_manifest_is_refused() {
    let (folder, _) = folder_of(&["a", "b"]);
    let path = folder.path().join("wa-manifest");
    let whole = fs::read_to_string(&path).unwrap();
    let without_a_shard = whole.replacen(whole.split_inclusive('\n').nth(1).unwrap(), "", 1);
    let cuts = (0..whole.len()).map(|len| whole.as_bytes()[..len].to_vec());
    let flips = (0..whole.len()).map(|at| {
        let mut bytes = whole.clone().into_bytes();
        bytes[at] ^= 1;
        bytes
    });
    for changed in cuts.chain(flips).chain([without_a_shard.into_bytes()]) {
        fs::write(&path, changed).unwrap();
        assert!(matches!(Shards::open(&folder), Err(Error::Damaged { .. })));
    }
    fs::write(&path, "wa-shards\t2\nanything\n").unwrap();
    assert!(matches!(Shards::open(&folder), Err(Error::NewerVersion { found: 2, supported: 1 })));
}

#[test]
fn an_interrupted_build_answers_nothing_and_resumes() {
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(Shards::open(&folder), Err(Error::NotShards)));
    let writer = ShardWriter::create(&folder).unwrap();
    let (first, stale) = (of_text(folder.path(), "banana"), of_text(folder.path(), "stale"));
    drop(writer);
    assert!(matches!(Shards::open(&folder), Err(Error::UnfinishedShards)));

    let writer = ShardWriter::create(&folder).unwrap();
    // This builder can build nothing, so the shard must be the earlier one.
    assert_eq!(build(folder.path(), &Builder::new().max_memory(0), &["banana"]), first);
    writer.commit([first, of_text(folder.path(), "bob")]).unwrap();
    assert_eq!(count_of_first_symbol(&folder), 3);
    assert!(!folder.path().join(stale.file_name()).exists());
}

#[test]
fn appending_is_one_step_by_one_writer() {
    let (folder, files) = folder_of(&["banana"]);
    let before = files[0].metadata().unwrap().modified().unwrap();
    let writer = ShardWriter::append(&folder).unwrap();
    assert!(matches!(ShardWriter::append(&folder), Err(Error::ShardsLocked)));
    assert!(matches!(ShardWriter::create(&folder), Err(Error::ShardsLocked)));
    let mut new = of_text(folder.path(), "bob");
    new.note_input(ShardInput::new("a\tb.txt", 0, true));
    assert_eq!(new.to_string().parse::<Shard>().unwrap(), new);
    assert_eq!(count_of_first_symbol(&folder), 1);
    writer.commit([new.clone()]).unwrap();
    assert_eq!(count_of_first_symbol(&folder), 3);
    assert_eq!(files[0].metadata().unwrap().modified().unwrap(), before);

    let commit = |shard| ShardWriter::append(&folder).unwrap().commit([shard]);
    assert!(matches!(commit(new), Err(Error::AppendedTwice)));
    let dna = Builder::new().alphabet(Alphabet::Dna);
    let other = build(folder.path(), &dna, &["GATTACA"]);
    let cause = blames(commit(other.clone()), &folder.path().join(other.file_name()));
    assert_eq!(cause.to_string(), "it is indexed as dna, but the shards before it as bytes");
    commit(build(folder.path(), &dna, &[""])).unwrap();
    assert_eq!(count_of_first_symbol(&folder), 3);
}

#[test]
fn a_folder_of_other_things_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("notes.txt"), "mine").unwrap();
    assert!(matches!(ShardWriter::create(&folder), Err(Error::NotShards)));
    assert!(matches!(ShardWriter::append(&folder), Err(Error::NotShards)));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
