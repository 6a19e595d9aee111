//! What cannot be seen from outside: the trees, the sharing cases, and the four corrections.

use std::collections::{BTreeMap, BTreeSet};

use irreducible_lcp::{Neighbours, irreducible_ranks};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use succinct_bits::{Buffer, Shrunk, Sizes, Standard, Word};
use suffix_structs::{Order, SuffixArray, Text};
use tree_ancestors::Forest;

use super::PaperEngine;
use super::position::Position;
use super::sharing::{Shared, Source};
use super::trees;
use crate::engines::engine::{Engine, Locus};

const SHARING: [(&str, Source); 3] = [
    ("aaabaabaaaabaabbabaaaabaabbab", Source::HeavyEdge),
    ("babbbbbabbbbbabbbbaabbbbbbabbb", Source::LightEdge),
    ("babaabaabaaaababaabaabaaaabaabaaab", Source::SmallLcp),
];

fn suffixes(text: &[u8]) -> SuffixArray {
    SuffixArray::new(Text::new(text)).unwrap()
}

fn shared(text: &[u8], a: usize, b: usize) -> usize {
    text[a..].iter().zip(&text[b..]).take_while(|(a, b)| a == b).count()
}

/// Checks the locus of every substring that is a repeat or one symbol longer, and returns where
/// the left side's arrays came from.
fn check<S: Sizes>(text: &[u8]) -> Vec<Source> {
    let mut sources = Vec::new();
    let observe = &mut |shared: Shared| sources.push(shared.source);
    let (engine, _) = PaperEngine::<u32, S>::build(&suffixes(text), [observe, &mut |_| ()]);
    let mut sorted = Vec::from_iter(0..=text.len());
    sorted.sort_by_key(|&position| &text[position..]);
    for &start in &sorted {
        let mut ranks = 0..sorted.len();
        for end in start + 1..=text.len() {
            let differs =
                |rank: usize| text.get(sorted[rank] + end - 1 - start) != text.get(end - 1);
            ranks.start = ranks.clone().find(|&rank| !differs(rank)).unwrap();
            ranks.end = ranks.clone().rfind(|&rank| !differs(rank)).unwrap() + 1;
            let is_leaf = ranks.len() == 1;
            let depth = shared(text, sorted[ranks.start], sorted[ranks.end - 1]);
            let expected = Locus { ranks: ranks.clone(), depth: depth + usize::from(is_leaf) };
            assert_eq!(engine.locus(start..end).unwrap(), expected, "{start}..{end}");
            if is_leaf {
                break;
            }
        }
    }
    sources
}

#[test]
fn each_sharing_case_is_taken_on_a_short_text() {
    for (text, source) in SHARING {
        let sources = check::<Shrunk>(text.as_bytes());
        assert!(sources.contains(&source), "{source:?} is not in {sources:?}");
    }
}

/// A staircase of runs has heavy paths of over 16 nodes, and what follows it copies parts of them.
#[test]
fn each_sharing_case_is_taken_with_the_standard_sizes() {
    let tails = [
        (&[22, 23][..], "c", Source::HeavyEdge),
        (&[17, 19, 19], "b", Source::LightEdge),
        (&[19, 21, 18], "d", Source::SmallLcp),
    ];
    for (tail, last, source) in tails {
        let runs: Vec<_> = (1..25).chain(tail.iter().copied()).map(|len| "a".repeat(len)).collect();
        let sources = check::<Standard>((runs.join("b") + last).as_bytes());
        assert!(sources.contains(&source), "{source:?} is not in {sources:?}");
    }
}

const STAIRS: usize = 24;

/// What became of the left side's long paths, in a staircase of runs and then cut copies of it.
fn sharing_in_cut_staircases() -> (Vec<Shared>, usize) {
    let stairs: String = (1..=STAIRS).map(|len| "a".repeat(len) + "b").collect();
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let cuts = Vec::from_iter((0..40).map(|_| {
        let start = below(stairs.len());
        &stairs[start..=start + below(stairs.len() - start)]
    }));
    let (mut text, mut all) = (stairs.clone(), Vec::new());
    text.extend((0..600).map(|_| cuts[below(cuts.len())]));
    let observe = &mut |shared| all.push(shared);
    PaperEngine::<u32, Shrunk>::build(&suffixes(text.as_bytes()), [observe, &mut |_| ()]);
    (all, text.len())
}

/// Where a path's array starts among the bits of all, which tells the arrays apart.
fn first_bit(shared: &Shared) -> u64 {
    bytemuck::cast::<_, [u64; 2]>(shared.directory)[0]
}

#[test]
fn in_each_case_many_paths_share_few_arrays() {
    let (all, _) = sharing_in_cut_staircases();
    for source in [Source::HeavyEdge, Source::LightEdge, Source::SmallLcp] {
        let paths = Vec::from_iter(all.iter().filter(|it| it.source == source).map(first_bit));
        let arrays = BTreeSet::from_iter(&paths).len();
        assert!(
            arrays > 0 && 4 * arrays <= paths.len(),
            "{source:?}: {arrays} for {}",
            paths.len()
        );
    }
    // An array has a bit for each two weights, and no path here spans more than the staircase.
    let starts = Vec::from_iter(BTreeSet::from_iter(all.iter().map(first_bit)));
    assert!(
        starts
            .array_windows()
            .all(|[start, next]| next - start <= (STAIRS * (STAIRS + 3) / 4) as u64)
    );
}

#[test]
fn lemma_9_few_children_of_a_root_get_an_array() {
    let ((all, len), mut by_root) = (sharing_in_cut_staircases(), BTreeMap::<_, Vec<u64>>::new());
    all.iter().for_each(|it| by_root.entry(it.root).or_default().push(first_bit(it)));
    let most = len.ilog2() as usize;
    assert!(
        by_root.values().any(|paths| paths.len() > 4 * most),
        "the text must put it to the test"
    );
    assert!(by_root.values().any(|paths| BTreeSet::from_iter(paths).len() > 1));
    assert!(by_root.values().all(|paths| BTreeSet::from_iter(paths).len() <= most));
}

/// The path's number and record, one key, and then the directory's two words or three more keys.
#[cfg(feature = "count-steps")]
#[test]
fn a_long_path_is_searched_in_six_steps() {
    let stairs: String = (1..300).map(|len| "a".repeat(len) + "b").collect();
    let engine = PaperEngine::<u32, Standard>::new(&suffixes(stairs.as_bytes()));
    let (nodes, steps) = engine.left.trees.worst_successor();
    assert!(nodes > 256 && steps <= 6, "{steps} steps on {nodes} nodes");
}

#[test]
fn a_weight_may_exceed_the_lcp_value() {
    check::<Shrunk>(b"aa");
}

#[test]
fn correction_1_the_bit_at_the_lcp_value_is_one() {
    check::<Standard>(b"aabaab");
}

#[test]
fn correction_2_the_successor_may_lie_in_the_next_bucket() {
    check::<Shrunk>(b"acaacaaacaaaacaaaaacaaaaaacaaaaaaaccdaaacaab");
}

#[test]
fn correction_3_the_successor_may_lie_below_the_entry() {
    // The first path is short enough for a vector compare; the second has an array.
    check::<Shrunk>(b"aacabaabaac");
    check::<Shrunk>(b"abcababcabababcababababcabababababcabaabcc");
}

#[test]
fn correction_4_a_side_may_have_no_candidate() {
    // In the first text one side has none, and in the second neither has.
    check::<Standard>(b"aab");
    check::<Standard>(b"ab");
}

/// The trees of one order, with each position's neighbour and c_p.
struct Trees {
    forest: Forest,
    neighbour: Vec<usize>,
    shared: Vec<u32>,
}

impl Trees {
    fn of_both_orders(text: &[u8]) -> [Self; 2] {
        let suffixes = suffixes(text);
        let (sorted, ranks) = (Order::sorted(suffixes.lcp()), suffixes.inverse());
        [sorted.mirrored(), sorted].map(|order| {
            let neighbours = Neighbours::new(&order, &irreducible_ranks(&suffixes));
            let of_rank = |&rank: &u32| {
                let closest = neighbours.closest(order.place(rank.get())).unwrap();
                let rank = order.rank(neighbours.run_start(closest.run).unwrap());
                (suffixes.positions()[rank].get(), closest.shared.map_or(u32::NONE, u32::new))
            };
            let (neighbour, shared): (Vec<_>, Vec<_>) = ranks.iter().map(of_rank).unzip();
            let position = |at: usize| Position { lcp: 0, shared: shared[at], run: 0, parent: 0 };
            let forest = trees::forest(&Buffer::from_fn(shared.len(), position));
            Self { forest, neighbour, shared }
        })
    }

    /// The weight of `node` if the tree's root were at `origin`.
    fn weight(&self, node: usize, origin: usize) -> usize {
        node - origin + self.shared[node].get()
    }

    /// The nodes below `top`, without its children of weight `cut` or more and their subtrees. Each
    /// is given by its offset, its parent's offset and its weight, all counted from `top`.
    fn below(&self, top: usize, cut: usize) -> Vec<[usize; 3]> {
        let (mut kept, mut nodes) = (BTreeSet::from([top]), Vec::new());
        for node in top + 1..self.forest.len() {
            let Some(parent) = self.forest.parent(node) else { break };
            if kept.contains(&parent) && (parent != top || self.weight(node, top) < cut) {
                kept.insert(node);
                nodes.push([node - top, parent - top, self.weight(node, top)]);
            }
        }
        nodes
    }
}

/// Texts that grow by a copy of one of their parts and one more letter.
fn nested() -> impl Strategy<Value = Vec<u8>> {
    vec((any::<usize>(), 0..40usize, b'a'..=b'b'), 1..16).prop_map(|parts| {
        parts.into_iter().fold(vec![b'a'], |mut text, (start, len, letter)| {
            let start = start % text.len();
            text.extend_from_within(start..text.len().min(start + len));
            text.push(letter);
            text
        })
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_parent_is_the_last_heavier_position(text in nested()) {
        for trees in Trees::of_both_orders(&text) {
            for node in 0..=text.len() {
                let is_root = |node: usize| trees.neighbour[node] == node;
                let heavier = |&other: &usize| is_root(other) || trees.weight(other, 0) > trees.weight(node, 0);
                let parent = (0..node).rfind(heavier).filter(|_| !is_root(node));
                assert_eq!(trees.forest.parent(node), parent);
            }
        }
    }

    #[test]
    fn lemma_8_a_subtree_is_the_cut_tree_of_its_neighbour(text in nested()) {
        for trees in Trees::of_both_orders(&text) {
            for node in (0..=text.len()).filter(|&node| trees.neighbour[node] != node) {
                let neighbour = trees.neighbour[node];
                let cut = trees.below(neighbour, shared(&text, node, neighbour));
                assert_eq!(trees.below(node, usize::MAX), cut);
            }
        }
    }
}
