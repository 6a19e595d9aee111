//! Patterns and matching statistics.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use wa_core::{Builder, Engine, EngineKind, Error, Index, Locus, Match};

use super::{Case, patchwork, widened};
use crate::texts::{self, Dice};

/// The longest match from each position, by comparing each with each.
fn longest(text: &[Option<u32>], string: &[Option<u32>]) -> Vec<usize> {
    let (mut shared, mut longest) = (vec![0; text.len() + 1], vec![0; string.len() + 1]);
    for start in (0..string.len()).rev() {
        for at in 0..text.len() {
            let is_equal = text[at].is_some() && text[at] == string[start];
            shared[at] = if is_equal { shared[at + 1] + 1 } else { 0 };
            longest[start] = longest[start].max(shared[at]);
        }
    }
    longest
}

fn maximal(longest: &[usize], min_len: usize) -> Vec<Range<usize>> {
    let is_new =
        |&at: &usize| longest[at] >= min_len && (at == 0 || longest[at - 1] <= longest[at]);
    (0..longest.len()).filter(is_new).map(|at| at..at + longest[at]).collect()
}

fn ranges(matches: &[Match]) -> Vec<Range<usize>> {
    matches.iter().map(|found| found.range.clone()).collect()
}

fn check(case: &Case, indexes: &[Index], strings: &[Vec<u32>], dice: &mut Dice) {
    let text = case.text();
    let read = Vec::from_iter(strings.iter().map(|string| case.read(string)));
    let expected = Vec::from_iter(read.iter().map(|string| longest(&text, string)));
    for index in indexes {
        for min_len in [1, 2, 3 + dice.below(30), 250 + dice.below(12), 400, usize::MAX] {
            let found = index.maximal_matches(strings, min_len).unwrap();
            assert_eq!(found, index.par_maximal_matches(strings, min_len).unwrap());
            assert_eq!(found.len(), strings.len());
            for ((found, longest), string) in found.iter().zip(&expected).zip(&read) {
                assert_eq!(ranges(found), maximal(longest, min_len), "{index:?}, {min_len}");
                assert!(found.iter().all(|it| text[it.text_range()] == string[it.range.clone()]));
            }
        }
        let (mut patterns, mut loci) = (Vec::new(), Vec::new());
        for (number, matches) in index.par_matches_of_each(strings).unwrap().iter().enumerate() {
            let (string, longest) = (&read[number], &expected[number]);
            assert!((0..=string.len()).all(|at| matches.longest(at).unwrap() == longest[at]));
            assert!(matches.longest(string.len() + 1).is_err());
            assert!(matches.count(0..matches.string_len() + 1).is_err());
            for _ in 0..string.len().min(20) + 1 {
                let start = dice.below(string.len() + 1);
                let len = [longest[start], longest[start] + 1, dice.below(longest[start] + 1)];
                let range = start..string.len().min(start + len[dice.below(3)]);
                let part = &string[range.clone()];
                let occurs = |&at: &usize| text[at..].starts_with(part) && !part.contains(&None);
                let starts = Vec::from_iter((0..=text.len()).filter(occurs));
                let locus = starts.first().map(|&at| index.locus(at..at + part.len()).unwrap());
                assert_eq!(matches.count(range.clone()).unwrap(), starts.len());
                assert_eq!(matches.locus(range.clone()).unwrap(), locus);
                assert_eq!(matches.interval(range.clone()).unwrap(), ranks(&locus));
                assert_eq!(index.find(&strings[number][range.clone()]).unwrap(), locus);
                patterns.push(&strings[number][range]);
                loci.push(locus);
            }
        }
        assert_eq!(index.find_loci(&patterns).unwrap(), loci);
        assert_eq!(
            index.find_intervals(&patterns).unwrap(),
            Vec::from_iter(loci.iter().map(ranks))
        );
    }
}

fn ranks(locus: &Option<Locus>) -> Range<usize> {
    locus.clone().unwrap_or_default().ranks
}

#[test]
fn every_short_string_against_every_short_text() {
    let strings = Vec::from_iter(texts::all(b"abc", 4).map(|string| widened(&string)));
    for text in texts::all(b"ab|", 4) {
        let case = Case::bytes(&Vec::from_iter(text.split(|&byte| byte == b'|')));
        check(&case, &case.indexes(false), &strings, &mut Dice(1));
    }
}

#[test]
fn seeded_strings_agree_with_comparing_all_pairs() {
    let dice = &mut Dice(2);
    for number in 0..81 {
        // The last ones are long enough for a table of prefixes.
        let len = if number < 63 { 1 + dice.below(1500) } else { 17_000 };
        let (case, mut letters) = Case::seeded(number, len, dice);
        letters.push(b'Z'.into());
        let source = case.records.concat();
        let lens = [0, 5, 40, if number < 63 { 4500 } else { 700 }];
        let strings = lens.map(|len| patchwork(len, &letters, &source, dice));
        let mut indexes = case.indexes(number % 2 == 1).to_vec();
        if number % 10 == 0 {
            indexes.push(case.index(EngineKind::Paper, false));
        }
        check(&case, &indexes, &strings, dice);
    }
}

#[test]
fn long_overlapping_matches_on_repetitive_texts() {
    let dice = &mut Dice(3);
    for (_, family) in texts::SEEDED.into_iter().chain(texts::DEGENERATE) {
        let long = family(4200, dice);
        let case = Case::bytes(&[&long[..700], &long[900..1500], &long[2000..2300]]);
        check(&case, &case.indexes(false), &[widened(&long), widened(&family(900, dice))], dice);
    }
}

#[test]
fn tokens_whose_codes_take_four_bytes() {
    let dice = &mut Dice(4);
    let mut case = Case::bytes(&[]);
    case.alphabet = wa_core::Alphabet::Tokens;
    case.records = vec![(0..66_000).collect(), (65_700..65_900).chain(3..50).collect()];
    let string = patchwork(200, &[1, 65_999, 70_000], &case.records.concat()[65_600..], dice);
    check(&case, &case.indexes(false), &[string], dice);
}

#[test]
fn threads_share_many_patterns_and_one_long_string() {
    let dice = &mut Dice(5);
    let (case, letters) = Case::seeded(0, 20_000, dice);
    let string = patchwork(20_000, &letters, &case.records.concat(), dice).repeat(30);
    let patterns = Vec::from_iter(string.chunks(90).take(1500));
    for index in case.indexes(false) {
        let loci = Vec::from_iter(patterns.iter().map(|pattern| index.find(pattern).unwrap()));
        assert_eq!(index.par_find_loci(&patterns).unwrap(), loci);
        assert!(
            index.par_find_intervals(&patterns).unwrap().into_iter().eq(loci.iter().map(ranks))
        );
        let found = index.par_maximal_matches(&[&string], 30).unwrap().remove(0);
        assert_eq!(found, index.maximal_matches(&[&string], 30).unwrap()[0]);
        // The string has a period, and so have its matches.
        let period = |number: usize| {
            let own = ranges(&found).into_iter().filter(|it| it.start / 20_000 == number);
            Vec::from_iter(own.map(|it| (it.start % 20_000, it.len())))
        };
        assert!(period(1).len() > 10 && (2..29).all(|number| period(number) == period(1)));
    }
}

/// Passes queries on, and counts them.
struct Counting(Index, Arc<AtomicUsize>);

impl Engine for Counting {
    fn text_len(&self) -> usize {
        self.0.text_len()
    }

    fn locus(&self, range: Range<usize>) -> Result<Locus, Error> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.locus(range)
    }
}

#[test]
fn a_run_against_a_run_takes_a_few_queries_for_each_position() {
    let (run, string) = (vec![b'a'; 10_000], vec![b'a'; 30_000]);
    for case in [Case::bytes(&[&run]), Case::bytes(&[&run[..300], &run, &run[..9_999]])] {
        for index in case.indexes(false) {
            let queries = Arc::new(AtomicUsize::new(0));
            let index = index.clone().with_engine(Counting(index, queries.clone())).unwrap();
            let matches = index.matches(&string).unwrap();
            assert!(
                ranges(matches.maximal()).into_iter().eq((0..=20_000).map(|at| at..at + 10_000))
            );
            assert!(queries.load(Ordering::Relaxed) <= 4 * string.len(), "{queries:?}");
        }
    }
}

#[test]
fn a_table_is_stored_and_its_damage_is_harmless() {
    let dice = &mut Dice(6);
    let (case, letters) = Case::seeded(0, 20_000, dice);
    let string = patchwork(3000, &letters, &case.records.concat(), dice);
    let patterns = Vec::from_iter(string.chunks(12).chain(string.chunks(100)));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    for index in case.indexes(false) {
        index.save(&path).unwrap();
        let (bytes, stored) = (std::fs::read(&path).unwrap(), Index::open(&path).unwrap());
        assert!(stored.stats().other_parts.iter().any(|(name, _)| name == "prefixes"));
        let answers = |index: &Index| {
            let found = (index.find_loci(&patterns), index.find_intervals(&patterns));
            let matches = index.matches(&string)?;
            (0..string.len()).try_for_each(|at| matches.count(at..at + 1).map(drop))?;
            index.duplicates(8, true)?.try_for_each(|span| span.map(drop))?;
            Ok::<_, Error>((found.0?, found.1?, ranges(matches.maximal())))
        };
        let whole = answers(&index).unwrap();
        assert_eq!(answers(&stored).unwrap(), whole);

        let entry = bytes.windows(14).position(|name| name == b"prefixes.ranks").unwrap();
        let table = u64::from_le_bytes(*bytes[entry + 72..].first_chunk().unwrap()) as usize;
        let mut noticed = 0;
        for round in 0..120 {
            let mut damaged = bytes.clone();
            let start =
                if round % 2 == 0 { table + dice.below(300) } else { dice.below(bytes.len()) };
            let fill = dice.letter(&[0, 1, 2, 0xff]);
            for byte in damaged[start..].iter_mut().take(1 << dice.below(12)) {
                *byte = if fill == 1 { dice.below(256) as u8 } else { fill };
            }
            let Ok(index) = Index::from_bytes(&damaged) else { continue };
            noticed += usize::from(answers(&index).ok().as_ref() != Some(&whole));
        }
        assert!(noticed > 10, "the damage must reach the searches: {noticed}");
    }
}

#[test]
fn refusals() {
    let index = Index::new(b"abab").unwrap();
    assert!(matches!(index.maximal_matches(&["ab"], 0), Err(Error::EmptyWindow)));
    assert!(matches!(index.duplicates(0, false), Err(Error::EmptyWindow)));
    let bare = Builder::new().keep_text(false).build(b"abab"[..].into()).unwrap();
    assert!(matches!(bare.matches(b"ab"), Err(Error::NoText)));
    assert!(matches!(bare.duplicates(1, false), Err(Error::NoText)));
}
