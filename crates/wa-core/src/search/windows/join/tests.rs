//! The join with shrunk sizes, against a loop over all pairs of windows.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::engines::EngineKind;
use crate::index::{Builder, Index};
use crate::records::{Alphabet, Collection};

/// Many passes, many spills of short pages, and splitting wherever it can gain.
const SHRUNK: Sizes = Sizes { seeds: 0, credits: 600, page_bits: 4, small: 1 };

fn index(records: &[Vec<u8>], builder: &Builder) -> Index {
    let mut collection = Collection::new();
    records.iter().for_each(|record| collection.push("", record));
    builder.build(collection).unwrap()
}

fn join(
    indexes: &[Index],
    len: usize,
    mismatches: usize,
    question: &Question,
    folder: &Path,
) -> Result<Joined, Error> {
    let (forward, progress) = (&Forward::new(indexes), &Progress::default());
    let join =
        Join { forward, len, mismatches, question, max_memory: usize::MAX, folder, progress };
    join.run_with(Layout::new(forward, len)?, SHRUNK)
}

/// For each position of `records` with a separator between each two, the record and the distance of each
/// window that is near the one there. N matches nothing.
fn plain(
    records: &[Vec<u8>],
    has_reverse: bool,
    len: usize,
    mismatches: usize,
) -> Vec<Vec<(usize, usize)>> {
    let partner = |base: &u8| b"TGCAtgcaN"[b"ACGTacgtN".iter().position(|it| it == base).unwrap()];
    let mut strands = records.to_vec();
    if has_reverse {
        strands.extend(records.iter().map(|it| it.iter().rev().map(partner).collect()));
    }
    let near = |window: &[u8]| {
        let mut near = Vec::new();
        for (number, strand) in strands.iter().enumerate() {
            for other in strand.windows(len) {
                let differing = window.iter().zip(other).filter(|&(a, b)| a != b || *a == b'N');
                let distance = differing.take(mismatches + 1).count();
                near.extend((distance <= mismatches).then_some((number % records.len(), distance)));
            }
        }
        near
    };
    let of_record = |record: &Vec<u8>| {
        Vec::from_iter(
            (0..=record.len()).map(|at| record.get(at..at + len).map_or(Vec::new(), near)),
        )
    };
    let mut all = Vec::from_iter(records.iter().flat_map(of_record));
    all.pop();
    all
}

/// Checks all three questions. Each of the `records` is a document, whose role follows from `lot`.
fn check(indexes: &[Index], records: &[Vec<u8>], len: usize, mismatches: usize, lot: usize) {
    let near = plain(records, !indexes[1 % indexes.len()].options().forward_only, len, mismatches);
    let (folder, middle) = (std::env::temp_dir(), lot % near.len());
    let case = format!("{:?} {len} {mismatches}", records.join(&b'|').escape_ascii().to_string());
    let answer = |question| {
        let joined = join(indexes, len, mismatches, &question, &folder).unwrap();
        [0..middle, middle..near.len()].map(|part| joined.values(part).unwrap()).concat()
    };
    assert_eq!(answer(Question::Count), Vec::from_iter(near.iter().map(Vec::len)), "{case}");

    let holders = |near: &[(usize, usize)], most| -> BTreeSet<usize> {
        near.iter().filter(|it| it.1 <= most).map(|it| it.0).collect()
    };
    let documents = Vec::from_iter(near.iter().map(|near| holders(near, mismatches).len()));
    assert_eq!(answer(Question::Documents), documents, "{case}");

    let role = |record: usize| match (lot >> (record % 32) & 3, lot % records.len() == record) {
        (_, true) => Role::Absent,
        (0, _) => Role::Neither,
        _ => Role::Present,
    };
    let (roles, min_present) = (Vec::from_iter((0..records.len()).map(role)), 1 + lot % 3);
    let found = answer(Question::Markers(Arc::new(Wanted { roles, min_present })));
    let owners = (0..).zip(records).flat_map(|(number, record)| vec![number; record.len() + 1]);
    for ((owner, near), found) in
        owners.zip(&near).zip(found).filter(|it| role(it.0.0) == Role::Present)
    {
        let having =
            |most, wanted| holders(near, most).iter().filter(|&&it| role(it) == wanted).count();
        let is_marker =
            having(0, Role::Present) >= min_present && having(mismatches, Role::Absent) == 0;
        assert_eq!(found, is_marker.into(), "{case} {owner}");
    }
}

#[test]
fn all_short_texts_have_the_answers_of_a_plain_loop() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let builder = Builder::new().alphabet(Alphabet::Dna);
    pool.install(|| {
        for code in 0..4usize.pow(5) {
            let text = Vec::from_iter((0..5).map(|at| b"ATN|"[code >> (2 * at) & 3]));
            let records = Vec::from_iter(text.split(|&it| it == b'|').map(<[u8]>::to_vec));
            let indexes = [index(&records, &builder)];
            for (len, mismatches) in (1..=5).flat_map(|len| (0..len.min(4)).map(move |e| (len, e)))
            {
                check(&indexes, &records, len, mismatches, code * 7 + len);
            }
        }
    });
}

/// Records that are copies of one `unit`, each with a few `changes`.
fn family(letters: &[u8], unit: &[u8], changes: &[Vec<(usize, u8)>]) -> Vec<Vec<u8>> {
    let letter = |code: u8| letters[usize::from(code) % letters.len()];
    let copy = |changes: &Vec<(usize, u8)>| {
        let mut copy = Vec::from_iter(unit.iter().copied().map(letter));
        for &(at, code) in changes {
            copy[at % unit.len()] = if code < 40 { b'N' } else { letter(code) };
        }
        copy
    };
    changes.iter().map(copy).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn families_of_records_have_the_answers_of_a_plain_loop(
        kind in 0..5usize,
        unit in prop::collection::vec(any::<u8>(), 1..40),
        len in prop_oneof![1..40usize, 60..70usize, 120..135usize, 190..260usize],
        mismatches in 0..6usize,
        changes in prop::collection::vec(prop::collection::vec(any::<(usize, u8)>(), 0..6), 1..40),
        (cut, is_compact) in any::<(usize, bool)>(),
    ) {
        let dna = Builder::new().alphabet(Alphabet::Dna);
        let (letters, builder): (&[u8], _) = match kind {
            0 => (b"ACGT", dna),
            1 => (b"AT", dna),
            2 => (b"ACGTacgt", dna.keep_case(true)),
            3 => (b"ACGT", dna.forward_only(true)),
            _ => (b"ACDEFGHIKLMPQRSTVWY", Builder::new().alphabet(Alphabet::Protein)),
        };
        let unit = Vec::from_iter(unit.iter().copied().cycle().take(len + unit.len() / 2));
        let records = family(letters, &unit, &changes);
        let unknown = |letter: &u8| if (kind, *letter) == (4, b'N') { b'X' } else { *letter };
        let given = Vec::from_iter(records.iter().map(|it| it.iter().map(unknown).collect()));
        let (first, second) = given.split_at(cut % records.len());
        let engine = if is_compact { EngineKind::Compact } else { EngineKind::Anchored };
        let indexes = [index(first, &builder), index(second, &builder.engine(engine))];
        check(&indexes, &records, len, mismatches.min(len - 1), cut);
    }
}

#[test]
fn credits_past_their_memory_need_the_folder() {
    let run = |len| {
        let indexes = [Index::new(&vec![b'a'; len]).unwrap()];
        join(&indexes, 9, 1, &Question::Count, "no such folder".as_ref())
    };
    assert!(matches!(run(500), Err(Error::Scratch { .. })));
    assert_eq!(run(20).unwrap().values(11..13).unwrap(), [12, 0]);
}

#[test]
fn the_sieve_lists_each_near_pair_once() {
    let mut state = 1u64;
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 59) as u32
    };
    for mismatches in 1..5 {
        let mut plane = || (0..next() % 8).fold(0, |bits, _| bits ^ 1 << next());
        let sketches = (0..1500).map(|row| sieve::Sketch { bits: [plane(), plane()], row });
        let (sketches, mut found) = (Vec::from_iter(sketches), Vec::new());
        let mut take = |pairs: &[[u32; 2]], _| {
            found.extend(pairs.iter().map(|&[a, b]| [a.max(b) as usize, a.min(b) as usize]));
            Ok(())
        };
        sieve::Sieve::new(mismatches, 1).run(&sketches, &mut take).unwrap();
        found.sort();
        let is_near = |pair: &[usize; 2]| {
            let [a, b] = pair.map(|row| sketches[row].bits);
            ((a[0] ^ b[0]) | (a[1] ^ b[1])).count_ones() as usize <= mismatches
        };
        let all = (0..sketches.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
        assert!(all.filter(is_near).eq(found), "{mismatches}");
    }
}
