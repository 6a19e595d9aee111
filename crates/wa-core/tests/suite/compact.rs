//! Building the compact engine: limits, scratch files and progress.

use std::fs;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use wa_core::{Alphabet, Builder, Collection, EngineKind, Error, Index, Locus};

use crate::texts::{self, Dice};

fn compact() -> Builder {
    Builder::new().engine(EngineKind::Compact).alphabet(Alphabet::Dna)
}

/// Random bases, a run of N, a satellite, and near copies of the start.
fn genome(len: usize) -> Collection {
    let dice = &mut Dice(21);
    let bases: Vec<u8> = (0..len / 2).map(|_| dice.letter(b"ACGT")).collect();
    let mut genome = Collection::new();
    genome.push("bases", &bases);
    genome.extend(&vec![b'N'; len / 4]);
    genome.extend(&bases[..171].repeat(20));
    for copy in 0..8 {
        let mut bases = bases[..len / 32].to_vec();
        (0..len / 30_000).for_each(|_| bases[dice.below(len / 32)] = b'A');
        genome.push(&format!("copy{copy}"), &bases);
    }
    genome
}

/// The builder, and the shares of the work that it has reported.
fn watched(builder: Builder) -> (Builder, Arc<Mutex<Vec<f64>>>) {
    let shares = Arc::new(Mutex::new(Vec::new()));
    let seen = shares.clone();
    let note = move |share| {
        seen.lock().unwrap().push(share);
        ControlFlow::Continue(())
    };
    (builder.progress(note), shares)
}

#[test]
fn the_file_is_the_same_for_any_limit_and_threads_and_answers_as_the_anchored_engine() {
    let (folder, genome) = (tempfile::tempdir().unwrap(), genome(1_200_000));
    let least = compact().memory_estimate(genome.symbol_count());
    let [tight, ample] = [(least, 3), (usize::MAX, 1)].map(|(limit, threads)| {
        let (path, (builder, shares)) =
            (folder.path().join("index"), watched(compact().max_memory(limit)));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| builder.build_to_file(genome.clone(), &path)).unwrap();
        let shares = shares.lock().unwrap();
        assert!(shares.is_sorted() && (shares[0], shares[shares.len() - 1]) == (0.0, 1.0));
        (fs::read(path).unwrap(), shares.len())
    });
    assert!(
        tight.0 == ample.0 && tight.1 > ample.1,
        "the limit must change the ranges, and only those"
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);

    let anchored = Builder::new().alphabet(Alphabet::Dna).build(genome).unwrap();
    let ranges = texts::some_ranges(anchored.text_len(), 50_000, &mut Dice(22));
    let [expected, found] = [anchored, Index::from_bytes(&tight.0).unwrap()].map(|index| {
        let (mut loci, stats) = (vec![Locus::default(); ranges.len()], index.stats());
        index.par_loci(&ranges, &mut loci).unwrap();
        let positions = Vec::from_iter(index.positions(700_000..720_000).unwrap());
        (loci, positions, stats.bwt_runs, stats.irreducible_sum, stats.anchors)
    });
    assert!(expected == found);
}

#[test]
fn too_low_a_limit_is_refused_before_any_work() {
    let least = compact().memory_estimate(genome(4000).symbol_count());
    let (builder, shares) = watched(compact().max_memory(least - 1));
    let refusal = builder.build(genome(4000));
    assert!(matches!(refusal, Err(Error::MemoryLimit { needed, .. }) if needed == least));
    assert!(shares.lock().unwrap().is_empty());
}

#[test]
fn many_anchors_are_refused_with_a_limit_that_suffices() {
    let run = || Collection::from(&vec![b'A'; 100_000][..]);
    let refusal = compact().max_memory(compact().memory_estimate(100_000)).build(run());
    let Err(Error::MemoryLimit { needed, .. }) = refusal else { panic!("{refusal:?}") };
    assert_eq!(compact().max_memory(needed).build(run()).unwrap().count(0..300).unwrap(), 99_701);
}

#[test]
fn the_compact_engine_steps_in_only_if_the_anchored_one_does_not_fit() {
    let builder = Builder::new().alphabet(Alphabet::Dna);
    let engine = |builder: Builder, bases: &Collection| {
        builder.build(bases.clone()).map(|index| index.stats().engine.unwrap())
    };
    let bases = genome(1_500_000);
    let needed = builder.memory_estimate(bases.symbol_count());
    let short = builder.clone().max_memory(needed - 1);
    assert!(matches!(engine(short.clone(), &bases), Err(Error::MemoryLimit { .. })));
    assert_eq!(engine(short.or_compact(true), &bases).unwrap(), EngineKind::Compact);
    assert_eq!(
        engine(builder.clone().or_compact(true), &genome(4000)).unwrap(),
        EngineKind::Anchored
    );

    // These anchors are counted only after the sort.
    let mut bases = bases;
    bases.extend(&[b'A'; 100_000]);
    let late = builder.clone().max_memory(builder.memory_estimate(bases.symbol_count()));
    let Err(Error::MemoryLimit { needed, .. }) = engine(late, &bases) else { panic!("it fits") };
    assert_eq!(
        engine(builder.max_memory(needed - 1).or_compact(true), &bases).unwrap(),
        EngineKind::Compact
    );
}

#[test]
fn a_failure_leaves_the_earlier_index_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (path, missing) = (folder.path().join("index"), folder.path().join("missing"));
    Index::new(b"earlier").unwrap().save(&path).unwrap();
    let stop = |share| if share > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let stopped = compact().progress(stop).build_to_file(genome(80_000), &path);
    assert!(matches!(stopped, Err(Error::Interrupted)));
    let homeless = compact().temp_dir(&missing).build_to_file(genome(80_000), &path);
    assert!(matches!(homeless, Err(Error::Scratch { folder, .. }) if folder == missing));
    let (builder, shares) = watched(compact());
    assert!(matches!(
        builder.build_to_file(genome(4000), missing.join("index")),
        Err(Error::Io(_))
    ));
    assert!(shares.lock().unwrap().is_empty());
    assert_eq!(Index::preload(&path).unwrap().text_len(), 7);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn every_alphabet_is_served() {
    let dice = &mut Dice(23);
    let mut tokens = Collection::new();
    for name in ["a", "b"] {
        tokens.push_tokens(
            name,
            &Vec::from_iter((0..3000).map(|at| (at % 700 + dice.below(2)) as u32 * 6_000_001)),
        );
    }
    let bytes =
        Collection::from(&Vec::from_iter((0..4000).map(|at| (at % 900 + at / 2000) as u8))[..]);
    for (alphabet, collection) in [Alphabet::Bytes, Alphabet::Protein, Alphabet::Dna]
        .map(|it| (it, &bytes))
        .into_iter()
        .chain([(Alphabet::Tokens, &tokens)])
    {
        let builder = Builder::new().alphabet(alphabet).keep_case(true);
        let [expected, found] = [EngineKind::Anchored, EngineKind::Compact].map(|engine| {
            let index = builder.clone().engine(engine).build(collection.clone()).unwrap();
            let (len, text) = (index.text_len(), index.text().unwrap());
            let answer = |range: std::ops::Range<usize>| {
                let pattern: Vec<u32> = index.symbols(range.clone()).unwrap().flatten().collect();
                (
                    index.locus(range.clone()).unwrap(),
                    index.find(&pattern).unwrap(),
                    text.symbol(range.start),
                )
            };
            let answers = Vec::from_iter(
                texts::some_ranges(len, 1000, &mut Dice(24)).into_iter().map(answer),
            );
            (answers, Vec::from_iter(index.positions(0..len + 1).unwrap()))
        });
        assert!(expected == found, "{alphabet}");
    }
}
