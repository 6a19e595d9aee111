//! Ids, extensions, patterns, contexts and repeats.

use std::collections::BTreeSet;

use wa_core::{Alphabet, Builder, EngineKind, Index, Strand};

use super::{Case, cases, reverse_complement};
use crate::oracle::{Oracle, SEPARATOR};
use crate::texts::{self, Dice};

#[test]
fn ids_compare_as_their_substrings() {
    for case in cases() {
        let mut ranges = case.ranges();
        let id = |range: &std::ops::Range<usize>| case.index.substring_id(range.clone()).unwrap();
        // A separator sorts by all that follows it.
        let key = |range: &std::ops::Range<usize>| {
            let separated = case.text[range.clone()].contains(&SEPARATOR);
            (
                &case.text[range.start..if separated { case.text.len() } else { range.end }],
                range.len(),
            )
        };
        ranges.sort_by_key(key);
        for pair in ranges.windows(2) {
            assert_eq!(id(&pair[0]).cmp(&id(&pair[1])), key(&pair[0]).cmp(&key(&pair[1])));
        }
        assert!(case.index.substring_id(0..case.text.len() + 1).is_err());
    }
}

#[test]
fn extensions_agree_with_comparing() {
    for Case { index, text, .. } in cases() {
        let (extensions, oracle) = (index.common_extensions().unwrap(), Oracle::new(&text));
        for range in texts::all_ranges(text.len()) {
            let (a, b) = (range.start, range.end);
            let shared = if a == b { text.len() - a } else { oracle.shared(a, b) };
            assert_eq!(extensions.longest(a, b).unwrap(), shared);
            assert_eq!(extensions.longest(b, a).unwrap(), shared);
        }
        assert!(extensions.longest(text.len() + 1, text.len() + 1).is_err());
    }
}

#[test]
fn patterns_are_found_exactly_where_they_occur() {
    for Case { index, text, .. } in cases() {
        let oracle = Oracle::new(&text);
        let suffixes = (0..text.len()).map(|start| text[start..].to_vec());
        for pattern in texts::all(b"ACT", 4).chain(suffixes) {
            let start = (0..=text.len())
                .find(|&at| text[at..].starts_with(&pattern) && !pattern.contains(&SEPARATOR));
            let locus = start.map(|start| oracle.locus(start..start + pattern.len()));
            assert_eq!(index.find(&pattern).unwrap(), locus);
        }
    }
}

#[test]
fn patterns_are_read_as_the_records_were() {
    let dna = Builder::new().alphabet(Alphabet::Dna).forward_only(true);
    let count = |index: &Index, pattern: &[u32]| {
        index.find(pattern).unwrap().map_or(0, |locus| locus.ranks.len())
    };
    let counts = |builder: Builder| {
        let index = builder.build(b"GATgatNN"[..].into()).unwrap();
        ["GAT", "gau", "N"].map(|text| count(&index, &Vec::from_iter(text.bytes().map(u32::from))))
    };
    assert_eq!(counts(dna.clone()), [2, 2, 0]);
    assert_eq!(counts(dna.clone().keep_case(true)), [1, 1, 0]);
    assert_eq!(counts(Builder::new()), [1, 0, 2]);
    assert_eq!(count(&dna.build(b"A"[..].into()).unwrap(), &[0x141]), 0);
    let tokens = Index::from_tokens(&[3u32, 65_539, 3, u32::MAX]).unwrap();
    assert_eq!([&[3][..], &[65_539, 3, u32::MAX], &[4]].map(|p| count(&tokens, p)), [2, 1, 0]);
}

#[test]
fn contexts_widen_while_all_occurrences_agree() {
    for case in cases() {
        for range in case.ranges() {
            let starts = case.starts(range.clone());
            let agree = |offset: isize| {
                let symbol = |start: &usize| case.text.get(start.checked_add_signed(offset)?);
                !case.text[range.clone()].contains(&SEPARATOR)
                    && symbol(&starts[0]).is_some_and(|&symbol| symbol != SEPARATOR)
                    && starts.iter().all(|start| symbol(start) == symbol(&starts[0]))
            };
            let before = (1..).take_while(|&back| agree(-back)).count();
            let after = (range.len() as isize..).take_while(|&ahead| agree(ahead)).count();
            let context = case.index.shared_context(range.clone()).unwrap();
            assert_eq!(context, range.start - before..range.end + after);
        }
    }
}

#[test]
fn repeats_are_the_substrings_that_no_neighbour_extends() {
    for case in cases() {
        let (text, oracle) = (&case.text, Oracle::new(&case.text));
        let mut all = Vec::new();
        for range in case.ranges().into_iter().filter(|range| !range.is_empty()) {
            let (starts, string) = (case.starts(range.clone()), &text[range.clone()]);
            let differ = |offset: isize| {
                let symbol = |start: &usize| text.get(start.checked_add_signed(offset)?);
                let symbols = BTreeSet::from_iter(starts.iter().map(symbol));
                symbols.len() > 1 || symbols.contains(&Some(&SEPARATOR))
            };
            if starts.len() > 1
                && starts[0] == range.start
                && differ(-1)
                && differ(range.len() as isize)
                && (!case.both_strands || string <= &reverse_complement(string)[..])
            {
                all.push(([string, b"~"].concat(), oracle.locus(range)));
            }
        }
        all.sort_by(|a, b| a.0.cmp(&b.0));
        for (min_len, min_count) in [(0, 0), (2, 2), (1, 4), (4, 3), (usize::MAX, 2)] {
            let mut expected = Vec::from_iter(all.iter().map(|(_, locus)| locus.clone()));
            expected.retain(|locus| locus.depth >= min_len && locus.ranks.len() >= min_count);
            assert_eq!(case.index.maximal_repeats(min_len, min_count).unwrap(), expected);
        }
        assert_eq!(placed(&case.index, 1, 2), placed_by_splitting(&case, 1, 2));
    }
}

#[test]
fn repeats_are_whole_across_the_shares_of_threads() {
    let mut text = vec![b'a'; 150_000];
    text[Dice(1).below(1000)] = b'b';
    let longest = text.split(|&byte| byte == b'b').map(<[u8]>::len).max().unwrap();
    let repeats = Index::new(&text).unwrap().maximal_repeats(1000, 2).unwrap();
    let found = repeats.iter().map(|locus| (locus.depth, locus.ranks.len()));
    assert!(found.eq((1000..longest).rev().map(|len| (len, longest - len + 1))));
}

/// A first occurrence's record and start, the length, whether it is on the reverse strand, and the count.
type Placed = (usize, usize, usize, bool, usize);

fn placed(index: &Index, min_len: usize, min_count: usize) -> Vec<Placed> {
    let all = index.placed_repeats(min_len, min_count).map(Result::unwrap);
    Vec::from_iter(all.map(|(it, locus)| {
        (it.record, it.range.start, it.range.len(), it.strand == Strand::Reverse, locus.ranks.len())
    }))
}

/// Splits the positions by their first symbol, each group by the second, and so on.
fn placed_by_splitting(case: &Case, min_len: usize, min_count: usize) -> Vec<Placed> {
    let (text, mut found) = (&case.text, Vec::new());
    let mut groups = vec![(0, Vec::from_iter(0..text.len()))];
    while let Some((len, starts)) = groups.pop() {
        let with = |offset: isize, base: &u8| {
            let has = |start: &usize| text.get(start.wrapping_add_signed(offset)) == Some(base);
            Vec::from_iter(starts.iter().copied().filter(has))
        };
        let differ = |offset| b"ACGT".iter().all(|base| with(offset, base).len() < starts.len());
        if len >= min_len && differ(-1) && differ(len as isize) {
            let string = &text[starts[0]..][..len];
            let place = |&start: &usize| case.place(start..start + len).unwrap();
            let places = starts.iter().map(place).map(|(record, start, strand)| {
                (record, start, len, strand == Strand::Reverse, starts.len())
            });
            let is_first = !case.both_strands || string <= &reverse_complement(string)[..];
            found.extend(places.min().filter(|_| is_first));
        }
        let longer = b"ACGT".iter().map(|base| (len + 1, with(len as isize, base)));
        groups.extend(longer.filter(|(_, starts)| starts.len() >= min_count));
    }
    found.sort_unstable();
    found
}

/// One thread takes this text in two rounds, and its start has more repeats than are sought at once.
#[test]
fn repeats_of_a_long_text_come_in_the_order_of_their_first_occurrences() {
    let dice = &mut Dice(2);
    let mut source = Vec::from_iter((0..70_000).map(|_| dice.letter(b"AAACGTT")));
    source.extend([&b"|"[..], &reverse_complement(&source[500..700]), b"N"].concat());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for (both_strands, min_len, min_count) in [(true, 1, 2), (false, 1, 3), (true, 14, 2)] {
        let case = Case::new(&source, both_strands, false);
        let expected = placed_by_splitting(&case, min_len, min_count);
        for index in [case.index.rebuild(EngineKind::Compact).unwrap(), case.index] {
            assert!(pool.install(|| placed(&index, min_len, min_count)) == expected);
        }
    }
}
