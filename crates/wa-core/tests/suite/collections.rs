//! Records, alphabets and strands.

use proptest::collection::vec;
use proptest::prelude::*;
use wa_core::{Alphabet, Builder, Collection, Error, Strand};

use crate::texts;

fn collection(records: &[Vec<u8>]) -> Collection {
    let mut collection = Collection::new();
    for (number, record) in records.iter().enumerate() {
        collection.push(&format!("r{number}"), record);
    }
    collection
}

fn translate(bases: &[u8], from: &[u8], to: &[u8]) -> Vec<u8> {
    bases
        .iter()
        .map(|base| from.iter().position(|b| b == base).map_or(*base, |at| to[at]))
        .collect()
}

proptest! {
    #![proptest_config(texts::seeded(100))]

    #[test]
    fn hits_agree_with_a_scan_of_the_records(
        records in vec(vec(prop::sample::select(b"AAAATTTCGUatNR".to_vec()), 0..14), 1..5),
        keep_case: bool,
        forward_only: bool,
    ) {
        let builder = Builder::new().alphabet(Alphabet::Dna).keep_case(keep_case).forward_only(forward_only);
        let index = builder.build(collection(&records)).unwrap();
        let read = |record: &Vec<u8>| translate(record, b"Uat", if keep_case { b"Tat" } else { b"TAT" });
        let records: Vec<Vec<u8>> = records.iter().map(read).collect();
        for (record, bases) in records.iter().enumerate() {
            prop_assert_eq!(index.records().record_len(record), Some(bases.len()));
            prop_assert!(index.records().range(record, 0..bases.len() + 1).is_err());
            for within in texts::all_ranges(bases.len()).into_iter().filter(|range| !range.is_empty()) {
                let (string, range) = (&bases[within.clone()], index.records().range(record, within).unwrap());
                let ambiguous = string.contains(&b'N') || string.contains(&b'R');
                let opposite = index.records().opposite(range.clone());
                prop_assert_eq!(opposite.is_none(), forward_only);
                for range in opposite.into_iter().chain([range.clone()]) {
                    prop_assert_eq!(index.has_separator(range).unwrap(), ambiguous);
                }
                if ambiguous {
                    prop_assert_eq!(index.count(range).unwrap(), 1);
                    continue;
                }
                let reverse: Vec<u8> = translate(string, b"ACGTat", b"TGCAta").into_iter().rev().collect();
                let strands = [(Strand::Forward, string), (Strand::Reverse, &reverse[..])];
                let mut expected = Vec::new();
                for (other, bases) in records.iter().enumerate() {
                    for (start, window) in bases.windows(string.len()).enumerate() {
                        let equal = strands[..2 - usize::from(forward_only)].iter().filter(|(_, s)| *s == window);
                        expected.extend(equal.map(|(strand, _)| (other, start, start + string.len(), *strand)));
                    }
                }
                let positions = index.positions(index.interval(range).unwrap()).unwrap();
                let hits = positions.map(|at| index.records().place(at, string.len()).unwrap());
                let mut found: Vec<_> = hits.map(|hit| (hit.record, hit.range.start, hit.range.end, hit.strand)).collect();
                found.sort();
                prop_assert_eq!(found, expected);
            }
        }
    }
}

#[test]
fn no_match_spans_two_records_even_of_zero_bytes() {
    let index = Builder::new().build(collection(&[vec![0; 2], vec![], vec![0; 3]])).unwrap();
    assert_eq!((index.count(0..2).unwrap(), index.count(4..7).unwrap()), (3, 1));
    assert!(index.has_separator(1..3).unwrap() && !index.has_separator(4..7).unwrap());
    assert!(matches!(index.records().place(1, 2), Err(Error::SpansRecords { .. })));
}

#[test]
fn documents_group_the_records_that_follow_them() {
    let mut collection = collection(&[b"a".to_vec()]);
    collection.start_document("empty");
    collection.start_document("pair");
    collection.push("x", b"b");
    collection.push_tokens("y", &[70_000u32]);
    collection.rename(2, "z");
    assert!(matches!(
        Builder::new().alphabet(Alphabet::Dna).build(collection.clone()),
        Err(Error::TokensAsLetters { .. })
    ));
    let index = Builder::new().build(collection).unwrap();
    let records = index.records();
    let names: Vec<_> = (0..4)
        .map(|r| (records.name(r), records.document_of(r).and_then(|d| records.document_name(d))))
        .collect();
    assert_eq!(
        names,
        [
            (Some("r0"), Some("r0")),
            (Some("x"), Some("pair")),
            (Some("z"), Some("pair")),
            (None, None)
        ]
    );
    assert_eq!((records.document_count(), index.options().alphabet), (3, Alphabet::Tokens));
}

#[test]
fn alphabets_are_recognised_by_their_letters() {
    let cases = [
        ("ACNNNNGTNNN", Alphabet::Dna),
        ("aagcuu", Alphabet::Dna),
        ("ACGTRY--AC", Alphabet::Dna),
        ("ACGTACGTACGTX", Alphabet::Dna),
        ("MKVLAAGIVGLLLAQ*", Alphabet::Protein),
        ("MKVAHW", Alphabet::Protein),
        ("1, 2, 3", Alphabet::Bytes),
    ];
    for (letters, alphabet) in cases {
        assert_eq!(Alphabet::detect(&collection(&[vec![], letters.into()])), alphabet, "{letters}");
    }
    let protein = Builder::new().alphabet(Alphabet::Protein).build(b"MKXmkX"[..].into()).unwrap();
    assert_eq!((protein.count(0..2).unwrap(), protein.has_separator(0..3).unwrap()), (2, true));
}
