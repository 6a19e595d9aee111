//! Texts and queries to test on.

use std::ops::Range;

use proptest::test_runner::{Config, RngSeed};
use suffix_structs::{PackedText, SuffixArray, Text};

use crate::oracle::SEPARATOR;

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

/// A seeded source of numbers.
pub(crate) struct Dice(pub(crate) u64);

impl Dice {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub(crate) fn letter(&mut self, letters: &[u8]) -> u8 {
        letters[self.below(letters.len())]
    }
}

pub(crate) fn suffixes<W: succinct_bits::Word>(text: &[u8]) -> SuffixArray<W> {
    let text = Text::from_fn(text.len(), |at| Some(text[at]).filter(|&byte| byte != SEPARATOR));
    SuffixArray::new(text).unwrap()
}

pub(crate) fn packed(text: &[u8]) -> PackedText {
    PackedText::from_fn(text.len(), |at| Some(text[at]).filter(|&byte| byte != SEPARATOR))
}

/// Every text over `letters` of up to `longest` of them.
pub(crate) fn all(letters: &[u8], longest: u32) -> impl Iterator<Item = Vec<u8>> {
    let base = letters.len();
    (0..=longest).flat_map(move |len| {
        (0..base.pow(len))
            .map(move |code| (0..len).map(|at| letters[code / base.pow(at) % base]).collect())
    })
}

pub(crate) fn all_ranges(len: usize) -> Vec<Range<usize>> {
    (0..=len).flat_map(|start| (start..=len).map(move |end| start..end)).collect()
}

/// Ranges whose lengths are spread evenly over the orders of magnitude, and around 255.
pub(crate) fn some_ranges(len: usize, count: usize, dice: &mut Dice) -> Vec<Range<usize>> {
    let range = |index| {
        let start = dice.below(len);
        let scale = 2 << dice.below(len.ilog2() as usize + 1);
        let wanted = if index % 8 == 0 { 252 + dice.below(7) } else { 1 + dice.below(scale) };
        start..len.min(start + wanted)
    };
    (0..count).map(range).collect()
}

/// Makes a text of some length.
pub(crate) type Family = fn(usize, &mut Dice) -> Vec<u8>;

pub(crate) const SEEDED: [(&str, Family); 7] = [
    ("random", random),
    ("periodic", periodic),
    ("nested", nested),
    ("copies", |len, dice| copies(len, dice, b"acgt")),
    ("collection", |len, dice| copies(len, dice, b"aaaaccccggggtttt#")),
    ("runs", runs),
    ("cut-staircases", cut_staircases),
];

pub(crate) const DEGENERATE: [(&str, Family); 7] = [
    ("run", |len, _| vec![b'a'; len]),
    ("fibonacci", |len, _| morphic(len, [b"ab", b"a"])),
    ("thue-morse", |len, _| morphic(len, [b"ab", b"ba"])),
    ("period-doubling", |len, _| morphic(len, [b"ab", b"aa"])),
    ("staircase", |len, _| {
        (1..).flat_map(|k| [vec![b'a'; k], vec![b'b']].concat()).take(len).collect()
    }),
    ("zimin", |len, _| (1..=len).map(|at| b'a' + at.trailing_zeros() as u8).collect()),
    ("de-bruijn", |len, _| de_bruijn(len)),
];

fn random(len: usize, dice: &mut Dice) -> Vec<u8> {
    let letters = &b"abcd"[..2 + dice.below(3)];
    (0..len).map(|_| dice.letter(letters)).collect()
}

/// A short period, broken in a few places.
fn periodic(len: usize, dice: &mut Dice) -> Vec<u8> {
    let period = random(1 + dice.below(7), dice);
    let mut text: Vec<u8> = period.into_iter().cycle().take(len).collect();
    for _ in 0..dice.below(5) {
        text[dice.below(len)] = dice.letter(b"abc");
    }
    text
}

/// Grows by a copy of one of its parts and one more letter.
fn nested(len: usize, dice: &mut Dice) -> Vec<u8> {
    let mut text = vec![b'a'];
    while text.len() < len {
        let start = dice.below(text.len());
        text.extend_from_within(start..start + 1 + dice.below(text.len() - start));
        text.push(dice.letter(b"ab"));
    }
    text.truncate(len);
    text
}

/// Each block is an earlier one with one letter changed.
fn copies(len: usize, dice: &mut Dice, letters: &[u8]) -> Vec<u8> {
    let block = 1 + len / (3 + dice.below(30));
    let mut text: Vec<u8> = (0..block).map(|_| dice.letter(b"acgt")).collect();
    while text.len() < len {
        let (start, changed) =
            (dice.below(text.len() / block) * block, text.len() + dice.below(block));
        text.extend_from_within(start..start + block);
        text[changed] = dice.letter(letters);
    }
    text.truncate(len);
    text
}

/// Runs of one letter, of any length up to a tenth of the text.
fn runs(len: usize, dice: &mut Dice) -> Vec<u8> {
    let run = || [vec![b'a'; dice.below(2 + len / 10)], vec![dice.letter(b"bbc")]].concat();
    std::iter::repeat_with(run).flatten().take(len).collect()
}

/// A staircase of runs and then parts of it: a long heavy path in each run, and few different ones.
fn cut_staircases(len: usize, dice: &mut Dice) -> Vec<u8> {
    let stairs = DEGENERATE[4].1(len.div_ceil(8), dice);
    let mut text = stairs.clone();
    while text.len() < len {
        let start = dice.below(stairs.len());
        text.extend(&stairs[start..=start + dice.below(stairs.len() - start)]);
    }
    text.truncate(len);
    text
}

fn morphic(len: usize, images: [&[u8]; 2]) -> Vec<u8> {
    let mut text = vec![b'a'];
    while text.len() < len {
        text =
            text.iter().flat_map(|&letter| images[usize::from(letter - b'a')]).copied().collect();
    }
    text.truncate(len);
    text
}

/// A binary word in which no window of log₂ `len` letters repeats: it takes `b` whenever it may.
fn de_bruijn(len: usize) -> Vec<u8> {
    let mut seen = vec![false; len.next_power_of_two()];
    let mut window = 0;
    seen[0] = true;
    let next = |_| {
        window = window * 2 % seen.len();
        window += usize::from(!seen[window + 1]);
        seen[window] = true;
        b'a' + window as u8 % 2
    };
    (0..len).map(next).collect()
}
