//! Duplicates across shards, against a plain table of all windows.

use std::collections::HashMap;
use std::fs;
use std::ops::{ControlFlow, Range};
use std::path::Path;

use wa_core::{
    Alphabet, Builder, Collection, EngineKind, Error, Shard, ShardWriter, Shards, Shuffle,
};

type Records = Vec<Vec<u32>>;
type Spans = Vec<(usize, Range<usize>)>;

const N: u32 = b'N' as u32;

fn below(state: &mut u64, end: usize) -> usize {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*state >> 33) as usize % end
}

fn reverse_complement(bases: &[u32]) -> Vec<u32> {
    let partner = |&base: &u32| "ACGT".find(base as u8 as char).map_or(N, |at| b"TGCA"[at].into());
    bases.iter().rev().map(partner).collect()
}

fn stored(
    records: &Records,
    shards: usize,
    alphabet: Alphabet,
    builder: Builder,
) -> (tempfile::TempDir, Shards) {
    let (folder, builder) = (tempfile::tempdir().unwrap(), builder.alphabet(alphabet));
    let writer = ShardWriter::create(&folder).unwrap();
    let shards = records.chunks(records.len().div_ceil(shards)).map(|records| {
        let mut collection = Collection::new();
        for record in records {
            match alphabet {
                Alphabet::Tokens => collection.push_tokens("r", record),
                _ => collection.push("r", &Vec::from_iter(record.iter().map(|&it| it as u8))),
            }
        }
        Shard::build(&folder, &builder, collection).unwrap()
    });
    let shards = writer.commit(shards).unwrap();
    (folder, shards)
}

fn naive(records: &Records, shards: &Shards, len: usize, keep_first: bool) -> Spans {
    let options = shards.options();
    let mut places = HashMap::<Vec<u32>, Vec<(usize, usize)>>::new();
    for (record, text) in records.iter().enumerate() {
        for (start, window) in text.windows(len).enumerate() {
            let mut key = window.to_vec();
            if !options.forward_only {
                key = key.min(reverse_complement(window));
            }
            if options.alphabet != Alphabet::Dna || !window.contains(&N) {
                places.entry(key).or_default().push((record, start));
            }
        }
    }
    let repeated = places.into_values().filter(|places| places.len() > 1);
    let mut starts = Vec::from_iter(repeated.flat_map(|it| it.into_iter().skip(keep_first.into())));
    starts.sort_unstable();
    let mut spans = Spans::new();
    for (record, start) in starts {
        match spans.last_mut().filter(|last| last.0 == record && last.1.end >= start) {
            Some(last) => last.1.end = start + len,
            None => spans.push((record, start..start + len)),
        }
    }
    spans
}

fn run(plan: Shuffle, shards: &Shards) -> Spans {
    let spans = plan.run(shards, None, &mut |_| ControlFlow::Continue(())).unwrap();
    spans.map(Result::unwrap).map(|span| (span.record, span.range)).collect()
}

fn take_steps(plan: &Shuffle, shards: &Shards, rounds: &[usize], scratch: &Path) {
    for &round in rounds {
        plan.check_disk(round, scratch).unwrap();
        for (shard, index) in shards.indexes().iter().enumerate() {
            plan.scatter(round, shard, index, scratch).unwrap();
        }
        plan.compare(round, 0..plan.buckets(), scratch).unwrap();
    }
}

/// The same plan, with so much memory and so many windows for each task.
fn cramped(plan: &Shuffle, memory: usize, share: usize) -> Shuffle {
    let mut numbers = Vec::from_iter(plan.to_string().split(' ').map(String::from));
    (numbers[4], numbers[5]) = (memory.to_string(), share.to_string());
    numbers.join(" ").parse().unwrap()
}

/// New symbols, runs, periods, and copies of what came before, also on the other strand.
fn patchwork(letters: &[u32], is_dna: bool, seed: &mut u64) -> Records {
    let (mut all, mut records) = (vec![letters[0]], Records::new());
    for _ in 0..9 {
        let start = all.len();
        for _ in 0..below(seed, 7) {
            let len = 1 + below(seed, 150);
            let back = 1 + below(seed, all.len());
            let back = [back, back.min(3), back.min(40)][below(seed, 3)];
            match below(seed, 8) {
                0..3 => all.extend((0..len).map(|_| letters[below(seed, letters.len())])),
                3 => all.push(N),
                4 | 5 if is_dna => {
                    all.extend(reverse_complement(&all[all.len() - back..]).iter().take(len))
                }
                _ => (0..len).for_each(|_| all.push(all[all.len() - back])),
            }
        }
        records.push(all[start..].to_vec());
    }
    records
}

#[test]
fn any_alphabet_length_and_memory_give_the_spans_of_a_plain_table() {
    let (bases, seed) = (b"ACGT".map(u32::from), &mut 26);
    for (alphabet, letters, builder) in [
        (Alphabet::Dna, &bases[..], Builder::new()),
        (Alphabet::Dna, &[bases[0], bases[3]], Builder::new().engine(EngineKind::Compact)),
        (Alphabet::Dna, &bases, Builder::new().forward_only(true)),
        (Alphabet::Protein, &bases, Builder::new().keep_suffix_array(false)),
        (Alphabet::Bytes, &[0, 1, 127], Builder::new()),
        (Alphabet::Tokens, &[7, 263, 65_543, u32::MAX], Builder::new()),
    ] {
        for count in [2, 5] {
            let records = patchwork(letters, alphabet == Alphabet::Dna, seed);
            let (folder, shards) = stored(&records, count, alphabet, builder.clone());
            for (len, keep_first) in [1, 2, 3, 6, 11, 20, 63, 64, 100, 9999]
                .map(|len| [(len, false), (len, true)])
                .concat()
            {
                let expected = naive(&records, &shards, len, keep_first);
                let plan = Shuffle::new(&shards, len, keep_first, usize::MAX).unwrap();
                for plan in [cramped(&plan, 9000, 120), plan] {
                    assert_eq!(run(plan.clone(), &shards), expected, "{alphabet}: {plan}");
                }
            }
            assert_eq!(fs::read_dir(&folder).unwrap().count(), shards.shards().len() + 2);
        }
    }
}

#[test]
fn steps_may_be_done_twice_and_a_changed_file_is_an_error() {
    let records = patchwork(&[1, 2, 3], false, &mut 1);
    let (_folder, shards) = stored(&records, 3, Alphabet::Bytes, Builder::new());
    let plan = cramped(&Shuffle::new(&shards, 12, true, usize::MAX).unwrap(), 1 << 20, 500);
    let (scratch, each) = (tempfile::tempdir().unwrap(), || shards.indexes().iter().enumerate());
    let compare = |round| plan.compare(round, 0..plan.buckets(), scratch.path());
    assert!(matches!(compare(0), Err(Error::Scratch { .. })));
    take_steps(&plan, &shards, &[0, 0, 1, 0, 1], scratch.path());
    let spans = each().flat_map(|(shard, index)| {
        let (spans, first) =
            (plan.spans(shard, index, scratch.path()), shards.record_starts()[shard]);
        spans.unwrap().into_iter().map(move |span| (first + span.record, span.range))
    });
    assert_eq!(Vec::from_iter(spans), naive(&records, &shards, 12, true));

    let path = scratch.path().join("Send-0");
    let whole = fs::read(&path).unwrap();
    for changed in [[&[!whole[0]], &whole[1..]].concat(), whole[..whole.len() - 9].to_vec()] {
        fs::write(&path, changed).unwrap();
        assert!(matches!(compare(1), Err(Error::Scratch { .. })));
    }
}

#[test]
fn too_little_memory_or_disk_is_found_first() {
    let (_folder, shards) = stored(&vec![vec![1; 99]; 2], 2, Alphabet::Bytes, Builder::new());
    assert!(matches!(Shuffle::new(&shards, 9, true, 1 << 20), Err(Error::MemoryLimit { .. })));
    // Very many symbols are refused at once, and very wide ones before any is written.
    for (width, total, is_begun) in [(1, 1u64 << 60, false), (1u64 << 50, 198, true)] {
        let huge: Shuffle = format!("9 0 1 {width} 9000 99 0 99 {total}").parse().unwrap();
        let outcome = huge.run(&shards, None, &mut |done| {
            assert!(is_begun && done < 0.5);
            ControlFlow::Continue(())
        });
        assert!(matches!(outcome.map(drop), Err(Error::DiskSpace { .. })));
    }
}

#[test]
fn text_that_occurs_once_is_not_written_to_the_scratch_files() {
    let seed = &mut 5;
    let mut noise = |_| Vec::from_iter((0..50_000).map(|_| below(seed, 100) as u32));
    let (_folder, shards) =
        stored(&[0, 1].map(&mut noise).into(), 2, Alphabet::Bytes, Builder::new());
    let plan = Shuffle::new(&shards, 100, true, usize::MAX).unwrap();
    let scratch = tempfile::tempdir().unwrap();
    take_steps(&plan, &shards, &[0, 1], scratch.path());
    let sizes = fs::read_dir(&scratch).unwrap().map(|it| it.unwrap().metadata().unwrap().len());
    assert!(sizes.sum::<u64>() < 50_000);
}

/// Windows of 500 make any comparison of each from its start stand out.
#[cfg(feature = "count-steps")]
#[test]
fn a_passage_in_every_record_and_a_long_run_take_linear_work() {
    use wa_core::succinct_bits::steps;

    let seed = &mut 3;
    let mut noise = |len| Vec::from_iter((0..len).map(|_| below(seed, 100) as u32));
    let notice = noise(700);
    let everywhere = (0..200).map(|_| [noise(20), notice.clone(), noise(20)].concat()).collect();
    let runs = vec![vec![7; 500], vec![7; 80_000], [1, 2, 3].repeat(167), [1, 2, 3].repeat(20_000)];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for records in [everywhere, runs] {
        let (_folder, shards) = stored(&records, 4, Alphabet::Bytes, Builder::new());
        let plan = Shuffle::new(&shards, 500, false, usize::MAX).unwrap();
        let (spans, steps) = pool.install(|| steps::count(|| run(plan, &shards)));
        assert_eq!(spans.len(), records.len());
        assert!(steps < 20 * shards.text_len() as u64, "{steps} steps for {}", shards.text_len());
    }
}
