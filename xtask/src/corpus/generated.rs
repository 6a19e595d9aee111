//! The degenerate texts, the simulated haplotypes, and tokens.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::iter;

use super::random::Random;

/// `first`, then copies of a random earlier haplotype with `substitutions` changes each.
pub(super) fn haplotypes(first: &[u8], count: usize, substitutions: usize) -> Vec<Vec<u8>> {
    let mut random = Random::new(2021);
    let mut all = vec![first.to_vec()];
    while all.len() < count {
        let mut copy = all[random.below(all.len())].clone();
        for _ in 0..substitutions {
            let base = &mut copy[random.below(first.len())];
            *base = random.other_base(*base);
        }
        all.push(copy);
    }
    all
}

/// `text` as 16-bit tokens, low byte first: one for each of its 50,000 commonest words and runs of blanks,
/// with the blank before a word, and one for each byte of the rest.
pub(super) fn tokens(text: &[u8]) -> Vec<u8> {
    let words = || {
        text.chunk_by(|&a, &b| {
            (a == b' ' || a.is_ascii_alphabetic()) && b.is_ascii_alphabetic() || [a, b] == *b"  "
        })
    };
    let mut counts = HashMap::<&[u8], usize>::new();
    words().for_each(|word| *counts.entry(word).or_default() += 1);
    let mut common = Vec::from_iter(counts);
    common.sort_by_key(|&(word, count)| (Reverse(count), word));
    let ids: HashMap<_, u16> = common.iter().map(|it| it.0).zip(256..50_256).collect();
    let mut all = Vec::new();
    for word in words() {
        match ids.get(word) {
            Some(id) => all.extend(id.to_le_bytes()),
            None => all.extend(word.iter().flat_map(|&byte| [byte, 0])),
        }
    }
    all
}

pub(super) fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let before = word.len();
        word.extend_from_within(..previous);
        previous = before;
    }
    word.truncate(len);
    word
}

pub(super) fn staircase(len: usize) -> Vec<u8> {
    (1..).flat_map(|step| iter::repeat_n(b'a', step).chain([b'b'])).take(len).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degenerate_texts_start_as_defined() {
        assert_eq!(fibonacci(13), b"abaababaabaab");
        assert_eq!(staircase(11), b"abaabaaabaa");
    }

    #[test]
    fn each_haplotype_is_one_substitution_from_an_earlier_one() {
        let all = haplotypes(b"GATTACAGATTACA", 20, 1);
        let distance = |a: &[u8], b: &[u8]| a.iter().zip(b).filter(|(a, b)| a != b).count();
        assert!((1..20).all(|at| all[..at].iter().any(|old| distance(old, &all[at]) == 1)));
    }
}
