//! One set of texts against every configuration of every engine.

use std::ops::Range;

use proptest::prelude::*;
use succinct_bits::{Cpu, Sections, Shrunk, Sizes, Standard, Stored, Word};
use wa_core::{AnchoredEngine, CompactEngine, Engine, Locus, PaperEngine};

use crate::oracle::Oracle;
use crate::texts::{self, Dice};

type Configuration = (&'static str, fn(&[u8]) -> Box<dyn Engine>);

const CONFIGURATIONS: &[Configuration] = &[
    ("anchored", |text| Box::new(anchored::<u32, Standard>(text))),
    ("anchored, wide, portable", |text| {
        Box::new(anchored::<u64, Standard>(text).with_cpu(Cpu::PORTABLE))
    }),
    ("anchored, cap 1, portable", |text| {
        Box::new(anchored::<u32, Shrunk<1>>(text).with_cpu(Cpu::PORTABLE))
    }),
    ("anchored, cap 1", |text| Box::new(anchored::<u32, Shrunk<1>>(text))),
    ("anchored, cap 3, wide, reloaded", |text| {
        Box::new(reloaded(&anchored::<u64, Shrunk<3>>(text)))
    }),
    ("compact", |text| Box::new(compact::<u32, Standard>(text))),
    ("compact, cap 3, wide, portable, reloaded", |text| {
        Box::new(reloaded(&compact::<u64, Shrunk<3>>(text)).with_cpu(Cpu::PORTABLE))
    }),
    ("paper", |text| Box::new(paper::<u32, Standard>(text))),
    ("paper, shrunk, wide, portable", |text| {
        Box::new(paper::<u64, Shrunk>(text).with_cpu(Cpu::PORTABLE))
    }),
];

fn anchored<W: Word, S: Sizes>(text: &[u8]) -> AnchoredEngine<W, S> {
    AnchoredEngine::new(&texts::suffixes(text))
}

fn compact<W: Word, S: Sizes>(text: &[u8]) -> CompactEngine<W, S> {
    CompactEngine::new(texts::packed(text)).unwrap()
}

fn paper<W: Word, S: Sizes>(text: &[u8]) -> PaperEngine<W, S> {
    PaperEngine::new(&texts::suffixes(text))
}

fn reloaded<T: Stored>(engine: &T) -> T {
    let mut sections = Sections::default();
    engine.store("engine", &mut sections);
    T::load("engine", &sections).unwrap()
}

pub(crate) fn check(text: &[u8], ranges: &[Range<usize>]) {
    let oracle = Oracle::new(text);
    let expected: Vec<Locus> = ranges.iter().map(|range| oracle.locus(range.clone())).collect();
    let shown = String::from_utf8_lossy(&text[..text.len().min(200)]);
    for (name, build) in CONFIGURATIONS {
        let engine = build(text);
        let (mut intervals, mut loci) =
            (vec![0..0; ranges.len()], vec![Locus::default(); ranges.len()]);
        engine.intervals(ranges, &mut intervals).unwrap();
        engine.loci(ranges, &mut loci).unwrap();
        let mut counts = vec![0; ranges.len()];
        engine.counts(ranges, &mut counts).unwrap();
        for (index, (range, locus)) in ranges.iter().zip(&expected).enumerate() {
            let single =
                (engine.locus(range.clone()).unwrap(), engine.interval(range.clone()).unwrap());
            assert_eq!(
                (&single.0, &single.1),
                (locus, &locus.ranks),
                "{name}: {range:?} of {shown}"
            );
            assert_eq!(
                (&loci[index], &intervals[index]),
                (locus, &locus.ranks),
                "{name}, batch: {range:?} of {shown}"
            );
            let both = [counts[index], engine.count(range.clone()).unwrap()];
            assert_eq!(both, [locus.ranks.len(); 2], "{name}, count: {range:?} of {shown}");
        }
        for (rank, &position) in oracle.sorted.iter().enumerate() {
            assert_eq!(engine.rank(position).unwrap(), rank, "{name}: {shown}");
        }
        assert!(engine.locus(0..text.len() + 1).is_err() && engine.rank(text.len() + 1).is_err());
    }
}

fn check_every_range(text: &[u8]) {
    check(text, &texts::all_ranges(text.len()));
}

/// Inside a pool, the parallel passes over a tiny text need no hand-over between threads.
fn on_one_thread(work: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work);
}

#[test]
fn all_short_binary_texts() {
    on_one_thread(|| texts::all(b"ab", 12).for_each(|text| check_every_range(&text)));
}

#[test]
fn all_short_ternary_texts_and_collections() {
    on_one_thread(|| {
        texts::all(b"abc", 7).chain(texts::all(b"ab#", 7)).for_each(|text| check_every_range(&text))
    });
}

#[test]
fn degenerate_texts() {
    let dice = &mut Dice(0);
    for (_, family) in texts::DEGENERATE {
        check_every_range(&family(300, dice));
        // Long enough for several groups of ranks, and of anchors, at the standard sizes.
        check(&family(50_000, dice)[40_000..], &texts::some_ranges(10_000, 5000, dice));
    }
}

#[test]
fn long_seeded_texts() {
    let dice = &mut Dice(1);
    for (name, family) in texts::SEEDED {
        // Past a chunk of the parallel passes, where the oracle can sort that much.
        let len = if name == "periodic" { 12_288 } else { 70_000 };
        check(&family(len, dice), &texts::some_ranges(len, 10_000, dice));
    }
}

proptest! {
    #![proptest_config(texts::seeded(240))]

    #[test]
    fn seeded_texts(family in 0..texts::SEEDED.len(), len in 1..160usize, seed: u64) {
        check_every_range(&texts::SEEDED[family].1(len, &mut Dice(seed)));
    }
}
