//! The bounds, by counting steps on texts from 2^10 to 2^20 symbols.
//!
//! A step is one read or write of an array, or one vector's worth of it. Suffix sorting is left out:
//! it is libsais's, and cannot be counted from here.

use std::ops::Range;

use succinct_bits::{Shrunk, Standard, steps};
use suffix_structs::{PackedText, SuffixArray};
use wa_core::{AnchoredEngine, CompactEngine, Engine, PaperEngine};

use crate::texts::{self, Dice};

struct Bounds {
    query_steps: u64,
    /// How many more steps the worst query of a family may take at 2^20 symbols than at 2^10, and
    /// than at 2^16. A binary search would add 10 and 4.
    query_growth: Option<[u64; 2]>,
    build_steps_per_symbol: f64,
    /// Words of 32 bits.
    words_per_symbol: f64,
    /// The factor by which costs per symbol may rise from 2^16 to 2^20 symbols. One of log n would be 1.25.
    growth: f64,
    /// Families whose costs may rise by more.
    still_rising: &'static [&'static str],
}

/// Random ranges, and ranges that end near the end of the longest repeat from their start, which
/// reach furthest into the structures.
fn queries(suffixes: &SuffixArray, dice: &mut Dice) -> Vec<Range<usize>> {
    let (len, lcp) = (suffixes.text().len(), suffixes.lcp());
    let mut ranges = texts::some_ranges(len, 4000, dice);
    for _ in 0..8000 {
        let rank = 1 + dice.below(len);
        let (start, longest) = (suffixes.positions()[rank] as usize, lcp[rank] as usize);
        let short_by = dice.below(1 + longest) >> (4 * dice.below(4));
        ranges.push(start..len.min(start + longest + 1 - short_by));
    }
    ranges
}

fn check<E: Engine>(build: fn(&SuffixArray) -> E, bounds: &Bounds) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let dice = &mut Dice(6);
    for (name, family) in texts::DEGENERATE.into_iter().chain([texts::SEEDED[2], texts::SEEDED[5]])
    {
        let [smallest, _, middle, largest] = [10, 13, 16, 20].map(|log| {
            let len = 1usize << log;
            let suffixes = texts::suffixes(&family(len, dice));
            let (engine, build_steps) = pool.install(|| steps::count(|| build(&suffixes)));
            let steps_of = |range| steps::count(|| engine.locus(range).unwrap()).1;
            let worst = queries(&suffixes, dice).into_iter().map(steps_of).max().unwrap();
            let words = engine.parts().iter().map(|(_, bytes)| bytes / 4).sum::<usize>();
            let [steps, words] = [build_steps as f64, words as f64].map(|cost| cost / len as f64);
            let report =
                format!("{name} at 2^{log}: query {worst}, build {steps:.2}, words {words:.2}");
            println!("{report}");
            assert!((1..=bounds.query_steps).contains(&worst), "{report}");
            assert!(steps <= bounds.build_steps_per_symbol, "{report}");
            assert!(words <= bounds.words_per_symbol, "{report}");
            (worst, steps, words)
        });
        assert!(
            bounds.query_growth.is_none_or(
                |[first, second]| largest.0 <= (smallest.0 + first).min(middle.0 + second)
            ),
            "{name}: queries grow"
        );
        let flat = largest.1 <= bounds.growth * middle.1 && largest.2 <= bounds.growth * middle.2;
        assert!(flat || bounds.still_rising.contains(&name), "{name}: costs per symbol grow");
    }
}

/// The longest route through the anchored engine's query code has no more steps than this.
const ANCHORED_QUERY_STEPS: u64 = 80;

/// Short texts have no repeats of 255 symbols, so they use fewer of the parts: the next test
/// checks the growth that this one, with only its ceilings, has to allow.
#[test]
fn anchored() {
    let bounds = Bounds {
        query_steps: ANCHORED_QUERY_STEPS,
        query_growth: None,
        build_steps_per_symbol: 90.0,
        words_per_symbol: 9.5,
        growth: 1.1,
        still_rising: &["staircase", "runs"],
    };
    check(AnchoredEngine::<u32, Standard>::new, &bounds);
}

/// With the shortcuts shrunk away, the constant-time searches carry every query at every size.
#[test]
fn anchored_without_shortcuts() {
    let bounds = Bounds {
        query_steps: ANCHORED_QUERY_STEPS,
        query_growth: Some([5, 3]),
        build_steps_per_symbol: 135.0,
        words_per_symbol: 32.0,
        growth: 1.1,
        still_rising: &[],
    };
    check(AnchoredEngine::<u32, Shrunk<1>>::new, &bounds);
}

/// The anchored engine's route with these changes: two steps for each of the five lines of LCP values
/// that it may prefetch and three more for each of the five that it may read, five more for the rows,
/// and for each of `walk` steps in the BWT a line and its base on each of two levels, and a gap mask.
const fn compact_query_steps(walk: u64) -> u64 {
    ANCHORED_QUERY_STEPS + 2 * 5 + 3 * 5 + 5 + 5 * walk
}

fn compact_of<S: succinct_bits::Sizes>(suffixes: &SuffixArray) -> CompactEngine<u32, S> {
    let text = suffixes.text();
    CompactEngine::new(PackedText::from_fn(text.len(), |at| text.symbol(at))).unwrap()
}

/// Comparisons are counted here, so construction has a factor of log n; and 2^20 suffixes take nine
/// ranges, which is the most, where 2^16 take one. The rows fill up, too. Quadratic time would grow by 16.
#[test]
fn compact() {
    let bounds = Bounds {
        query_steps: compact_query_steps(7),
        query_growth: None,
        build_steps_per_symbol: 700.0,
        words_per_symbol: 9.5,
        growth: 1.6,
        still_rising: &["staircase", "runs"],
    };
    check(compact_of::<Standard>, &bounds);
}

/// The longest route through the paper engine's query code: the rank and, on each side, 1 step for
/// the position, 8 for the tries, 23 for the search, 6 for the count and 12 to climb.
const PAPER_QUERY_STEPS: u64 = 101;

/// Short texts have shallow trees, so they use fewer of the parts.
#[test]
fn paper() {
    let bounds = Bounds {
        query_steps: PAPER_QUERY_STEPS,
        query_growth: Some([30, 30]),
        build_steps_per_symbol: 250.0,
        words_per_symbol: 27.0,
        growth: 1.1,
        still_rising: &[],
    };
    check(PaperEngine::<u32, Standard>::new, &bounds);
}

/// Below 2^16 symbols the trees are too small for the longest route, even without the shortcuts.
#[test]
fn paper_without_shortcuts() {
    let bounds = Bounds {
        query_steps: PAPER_QUERY_STEPS,
        query_growth: Some([20, 3]),
        build_steps_per_symbol: 300.0,
        words_per_symbol: 40.0,
        growth: 1.1,
        still_rising: &[],
    };
    check(PaperEngine::<u32, Shrunk<1>>::new, &bounds);
}
