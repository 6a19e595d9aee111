//! Neighbours, the arrays b_p, and the lemmas about them, in both orders.

use std::collections::BTreeSet;

use irreducible_lcp::{BranchDepths, IrreducibleTotals, Neighbours, irreducible_ranks};
use proptest::prelude::*;
use suffix_structs::Order;

use crate::texts;

/// The definitions, by comparing the suffixes themselves.
struct Naive<'a> {
    text: &'a [u8],
    /// The position at each place.
    positions: Vec<usize>,
}

impl Naive<'_> {
    fn place(&self, position: usize) -> usize {
        self.positions.iter().position(|&other| other == position).unwrap()
    }

    fn shared(&self, a: usize, b: usize) -> usize {
        let pairs = self.text[self.positions[a]..].iter().zip(&self.text[self.positions[b]..]);
        pairs.take_while(|(a, b)| a == b && **a != b'#').count()
    }

    fn is_irreducible(&self, place: usize) -> bool {
        let before = |place: usize| self.text[..self.positions[place]].last();
        place == 0
            || matches!(before(place), None | Some(b'#'))
            || before(place) != before(place - 1)
    }

    /// The ones of b_p. The last is ℓ_p.
    fn branches(&self, place: usize) -> BTreeSet<usize> {
        (0..place).map(|earlier| self.shared(earlier, place)).chain([0]).collect()
    }
}

type Check = fn(&Naive<'_>, &Neighbours, &BranchDepths);

fn in_both_orders(text: &[u8], check: Check) {
    let suffixes = texts::suffixes(text);
    let mut naive = Naive { text, positions: (0..=text.len()).collect() };
    naive.positions.sort_by_key(|&position| &text[position..]);
    let sorted = Order::sorted(suffixes.lcp());
    for order in [sorted.clone(), sorted.mirrored()] {
        let neighbours = Neighbours::new(&order, &irreducible_ranks(&suffixes));
        check(&naive, &neighbours, &BranchDepths::new(&order, &neighbours));
        naive.positions.reverse();
    }
}

fn definitions(naive: &Naive<'_>, neighbours: &Neighbours, depths: &BranchDepths) {
    let places = naive.positions.len();
    let starts: Vec<usize> = (0..places).filter(|&place| naive.is_irreducible(place)).collect();
    for place in 0..places {
        let before = starts.iter().copied().rfind(|&start| start <= place);
        let after = starts.iter().copied().find(|&start| start >= place);
        assert_eq!(
            (neighbours.at_or_before(place), neighbours.at_or_after(place)),
            (before, after)
        );
        let shared = |other: Option<usize>| other.map(|other| naive.shared(other, place));
        let closest = neighbours.closest(place).unwrap();
        let expected = if shared(before) >= shared(after) { before } else { after };
        assert_eq!(neighbours.run_start(closest.run), expected);
        let most = starts.iter().map(|&start| naive.shared(start, place)).max();
        assert_eq!(closest.shared, most.filter(|_| before != after));
    }
    for (run, &start) in starts.iter().enumerate() {
        let branches = naive.branches(start);
        for depth in 0..=places {
            assert_eq!(
                depths.count(depths.below(run, depth).unwrap()),
                branches.range(..depth).count()
            );
        }
    }
    assert_eq!((neighbours.closest(places), neighbours.at_or_before(places)), (None, None));
    assert_eq!(depths.below(starts.len(), 0), None);
}

/// The arrays, less the bit that each has beyond the paper's, are within the bound on the sum.
fn lemma_2(naive: &Naive<'_>, _: &Neighbours, depths: &BranchDepths) {
    let irreducible = (1..naive.positions.len()).filter(|&place| naive.is_irreducible(place));
    let sum: usize = irreducible.map(|place| naive.shared(place - 1, place)).sum();
    let stored = (0..).map_while(|run| depths.below(run, usize::MAX)).map(|bits| bits.len() - 1);
    assert_eq!(stored.sum::<usize>(), sum);
    assert!(sum <= IrreducibleTotals::bound(naive.text.len()));
}

/// Each reducible place with its ones, and the ones of the position before, moved down by one.
fn with_inherited(
    naive: &Naive<'_>,
    neighbours: &Neighbours,
    check: impl Fn(usize, BTreeSet<usize>, BTreeSet<usize>),
) {
    for (place, &position) in naive.positions.iter().enumerate() {
        if let Some(shared) = neighbours.closest(place).unwrap().shared {
            let longer = naive.branches(naive.place(position - 1));
            check(
                shared,
                naive.branches(place),
                longer.range(1..).map(|depth| depth - 1).collect(),
            );
        }
    }
}

fn lemma_4(naive: &Naive<'_>, neighbours: &Neighbours, _: &BranchDepths) {
    with_inherited(naive, neighbours, |_, own, inherited| {
        assert!(inherited.is_subset(&own) && inherited.last() == own.last());
    });
}

fn lemma_5(naive: &Naive<'_>, neighbours: &Neighbours, _: &BranchDepths) {
    with_inherited(naive, neighbours, |shared, own, inherited| {
        assert!(own.difference(&inherited).all(|&new| new <= shared));
    });
}

#[test]
fn all_short_texts() {
    for text in texts::all(b"ab", 8).chain(texts::all(b"ab#", 5)) {
        in_both_orders(&text, |naive, neighbours, depths| {
            for check in [definitions, lemma_2, lemma_4, lemma_5] {
                check(naive, neighbours, depths);
            }
        });
    }
}

#[test]
fn arrays_of_several_words() {
    for len in [63, 64, 65, 130] {
        in_both_orders(
            &[b"b", &*vec![b'a'; len], b"c", &*vec![b'a'; len], b"b"].concat(),
            definitions,
        );
    }
}

proptest! {
    #![proptest_config(texts::seeded())]

    #[test]
    fn neighbours_and_arrays_match_their_definitions(text in texts::nested()) {
        in_both_orders(&text, definitions);
    }

    #[test]
    fn lemma_2_bounds_the_arrays(text in texts::nested()) {
        in_both_orders(&text, lemma_2);
    }

    #[test]
    fn lemma_4_ones_are_inherited(text in texts::nested()) {
        in_both_orders(&text, lemma_4);
    }

    #[test]
    fn lemma_5_new_ones_are_shared_with_the_neighbour(text in texts::nested()) {
        in_both_orders(&text, lemma_5);
    }
}
