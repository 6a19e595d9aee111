//! Construction of the compact engine within a memory limit.
//!
//! While the suffixes are sorted, the memory is the sorter's, and all that the engine will need of them
//! goes to scratch files. Then each part is built from its file, the most demanding first. So the
//! peak is that of the sort or of the finished index, and never their sum.
//!
//! | file | holds |
//! |---|---|
//! | this one | the stages, and the memory that each takes |
//! | `spill` | what is kept of the sorted suffixes |
//! | `spool` | one scratch file |
//! | `repeats` | the long half, from the suffixes that long repeats start |

mod repeats;
mod spill;
mod spool;

use std::path::Path;

use succinct_bits::{Cpu, Sizes, Word};
use suffix_structs::{BlockwiseSorter, PackedText, PositionSamples, SuffixArray};

use self::repeats::Repeats;
use self::spill::Spill;
use super::CompactEngine;
use crate::engines::halves::{RowLayout, Short, WORDS_PER_ANCHOR};
use crate::engines::index_engine::{Counts, sections_of};
use crate::error::Error;

/// For what does not grow with the text: the program, stacks, buffers, and arrays rounded up to huge pages.
const FIXED: usize = 20 << 20;

/// For each anchor, beside what the long half takes: its position, its reach, and memory that the allocator keeps.
const SPARE_WORDS: usize = 8;

/// The most that the allocator keeps of the anchors' arrays. It gives back each that is larger than 32 MiB.
const MOST_RETAINED: usize = 256 << 20;

/// The memory and the disk that a build may use, and who may stop it.
pub(crate) struct Budget<'a> {
    pub(crate) max_memory: usize,
    /// What is in use from start to end, beside what does not grow with the text.
    pub(crate) in_use: usize,
    /// For scratch files.
    pub(crate) folder: &'a Path,
    /// Is told the share of the work that is done, and fails if the work is to stop.
    pub(crate) report: &'a dyn Fn(f64) -> Result<(), Error>,
}

/// An engine, and what an index keeps beside it.
pub(crate) struct Built<W, S> {
    pub(crate) engine: CompactEngine<W, S>,
    pub(crate) positions: PositionSamples,
    /// The start of the text that was asked for.
    pub(crate) kept: PackedText,
    pub(crate) counts: Counts,
}

impl Budget<'_> {
    fn admit(&self, bytes: usize) -> Result<(), Error> {
        Error::check_memory(bytes.saturating_add(FIXED + self.in_use), self.max_memory)
    }

    /// Blames a refusal on `cause`, rather than on long repeats.
    fn admit_for(&self, cause: &'static str, bytes: usize) -> Result<(), Error> {
        let (needed, limit) = (bytes.saturating_add(FIXED + self.in_use), self.max_memory);
        if needed <= limit { Ok(()) } else { Err(Error::MemoryLimitFor { cause, needed, limit }) }
    }
}

/// The memory for a text of `len` positions over so many `symbols`, of which `kept` stay in the index.
/// It is enough unless the text has many anchors or is unusual in other ways that only the sort shows.
pub(crate) fn least_memory(len: usize, kept: usize, symbols: usize) -> usize {
    let [text, kept] =
        [len, kept].map(|len| (len / 8).saturating_mul(symbols.ilog2() as usize + 1));
    let sorting = text
        .saturating_add(BlockwiseSorter::memory_for(len).0)
        .saturating_add(alphabet_bytes(symbols));
    // The LCP values, as bytes and packed; then packed, beside the other parts.
    let packed = len.saturating_add(len / 8);
    let last = kept
        .saturating_add(packed)
        .saturating_add(len.saturating_add(alphabet_bytes(symbols)).max(rest_bytes(len, symbols)));
    sorting.max(last).saturating_add(FIXED)
}

/// The symbols, and how often each occurs.
fn alphabet_bytes(symbols: usize) -> usize {
    12 * symbols
}

/// The BWT without its gaps' masks, and both kinds of samples.
fn rest_bytes(len: usize, symbols: usize) -> usize {
    let samples = (len / 2).saturating_mul(density(symbols)).saturating_add(len / 4);
    (len / 3).saturating_mul(levels(symbols)).saturating_add(samples) + 2 * alphabet_bytes(symbols)
}

/// The cache misses of a step in the BWT.
fn levels(symbols: usize) -> usize {
    (symbols.max(2) - 1).ilog2() as usize / 2 + 1
}

/// How many times as many ranks are kept as for DNA, to make up for the dearer steps.
fn density(symbols: usize) -> usize {
    match levels(symbols) {
        1 => 1,
        2..=4 => 2,
        _ => 4,
    }
}

impl<W: Word, S: Sizes> CompactEngine<W, S> {
    /// For DNA. Samples of wide ranks are further apart, which keeps a human genome within 2 bytes a symbol.
    const RANK_RATE: usize = (if S::LANES > 4 { S::LANES / 2 } else { 2 }) * size_of::<W>() / 4;
    const POSITION_RATE: usize = 2 * S::LANES;

    /// Builds the engine on rayon's threads, with scratch files in the system's folder for those.
    ///
    /// # Errors
    /// If the text is too long for `W` or for the sorter, or a scratch file cannot be written.
    pub fn new(text: PackedText) -> Result<Self, Error> {
        let folder = &std::env::temp_dir();
        let budget = Budget { max_memory: usize::MAX, in_use: 0, folder, report: &|_| Ok(()) };
        Ok(Self::build(text, 0, &budget)?.engine)
    }

    /// Also keeps the first `kept_len` positions of `text`.
    pub(crate) fn build(
        text: PackedText,
        kept_len: usize,
        budget: &Budget<'_>,
    ) -> Result<Built<W, S>, Error> {
        let (len, symbols) = (text.len(), text.alphabet().len());
        if len > SuffixArray::<W>::MAX_LEN {
            return Err(suffix_structs::Error::TooLong { len, bits: 8 * size_of::<W>() }.into());
        }
        let cause = if symbols > 256 { "different tokens" } else { "runs of ambiguous letters" };
        if symbols > 256 || budget.in_use > 0 {
            budget.admit_for(cause, least_memory(len, kept_len, symbols) - FIXED)?;
        }
        let mut spill = Self::sort(&text, budget)?;

        let Repeats { long, anchors, reach, sum } = repeats::long_half::<W, S>(&text, &mut spill)?;
        let kept = text.prefix(kept_len);
        drop(text);
        (budget.report)(0.91)?;

        // The fixed part has room for some of what the allocator keeps, which is all of it in most texts.
        let freed = spill.anchors * WORDS_PER_ANCHOR * size_of::<W>();
        let retained = freed.min(MOST_RETAINED).saturating_sub(FIXED / 2);
        let mut held = kept.size_in_bytes() + size_of_val(&*reach) + retained;
        held += sections_of(&long, "").size_in_bytes() + sections_of(&anchors, "").size_in_bytes();
        budget.admit(held + alphabet_bytes(symbols) + 2 * len + len / 8)?;
        let mut values = Short::<W, S>::buffer(len + 1);
        spill.read_values(&mut values[..=len])?;
        let plain = Short::<W, S>::new(values, RowLayout::Ragged);
        let with_plain = held + alphabet_bytes(symbols) + sections_of(&plain, "").size_in_bytes();
        // The exact figure takes a pass, and is seldom needed.
        budget
            .admit(with_plain + len + len / 16)
            .or_else(|_| budget.admit(with_plain + plain.packed_bytes()))?;
        let short = plain.into_packed();
        (budget.report)(0.95)?;

        held += sections_of(&short, "").size_in_bytes();
        held += rest_bytes(len, symbols);
        let masks = 32 * spill.lines_with_gaps.min(len / 192 + 1);
        // Either refusal names all that is needed.
        budget.admit(held).or_else(|_| budget.admit(held + masks))?;
        budget.admit_for("records or ambiguous letters", held + masks)?;
        // A long repeat widens to the left up to an anchor, and keeps its end.
        let long_repeat = |position: usize| {
            reach[anchors.count_below(position + 1).expect("the set is new")].get() - position
        };
        let (bwt, samples, positions) =
            spill.read_bwt_and_samples(Self::POSITION_RATE, &long_repeat)?;
        (budget.report)(1.0)?;

        spill.totals.sum += sum;
        let engine = Self { bwt, samples, anchors, short, long, cpu: Cpu::detect() };
        Ok(Built {
            engine,
            positions,
            kept,
            counts: Counts { totals: spill.totals, anchors: Some(spill.anchors) },
        })
    }

    fn sort(text: &PackedText, budget: &Budget<'_>) -> Result<Spill<S>, Error> {
        let (len, (peak, ranks)) = (text.len(), BlockwiseSorter::memory_for(text.len()));
        let held = text.size_in_bytes() + alphabet_bytes(text.alphabet().len());
        budget.admit_for("records", held + peak)?;
        let rate = (Self::RANK_RATE / density(text.alphabet().len())).max(2);
        let mut spill = Spill::new(text, rate, budget.folder)?;
        let sorter = BlockwiseSorter::new::<S>(text)?;
        (budget.report)(0.15)?;

        // A sixteenth is left for the positions that may turn out to be anchors. More room than
        // for an eighth of the suffixes would save next to no time.
        let room = budget.max_memory - budget.max_memory / 16;
        let room = room.saturating_sub(held + ranks + FIXED + budget.in_use);
        let capacity = (room / 16).min(len / 8).max(S::WORD.pow(3) / 2);
        // The marks of the anchors take two and a half bits a position while they are numbered.
        let with_anchors = |anchors: usize| {
            (anchors.saturating_mul((WORDS_PER_ANCHOR + SPARE_WORDS) * size_of::<W>()))
                .saturating_add(held + text.size_in_bytes() + len / 3)
        };
        sorter.for_each_range(capacity, |range| {
            for part in range.chunks(1 << 16) {
                spill.extend(part)?;
                if budget.admit(with_anchors(spill.most_anchors())).is_err() {
                    // Name what the whole text is likely to need, and not only what is certain.
                    let likely = spill.most_anchors() as f64 * (len + 1) as f64 / spill.len as f64;
                    budget.admit(with_anchors((1.05 * likely).ceil() as usize))?;
                }
            }
            (budget.report)(0.15 + 0.75 * spill.len as f64 / (len + 1) as f64)
        })?;
        spill.finish()?;
        Ok(spill)
    }
}
