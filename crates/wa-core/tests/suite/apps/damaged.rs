//! Indexes that lack parts, or whose bytes have changed.

use wa_core::{Builder, EngineKind, Error, Index, Queries};

use super::Case;
use crate::texts::{self, Dice};

/// Tries every application, and tells of each whether it went through without an error.
fn try_all(index: &Index, dice: &mut Dice) -> Vec<bool> {
    let ranges = texts::some_ranges(index.text_len(), 30, dice);
    let each = |work: &dyn Fn(std::ops::Range<usize>) -> Result<(), Error>| {
        let failed = |range: &&std::ops::Range<usize>| {
            !matches!(work((*range).clone()), Ok(()) | Err(Error::SpansRecords { .. }))
        };
        ranges.iter().filter(failed).count() == 0
    };
    let (extensions, leftmost) = (index.common_extensions(), index.leftmost());
    let substrings = index.substrings();
    vec![
        each(&|range| index.substring_id(range).map(drop)),
        each(&|range| index.shared_context(range).map(drop)),
        each(&|range| index.shortest_unique(range.start).map(drop)),
        index.shortest_unique_track().all(|run| run.is_ok()),
        index.longest_frequent_track(1).all(|run| run.is_ok()),
        index.window_count_track(3).unwrap().all(|run| run.is_ok()),
        index.maximal_repeats(2, 2).is_ok(),
        each(&|range| index.occurrences(range)?.try_for_each(|hit| hit.map(drop))),
        each(&|range| index.find(&vec![b'A'; range.len()]).map(drop)),
        extensions.is_ok_and(|all| each(&|range| all.longest(range.start, range.end).map(drop))),
        leftmost.is_ok_and(|leftmost| each(&|range| leftmost.occurrence(range).map(drop))),
        [0, 2].into_iter().all(|mismatches| {
            let search = index.search().mismatches(mismatches).degenerate().limit(5).max_memory(0);
            let queries = Queries::Bytes(&[b"AAAACNNGT", b"GATTACA", &[b'A'; 280]]);
            search.hits(queries, |_| Ok::<_, Error>(())).is_ok()
                & search.documents(queries, |_, _, _| Ok::<_, Error>(())).is_ok()
        }),
        each(&|range| substrings.next_symbols(range).map(drop)),
        each(&|range| substrings.period(range).map(drop)),
        each(&|range| substrings.lz77_given(range, 0..9).map(drop)),
        index.suffix_tree().is_ok_and(|tree| {
            each(&|range| {
                let node = tree.locus(range)?;
                node.ancestor_at_depth(2).and(node.suffix_links(2)).map(drop)
            })
        }),
        index.document(1).is_ok_and(|document| {
            each(&|range| document.positions(index.interval(range)?).map(|all| all.for_each(drop)))
        }),
        index.documents().is_ok_and(|documents| {
            each(&|range| {
                let ranks = index.interval(range)?;
                (documents.holding(ranks.clone())?)
                    .try_for_each(|number| documents.get(number)?.count(ranks.clone()).map(drop))
            })
        }),
    ]
}

#[test]
fn counting_needs_neither_text_nor_suffix_array() {
    let builder = Builder::new().keep_text(false).keep_suffix_array(false);
    let worked = try_all(&builder.build(b"AAAACAAAC"[..].into()).unwrap(), &mut Dice(1));
    assert!(worked[..7].iter().all(|&worked| worked) && !worked[7..].contains(&true));
}

#[test]
fn damage_gives_errors_or_wrong_answers_but_no_panic() {
    let dice = &mut Dice(13);
    let source =
        ["A".repeat(300), "CNNG|TTGA/".into(), "A".repeat(280), "/GATTACA".into()].concat();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("index");
    let engines = [EngineKind::Anchored, EngineKind::Compact];
    for (engine, wide) in engines.into_iter().flat_map(|engine| [(engine, false), (engine, true)]) {
        let whole = Case::new(source.as_bytes(), true, wide).index.rebuild(engine).unwrap();
        let mut ever_failed = try_all(&whole, dice);
        assert!(ever_failed.iter().all(|&worked| worked));
        ever_failed.fill(false);
        whole.save(&path).unwrap();
        let bytes = std::fs::read(&path).unwrap();
        for _ in 0..400 {
            let mut damaged = bytes.clone();
            let (start, fill) = (dice.below(bytes.len()), dice.letter(&[0, 1, 2, 0xff]));
            for byte in damaged[start..].iter_mut().take(1 << dice.below(12)) {
                *byte = if fill == 1 { dice.below(256) as u8 } else { fill };
            }
            let Ok(index) = Index::from_bytes(&damaged) else { continue };
            ever_failed.iter_mut().zip(try_all(&index, dice)).for_each(|(ever, ok)| *ever |= !ok);
        }
        assert!(!ever_failed.contains(&false), "the damage must reach all: {ever_failed:?}");
    }
}

#[test]
fn a_position_past_the_text_is_an_error_and_never_a_short_list_of_documents() {
    // Opening checks a short suffix array.
    let (folder, source) =
        (tempfile::tempdir().unwrap(), "GATTACA/GATC/GAG".to_owned() + &"C".repeat(2000));
    let (path, index) =
        (folder.path().join("index"), Case::new(source.as_bytes(), false, false).index);
    index.save(&path).unwrap();
    let positions = index.positions(0..index.text_len() + 1).unwrap();
    let array = Vec::from_iter(positions.flat_map(|position| (position as u32).to_le_bytes()));
    let mut bytes = std::fs::read(&path).unwrap();
    let (start, ranks) = (
        bytes.windows(array.len()).position(|it| it == array).unwrap(),
        index.interval(0..2).unwrap(),
    );
    assert_eq!(index.documents().unwrap().holding(ranks.clone()).unwrap().count(), 3);
    bytes[start + 4 * ranks.start..][..4].fill(0xff);
    let listed = Index::from_bytes(&bytes)
        .unwrap()
        .documents()
        .and_then(|all| Ok(all.holding(ranks)?.count()));
    assert!(matches!(listed, Err(Error::Damaged { .. })), "{listed:?}");
}
