//! Records as they are gathered, and the text that they make.

use std::fmt;

use succinct_bits::{Bits, SuccessorSet};
use suffix_structs::Symbol;

use super::alphabet::{Alphabet, Letters, complement};
use super::coordinates::Records;
use super::forms::FromSymbols;
use super::options::Options;

/// Named records, to be indexed together by a [`Builder`](crate::Builder). No match spans two.
///
/// Records can be grouped into *documents*, such as the chromosomes of one genome. Names need not
/// differ.
///
/// ```
/// let mut genomes = wa_core::Collection::new();
/// genomes.start_document("K-12");
/// genomes.push("chromosome", b"GATT");
/// genomes.extend(b"ACA");
/// genomes.push("plasmid", b"TTAC");
/// assert_eq!((genomes.len(), genomes.symbol_count()), (2, 11));
/// ```
#[derive(Clone, Default)]
pub struct Collection {
    /// The records, with one unused place between each two.
    data: Data,
    starts: Vec<usize>,
    names: Vec<Box<str>>,
    /// Each document's first record and name.
    documents: Vec<(usize, Box<str>)>,
}

#[derive(Clone, Hash)]
enum Data {
    Bytes(Vec<u8>),
    Tokens(Vec<u32>),
}

impl Default for Data {
    fn default() -> Self {
        Self::Bytes(Vec::new())
    }
}

impl Collection {
    /// A collection without records.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of records.
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// Whether there are no records.
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// The number of symbols in all records.
    pub fn symbol_count(&self) -> usize {
        self.joined_len() - self.len().saturating_sub(1)
    }

    /// Puts the records that follow into one document. Until the first call, each is its own.
    pub fn start_document(&mut self, name: &str) {
        if self.documents.is_empty() {
            self.documents.extend(self.names.iter().cloned().enumerate());
        }
        self.documents.push((self.len(), name.into()));
    }

    /// Adds a record of bytes.
    pub fn push(&mut self, name: &str, bytes: &[u8]) {
        if !self.is_empty() {
            self.extend(&[0]);
        }
        self.starts.push(self.joined_len());
        self.names.push(name.into());
        self.extend(bytes);
    }

    /// Appends to the last record, or starts a nameless one if there is none.
    pub fn extend(&mut self, bytes: &[u8]) {
        if self.is_empty() {
            return self.push("", bytes);
        }
        match &mut self.data {
            Data::Bytes(data) => data.extend_from_slice(bytes),
            Data::Tokens(data) => data.extend(bytes.iter().copied().map(u32::from)),
        }
    }

    /// Adds a record of tokens. Any bytes in the collection then count as tokens too.
    pub fn push_tokens<T: Symbol>(&mut self, name: &str, tokens: &[T]) {
        self.push(name, &[]);
        self.extend_tokens(tokens);
    }

    /// Like [`extend`](Self::extend), for tokens.
    pub fn extend_tokens<T: Symbol>(&mut self, tokens: &[T]) {
        self.extend(&[]);
        let mut data = match std::mem::take(&mut self.data) {
            Data::Bytes(bytes) => bytes.into_iter().map(u32::from).collect(),
            Data::Tokens(data) => data,
        };
        data.extend(tokens.iter().map(|&token| token.into()));
        self.data = Data::Tokens(data);
    }

    /// Gives `record` another name.
    ///
    /// # Panics
    /// If there is no such record.
    pub fn rename(&mut self, record: usize, name: &str) {
        self.names[record] = name.into();
    }

    /// All that it holds, to be hashed.
    pub(crate) fn content(&self) -> impl std::hash::Hash {
        (&self.data, &self.starts, &self.names, &self.documents)
    }

    pub(crate) fn has_tokens(&self) -> bool {
        matches!(self.data, Data::Tokens(_))
    }

    /// Joins the records and, for both strands, appends a separator and the reverse complement of
    /// the whole.
    pub(crate) fn into_text<T: FromSymbols>(self, options: &Options) -> (T, Records) {
        let len = self.joined_len();
        let mut borders = Bits::zeroed(len);
        self.starts.iter().skip(1).for_each(|start| borders.set(start - 1));
        let mut run_ends = Bits::default();
        let total = if options.forward_only { len } else { 2 * len + 1 };
        let text = match &self.data {
            Data::Tokens(data) => T::from_fn(len, |at| (!borders.get(at)).then(|| data[at])),
            Data::Bytes(data) => {
                let forward: [_; 256] = std::array::from_fn(|byte| {
                    options.alphabet.read(byte as u8, options.keep_case)
                });
                let reverse = forward.map(|base| base.map(complement));
                if forward.contains(&None) {
                    let mut was_ambiguous = false;
                    run_ends = Bits::from_fn(len + 1, |at| {
                        let is_ambiguous = at < len
                            && forward[usize::from(data[at])].is_none()
                            && !borders.get(at);
                        std::mem::replace(&mut was_ambiguous, is_ambiguous) != is_ambiguous
                    });
                }
                let read = |table: &[Option<u8>; 256], at: usize| {
                    table[usize::from(*data.get(at)?)].filter(|_| !borders.get(at))
                };
                T::from_fn(total, |at| {
                    if at <= len { read(&forward, at) } else { read(&reverse, 2 * len - at) }
                })
            }
        };
        drop((self.data, borders));
        let ambiguous = SuccessorSet::of_ones(&run_ends);
        let records =
            Records::new(&self.starts, &self.names, &self.documents, ambiguous, len, total);
        (text, records)
    }

    fn joined_len(&self) -> usize {
        match &self.data {
            Data::Bytes(data) => data.len(),
            Data::Tokens(data) => data.len(),
        }
    }
}

impl Alphabet {
    /// Recognises sequences by their letters, as [`Letters::alphabet`] does.
    pub fn detect(collection: &Collection) -> Self {
        let Data::Bytes(data) = &collection.data else { return Self::Tokens };
        let (mut letters, mut end) = (Letters::default(), data.len());
        for &start in collection.starts.iter().rev() {
            letters.add(&data[start..end]);
            end = start.saturating_sub(1);
        }
        letters.alphabet()
    }
}

/// One nameless record.
impl From<&[u8]> for Collection {
    fn from(bytes: &[u8]) -> Self {
        let mut collection = Self::new();
        collection.extend(bytes);
        collection
    }
}

impl fmt::Debug for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Collection")
            .field("len", &self.len())
            .field("symbols", &self.symbol_count())
            .finish()
    }
}
