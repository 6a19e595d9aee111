//! Between the coordinates of records and those of the indexed text.

use std::ops::Range;

use succinct_bits::{Array, SectionError, Sections, SuccessorSet};

use super::names::Names;
use crate::error::Error;

/// Where the records of a [`Collection`](crate::Collection) lie in an index's text.
///
/// The text is the records with a separator between each two. For both strands of DNA, one more
/// separator and the reverse complement of all that follow. Every method takes constant time, apart
/// from reading names.
///
/// ```
/// use wa_core::{Alphabet, Builder, Collection, Strand};
///
/// let mut genome = Collection::new();
/// genome.push("a", b"CCA");
/// genome.push("b", b"ATGG");
/// let index = Builder::new().alphabet(Alphabet::Dna).build(genome)?;
/// let records = index.records();
/// let ranks = index.interval(records.range(0, 0..3)?)?;
/// let hits: Vec<_> = index.positions(ranks)?.map(|at| records.place(at, 3)).collect::<Result<_, _>>()?;
/// assert_eq!(hits.len(), 2);
/// assert!(hits.iter().any(|hit| (hit.record, hit.range.start, hit.strand) == (1, 1, Strand::Reverse)));
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Records {
    names: Names,
    /// Where each record starts, and last one more than the length of the forward strand.
    starts: Array<u64>,
    start_set: SuccessorSet,
    /// Empty if each record is a document.
    document_names: Names,
    /// Each record's document; empty if each record is one.
    documents: Array<u64>,
    /// The starts and ends of the forward strand's runs of ambiguous letters.
    ambiguous: SuccessorSet,
    forward_len: usize,
    text_len: usize,
}

/// Which strand of DNA something lies on. Other texts have only the forward one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// As the record was given.
    #[default]
    Forward,
    /// Its reverse complement.
    Reverse,
}

/// A place in a record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// The record's number.
    pub record: usize,
    /// The place within the record, in forward coordinates on either strand.
    pub range: Range<usize>,
    /// The strand.
    pub strand: Strand,
}

impl Records {
    pub(crate) fn new(
        starts: &[usize],
        names: &[Box<str>],
        documents: &[(usize, Box<str>)],
        ambiguous: SuccessorSet,
        forward_len: usize,
        text_len: usize,
    ) -> Self {
        let mut document_of = Vec::new();
        for document in 0..documents.len() {
            let end = documents.get(document + 1).map_or(starts.len(), |next| next.0);
            document_of.resize(end, document as u64);
        }
        Self {
            names: Names::new(names.iter().map(|name| &**name)),
            starts: Vec::from_iter(
                starts.iter().chain([&(forward_len + 1)]).map(|&start| start as u64),
            )
            .into(),
            start_set: SuccessorSet::new(starts),
            document_names: Names::new(documents.iter().map(|(_, name)| &**name)),
            documents: document_of.into(),
            ambiguous,
            forward_len,
            text_len,
        }
    }

    /// The number of records.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there are no records.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The name of `record`, if there is one. The first call copies all names, so that a change to a
    /// mapped file cannot reach a `str`.
    #[inline]
    pub fn name(&self, record: usize) -> Option<&str> {
        self.names.get(record)
    }

    /// The number of symbols in `record`, if there is one.
    #[inline]
    pub fn record_len(&self, record: usize) -> Option<usize> {
        Some(self.span(record)?.len())
    }

    /// The number of documents.
    pub fn document_count(&self) -> usize {
        self.names_of_documents().len()
    }

    /// The name of `document`, if there is one.
    pub fn document_name(&self, document: usize) -> Option<&str> {
        self.names_of_documents().get(document)
    }

    /// The document that holds `record`, if there is such a record.
    #[inline]
    pub fn document_of(&self, record: usize) -> Option<usize> {
        let document = if self.document_names.len() == 0 {
            record
        } else {
            self.documents.at(record)? as usize
        };
        (document < self.document_count()).then_some(document)
    }

    /// Turns a `range` within `record` into a range of the text, on the forward strand.
    ///
    /// # Errors
    /// If there is no such record, or the range is reversed or passes the record's end.
    #[inline]
    pub fn range(&self, record: usize, range: Range<usize>) -> Result<Range<usize>, Error> {
        let Some(span) = self.span(record) else {
            let len = self.len();
            return Err(if record < len {
                Error::inconsistent()
            } else {
                Error::NoSuchRecord { record, len }
            });
        };
        Error::check_range(&range, span.len())?;
        Ok(span.start + range.start..span.start + range.end)
    }

    /// The range of the text that holds the reverse complement of `range`, if both strands are
    /// indexed and the range is within the text.
    #[inline]
    pub fn opposite(&self, range: Range<usize>) -> Option<Range<usize>> {
        (self.text_len > self.forward_len && range.start <= range.end && range.end <= self.text_len)
            .then(|| self.text_len - range.end..self.text_len - range.start)
    }

    /// Turns the `len` symbols at `position` of the text into a place in a record.
    ///
    /// # Errors
    /// If they pass the end of the text or do not lie within one record.
    #[inline]
    pub fn place(&self, position: usize, len: usize) -> Result<Hit, Error> {
        let range = position..position.saturating_add(len);
        Error::check_range(&range, self.text_len)?;
        self.forward_place(range.clone()).map(|(hit, _)| hit).ok_or(Error::SpansRecords { range })
    }

    /// The length of the forward strand, with its separators.
    pub(crate) fn forward_len(&self) -> usize {
        self.forward_len
    }

    /// Whether there is an ambiguous letter.
    #[inline]
    pub(crate) fn has_ambiguous(&self) -> bool {
        self.ambiguous.count_below(self.forward_len.saturating_add(1)) != Some(0)
    }

    /// Whether `range` lies within one record.
    #[inline]
    pub(crate) fn is_in_one(&self, range: Range<usize>) -> bool {
        self.forward_place(range).is_some()
    }

    /// The bytes that the runs of ambiguous letters take.
    pub(crate) fn ambiguous_bytes(&self) -> usize {
        let mut sections = Sections::default();
        sections.put("", "ambiguous", &self.ambiguous);
        sections.size_in_bytes()
    }

    /// Whether `range`, which lies within the text, holds a separator.
    #[inline]
    pub(crate) fn has_separator(&self, range: Range<usize>) -> bool {
        if range.is_empty() {
            return false;
        }
        let Some((_, forward)) = self.forward_place(range) else { return true };
        let passed = self.ambiguous.count_below(forward.start + 1);
        passed.is_none_or(|passed| passed % 2 == 1)
            || passed != self.ambiguous.count_below(forward.end)
    }

    /// The place of `range`, and that place as a range of the text.
    #[inline]
    fn forward_place(&self, range: Range<usize>) -> Option<(Hit, Range<usize>)> {
        let (forward, strand) = if range.start > self.forward_len {
            (self.opposite(range)?, Strand::Reverse)
        } else {
            (range, Strand::Forward)
        };
        let record = self.start_set.count_below(forward.start.checked_add(1)?)?.checked_sub(1)?;
        let span = self.span(record).filter(|span| forward.end <= span.end)?;
        let range = forward.start.checked_sub(span.start)?..forward.end - span.start;
        Some((Hit { record, range, strand }, forward))
    }

    #[inline]
    fn span(&self, record: usize) -> Option<Range<usize>> {
        let &[start, next] = self.starts.window(record)?;
        (start < next && next - 1 <= self.forward_len as u64)
            .then(|| start as usize..next as usize - 1)
    }

    fn names_of_documents(&self) -> &Names {
        if self.document_names.len() == 0 { &self.names } else { &self.document_names }
    }

    /// Whether these can be the records of a text of `text_len` symbols.
    pub(crate) fn fit(&self, text_len: usize, forward_only: bool) -> bool {
        let strands = if forward_only {
            Some(self.forward_len)
        } else {
            self.forward_len.checked_mul(2).map(|len| len + 1)
        };
        strands == Some(text_len)
            && self.text_len == text_len
            && self.starts.len() == self.len() + 1
    }
}

/// Not `Stored`, which would make the storage layer a part of this type's interface.
impl Records {
    pub(crate) fn store(&self, name: &str, sections: &mut Sections) {
        sections.put(name, "names", &self.names);
        sections.put(name, "starts", &self.starts);
        sections.put(name, "start-set", &self.start_set);
        sections.put(name, "document-names", &self.document_names);
        sections.put(name, "documents", &self.documents);
        sections.put(name, "ambiguous", &self.ambiguous);
        sections.put(name, "forward-len", &self.forward_len);
        sections.put(name, "text-len", &self.text_len);
    }

    pub(crate) fn load(name: &str, sections: &Sections) -> Result<Self, SectionError> {
        Ok(Self {
            names: sections.get(name, "names")?,
            starts: sections.get(name, "starts")?,
            start_set: sections.get(name, "start-set")?,
            document_names: sections.get(name, "document-names")?,
            documents: sections.get(name, "documents")?,
            ambiguous: sections.get(name, "ambiguous")?,
            forward_len: sections.get(name, "forward-len")?,
            text_len: sections.get(name, "text-len")?,
        })
    }
}
