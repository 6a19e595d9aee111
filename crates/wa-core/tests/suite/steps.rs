//! The bounds, by counting steps on texts from 2^10 to 2^20 symbols.
//!
//! A step is one read or write of an array, or one vector's worth of it. Suffix sorting is left out:
//! it is libsais's, and cannot be counted from here.

use std::ops::Range;

use succinct_bits::{Sections, Shrunk, Sizes, Standard, Stored, Word, steps};
use suffix_structs::{PackedText, SuffixArray};
use wa_core::{AnchoredEngine, CompactEngine, Engine, Index, Locus, PaperEngine};

use crate::texts::{self, Dice};

struct Bounds {
    /// The longest route through the code, whether or not any text takes it. `tree-ancestors` and the
    /// paper's engine test the searches on that route against ceilings of their own, which are too low
    /// for a binary search or a walk to hide under. It is given the size of the text's alphabet.
    query_steps: fn(usize) -> u64,
    build_steps_per_symbol: f64,
    words_per_symbol: f64,
    /// The factor by which costs per unit may rise from 2^16 to 2^20 symbols. One of log n would be 1.25.
    growth: f64,
    /// A symbol is one unit, and an anchor so many more. There are at most as many anchors as symbols,
    /// but a longer text of a family can have a greater share of them. With shrunk sizes it does not.
    units_per_anchor: usize,
}

/// Random ranges, and ranges that end near the end of the longest repeat from their start, which
/// reach furthest into the structures.
fn queries<W: Word>(suffixes: &SuffixArray<W>, dice: &mut Dice) -> Vec<Range<usize>> {
    let (len, lcp) = (suffixes.text().len(), suffixes.lcp());
    let mut ranges = texts::some_ranges(len, 2000, dice);
    for _ in 0..4000 {
        let rank = 1 + dice.below(len);
        let (start, longest) = (suffixes.positions()[rank].get(), lcp[rank].get());
        let short_by = dice.below(1 + longest) >> (4 * dice.below(4));
        ranges.push(start..len.min(start + longest + 1 - short_by));
    }
    ranges
}

/// The most steps that one of `ranges` takes, alone or in a batch, with its depth or without.
fn worst_query(engine: &dyn Engine, ranges: Vec<Range<usize>>) -> u64 {
    const BATCH: usize = 4;
    let steps_of = |range: Range<usize>| {
        let batch = [(); BATCH].map(|()| range.clone());
        let (mut intervals, mut loci) = (batch.clone(), [(); BATCH].map(|()| Locus::default()));
        let (_, interval) = steps::count(|| engine.interval(range.clone()).unwrap());
        let (_, locus) = steps::count(|| engine.locus(range).unwrap());
        let (_, ranks) = steps::count(|| engine.intervals(&batch, &mut intervals).unwrap());
        let (_, depths) = steps::count(|| engine.loci(&batch, &mut loci).unwrap());
        interval.max(locus).max(ranks.max(depths).div_ceil(BATCH as u64))
    };
    ranges.into_iter().map(steps_of).max().unwrap()
}

/// Wide words take the same routes, so they stop at 2^16 symbols.
fn check<W: Word, E: Engine>(build: fn(&SuffixArray<W>) -> E, bounds: &Bounds) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let dice = &mut Dice(6);
    let logs = if size_of::<W>() == 4 { &[10, 16, 20][..] } else { &[10, 16] };
    for (name, family) in texts::DEGENERATE.into_iter().chain([2, 5, 6].map(|at| texts::SEEDED[at]))
    {
        let costs = logs.iter().map(|log| {
            let len = 1usize << log;
            let text = family(len, dice);
            let suffixes = texts::suffixes(&text);
            let (engine, build_steps) = pool.install(|| steps::count(|| build(&suffixes)));
            let worst = worst_query(&engine, queries(&suffixes, dice));
            let words =
                engine.parts().iter().map(|(_, bytes)| bytes / size_of::<W>()).sum::<usize>();
            let [steps, words] = [build_steps as f64, words as f64].map(|cost| cost / len as f64);
            let report =
                format!("{name} at 2^{log}: query {worst}, build {steps:.2}, words {words:.2}");
            println!("{report}");
            assert!(
                (1..=(bounds.query_steps)(suffixes.text().alphabet().len())).contains(&worst),
                "{report}"
            );
            assert!(steps <= bounds.build_steps_per_symbol, "{report}");
            assert!(words <= bounds.words_per_symbol, "{report}");
            let anchors = || Index::new(&text).unwrap().stats().anchors.unwrap();
            let more =
                if bounds.units_per_anchor > 0 { bounds.units_per_anchor * anchors() } else { 0 };
            let units_per_symbol = 1.0 + more as f64 / len as f64;
            (steps / units_per_symbol, words / units_per_symbol)
        });
        if let [_, middle, largest] = Vec::from_iter(costs)[..] {
            let flat =
                largest.0 <= bounds.growth * middle.0 && largest.1 <= bounds.growth * middle.1;
            assert!(flat, "{name}: costs per unit grow from {middle:?} to {largest:?}");
        }
    }
}

/// A weighted ancestor: 3 steps in the window, 3 to the path, 12 for Lemma 6, 2 tops and 5 on the path.
const CROSSING: u64 = 25;
/// The cuts and the own line; up to 4 steps for each of three looks at the rows, and a prefetch for one;
/// on each side the minima of two groups and a line; 4 for the depth.
const SHORT_HALF: u64 = 2 + (3 * 4 + 1) + 2 * 3 + 4;
/// 2 steps to the last anchor, 9 in its lines and minima around a crossing, and 4 around the next.
const LONG_HALF: u64 = 2 + 9 + CROSSING + 4 + CROSSING;
/// The position's line and a guess. The shortcut takes 8 steps, in place of the short half.
const ANCHORED_QUERY_STEPS: u64 = 2 + SHORT_HALF + LONG_HALF;

#[test]
fn anchored() {
    let bounds = Bounds {
        query_steps: |_| ANCHORED_QUERY_STEPS,
        build_steps_per_symbol: 95.0,
        words_per_symbol: 9.5,
        growth: 1.1,
        units_per_anchor: 32,
    };
    check(AnchoredEngine::<u32, Standard>::new, &bounds);
    check(AnchoredEngine::<u64, Standard>::new, &bounds);
}

/// With the shortcuts shrunk away, the constant-time searches carry every query at every size.
#[test]
fn anchored_without_shortcuts() {
    let bounds = Bounds {
        query_steps: |_| ANCHORED_QUERY_STEPS,
        build_steps_per_symbol: 140.0,
        words_per_symbol: 32.0,
        growth: 1.1,
        units_per_anchor: 0,
    };
    check(AnchoredEngine::<u32, Shrunk<1>>::new, &bounds);
    check(AnchoredEngine::<u64, Shrunk<3>>::new, &bounds);
}

/// In a run of a staircase, the anchors make a heavy path whose directory depends on the run's length alone.
#[test]
fn the_paths_of_anchors_share_their_directories() {
    const STAIRS: usize = 60;
    let (stairs, dice) =
        (texts::DEGENERATE[4].1(STAIRS * (STAIRS + 3) / 2, &mut Dice(0)), &mut Dice(7));
    let cut = |_| [&stairs[..stairs.len() - dice.below(stairs.len() / 2)], b"#"].concat();
    let text = [stairs.clone(), vec![b'#']].into_iter().chain((0..40).map(cut)).flatten();
    let mut sections = Sections::default();
    AnchoredEngine::<u32, Shrunk<1>>::new(&texts::suffixes(&Vec::from_iter(text)))
        .store("", &mut sections);
    let [paths, sets, buckets, occupied] = ["paths", "sets", "buckets", "occupied"].map(|part| {
        sections
            .iter()
            .find(|(name, _)| *name == format!(".anchors.forest.{part}"))
            .unwrap()
            .1
            .len()
    });
    let (paths, sets, buckets, bits) = (paths / 12, sets / 16, buckets / 16, occupied / 64 * 448);
    let report = format!("{paths} paths, {sets} directories, {buckets} buckets, {bits} bits");
    println!("{report}");
    assert!(paths > 20 * STAIRS && (STAIRS / 2..=2 * STAIRS).contains(&sets), "{report}");
    // A bit and a bucket stand for two weights.
    assert!(buckets <= sets * STAIRS / 2 && bits <= sets * STAIRS / 2 + 448, "{report}");
}

/// The anchored engine's route with these changes: two steps for each of the three lines of LCP values
/// that it may prefetch and three more for each of the five that it may read; two to prefetch the anchors;
/// and the `walk` in the BWT.
fn compact_query_steps(walk: u64, letters: usize) -> u64 {
    ANCHORED_QUERY_STEPS + 2 * 3 + 3 * 5 + 2 + walk * (2 * levels(letters) + 1)
}

/// ⌈log₄ `letters`⌉. A step in the BWT reads a line and its base on each level, and perhaps a gap mask.
fn levels(letters: usize) -> u64 {
    (1..).find(|&levels| 4usize.pow(levels) >= letters).unwrap().into()
}

fn compact_of<W: Word, S: Sizes>(suffixes: &SuffixArray<W>) -> CompactEngine<W, S> {
    let text = suffixes.text();
    CompactEngine::new(PackedText::from_fn(text.len(), |at| text.symbol(at))).unwrap()
}

/// Comparisons are counted here, so construction has a factor of log n; and 2^20 suffixes take nine
/// ranges, which is the most, where 2^16 take one. The rows fill up, too. Quadratic time would grow by 16.
#[test]
fn compact() {
    let bounds = Bounds {
        query_steps: |letters| compact_query_steps(7, letters),
        build_steps_per_symbol: 700.0,
        words_per_symbol: 9.5,
        growth: 1.7,
        units_per_anchor: 32,
    };
    check(compact_of::<u32, Standard>, &bounds);
    check(
        compact_of::<u64, Standard>,
        &Bounds { query_steps: |letters| compact_query_steps(15, letters), ..bounds },
    );
}

#[test]
fn a_compact_query_costs_by_the_logarithm_of_the_alphabet() {
    let dice = &mut Dice(9);
    for letters in [4, 5, 16, 64, 256, 257, 20_000] {
        let half = Vec::from_iter((0..letters).chain((0..3000).map(|_| dice.below(letters))));
        let (len, symbol) = (2 * half.len(), |at: usize| Some(half[at % half.len()] as u32));
        let engine: CompactEngine = CompactEngine::new(PackedText::from_fn(len, symbol)).unwrap();
        let worst = worst_query(&engine, texts::some_ranges(len, 1000, dice));
        let ceiling = compact_query_steps(7, letters);
        assert!((1..=ceiling).contains(&worst), "{worst} steps with {letters} letters");
    }
}

#[test]
fn a_sample_alone_counts_a_unique_substring_that_starts_in_a_long_repeat() {
    let dice = &mut Dice(8);
    let mut random = |len| Vec::from_iter((0..len).map(|_| dice.letter(b"acgt")));
    let repeat = random(1500);
    let text = [repeat.clone(), random(1000), repeat, random(1000)].concat();
    let engine = compact_of::<u32, Standard>(&texts::suffixes(&text));
    for start in 0..1500 {
        assert_eq!(steps::count(|| engine.count(start..1750).unwrap()), (1, 1), "{start}");
        assert_eq!(engine.count(start.min(1400)..1500).unwrap(), 2);
    }
}

/// The longest route through the paper engine's query code: the rank and, on each side, 1 step for
/// the position, 8 for the tries, 23 for the search, 6 for the count and 12 to climb.
const PAPER_QUERY_STEPS: u64 = 101;

#[test]
fn paper() {
    let bounds = Bounds {
        query_steps: |_| PAPER_QUERY_STEPS,
        build_steps_per_symbol: 300.0,
        words_per_symbol: 32.0,
        growth: 1.1,
        units_per_anchor: 0,
    };
    check(PaperEngine::<u32, Standard>::new, &bounds);
}

#[test]
fn paper_without_shortcuts() {
    let bounds = Bounds {
        query_steps: |_| PAPER_QUERY_STEPS,
        build_steps_per_symbol: 300.0,
        words_per_symbol: 40.0,
        growth: 1.1,
        units_per_anchor: 0,
    };
    check(PaperEngine::<u32, Shrunk<1>>::new, &bounds);
    check(PaperEngine::<u64, Shrunk<3>>::new, &bounds);
}

/// A scan of the occurrences, of the window or of the substring would take up to half a million steps here.
#[test]
fn substring_queries() {
    for (name, family) in &texts::DEGENERATE[..2] {
        for log in [14, 19] {
            let (len, dice) = (1 << log, &mut Dice(10));
            let substrings = Index::new(&family(len, dice)).unwrap().substrings();
            substrings.prepare().unwrap();
            let mut ranges = texts::some_ranges(len, 100, dice);
            ranges.extend([0..1, 0..len, len / 3..len]);
            let check = |query: &str, ceiling: u64, work: &dyn Fn([Range<usize>; 2]) -> usize| {
                let pairs = ranges.iter().cloned().zip(ranges.iter().rev().cloned());
                let costs = pairs.map(|pair| steps::count(|| work(pair.into())));
                let worst = costs.map(|(items, steps)| steps / items.max(1) as u64).max().unwrap();
                println!("{query} of {name} at 2^{log}: {worst}");
                assert!((1..=ceiling).contains(&worst), "{query} of {name} at 2^{log}: {worst}");
            };
            let found = |[range, window]: [_; 2]| substrings.occurrences(range, window).unwrap();
            let once = |_: Option<usize>| 1;
            // The longest scan that is taken in place of a matrix has 1024 steps, and two can be tried.
            let matrix = 2048 + 6 * log;
            check("count", matrix, &|it| once(Some(found(it).count().unwrap())));
            check("first", matrix, &|it| once(found(it).first().unwrap()));
            check("last", matrix, &|it| once(found(it).last().unwrap()));
            check("list", matrix, &|it| found(it).positions().unwrap().len());
            check("next", 8 * log, &|[it, _]| substrings.next_symbols(it).unwrap().len());
            check("period", log * matrix, &|[it, _]| once(substrings.period(it).ok()));
            check("lz77", 2 * matrix, &|[it, _]| substrings.lz77(it).unwrap().len());
            check("given", log * matrix, &|[it, other]| {
                substrings.lz77_given(it, other).unwrap().len()
            });
            check("lz78", 20 * log, &|[it, _]| substrings.lz78(it).unwrap().len());
        }
    }
}
