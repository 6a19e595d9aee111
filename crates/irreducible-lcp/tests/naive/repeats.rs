use std::collections::{BTreeMap, BTreeSet};

use irreducible_lcp::{Anchors, IrreducibleTotals, LongValues, MaximalRepeats, is_irreducible};
use proptest::prelude::*;

use crate::texts;

/// The maximal repeats, each with its positions, straight from the definition.
fn naive(text: &[u8], min_depth: usize) -> BTreeMap<&[u8], BTreeSet<usize>> {
    let mut all = BTreeMap::<&[u8], BTreeSet<usize>>::new();
    for start in 0..text.len() {
        for end in (start + min_depth..=text.len()).filter(|&end| !text[start..end].contains(&b'#'))
        {
            all.entry(&text[start..end]).or_default().insert(start);
        }
    }
    all.retain(|string, starts| {
        let varies = |offset: isize| {
            let seen: BTreeSet<u8> = starts
                .iter()
                .map(|start| *text.get(start.wrapping_add_signed(offset)).unwrap_or(&b'#'))
                .collect();
            seen.len() > 1 || seen.contains(&b'#')
        };
        starts.len() > 1 && varies(-1) && varies(string.len() as isize)
    });
    all
}

fn check(text: &[u8], min_depth: usize, stretch: usize) {
    let suffixes = texts::suffixes(text);
    let lcp = suffixes.lcp();
    let repeats = MaximalRepeats::from_stretches((0..lcp.len()).step_by(stretch).map(|first| {
        let mut values = LongValues::new(min_depth, first);
        for rank in first..lcp.len().min(first + stretch) {
            values.push(lcp[rank], is_irreducible(&suffixes, rank));
        }
        values
    }));
    assert_eq!(repeats.depths(), MaximalRepeats::new(&suffixes, &lcp, min_depth).depths());

    let expected = naive(text, min_depth);
    let position = |rank: usize| suffixes.positions()[rank] as usize;
    let string = |number: usize| {
        let repeat = repeats.get(number).unwrap();
        &text[position(repeat.ranks.start)..][..repeat.depth]
    };
    let found = (0..repeats.len())
        .map(|n| (string(n), repeats.get(n).unwrap().ranks.map(position).collect()));
    assert_eq!((repeats.len(), &found.collect()), (expected.len(), &expected));
    let longest_prefix = |of: &[u8]| (1..=of.len()).rfind(|&len| expected.contains_key(&of[..len]));
    for number in 0..repeats.len() {
        let (own, parent) = (string(number), repeats.forest().parent(number).map(string));
        assert_eq!(parent, longest_prefix(&own[..own.len() - 1]).map(|len| &own[..len]));
    }
    let is_leaf = |own: &[u8]| {
        !expected.keys().any(|other| other.len() > own.len() && other.starts_with(own))
    };
    let leaves: usize = expected.keys().filter(|own| is_leaf(own)).map(|own| own.len()).sum();
    assert!(leaves <= IrreducibleTotals::new(&suffixes, &lcp).sum);

    let anchors = Anchors::new(&suffixes, &repeats);
    let spans: Vec<(usize, usize)> = (0..text.len())
        .filter_map(|start| Some((start, start + longest_prefix(&text[start..])?)))
        .collect();
    assert_eq!(anchors.len(), spans.len());
    let forest = anchors.forest();
    let mut subtrees = BTreeMap::new();
    for (anchor, &(start, end)) in spans.iter().enumerate() {
        assert_eq!(anchors.marks().rank_and_bit(start), Some((anchor, true)));
        assert_eq!((position(anchors.rank(anchor)), anchors.ends()[anchor] as usize), (start, end));
        assert_eq!(string(anchors.repeat(anchor)), &text[start..end]);
        assert_eq!(forest.parent(anchor), spans[..anchor].iter().rposition(|other| other.1 > end));

        // What lies below an anchor depends on its repeat alone.
        let below = spans[anchor + 1..].iter().take_while(|other| other.1 < end);
        let below: Vec<_> = below.map(|other| (other.0 - start, other.1 - start)).collect();
        assert_eq!(subtrees.entry(anchors.repeat(anchor)).or_insert(below.clone()), &below);
    }
    // The subtree for a prefix is that for the longer repeat, cut where it reaches the prefix's end.
    for (&longer, whole) in &subtrees {
        for (&prefix, part) in
            subtrees.iter().filter(|(other, _)| string(longer).starts_with(string(**other)))
        {
            assert!(whole.iter().take_while(|below| below.1 < string(prefix).len()).eq(part));
        }
    }
}

#[test]
fn all_short_texts() {
    for (index, text) in texts::all(b"ab", 10).chain(texts::all(b"ab#", 6)).enumerate() {
        check(&text, 1, 1 + index % 5);
        check(&text, 3, 1 + index % 4);
    }
}

proptest! {
    #![proptest_config(texts::seeded())]

    #[test]
    fn nested_texts(text in texts::nested(), min_depth in 1..6usize, stretch in 1..40usize) {
        check(&text, min_depth, stretch);
    }
}
