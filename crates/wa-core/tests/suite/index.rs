//! The index's own interface.

use std::ops::Range;

use irreducible_lcp::is_irreducible;
use wa_core::{Builder, Collection, Engine, EngineKind, Error, Index, Locus};

use crate::oracle::Oracle;
use crate::texts::{self, Dice};

/// Figure 1 of *Weighted Ancestors in Suffix Trees Revisited*.
#[test]
fn figure_1() {
    let suffixes = texts::suffixes::<u32>(b"mississippi");
    assert_eq!(**suffixes.positions(), [11, 10, 7, 4, 1, 0, 9, 8, 6, 3, 5, 2]);
    assert_eq!(*suffixes.lcp(), [0, 0, 1, 1, 4, 0, 0, 1, 0, 2, 1, 3]);
    let bwt: Vec<u8> =
        (0..12).map(|rank| suffixes.bwt(rank).map_or(b'$', |symbol| symbol as u8)).collect();
    assert_eq!(bwt, b"ipssm$pissii");
    let reducible: Vec<usize> = (0..12).filter(|&rank| !is_irreducible(&suffixes, rank)).collect();
    assert_eq!(reducible, [3, 9, 11]);

    let index = Index::new(b"mississippi").unwrap();
    let stats = index.stats();
    assert_eq!((stats.bwt_runs, stats.irreducible_sum), (9, 7));
    // The root, the inner nodes i, issi, p, s, si and ssi, and the leaf sippi$.
    let nodes = [
        (0..0, 0..12, 0),
        (1..2, 1..5, 1),
        (1..3, 3..5, 4),
        (8..9, 6..8, 1),
        (2..3, 8..12, 1),
        (3..5, 8..10, 2),
        (2..4, 10..12, 3),
        (6..9, 8..9, 6),
    ];
    for (range, ranks, depth) in nodes {
        assert_eq!(index.count(range.clone()).unwrap(), ranks.len());
        assert_eq!(index.locus(range).unwrap(), Locus { ranks, depth });
    }
}

#[test]
fn an_index_can_be_shared_between_threads() {
    let index = Index::new(b"abab").unwrap();
    let shared = std::thread::scope(|scope| scope.spawn(|| index.count(0..2)).join().unwrap());
    let sent = std::thread::spawn(move || index.count(0..3)).join().unwrap();
    assert_eq!((shared.unwrap(), sent.unwrap()), (2, 1));
}

#[test]
fn bad_ranges_are_errors() {
    let index = Index::new(b"abab").unwrap();
    assert!(matches!(index.count(Range { start: 3, end: 2 }), Err(Error::Reversed { .. })));
    for range in [0..5, 5..5, 1 << 32..(1 << 32) + 2, usize::MAX..usize::MAX] {
        assert!(matches!(index.locus(range.clone()), Err(Error::OutOfRange { len: 4, .. })));
        let batch = index.intervals(&[0..1, range.clone(), 0..9], &mut [0..0, 0..0, 0..0]);
        assert!(matches!(batch, Err(Error::OutOfRange { range: first, .. }) if first == range));
    }
    assert!(matches!(
        index.par_intervals(&[0..1, 0..2], &mut []),
        Err(Error::BatchLength { queries: 2, answers: 0 })
    ));
    assert!(index.positions(0..6).is_err() && index.has_separator(0..5).is_err());
}

#[test]
fn parallel_batches_agree_with_the_oracle_in_both_widths() {
    let dice = &mut Dice(2);
    let text = texts::SEEDED[3].1(5000, dice);
    let (oracle, ranges) = (Oracle::new(&text), texts::some_ranges(5000, 20_000, dice));
    let expected: Vec<Locus> = ranges.iter().map(|range| oracle.locus(range.clone())).collect();
    for (wide, bits) in [(false, 32), (true, 64)] {
        let index = Builder::new().wide(wide).build(text[..].into()).unwrap();
        let (mut intervals, mut loci) =
            (vec![0..0; ranges.len()], vec![Locus::default(); ranges.len()]);
        index.par_intervals(&ranges, &mut intervals).unwrap();
        index.par_loci(&ranges, &mut loci).unwrap();
        assert!(loci == expected && intervals.iter().eq(expected.iter().map(|locus| &locus.ranks)));
        assert!(index.positions(0..5001).unwrap().eq(oracle.sorted.iter().copied()));
        assert_eq!(index.stats().position_bits, bits);
    }
}

#[test]
fn no_symbol_value_is_reserved() {
    assert_eq!(Index::new(&[0, 36, 0, 36, 255, 0]).unwrap().count(5..6).unwrap(), 3);
    assert_eq!(Index::from_tokens(&[3u32, 65539, 3, u32::MAX, 0]).unwrap().count(0..1).unwrap(), 2);
    assert_eq!(Index::from_tokens(&[0u16, u16::MAX, 0, u16::MAX]).unwrap().count(0..2).unwrap(), 2);
}

#[test]
fn given_arrays_are_checked() {
    let build =
        |sa: &[u64], lcp: &[u64]| Builder::new().build_from_arrays(b"banana"[..].into(), sa, lcp);
    let (sa, lcp) = ([6, 5, 3, 1, 0, 4, 2], [0, 0, 1, 3, 0, 0, 2]);
    for index in [build(&sa, &lcp), build(&sa[1..], &lcp[1..]), build(&sa[1..], &lcp)] {
        assert_eq!(index.unwrap().interval(1..3).unwrap(), 2..4);
    }
    assert!(matches!(
        build(&sa, &[0, 1, 2, 0, 0, 2]),
        Err(Error::WrongLcp { rank: 3, found: 2, expected: 3 })
    ));
    for (sa, lcp) in
        [(&[5, 1, 3, 0, 4, 2][..], &lcp[..]), (&[5, 3, 1, 1 << 32, 4, 2], &lcp), (&sa, &lcp[2..])]
    {
        assert!(matches!(build(sa, lcp), Err(Error::Suffixes(_))));
    }
}

#[test]
fn loci_need_neither_the_text_nor_the_suffix_array() {
    let index =
        Builder::new().keep_text(false).keep_suffix_array(false).build(b"abab"[..].into()).unwrap();
    assert_eq!(index.locus(0..1).unwrap(), Locus { ranks: 1..3, depth: 2 });
    assert_eq!(index.stats().other_parts.len(), 1);
    assert!(matches!(index.positions(1..3).err(), Some(Error::NoSuffixArray)));
    assert!(matches!(index.rebuild(EngineKind::Anchored), Err(Error::NoText)));
}

#[test]
fn a_memory_limit_counts_the_long_repeats() {
    let len = 100_000;
    let build = |text: &[u8], limit| Builder::new().max_memory(limit).build(text.into());
    let (plain, run) = (texts::SEEDED[0].1(len, &mut Dice(7)), vec![b'a'; len]);
    let estimate = Builder::new().memory_estimate(len);
    assert!(build(&plain, estimate).is_ok());
    assert!(
        matches!(build(&plain, estimate - 1), Err(Error::MemoryLimit { needed, .. }) if needed == estimate)
    );
    let Err(Error::MemoryLimit { needed, .. }) = build(&run, estimate) else {
        panic!("not refused")
    };
    assert_eq!(build(&run, needed).unwrap().count(0..10).unwrap(), len - 9);
}

/// An engine with only the required methods.
pub(crate) struct Naive(pub(crate) Oracle<'static>);

impl Engine for Naive {
    fn text_len(&self) -> usize {
        self.0.sorted.len() - 1
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        let len = self.text_len();
        if range.end > len {
            Err(Error::OutOfRange { range, len })
        } else {
            Ok(self.0.locus(range))
        }
    }
}

#[test]
fn an_outside_engine_drives_the_index() {
    let index = Index::new(b"banana").unwrap();
    assert!(matches!(
        index.clone().with_engine(Naive(Oracle::new(b"ban"))),
        Err(Error::WrongEngine { found: 3, len: 6 })
    ));
    let index = index.with_engine(Naive(Oracle::new(b"banana"))).unwrap();
    assert_eq!(Vec::from_iter((0..7).map(|at| index.rank(at).unwrap())), [4, 3, 6, 2, 5, 1, 0]);
    let mut out = [0..0, 0..0];
    index.intervals(&[1..2, 2..4], &mut out).unwrap();
    assert_eq!((out, index.stats().engine), ([1..4, 5..7], None));
    assert!(matches!(index.save("never-written"), Err(Error::NotStorable)));
    assert_eq!(index.rebuild(EngineKind::Anchored).unwrap().count(1..2).unwrap(), 3);
}

#[test]
fn an_outside_engine_can_be_the_only_one_built() {
    let build = |text: &'static [u8]| {
        Builder::new().build_with::<u64, _>(b"banana"[..].into(), |_| Naive(Oracle::new(text)))
    };
    assert!(matches!(build(b"ban"), Err(Error::WrongEngine { found: 3, len: 6 })));
    let index = build(b"banana").unwrap();
    assert!(index.positions(index.interval(1..3).unwrap()).unwrap().eq([3, 1]));
    let stats = index.stats();
    assert_eq!((stats.engine, stats.position_bits, stats.bwt_runs), (None, 64, 5));
}

#[test]
fn an_empty_collection_has_only_the_root() {
    let index = Builder::new().build(Collection::new()).unwrap();
    assert_eq!(index.locus(0..0).unwrap(), Locus { ranks: 0..1, depth: 0 });
    assert!(matches!(
        index.records().range(0, 0..0),
        Err(Error::NoSuchRecord { record: 0, len: 0 })
    ));
}
