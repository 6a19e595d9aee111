//! A batch of named strings, and what they share with an index.

use std::ops::Range;

use wa_core::suffix_structs::tasks;
use wa_core::{Alphabet, Index, Match, Queries, Shards, SharedPart};

use crate::error::fault;
use crate::{Result, quoted};

/// The windows of one match that stay together, and such pieces in one batch of queries.
const PIECE: usize = 256;
const PIECES: usize = 64;

/// Evaluates an expression with some of the strings as slices of their symbols, whichever type those have.
macro_rules! with_symbols {
    ($strings:expr, $slices:ident => $work:expr) => {
        $strings.with_queries(0..$strings.len(), |queries| match queries {
            Queries::Tokens($slices) => $work,
            Queries::Bytes($slices) => $work,
            _ => unreachable!("strings are patterns"),
        })
    };
}
pub(super) use with_symbols;

/// Named strings as people write them, gathered so that an index can answer them together.
///
/// ```
/// let index = wa_io::wa_core::Index::new(b"mississippi")?;
/// let mut strings = wa_io::Strings::new(index.options().alphabet);
/// strings.push(b"word", b"kissing")?;
/// assert_eq!(strings.maximal_matches(&index, 2)?[0][0].range, 1..5);
/// assert_eq!(strings.window_counts(&index, 3)?[0], [(0..1, 0), (1..3, 2), (3..5, 0)]);
/// # Ok::<(), wa_io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Strings {
    alphabet: Alphabet,
    names: Lists<u8>,
    texts: Lists<u8>,
    tokens: Lists<u32>,
    /// Their records as they were written, and what stood before the first of all, if those are kept.
    pub(super) written: Lists<u8>,
    pub(super) heading: Vec<u8>,
}

/// Many short lists in one allocation.
#[derive(Clone, Debug)]
pub(super) struct Lists<T> {
    items: Vec<T>,
    starts: Vec<usize>,
}

impl<T: Clone> Lists<T> {
    pub(super) fn new() -> Self {
        Self { items: Vec::new(), starts: vec![0] }
    }

    pub(super) fn push(&mut self, list: &[T]) {
        self.items.extend_from_slice(list);
        self.starts.push(self.items.len());
    }

    pub(super) fn get(&self, number: usize) -> &[T] {
        &self.items[self.starts[number]..self.starts[number + 1]]
    }
}

/// Consecutive starts of windows that have the same count.
type Run = (Range<usize>, usize);

impl Strings {
    /// No strings yet, for an index of this `alphabet`.
    pub fn new(alphabet: Alphabet) -> Self {
        let [names, texts, written] = std::array::from_fn(|_| Lists::new());
        Self { alphabet, names, texts, tokens: Lists::new(), written, heading: Vec::new() }
    }

    /// Adds a string. For an index of tokens, its `text` is a list of their numbers.
    ///
    /// # Errors
    /// If it is no list of tokens where one is due.
    pub fn push(&mut self, name: &[u8], text: &[u8]) -> Result<()> {
        if self.alphabet == Alphabet::Tokens {
            self.tokens.push(&parse_tokens(text)?);
        }
        self.names.push(name);
        self.texts.push(text);
        Ok(())
    }

    /// The number of strings.
    pub fn len(&self) -> usize {
        self.names.starts.len() - 1
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes in all their names and texts.
    pub fn size_in_bytes(&self) -> usize {
        self.names.items.len() + self.texts.items.len() + self.written.items.len()
    }

    /// The name of a string.
    ///
    /// # Panics
    /// If there is no such string.
    pub fn name(&self, number: usize) -> &[u8] {
        self.names.get(number)
    }

    /// A string as it was written.
    ///
    /// # Panics
    /// If there is no such string.
    pub fn text(&self, number: usize) -> &[u8] {
        self.texts.get(number)
    }

    /// The length of a string in symbols.
    ///
    /// # Panics
    /// If there is no such string.
    pub fn symbol_count(&self, number: usize) -> usize {
        match self.alphabet {
            Alphabet::Tokens => self.tokens.get(number).len(),
            _ => self.text(number).len(),
        }
    }

    /// Does `work` on the strings with these `numbers`.
    ///
    /// # Panics
    /// If there are no such strings.
    pub fn with_queries<T>(&self, numbers: Range<usize>, work: impl FnOnce(Queries<'_>) -> T) -> T {
        match self.alphabet {
            Alphabet::Tokens => {
                work(Queries::Tokens(&Vec::from_iter(numbers.map(|at| self.tokens.get(at)))))
            }
            _ => work(Queries::Bytes(&Vec::from_iter(numbers.map(|at| self.text(at))))),
        }
    }

    /// [`Index::par_maximal_matches`] of these strings.
    ///
    /// # Errors
    /// As for that.
    pub fn maximal_matches(&self, index: &Index, min_len: usize) -> Result<Vec<Vec<Match>>> {
        Ok(with_symbols!(self, strings => index.par_maximal_matches(strings, min_len))?)
    }

    /// [`SharedPart::find`] of these strings.
    ///
    /// # Errors
    /// As for that.
    pub fn shared_parts(&self, shards: &Shards, min_len: usize) -> Result<Vec<Vec<SharedPart>>> {
        Ok(with_symbols!(self, strings => SharedPart::find(shards, strings, min_len))?)
    }

    /// The sums of the [`window_counts`](Self::window_counts) in each of `shards`.
    ///
    /// # Errors
    /// As for those.
    pub fn window_counts_in(&self, shards: &Shards, len: usize) -> Result<Vec<Vec<Run>>> {
        let each = shards.indexes().iter().map(|index| self.window_counts(index, len));
        let sum = each
            .reduce(|all, more| Ok(all?.iter().zip(&more?).map(|(a, b)| added(a, b)).collect()));
        sum.unwrap_or_else(|| Ok(vec![Vec::new(); self.len()]))
    }

    /// For each string, how often each of its windows of `len` symbols occurs in `index`: the longest runs
    /// of starts with one count, which may be 0. Windows with an ambiguous letter are left out.
    ///
    /// After the maximal matches, a window that occurs takes one query, whatever `len` is.
    ///
    /// # Errors
    /// As for [`maximal_matches`](Self::maximal_matches).
    pub fn window_counts(&self, index: &Index, len: usize) -> Result<Vec<Vec<Run>>> {
        // Each has a string's number, starts in it, and where the first of their windows is in the text.
        let mut pieces = Vec::new();
        for (number, matches) in self.maximal_matches(index, len)?.into_iter().enumerate() {
            let mut done = 0;
            for Match { range, position, .. } in matches {
                let end = range.end + 1 - len;
                let start = std::mem::replace(&mut done, end).max(range.start);
                for first in (start..end).step_by(PIECE) {
                    let at = position + first - range.start;
                    pieces.push((number, first..end.min(first + PIECE), at));
                }
            }
        }
        let counted = tasks::try_map(pieces.chunks(PIECES), |pieces| {
            let positions = pieces.iter().flat_map(|(_, starts, at)| *at..at + starts.len());
            let windows = Vec::from_iter(positions.map(|position| position..position + len));
            let mut counts = vec![0; windows.len()];
            index.counts(&windows, &mut counts)?;
            let (mut runs, mut rest) = (Vec::new(), &counts[..]);
            for (number, starts, _) in pieces {
                let (own, mut start);
                ((own, rest), start) = (rest.split_at(starts.len()), starts.start);
                for equal in own.chunk_by(usize::eq) {
                    runs.push((*number, (start..start + equal.len(), equal[0])));
                    start += equal.len();
                }
            }
            Ok::<_, wa_core::Error>(runs)
        })?;
        let mut counted = counted.into_iter().flatten().peekable();
        let with_zeros = |number: usize| {
            let (mut runs, mut done) = (Vec::new(), 0);
            while let Some((_, run)) = counted.next_if(|(of, _)| *of == number) {
                self.push_absent(number, done..run.0.start, len, &mut runs);
                done = run.0.end;
                push_run(&mut runs, run);
            }
            let end = (self.symbol_count(number) + 1).saturating_sub(len);
            self.push_absent(number, done..end, len, &mut runs);
            runs
        };
        Ok((0..self.len()).map(with_zeros).collect())
    }

    /// Gives the count 0 to those windows at `starts` that hold no ambiguous letter.
    ///
    /// Whatever lies in a window that occurs is not ambiguous, so nothing is read twice: of the first
    /// window, only the last letter, unless it begins the string.
    fn push_absent(&self, number: usize, starts: Range<usize>, len: usize, runs: &mut Vec<Run>) {
        if starts.is_empty() {
            return;
        }
        let (mut first, end) = (starts.start, starts.end + len - 1);
        let unread = if first == 0 { 0 } else { first + len - 1 }..end;
        let has_letters = matches!(self.alphabet, Alphabet::Dna | Alphabet::Protein);
        let text = self.text(number);
        let ambiguous = unread.filter(|&at| has_letters && self.alphabet.is_ambiguous(text[at]));
        for stop in ambiguous.chain([end]) {
            runs.extend((first + len <= stop).then(|| (first..stop + 1 - len, 0)));
            first = stop + 1;
        }
    }
}

/// Adds a run, or lengthens the last if it goes on with the same count.
fn push_run(runs: &mut Vec<Run>, (starts, count): Run) {
    match runs.last_mut() {
        Some(last) if (last.0.end, last.1) == (starts.start, count) => last.0.end = starts.end,
        _ => runs.push((starts, count)),
    }
}

/// The sum of two lists of runs that cover the same starts.
fn added(mut first: &[Run], mut second: &[Run]) -> Vec<Run> {
    let mut sum = Vec::<Run>::new();
    while let ([(one, count), ..], [(other, more), ..]) = (first, second) {
        let (start, end) = (one.start.max(other.start), one.end.min(other.end));
        push_run(&mut sum, (start..end, count + more));
        (first, second) =
            (&first[usize::from(one.end == end)..], &second[usize::from(other.end == end)..]);
    }
    sum
}

/// Parses a pattern of tokens: numbers with commas or blanks between, in brackets or not.
///
/// # Errors
/// If `text` is no such list.
pub fn parse_tokens(text: &[u8]) -> Result<Vec<u32>> {
    let tokens = str::from_utf8(text).ok().and_then(|list| {
        let list = list.trim();
        let list = list.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
        let mut tokens = Vec::new();
        for part in list.split_terminator(',') {
            part.split_whitespace().next()?;
            for number in part.split_whitespace() {
                tokens.push(number.parse().ok()?);
            }
        }
        Some(tokens)
    });
    tokens.ok_or_else(|| {
        fault!(Malformed, "{} is not a list of tokens, such as 3,65539", quoted(text))
    })
}
