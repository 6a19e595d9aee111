//! Stored indexes.

use std::fs;
use std::path::{Path, PathBuf};

use wa_core::{Alphabet, Builder, Collection, EngineKind, Error, Index, Locus};
use xxhash_rust::xxh3::xxh3_64;

use crate::oracle::Oracle;
use crate::texts::{self, Dice};

/// The golden files, each with the index that it holds and that index's text.
fn golden() -> [(PathBuf, Index, Vec<u8>); 6] {
    let path = |name| Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(name);
    // Long runs, so that every section of the engine has something in it.
    let runs = [600, 299, 601, 330].map(|len| "a".repeat(len)).join("b").into_bytes();
    let runs = [runs.clone(), runs, vec![b'c'; 900]].concat();
    let mut genome = Collection::new();
    genome.start_document("genome");
    genome.push("one", b"GAttaNNCA");
    genome.push("two", b"UGAUC");
    let mut tokens = Collection::new();
    tokens.push_tokens("words", &[98u32, 97, 110, 97, 110, 97]);
    let compact = Builder::new().engine(EngineKind::Compact);
    let bare = compact.clone().keep_text(false).keep_suffix_array(false);
    [
        (path("v2-bytes.wa"), compact.build(runs[..].into()).unwrap(), runs.clone()),
        (
            path("v2-dna-wide.wa"),
            compact.alphabet(Alphabet::Dna).wide(true).build(genome.clone()).unwrap(),
            b"GATTA##CA#TGATC#GATCA#TG##TAATC".to_vec(),
        ),
        (path("v2-tokens-bare.wa"), bare.build(tokens.clone()).unwrap(), b"banana".to_vec()),
        (path("v1-bytes.wa"), Index::new(&runs).unwrap(), runs),
        (
            path("v1-dna-wide.wa"),
            Builder::new().alphabet(Alphabet::Dna).wide(true).build(genome).unwrap(),
            b"GATTA##CA#TGATC#GATCA#TG##TAATC".to_vec(),
        ),
        (
            path("v1-tokens-bare.wa"),
            Builder::new().keep_text(false).keep_suffix_array(false).build(tokens).unwrap(),
            b"banana".to_vec(),
        ),
    ]
}

fn bytes_of(index: &Index) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    index.save(folder.path().join("index")).unwrap();
    fs::read(folder.path().join("index")).unwrap()
}

/// Files of a released version are never written again: a new version gets new files.
#[test]
fn golden_files_open_whole() {
    for (path, built, text) in golden() {
        Index::verify(&path).unwrap();
        let oracle = Oracle::new(&text);
        for index in [Index::open(&path).unwrap(), Index::preload(&path).unwrap()] {
            for range in texts::some_ranges(text.len(), 5000, &mut Dice(3)) {
                assert_eq!(index.locus(range.clone()).unwrap(), oracle.locus(range.clone()));
                assert_eq!(
                    index.has_separator(range.clone()).unwrap(),
                    text[range].contains(&b'#')
                );
            }
            if path.to_str().unwrap().ends_with("-bare.wa") {
                assert!(matches!(index.positions(0..1).err(), Some(Error::NoSuffixArray)));
                assert!(matches!(index.symbols(0..1).err(), Some(Error::NoText)));
            } else {
                assert!(
                    index.positions(0..text.len() + 1).unwrap().eq(oracle.sorted.iter().copied())
                );
                let symbols = text.iter().map(|&byte| Some(byte.into()).filter(|_| byte != b'#'));
                assert!(index.symbols(0..text.len()).unwrap().eq(symbols));
            }
            assert_eq!((index.options(), index.stats()), (built.options(), built.stats()));
            assert!(bytes_of(&index) == bytes_of(&built), "{path:?} lost something");
        }
        assert!(fs::read(&path).unwrap() == bytes_of(&built), "the format has changed: {path:?}");
    }
}

/// A new index of so many letters gets every 4th rank.
#[test]
fn a_compact_file_of_bytes_with_every_8th_rank_opens_whole() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/v2-letters.wa");
    let text = Vec::from_iter((0..900).map(|at| b'a' + (at * at / 7 % 23) as u8));
    let (index, oracle) = (Index::preload(&path).unwrap(), Oracle::new(&text));
    let ranges = texts::some_ranges(text.len(), 5000, &mut Dice(3));
    let mut loci = vec![Default::default(); ranges.len()];
    index.loci(&ranges, &mut loci).unwrap();
    for (range, locus) in ranges.into_iter().zip(loci) {
        assert_eq!(locus, oracle.locus(range.clone()));
        assert_eq!(index.locus(range).unwrap(), locus);
    }
    assert!(index.positions(0..text.len() + 1).unwrap().eq(oracle.sorted.iter().copied()));
    assert!(bytes_of(&index) == fs::read(&path).unwrap());
}

/// A file's sections, each with its padded name.
fn sections_of(file: &[u8]) -> Vec<(Vec<u8>, Vec<u8>)> {
    let number = |bytes: &[u8]| u64::from_le_bytes(bytes[..8].try_into().unwrap()) as usize;
    let section = |entry: &[u8]| {
        (entry[..72].to_vec(), file[number(&entry[72..])..][..number(&entry[80..])].to_vec())
    };
    file[32..].chunks(96).take(number(&file[8..]) >> 32).map(section).collect()
}

/// The file of version 1 that has `sections`, as the manual describes it.
fn file_of(sections: &[(Vec<u8>, Vec<u8>)]) -> Vec<u8> {
    let mut file = vec![0; 32 + 96 * sections.len()];
    let mut table = Vec::new();
    for (name, bytes) in sections {
        file.resize(file.len().next_multiple_of(64), 0);
        table.extend(name.iter().chain(&[0; 72]).take(72));
        let numbers = [file.len() as u64, bytes.len() as u64, xxh3_64(bytes)];
        table.extend(numbers.map(u64::to_le_bytes).as_flattened());
        file.extend(bytes);
    }
    let numbers = [(sections.len() as u64) << 32 | 1, file.len() as u64].map(u64::to_le_bytes);
    let header = [Index::MAGIC, numbers[0], numbers[1]].concat();
    let checksum = xxh3_64(&[&header[..], &table].concat()).to_le_bytes();
    file[..32 + table.len()].copy_from_slice(&[&header[..], &checksum, &table].concat());
    file
}

#[test]
fn sections_and_summary_words_of_a_later_release_are_ignored() {
    let builder = Builder::new().keep_text(false).keep_suffix_array(false);
    let mut sections = sections_of(&bytes_of(&builder.build(b"abab"[..].into()).unwrap()));
    sections.iter_mut().find(|it| it.0.starts_with(b"summary")).unwrap().1.extend([1; 24]);
    let later = ["later", "text.later", "suffix-array.samples", "anchored.later"];
    sections.extend(later.map(|name| (name.into(), vec![7; 8])));
    sections.sort();
    assert_eq!(Index::from_bytes(&file_of(&sections)).unwrap().count(0..2).unwrap(), 2);
}

/// No small text is stored so, but the compact engine's rows are the same arrays.
#[test]
fn an_anchored_index_with_ragged_rows_is_stored_as_version_2_and_opens_whole() {
    let [(compact, ..), _, _, (anchored, _, text), ..] = golden();
    let mut sections = sections_of(&fs::read(anchored).unwrap());
    sections.retain(|(name, _)| !name.starts_with(b"anchored.rows."));
    for (name, bytes) in sections_of(&fs::read(compact).unwrap()) {
        let part = name.strip_prefix(b"compact.rows.");
        sections.extend(part.map(|part| ([b"anchored.rows.", part].concat(), bytes)));
    }
    let stored = bytes_of(&Index::from_bytes(&file_of(&sections)).unwrap());
    assert_eq!((stored[8], sections_of(&stored).len()), (2, sections.len()));
    let (index, oracle) = (Index::from_bytes(&stored).unwrap(), Oracle::new(&text));
    for range in texts::some_ranges(text.len(), 5000, &mut Dice(3)) {
        assert_eq!(index.locus(range.clone()).unwrap(), oracle.locus(range));
    }
}

#[test]
fn the_deep_values_change_no_answer_if_left_out_and_do_no_harm_if_damaged() {
    let dice = &mut Dice(7);
    let genome = Vec::from_iter((0..3000).map(|_| dice.letter(b"acgt")));
    let mut text = genome.repeat(80);
    (0..300).for_each(|_| text[dice.below(240_000)] = b'n');
    let (built, ranges) = (Index::new(&text).unwrap(), texts::some_ranges(text.len(), 4000, dice));
    let intervals = |index: &Index| {
        let mut out = vec![0..0; ranges.len()];
        let alone = ranges.iter().filter_map(|range| index.interval(range.clone()).ok());
        let together = index.intervals(&ranges, &mut out).map_or(Vec::new(), |()| out);
        Vec::from_iter(alone.chain(together))
    };
    let is_deep = |name: &[u8]| name.starts_with(b"anchored.deep.");
    let (deep, rest): (Vec<_>, Vec<_>) =
        sections_of(&bytes_of(&built)).into_iter().partition(|it| is_deep(&it.0));
    assert_eq!(deep.len(), 3);
    let without = Index::from_bytes(&file_of(&rest)).unwrap();
    assert_eq!(intervals(&built).len(), 2 * ranges.len());
    assert_eq!(intervals(&without), intervals(&built));
    for (part, fill) in (0..3).flat_map(|part| [0, 1, 0x7f, 0xff].map(|fill| (part, fill))) {
        let mut damaged = deep.clone();
        damaged[part].1.iter_mut().skip(dice.below(8)).step_by(3).for_each(|byte| *byte = fill);
        let index = Index::from_bytes(&file_of(&[damaged, rest.clone()].concat())).unwrap();
        let found = intervals(&index);
        assert!(found.iter().all(|ranks| !ranks.is_empty() && ranks.end <= text.len() + 1));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_mapped_index_reads_single_pages_until_it_is_asked_much() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("paged");
    Index::new(&texts::SEEDED[0].1(5000, &mut Dice(6))).unwrap().save(&path).unwrap();
    let reads_ahead = || {
        let maps = fs::read_to_string("/proc/self/smaps").unwrap();
        let (_, after) = maps.split_once(path.canonicalize().unwrap().to_str().unwrap()).unwrap();
        !after.lines().find(|line| line.starts_with("VmFlags:")).unwrap().contains(" rr")
    };
    let heavy_uses: [fn(&Index) -> bool; 6] = [
        |index| (0..1000).all(|start| index.count(start..start + 9).is_ok()),
        |index| index.par_counts(&vec![0..9; 1000], &mut [0; 1000]).is_ok(),
        |index| index.find_intervals(&["abab"; 300]).is_ok(),
        |index| index.duplicates(9, false).unwrap().count() > 0,
        |index| index.documents().is_ok(),
        |index| index.maximal_repeats(9, 2).is_ok(),
    ];
    for heavy_use in heavy_uses {
        let index = Index::open(&path).unwrap();
        assert!((0..100).all(|start| index.count(start..start + 9).is_ok()) && !reads_ahead());
        assert!(heavy_use(&index.clone()) && reads_ahead());
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let text = texts::SEEDED[4].1(600_000, &mut Dice(4));
    let build = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            bytes_of(&Builder::new().alphabet(Alphabet::Dna).build(text[..].into()).unwrap())
        })
    };
    assert!(build(1) == build(3));
}

#[test]
fn cut_foreign_and_newer_files_are_refused_by_name() {
    let bytes = bytes_of(&Index::new(b"banana").unwrap());
    for len in 1..bytes.len() {
        assert!(matches!(Index::from_bytes(&bytes[..len]), Err(Error::Truncated { .. })), "{len}");
    }
    let newer = [&bytes[..8], &[3], &bytes[9..]].concat();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    for open in [|path: &Path| Index::open(path), |path: &Path| Index::preload(path)] {
        let error =
            |bytes: &[u8]| fs::write(&path, bytes).map(|()| open(&path)).unwrap().unwrap_err();
        assert!(matches!(error(b""), Error::NotAnIndex));
        assert!(matches!(error(b">chr1\nACGT\n"), Error::NotAnIndex));
        assert!(matches!(error(&bytes[..100]), Error::Truncated { found: 100, .. }));
        assert!(matches!(error(&newer), Error::NewerVersion { found: 3, supported: 2 }));
        assert!(matches!(error(&[&bytes[..], &[0]].concat()), Error::Damaged { .. }));
        assert!(matches!(open(folder.path()), Err(Error::Io(_))));
    }
}

#[test]
fn verify_finds_any_changed_byte() {
    use std::io::{Seek, SeekFrom, Write};

    let bytes = bytes_of(&Index::new(b"banana").unwrap());
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&bytes).unwrap();
    for (at, &byte) in bytes.iter().enumerate() {
        for written in [byte ^ 1 << (at % 8), byte] {
            file.seek(SeekFrom::Start(at as u64)).and_then(|_| file.write_all(&[written])).unwrap();
            assert_eq!(Index::verify(file.path()).is_ok(), written == byte, "byte {at}");
        }
    }
}

#[test]
fn queries_on_damaged_files_stay_within_the_ranks() {
    let dice = &mut Dice(5);
    let (mut answers, mut errors) = (0, 0);
    for (_, built, text) in golden() {
        let wide = built.text().map(|_| {
            let engine = built.stats().engine.unwrap();
            Builder::new().engine(engine).wide(true).build(text[..].into()).unwrap()
        });
        for bytes in [Some(built), wide.ok()].iter().flatten().map(bytes_of) {
            for _ in 0..400 {
                let mut damaged = bytes.clone();
                let (start, fill) = (dice.below(bytes.len()), dice.letter(&[0, 1, 0x7f, 0xff]));
                for byte in damaged[start..].iter_mut().take(1 << dice.below(12)) {
                    *byte = if fill == 1 { dice.below(256) as u8 } else { fill };
                }
                let Ok(index) = Index::from_bytes(&damaged) else { continue };
                let ranges = texts::some_ranges(text.len(), 200, dice);
                let mut loci = vec![Locus::default(); ranges.len()];
                if index.loci(&ranges, &mut loci).is_ok() {
                    let is_sound =
                        |it: &Locus| !it.ranks.is_empty() && it.ranks.end <= text.len() + 1;
                    assert!(loci.iter().all(is_sound));
                }
                let _ = index.stats();
                let kind = [EngineKind::Anchored, EngineKind::Paper][start % 2];
                if let Ok(rebuilt) = index.rebuild(kind) {
                    rebuilt.loci(&ranges, &mut vec![Locus::default(); ranges.len()]).unwrap();
                }
                for range in ranges {
                    let _ = (
                        index.has_separator(range.clone()),
                        index.records().range(0, range.clone()),
                    );
                    let Ok(Locus { ranks, .. }) = index.locus(range.clone()) else {
                        errors += 1;
                        continue;
                    };
                    answers += 1;
                    assert!(!ranks.is_empty() && ranks.end <= text.len() + 1);
                    for position in index.positions(ranks).into_iter().flatten().take(3) {
                        let _ = index
                            .records()
                            .place(position, range.len())
                            .map(|hit| index.records().name(hit.record));
                    }
                }
            }
        }
    }
    assert!(answers > 0 && errors > 0, "the damage must reach the queries");
}

#[test]
fn saving_replaces_a_file_that_is_open_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    Index::new(b"aaaa").unwrap().save(&path).unwrap();
    let earlier = Index::open(&path).unwrap();
    Index::new(b"abcd").unwrap().save(&path).unwrap();
    assert_eq!(
        (earlier.count(0..1).unwrap(), Index::open(&path).unwrap().count(0..1).unwrap()),
        (4, 1)
    );
    assert!(earlier.save(folder.path()).is_err() && earlier.save(path.join("below")).is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
