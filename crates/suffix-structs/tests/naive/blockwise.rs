//! The packed text, the blockwise sort, and the BWT with its samples.

use proptest::prelude::*;
use suffix_structs::succinct_bits::{Portable, Shrunk, Sizes, Standard, SymbolRankBuilder};
use suffix_structs::{BlockwiseSorter, Bwt, PackedText, PositionSamples, RankSamples};

use crate::texts::{self, Symbols};

fn packed(symbols: &Symbols) -> PackedText {
    PackedText::from_fn(symbols.len(), |position| symbols[position])
}

fn letter_before(text: &PackedText, symbols: &Symbols, position: usize) -> Option<u32> {
    let symbol = symbols[position.checked_sub(1)?]?;
    text.alphabet().iter().position(|&other| other == symbol).map(|letter| letter as u32)
}

fn check_sort<S: Sizes>(symbols: &Symbols, capacity: usize) {
    let (text, mut found) = (packed(symbols), Vec::new());
    let sorter = BlockwiseSorter::new::<S>(&text).unwrap();
    let done = sorter.for_each_range(capacity, |range| {
        found.extend(
            range.iter().map(|it| (it.position(), it.lcp().min(S::CAP), it.letter_before())),
        );
        if range.len() <= capacity { Ok(()) } else { Err(range.len()) }
    });
    assert_eq!(done, Ok(()));
    let sorted = texts::sorted(symbols);
    let expected = sorted.iter().enumerate().map(|(rank, &at)| {
        let lcp = if rank == 0 { 0 } else { texts::shared(symbols, sorted[rank - 1], at) };
        (at, lcp.min(S::CAP.into()) as u8, letter_before(&text, symbols, at))
    });
    assert!(found.iter().copied().eq(expected), "{:?}", &symbols[..symbols.len().min(50)]);
}

fn check_text_and_samples(symbols: &Symbols, rate: usize) {
    let (text, sorted, len) = (packed(symbols), texts::sorted(symbols), symbols.len());
    let half = text.prefix(len / 2);
    for at in 0..len + 2 {
        assert_eq!(text.symbol(at), symbols.get(at).copied().flatten());
        assert_eq!(half.symbol(at), symbols[..len / 2].get(at).copied().flatten());
    }
    for pair in sorted.windows(2) {
        assert_eq!(text.common_prefix(pair[0], pair[1]), texts::shared(symbols, pair[0], pair[1]));
    }
    let count = |&symbol: &u32| symbols.iter().filter(|&&it| it == Some(symbol)).count();
    let counts: Vec<_> = text.alphabet().iter().map(count).collect();
    let whole = sorted.iter().position(|&at| at == 0).unwrap();
    let mut letters = SymbolRankBuilder::new(len + 1 - counts.iter().sum::<usize>(), &counts);
    sorted.iter().for_each(|&at| letters.push(letter_before(&text, symbols, at)));
    let bwt = Bwt::new(letters.finish(), whole);
    let sampled = sorted.iter().copied().enumerate().filter(|(_, at)| at % rate == 0);
    let ranks =
        RankSamples::new(len, rate, 2, sampled.clone().map(|(rank, at)| (rank, at, rank % 4)));
    let positions = PositionSamples::new(len, rate, sampled);
    for (rank, &at) in sorted.iter().enumerate() {
        assert_eq!(
            (ranks.rank(&bwt, at), positions.position(Portable, &bwt, rank)),
            (Some(rank), Some(at))
        );
        let sample = ranks.next(at).unwrap();
        assert_eq!((sorted[sample.rank], sample.tag), (at + sample.steps, sample.rank % 4));
        if let Some(letter) = letter_before(&text, symbols, at) {
            let longer = bwt.extend(rank..rank + 1, letter).unwrap();
            assert_eq!(sorted[longer], [at - 1]);
        }
    }
    let mut batch = Vec::from_iter(0..=len);
    positions.positions(Portable, &bwt, &mut batch).unwrap();
    assert_eq!(batch, sorted);
    assert!(ranks.next(len + 1).is_none());
    assert!(ranks.suffix_array::<u32>(&bwt).unwrap().iter().map(|&at| at as usize).eq(sorted));
}

#[test]
fn all_short_texts() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        for symbols in texts::all_short() {
            check_sort::<Shrunk<1>>(&symbols, 2);
            check_sort::<Shrunk<3>>(&symbols, 5);
            check_sort::<Standard>(&symbols, 100);
            check_text_and_samples(&symbols, 2);
        }
    });
}

/// Ties past the period, in groups large enough to be shared among threads.
#[test]
fn runs_of_separators_and_of_periods() {
    let unit = |at: usize| Some((at * at % 171 % 4) as u32);
    let mut symbols: Symbols = (0..3000).map(|at| unit(at % 171)).chain([None; 700]).collect();
    symbols.extend_from_within(500..);
    symbols.extend([Some(1); 600]);
    for capacity in [300, 100_000] {
        check_sort::<Standard>(&symbols, capacity);
    }
    let broken_runs =
        (0..90_000usize).map(|at| Some(u32::from(at.wrapping_mul(at) % 99_991 % 40 == 0)));
    check_sort::<Shrunk<7>>(&broken_runs.collect(), 80_000);
}

/// Runs of equal and of different lengths, around the period, and at both ends of the text.
#[test]
fn many_long_runs_of_separators() {
    let lens = [300, 255, 256, 257, 300, 1, 512, 256, 300, 0, 700];
    let runs =
        lens.iter().enumerate().map(|(at, &len)| [vec![None; len], vec![Some(at as u32 % 3)]]);
    let symbols: Symbols = runs.flatten().flatten().collect();
    for (end, capacity) in [(symbols.len(), 50), (symbols.len() - 1, 10_000)] {
        check_sort::<Standard>(&symbols[..end].to_vec(), capacity);
        check_sort::<Shrunk<15>>(&symbols[..end].to_vec(), capacity);
    }
}

proptest! {
    #![proptest_config(texts::seeded())]

    #[test]
    fn random_texts(symbols in texts::random(), capacity in 20..700usize, log_rate in 0..6) {
        check_sort::<Shrunk<15>>(&symbols, capacity);
        check_sort::<Standard>(&symbols, capacity);
        check_text_and_samples(&symbols, 1usize << log_rate);
    }
}
