//! Occurrences and documents.

use std::collections::BTreeSet;

use wa_core::{Builder, Collection, Error, Hit};

use super::cases;

#[test]
fn occurrences_and_the_leftmost_agree_with_a_scan() {
    for case in cases() {
        let leftmost = case.index.leftmost().unwrap();
        for range in case.ranges() {
            let (hits, first) =
                (case.index.occurrences(range.clone()), leftmost.occurrence(range.clone()));
            if case.place(range.clone()).is_none() {
                assert!(matches!(hits, Err(Error::SpansRecords { .. })));
                assert!(matches!(first, Err(Error::SpansRecords { .. })));
                continue;
            }
            let place = |hit: Result<Hit, Error>| {
                let hit = hit.unwrap();
                assert_eq!(hit.range.len(), range.len());
                (hit.record, hit.range.start, hit.strand)
            };
            let starts = case.starts(range.clone()).into_iter();
            let mut expected =
                Vec::from_iter(starts.map(|at| case.place(at..at + range.len()).unwrap()));
            let mut found = Vec::from_iter(hits.unwrap().map(place));
            expected.sort();
            found.sort();
            assert_eq!((place(first), found), (expected[0], expected));
        }
    }
}

#[test]
fn documents_agree_with_a_scan() {
    for case in cases() {
        let (index, len) = (&case.index, case.text.len());
        let (all, count) = (index.documents().unwrap(), index.records().document_count());
        let each =
            Vec::from_iter((0..count).map(|d| [index.document(d).unwrap(), all.get(d).unwrap()]));
        let document_at = |at: usize| {
            (at < len).then(|| case.place(at..at + 1))?.map(|(record, ..)| case.records[record].1)
        };
        for range in case.ranges().into_iter().filter(|range| range.len() < 7) {
            let (starts, ranks) = (case.starts(range.clone()), index.interval(range).unwrap());
            let expected = BTreeSet::from_iter(starts.iter().filter_map(|&at| document_at(at)));
            let mut holding = Vec::from_iter(all.holding(ranks.clone()).unwrap());
            holding.sort();
            assert_eq!(holding, Vec::from_iter(expected));
            for (number, forms) in each.iter().enumerate() {
                let mut expected = starts.clone();
                expected.retain(|&at| document_at(at) == Some(number));
                for document in forms {
                    let mut found = Vec::from_iter(document.positions(ranks.clone()).unwrap());
                    found.sort();
                    assert_eq!(document.count(ranks.clone()).unwrap(), expected.len());
                    assert_eq!(found, expected);
                }
            }
        }
        assert!(matches!(index.document(count), Err(Error::NoSuchDocument { .. })));
        assert!(matches!(all.get(count), Err(Error::NoSuchDocument { .. })));
        assert!(all.holding(0..len + 2).is_err() && each[0][0].count(0..len + 2).is_err());
    }
}

#[test]
fn a_document_is_a_record_unless_records_are_grouped() {
    let mut collection = Collection::new();
    (0..700).for_each(|record| collection.push("", &b"xaaaa"[..record % 6]));
    let index = Builder::new().build(collection).unwrap();
    let ranks = index.find(b"aaa").unwrap().unwrap().ranks;
    let holding = BTreeSet::from_iter(index.documents().unwrap().holding(ranks.clone()).unwrap());
    assert!(holding.into_iter().eq((0..700).filter(|record| record % 6 >= 4)));
    assert_eq!(index.document(695).unwrap().count(ranks).unwrap(), 2);

    let empty = Builder::new().build(Collection::new()).unwrap();
    assert_eq!(empty.documents().unwrap().holding(0..1).unwrap().count(), 0);
    assert_eq!(empty.shortest_unique_track().count(), 0);
}
