use proptest::prelude::*;
use succinct_bits::{Array, Sections, Stored, Word};
use suffix_structs::{Error, LcpSlot, SuffixArray, Text};

use crate::texts::{self, Symbols};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Flagged(usize, bool);

impl<W: Word> LcpSlot<W> for Flagged {
    fn word(&self) -> W {
        W::new(self.0)
    }

    fn put(&mut self, word: W, new_run: bool) {
        *self = Self(word.get(), new_run);
    }
}

fn check<W: Word>(symbols: &Symbols) {
    let suffixes = SuffixArray::<W>::new(texts::text(symbols)).unwrap();
    let (inverse, lcp, plcp) = (suffixes.inverse(), suffixes.lcp(), suffixes.plcp());
    assert_eq!(*suffixes.ranks_and_lcp().0, *inverse);
    let mut flagged = vec![Flagged::default(); symbols.len() + 1];
    suffixes.plcp_into(&mut flagged);
    let sorted = texts::sorted(symbols);
    let before = |rank: usize| sorted[rank].checked_sub(1).and_then(|position| symbols[position]);
    for (rank, &position) in sorted.iter().enumerate() {
        let shared = texts::shared(symbols, position, sorted[rank.saturating_sub(1)]);
        let found = [suffixes.positions()[rank], inverse[position], lcp[rank], plcp[position]];
        assert_eq!(found.map(W::get), [position, rank, shared, shared]);
        assert_eq!(suffixes.bwt(rank), before(rank));
        assert_eq!(suffixes.text().symbol(position), symbols.get(position).copied().flatten());
        let new_run = rank == 0 || before(rank).is_none() || before(rank) != before(rank - 1);
        assert_eq!(flagged[position], Flagged(shared, new_run), "{position}");
    }
    for given in [&suffixes.positions()[..], &suffixes.positions()[1..]] {
        let taken = SuffixArray::from_positions(suffixes.text().clone(), given).unwrap();
        assert_eq!(**taken.positions(), **suffixes.positions());
    }
}

#[test]
fn all_short_texts() {
    for symbols in texts::all_short() {
        check::<u32>(&symbols);
        check::<u64>(&symbols);
    }
}

#[test]
fn every_byte_value_with_and_without_a_separator() {
    let bytes: Symbols = (0..512).map(|byte| Some(byte % 256)).collect();
    check::<u32>(&bytes);
    check::<u32>(&[&bytes[..], &[None], &bytes[..]].concat());
}

/// Each of these is long enough to be cut into parts; two of them end just on a cut.
#[test]
fn long_texts_of_the_narrowest_and_the_widest_codes() {
    let noise = |at: u32| (at / 50 % 3000 * 50 + at % 50).wrapping_mul(0x9e37_79b1);
    for len in [1 << 16, 1 << 17, 150_300] {
        check::<u32>(
            &(0..len).map(|at| Some(noise(at).wrapping_mul(noise(at) | 1) >> 31)).collect(),
        );
    }
    let tokens = (0..150_300).map(|at| (at % 1001 > 0).then_some(noise(at))).collect();
    check::<u32>(&tokens);
    check::<u64>(&tokens);
}

#[test]
fn only_the_true_suffix_array_is_accepted() {
    let text = Text::new(b"abab");
    let accepted: Vec<Vec<u32>> = (0..6u32.pow(5))
        .map(|code| (0..5).map(|at| code / 6u32.pow(at) % 6).collect())
        .filter(|given: &Vec<u32>| {
            SuffixArray::<u32>::from_positions(text.clone(), &given[..]).is_ok()
        })
        .collect();
    assert_eq!(accepted, [[4, 2, 0, 3, 1]]);

    let error = |given: &[u32]| SuffixArray::from_positions(text.clone(), given).unwrap_err();
    assert_eq!(error(&[0, 1]), Error::WrongLength { found: 2, len: 4 });
    assert_eq!(error(&[2, 0, 0, 1]), Error::NotAPermutation { rank: 3 });
    assert!(matches!(error(&[0, 1, 2, 3]), Error::NotSorted { .. }));
}

#[test]
fn a_text_whose_alphabet_was_altered_is_refused() {
    for alphabet in [vec![7u32, 7], vec![7]] {
        let mut sections = Sections::default();
        Text::new(b"abab").store("text", &mut sections);
        sections.put("text", "alphabet", &Array::from(alphabet));
        let text = Text::load("text", &sections).unwrap();
        assert_eq!(SuffixArray::<u32>::new(text.clone()).unwrap_err(), Error::DamagedText);
        assert_eq!(
            SuffixArray::from_positions(text, vec![2u32, 0, 3, 1]).unwrap_err(),
            Error::DamagedText
        );
    }
}

proptest! {
    #![proptest_config(texts::seeded())]

    #[test]
    fn random_texts(symbols in texts::random()) {
        check::<u32>(&symbols);
        check::<u64>(&symbols);
    }
}
