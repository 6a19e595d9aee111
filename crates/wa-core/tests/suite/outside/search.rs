//! Searches against a loop over all windows.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use wa_core::{EngineKind, Error, Queries, Search, Shard, ShardWriter, Shards, Strand};

use super::{Alphabet, Case, Collection, reverse_complement, widened};
use crate::texts::{self, Dice};

/// A query's number, a record, a start, a strand, and the offsets of the mismatches.
type Found = (usize, usize, usize, Strand, Vec<usize>);

#[derive(Clone, Debug, Default)]
struct Terms {
    mismatches: usize,
    exact_start: usize,
    exact_end: usize,
    is_degenerate: bool,
    record: Option<usize>,
    window: Option<Range<usize>>,
}

impl Terms {
    fn of(&self, search: Search) -> Search {
        let search = search
            .mismatches(self.mismatches)
            .exact_start(self.exact_start)
            .exact_end(self.exact_end);
        let search = if self.is_degenerate { search.degenerate() } else { search };
        match (self.record, self.window.clone()) {
            (Some(record), Some(window)) => search.within(record, window).unwrap(),
            (Some(record), None) => search.in_document(record).unwrap(),
            _ => search,
        }
    }
}

impl Case {
    /// The symbols of the text that each of a pattern's matches.
    fn wanted(&self, pattern: &[u32], is_degenerate: bool) -> Vec<Vec<u32>> {
        let classes = match self.alphabet {
            _ if !is_degenerate => "",
            Alphabet::Dna => "RAG YCT SCG WAT KGT MAC BCGT DAGT HACT VACG NACGT IACGT",
            _ => "BBDN JJIL ZZEQ XABCDEFGHIJKLMNOPQRSTUVWYZ",
        };
        let wanted = |(&symbol, own): (&u32, Option<u32>)| {
            let class = classes
                .split(' ')
                .find(|it| it.starts_with((symbol as u8 as char).to_ascii_uppercase()));
            let case = if self.keep_case { symbol & 32 } else { 0 };
            class.map_or(Vec::from_iter(own), |it| {
                it.bytes().skip(1).map(|it| u32::from(it) | case).collect()
            })
        };
        pattern.iter().zip(self.read(pattern)).map(wanted).collect()
    }

    fn by_loop(&self, patterns: &[Vec<u32>], terms: &Terms) -> Vec<Found> {
        let mut all = Vec::new();
        for (record, symbols) in self.records.iter().enumerate() {
            let strands = [self.read(symbols), self.read(&reverse_complement(symbols))];
            for (query, pattern) in patterns.iter().enumerate().filter(|it| !it.1.is_empty()) {
                let (wanted, len) = (self.wanted(pattern, terms.is_degenerate), pattern.len());
                for (text, strand) in strands
                    .iter()
                    .zip([Strand::Forward, Strand::Reverse])
                    .take(1 + self.both_strands as usize)
                {
                    for (at, window) in text.windows(len).enumerate() {
                        let differs =
                            |&at: &usize| !window[at].is_some_and(|it| wanted[at].contains(&it));
                        let offsets =
                            Vec::from_iter((0..len).filter(differs).take(terms.mismatches + 1));
                        let start =
                            if strand == Strand::Forward { at } else { text.len() - len - at };
                        if offsets.len() <= terms.mismatches
                            && offsets
                                .iter()
                                .all(|&at| at >= terms.exact_start && at + terms.exact_end < len)
                            && terms.record.is_none_or(|it| it == record)
                            && terms
                                .window
                                .as_ref()
                                .is_none_or(|it| it.start <= start && start + len <= it.end)
                        {
                            all.push((query, record, start, strand, offsets));
                        }
                    }
                }
            }
        }
        all.sort();
        all
    }

    /// A shard for each record.
    fn shards(&self, folder: &std::path::Path) -> Shards {
        let writer = ShardWriter::create(folder).unwrap();
        let shard = |(number, record): (usize, &Vec<u32>)| {
            let mut collection = Collection::new();
            self.push(&mut collection, record);
            let engine = [EngineKind::Anchored, EngineKind::Compact][number % 2];
            Shard::build(folder, &self.builder().engine(engine), collection).unwrap()
        };
        writer.commit(self.records.iter().enumerate().map(shard)).unwrap()
    }
}

fn hits(search: &Search, queries: Queries<'_>) -> Vec<Found> {
    let mut all = Vec::new();
    let note = |it: wa_core::Occurrence| {
        let offsets = search.differences(queries, it.query, &it.substring)?;
        assert_eq!(offsets.len(), it.mismatches);
        all.push((it.query, it.hit.record, it.hit.range.start, it.hit.strand, offsets));
        Ok::<_, Error>(())
    };
    search.hits(queries, note).map(|()| all).unwrap()
}

/// Compares every answer with the `expected` hits.
fn check(search: Search, terms: &Terms, queries: Queries<'_>, expected: &[Found]) {
    let (search, columns) = (terms.of(search), terms.mismatches + 1);
    assert_eq!(hits(&search, queries), expected, "{terms:?} {queries:?}");
    let (mut counts, mut documents) = (vec![0; queries.len() * columns], BTreeMap::new());
    for (query, record, .., offsets) in expected {
        counts[query * columns + offsets.len()] += 1;
        documents.entry((*query, *record)).or_insert(vec![0; columns])[offsets.len()] += 1;
        assert!(search.can_match(queries, *query));
    }
    assert_eq!(search.counts_by_mismatches(queries).unwrap(), counts, "{terms:?} {queries:?}");
    let mut listed = Vec::new();
    let list = |query, document, counts: &[usize]| {
        listed.push(((query, document), counts.to_vec()));
        Ok::<_, Error>(())
    };
    search.documents(queries, list).unwrap();
    assert_eq!(listed, Vec::from_iter(documents));

    let scores = |all: &[Found], query: usize| {
        let mut scores = Vec::from_iter(all.iter().filter(|it| it.0 == query).map(|it| it.4.len()));
        scores.sort_unstable();
        scores
    };
    let best = hits(&search.limit(3), queries);
    assert!(best.is_sorted() && best.iter().all(|it| expected.binary_search(it).is_ok()));
    for query in 0..queries.len() {
        assert!(scores(&best, query).iter().eq(scores(expected, query).iter().take(3)));
    }
}

fn check_patterns(case: &Case, searches: &[Search], patterns: &[Vec<u32>], terms: &Terms) -> usize {
    let expected = case.by_loop(patterns, terms);
    let tokens = Vec::from_iter(patterns.iter().map(Vec::as_slice));
    searches.iter().for_each(|it| check(it.clone(), terms, Queries::Tokens(&tokens), &expected));
    let strands = |it: &Vec<u32>| [case.read(it), case.read(&reverse_complement(it))];
    let texts = Vec::from_iter(case.records.iter().map(strands));
    let mut next = vec![BTreeMap::new(); patterns.len()];
    for &(query, record, start, strand, _) in &expected {
        let text = &texts[record][strand as usize];
        let end = if strand == Strand::Forward {
            start + patterns[query].len()
        } else {
            text.len() - start
        };
        if let Some(&Some(symbol)) = text.get(end) {
            *next[query].entry(symbol).or_insert(0) += 1;
        }
    }
    let next = Vec::from_iter(next.into_iter().map(Vec::from_iter));
    for search in searches {
        assert_eq!(
            terms.of(search.clone()).next_symbols(Queries::Tokens(&tokens)).unwrap(),
            next,
            "{terms:?}"
        );
    }
    expected.len()
}

#[test]
fn all_short_patterns_in_all_short_records() {
    let patterns = Vec::from_iter(texts::all(b"ACN", 3).map(|it| widened(&it)));
    for (number, text) in texts::all(b"AGN|", 4).enumerate() {
        // With all four bases, the compact engine's walks turn.
        let text = [&text[..], [&b""[..], b"AC"][number % 2]].concat();
        let records = text.split(|&it| it == b'|').map(widened).collect();
        let case = Case {
            records,
            alphabet: Alphabet::Dna,
            keep_case: false,
            both_strands: number % 5 > 0,
        };
        let searches = case.indexes(false).map(|index| index.search());
        for mismatches in 0..3 {
            let long = Vec::from_iter(
                patterns.iter().filter(|it| it.len() > mismatches || mismatches == 0).cloned(),
            );
            let terms = Terms { mismatches, is_degenerate: number % 3 == 0, ..Terms::default() };
            check_patterns(&case, &searches, &long, &terms);
        }
    }
}

#[test]
fn seeded_patterns_and_regions_in_every_alphabet_and_on_shards() {
    let (dice, mut found) = (&mut Dice(22), 0);
    for number in 0..27 {
        let (case, letters) = Case::seeded(number, if number < 9 { 17_000 } else { 400 }, dice);
        let folder = tempfile::tempdir().unwrap();
        let [anchored, compact] = case.indexes(number % 4 == 0).map(|index| index.search());
        let searches = [anchored, compact, case.shards(folder.path()).search()];
        let record = (0..case.records.len()).max_by_key(|&at| case.records[at].len()).unwrap();
        let symbols = &case.records[record];
        for mismatches in [0, 1 + number % 3, 4 + number % 5] {
            let has_letters = matches!(case.alphabet, Alphabet::Dna | Alphabet::Protein);
            let scoped = dice.below(case.records.len());
            let len = case.records[scoped].len();
            let terms = Terms {
                mismatches,
                exact_start: dice.below(12).saturating_sub(7),
                exact_end: dice.below(12).saturating_sub(7),
                is_degenerate: has_letters && dice.below(2) == 0,
                record: (dice.below(3) == 0).then_some(scoped),
                window: None,
            };
            let window =
                (terms.record.is_some() && dice.below(2) == 0).then_some(len / 5..len - len / 4);
            let terms = Terms { window, ..terms };
            let ranges = Vec::from_iter((0..6).map(|at| {
                let len =
                    (2 * mismatches + 3 + dice.below([4, 20, 300][at % 3])).min(symbols.len());
                let start = dice.below(symbols.len() - len + 1);
                start..start + len
            }));
            let mut patterns = Vec::from_iter(ranges.iter().map(|it| symbols[it.clone()].to_vec()));

            let plain = Terms { is_degenerate: false, ..terms.clone() };
            let expected = case.by_loop(&patterns, &plain);
            for search in &searches {
                let region =
                    |it: &Range<usize>| search.shards().substring(record, it.clone()).unwrap();
                let regions = Vec::from_iter(ranges.iter().map(region));
                check(search.clone(), &terms, Queries::Substrings(&regions), &expected);
            }

            for pattern in &mut patterns {
                for _ in 0..dice.below(mismatches + 2) {
                    let (at, odd) = (dice.below(pattern.len()), dice.letter(b"NRYbIXJZ").into());
                    pattern[at] =
                        if dice.below(3) == 0 { odd } else { letters[dice.below(letters.len())] };
                }
            }
            found += check_patterns(&case, &searches, &patterns, &terms);
        }
    }
    assert!(found > 10_000, "{found}");
}

#[test]
fn a_pattern_that_begins_with_any_bases_is_not_refused() {
    let dice = &mut Dice(3);
    let records = vec![Vec::from_iter((0..70_000).map(|_| dice.letter(b"ACGT").into()))];
    let case = Case { records, alphabet: Alphabet::Dna, keep_case: false, both_strands: true };
    let searches = case.indexes(false).map(|index| index.search());
    let patterns = [widened(b"NNNNNNNNNNNNNNGATTAC"), widened(b"GANNNNNNNNNNNNNNNNNNTCA")];
    let terms = Terms { is_degenerate: true, ..Terms::default() };
    assert!(check_patterns(&case, &searches, &patterns, &terms) > 100);
    // So many mismatches make a pass over the text the cheapest way.
    let terms = Terms { mismatches: 8, ..Terms::default() };
    assert!(check_patterns(&case, &searches, &[widened(b"GATTACAGGCTTAACG")], &terms) > 100);
}

#[test]
fn what_cannot_be_sought_is_an_error_and_what_cannot_match_is_told() {
    let case = Case {
        records: vec![widened(b"GATNACA"), widened(b"GG")],
        alphabet: Alphabet::Dna,
        keep_case: false,
        both_strands: true,
    };
    let search = case.index(EngineKind::Anchored, false).search();
    let patterns = Queries::Bytes(&[b"GAT", b"NAT", b"NNT"]);
    let refused = search.clone().mismatches(3).counts(patterns);
    assert!(refused.unwrap_err().to_string().ends_with("length 3: the most is 2"));
    let across = [0..2, 6..9];
    assert!(matches!(
        search.clone().mismatches(1).counts(Queries::Ranges(&across)),
        Err(Error::SpansRecords { .. })
    ));
    assert_eq!(search.counts(Queries::Ranges(&[0..0, 2..5, 6..9, 0..2])).unwrap(), [0, 0, 0, 1]);
    let bytes = wa_core::Index::new(b"GAT").unwrap().search().degenerate();
    assert!(bytes.counts(patterns).unwrap_err().to_string().ends_with("indexed as bytes"));

    let can_match = |search: Search| [0, 1, 2].map(|number| search.can_match(patterns, number));
    assert_eq!(can_match(search.clone()), [true, false, false]);
    assert_eq!(can_match(search.clone().mismatches(1)), [true, true, false]);
    assert_eq!(can_match(search.clone().mismatches(2).exact_start(1)), [true, false, false]);
    assert_eq!(can_match(search.clone().degenerate()), [true; 3]);
    let stopped = search.mismatches(1).watch(|| ControlFlow::Break(())).counts(patterns);
    assert!(matches!(stopped, Err(Error::Interrupted)));
}

#[test]
fn the_table_of_cases() {
    let rows = include_str!("../../search-cases.tsv").lines().filter(|line| !line.starts_with('#'));
    let (named, rows): (Vec<Vec<_>>, _) =
        rows.map(|line| line.split('\t').collect()).partition(|row: &Vec<_>| row.len() == 2);
    let number = |name: &str| named.iter().position(|row| &row[0][1..] == name).unwrap();
    let records = named.iter().map(|row| widened(row[1].as_bytes())).collect();
    let case = Case { records, alphabet: Alphabet::Dna, keep_case: false, both_strands: true };
    let folder = tempfile::tempdir().unwrap();
    let [anchored, compact] = case.indexes(false).map(|index| index.search());
    for plain in [anchored, compact, case.shards(folder.path()).search()] {
        for row in &rows {
            let options = row[1].split(' ').filter_map(|option| option.split_once('='));
            let search = options.fold(plain.clone(), |search, (key, value)| match key {
                "mismatches" => search.mismatches(value.parse().unwrap()),
                "exact_start" => search.exact_start(value.parse().unwrap()),
                "exact_end" => search.exact_end(value.parse().unwrap()),
                "limit" => search.limit(value.parse().unwrap()),
                "document" => search.in_document(number(value)).unwrap(),
                _ => search.degenerate(),
            });
            let found = match Vec::from_iter(row[0].split([':', '.']))[..] {
                [name, start, _, end] => {
                    let range = start.parse().unwrap()..end.parse().unwrap();
                    hits(
                        &search,
                        Queries::Substrings(&[plain
                            .shards()
                            .substring(number(name), range)
                            .unwrap()]),
                    )
                }
                _ => hits(&search, Queries::Bytes(&[row[0].as_bytes()])),
            };
            let shown = found.iter().map(|(_, record, start, strand, offsets)| {
                let strand = if *strand == Strand::Forward { '+' } else { '-' };
                format!("{}:{start}{strand}{}", &named[*record][0][1..], offsets.len())
            });
            assert!(shown.eq(row[2].split(' ').filter(|&hit| hit != "-")), "{row:?}: {found:?}");
        }
    }
}
