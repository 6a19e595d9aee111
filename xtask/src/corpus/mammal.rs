//! A simulated genome with a mammal's kinds of repeats. `benches/README.md` has the recipe.

use std::ops::RangeInclusive;

use super::random::Random;

const RECORDS: usize = 24;

/// What the arms of a record are filled with.
#[derive(Clone, Copy)]
enum Piece {
    Fresh,
    Short,
    Long,
    Ancient,
    Duplication,
    Tandem,
}

/// Each piece with its share of the bases in percent, and its mean length.
const PIECES: [(Piece, usize, usize); 6] = [
    (Piece::Fresh, 50, 500),
    (Piece::Short, 11, 300),
    (Piece::Long, 18, 900),
    (Piece::Ancient, 15, 1600),
    (Piece::Duplication, 5, 55_000),
    (Piece::Tandem, 1, 55),
];

/// The elements that all records share.
struct Genome {
    random: Random,
    short: Vec<u8>,
    long: Vec<u8>,
    ancient: Vec<Vec<u8>>,
    monomer: Vec<u8>,
}

/// Named records with this many `bases` in all. Each is made only when it is asked for.
pub(super) fn records(bases: usize) -> impl Iterator<Item = (String, Vec<u8>)> {
    let mut genome = Genome::new();
    let len = move |number| bases * number / RECORDS - bases * (number - 1) / RECORDS;
    (1..=RECORDS).map(move |number| (format!("chr{number}"), genome.record(len(number))))
}

impl Genome {
    fn new() -> Self {
        let mut random = Random::new(2021);
        let [short, long, monomer] = [300, 6000, 171].map(|len| fresh(&mut random, len..=len));
        let ancient = (0..200).map(|_| fresh(&mut random, 200..=3000)).collect();
        Self { random, short, long, ancient, monomer }
    }

    fn record(&mut self, len: usize) -> Vec<u8> {
        let (satellite, gap) = (len * 3 / 100, len / 20);
        let (mut bases, arms) = (Vec::with_capacity(len), len - satellite - gap);
        while bases.len() < arms {
            let piece = self.piece(&bases);
            bases.extend(piece);
        }
        bases.truncate(arms);
        let middle = (len - satellite) / 2;
        bases.splice(middle..middle, self.satellite(satellite));
        bases.resize(len, b'N');
        bases
    }

    /// The piece that follows the `earlier` bases of its record, on either strand.
    fn piece(&mut self, earlier: &[u8]) -> Vec<u8> {
        let random = &mut self.random;
        let weights = PIECES.map(|(_, share, mean_len)| share * 10_000_000 / mean_len);
        let (mut lot, mut kind) = (random.below(weights.iter().sum()), 0);
        while lot >= weights[kind] {
            (lot, kind) = (lot - weights[kind], kind + 1);
        }
        let mut piece = match PIECES[kind].0 {
            Piece::Fresh => fresh(random, 1..=999),
            Piece::Short => copy(random, &self.short, 100..=1500),
            Piece::Long => {
                let len = (1..6000).find(|_| random.below(900) == 0).unwrap_or(6000);
                copy(random, &self.long[6000 - len..], 50..=2000)
            }
            Piece::Ancient => {
                let element = &self.ancient[random.below(self.ancient.len())];
                copy(random, element, 1500..=2500)
            }
            Piece::Duplication => {
                let len = random.within(10_000..=100_000).min(earlier.len());
                let start = random.within(0..=earlier.len() - len);
                copy(random, &earlier[start..start + len], 10..=400)
            }
            Piece::Tandem => {
                fresh(random, 1..=6).into_iter().cycle().take(random.within(10..=100)).collect()
            }
        };
        if random.below(2) == 1 {
            piece.reverse();
            // Bits 1 and 2 tell the four letters apart.
            piece.iter_mut().for_each(|base| *base = b"TGAC"[usize::from(*base >> 1 & 3)]);
        }
        piece
    }

    fn satellite(&mut self, len: usize) -> Vec<u8> {
        let random = &mut self.random;
        let monomers = (0..random.within(4..=16)).map(|_| copy(random, &self.monomer, 2000..=2000));
        let mut array: Vec<u8> = monomers.flatten().collect();
        let unit = array.len();
        while array.len() < len {
            let start = array.len() - unit * random.within(1..=(array.len() / unit).min(20));
            array.extend(copy(random, &array[start..start + unit], 10..=10));
        }
        array.truncate(len);
        array
    }
}

/// Random bases, 40% of them G and C.
fn fresh(random: &mut Random, len: RangeInclusive<usize>) -> Vec<u8> {
    (0..random.within(len)).map(|_| b"AAACCGGTTT"[random.below(10)]).collect()
}

/// A copy of `bases` with substitutions, at a `rate` in ten thousand.
fn copy(random: &mut Random, bases: &[u8], rate: RangeInclusive<usize>) -> Vec<u8> {
    let rate = random.within(rate);
    let copied = |&base| if random.below(10_000) < rate { random.other_base(base) } else { base };
    bases.iter().map(copied).collect()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn any_size_is_met_exactly() {
        for bases in [0, 23, 1000, 100_003] {
            let lens: Vec<_> = records(bases).map(|(_, record)| record.len()).collect();
            assert_eq!((lens.len(), lens.iter().sum()), (24, bases));
        }
    }

    #[test]
    fn a_record_has_arms_a_satellite_and_a_gap() {
        let (_, record) = records(24_000_000).next().unwrap();
        let (bases, gap) = record.split_at(950_000);
        assert!(gap == [b'N'; 50_000] && bases.iter().all(|base| b"ACGT".contains(base)));
        let strong = bases.iter().filter(|base| b"GC".contains(base)).count();
        assert!((39..43).contains(&(100 * strong / bases.len())), "{strong}");
        let distinct = |start| bases[start..][..30_000].windows(31).collect::<HashSet<_>>().len();
        assert!(distinct(485_000) < 5000 && distinct(0) > 20_000);
    }
}
