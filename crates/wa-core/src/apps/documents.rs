//! Which documents hold a substring, and where one of them does.

use std::ops::Range;

use succinct_bits::{Array, Bits, Buffer, LineRank, RangeMin, Word};
use suffix_structs::tasks;

use super::Minima;
use crate::error::Error;
use crate::index::width::{ByWidth, by_width, map_width};
use crate::index::{Index, Positions};
use crate::records::Records;

/// The suffixes of one document, on both strands. It picks that document's occurrences out of an
/// interval without visiting the others.
///
/// Finding them takes constant time if this was built by [`Index::document`], and a binary search
/// over the document's suffixes if it comes from [`Documents::get`].
///
/// ```
/// let mut texts = wa_core::Collection::new();
/// texts.push("first", b"an");
/// texts.push("second", b"banana");
/// let index = wa_core::Builder::new().build(texts)?;
/// let an = index.interval(index.records().range(0, 0..2)?)?;
/// assert_eq!(index.document(1)?.count(an)?, 2);
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Document {
    ranks: Ranks,
    positions: Positions,
    /// A one at each of the document's ranks. All documents together could not afford that.
    marks: Option<LineRank>,
}

/// Some of the ranks.
type Ranks = ByWidth<Array<u32>, Array<u64>>;

/// Lists the documents that hold a substring in amortised constant time each, however often they hold it.
///
/// Each rank keeps the previous rank of the same document. Within an interval, a document's first
/// rank is the one that points out of it, and range minima find those (Muthukrishnan's method).
/// With each document's ranks, that takes two words and a quarter for each symbol.
///
/// ```
/// let mut texts = wa_core::Collection::new();
/// texts.push("first", b"banana");
/// texts.push("second", b"cherry");
/// texts.push("third", b"mango");
/// let index = wa_core::Builder::new().build(texts)?;
/// let documents = index.documents()?;
/// let an = index.interval(1..3)?;
/// let mut holding: Vec<usize> = documents.holding(an.clone())?.collect();
/// holding.sort();
/// assert_eq!(holding, [0, 2]);
/// assert_eq!(documents.get(0)?.count(an)?, 2);
/// # Ok::<(), wa_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Documents {
    records: Records,
    /// The ranks of all documents, one document after another.
    ranks: Ranks,
    positions: Positions,
    /// Where each document's ranks start, and last where they all end.
    starts: Array<usize>,
    /// One more than the previous rank of the same document, or zero if there is none. The largest
    /// word for a rank in no document.
    previous: Minima,
}

impl Index {
    /// Builds one [`Document`], in time by its length, the number of records and a 64th of the text.
    /// It takes a word for each of its own symbols and 1.14 bits for each of the text's.
    ///
    /// # Errors
    /// If there is no such document, the suffix array was not kept, or the index is found to be
    /// damaged.
    pub fn document(&self, document: usize) -> Result<Document, Error> {
        let (records, positions) = (self.records(), self.suffix_positions()?);
        check_document(records, document)?;
        let mut marks = Bits::zeroed(self.text_len() + 1);
        let mut end = 0;
        for record in (0..records.len()).filter(|&at| records.document_of(at) == Some(document)) {
            let span = records.range(record, 0..records.record_len(record).unwrap_or(0))?;
            if std::mem::replace(&mut end, span.end) > span.start {
                return Err(Error::inconsistent());
            }
            for position in records.opposite(span.clone()).into_iter().chain([span]).flatten() {
                marks.set(self.rank(position)?);
            }
        }
        let ranks = if u32::try_from(marks.len()).is_ok() {
            ByWidth::Narrow(ones(&marks))
        } else {
            ByWidth::Wide(ones(&marks))
        };
        Ok(Document { ranks, positions: positions.clone(), marks: Some(LineRank::new(&marks)) })
    }

    /// Builds [`Documents`], in linear time.
    ///
    /// # Errors
    /// If the suffix array was not kept, or the index is found to be damaged.
    pub fn documents(&self) -> Result<Documents, Error> {
        let records = self.records().clone();
        let mut starts = Buffer::zeroed(records.document_count() + 1);
        self.will_read(usize::MAX);
        let positions = self.suffix_positions()?.clone();
        let both = map_width!(positions.to_plain()?, all => group(&records, &all, &mut starts));
        let strands = if self.options().forward_only { 1 } else { 2 };
        if starts[starts.len() - 1]
            != strands * (records.forward_len() + 1).saturating_sub(records.len().max(1))
        {
            return Err(Error::inconsistent());
        }
        Ok(Documents {
            records,
            ranks: map_width!(&both, (ranks, _) => ranks.clone()),
            positions,
            starts: starts.into(),
            previous: map_width!(both, (_, previous) => previous),
        })
    }

    /// The symbols of `document` on all strands, in time by the number of records.
    pub(crate) fn document_len(&self, document: usize) -> usize {
        let (records, strands) = (self.records(), if self.options().forward_only { 1 } else { 2 });
        let own = (0..records.len()).filter(|&at| records.document_of(at) == Some(document));
        own.filter_map(|at| records.record_len(at))
            .fold(0, |sum, len| sum.saturating_add(strands * len))
    }

    /// The document of a `position` that the index itself says is within a record.
    #[inline]
    pub(crate) fn document_at(&self, position: usize) -> Result<usize, Error> {
        document_at(self.records(), position).ok_or_else(Error::inconsistent)
    }
}

impl Document {
    /// How many of `ranks`, such as a substring's [interval](Index::interval), are the document's.
    ///
    /// # Errors
    /// If the ranks are reversed or pass the last.
    #[inline]
    pub fn count(&self, ranks: Range<usize>) -> Result<usize, Error> {
        Ok(self.among(ranks)?.len())
    }

    /// Like [`Index::positions`], for those of `ranks` that are the document's.
    ///
    /// # Errors
    /// If the ranks are reversed or pass the last.
    #[inline]
    pub fn positions(
        &self,
        ranks: Range<usize>,
    ) -> Result<impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone + use<'_>, Error>
    {
        let position = |at: usize| self.positions.get(by_width!(&self.ranks, own => own[at].get()));
        Ok(self.among(ranks)?.map(position))
    }

    /// Where `ranks` lie among the document's own.
    #[inline]
    fn among(&self, ranks: Range<usize>) -> Result<Range<usize>, Error> {
        Error::check_range(&ranks, self.positions.len())?;
        let below = |rank: usize| {
            self.marks.as_ref().and_then(|marks| marks.rank(rank)).unwrap_or_else(
                || by_width!(&self.ranks, own => own.partition_point(|at| at.get() < rank)),
            )
        };
        Ok(below(ranks.start)..below(ranks.end))
    }
}

impl Documents {
    /// The documents that have any of `ranks`, such as a substring's [interval](Index::interval).
    /// Each comes once, in no particular order. Listing `d` of them takes O(`d` + 1) time.
    ///
    /// # Errors
    /// If the ranks are reversed or pass the last, or the index is found to be damaged.
    pub fn holding(
        &self,
        ranks: Range<usize>,
    ) -> Result<impl Iterator<Item = usize> + Clone + use<'_>, Error> {
        Error::check_range(&ranks, self.positions.len())?;
        let (first, mut open, mut found) = (ranks.start, vec![ranks], Vec::new());
        while let Some(part) = open.pop() {
            let least = self.previous.min(part.clone());
            if let Some((_, rank)) = least.filter(|&(previous, _)| previous <= first) {
                open.extend([part.start..rank, rank + 1..part.end]);
                found.push(rank);
            }
        }
        self.positions.locate(&mut found).ok_or_else(Error::inconsistent)?;
        let documents = found.into_iter().map(|position| document_at(&self.records, position));
        Ok(documents.collect::<Option<Vec<_>>>().ok_or_else(Error::inconsistent)?.into_iter())
    }

    /// One of the documents, in constant time. It shares this structure's memory.
    ///
    /// # Errors
    /// If there is no such document.
    pub fn get(&self, document: usize) -> Result<Document, Error> {
        check_document(&self.records, document)?;
        let own = self.starts[document]..self.starts[document + 1];
        let ranks = map_width!(&self.ranks, all => {
            all.slice(own).expect("the starts were counted from these ranks")
        });
        Ok(Document { ranks, positions: self.positions.clone(), marks: None })
    }
}

/// Sorts the ranks by document, fills in `starts`, and links each rank to the previous of its document.
fn group<W: Word>(
    records: &Records,
    positions: &Array<W>,
    starts: &mut [usize],
) -> (Array<W>, RangeMin<W>) {
    // Each slot holds its rank's document until the link replaces it.
    let mut slots = Buffer::<W>::zeroed(positions.len());
    tasks::map(slots.chunks_mut(1 << 16).zip(positions.chunks(1 << 16)), |(slots, positions)| {
        for (slot, position) in slots.iter_mut().zip(positions) {
            *slot = document_at(records, position.get()).map_or(W::NONE, W::saturating);
        }
    });
    slots.iter().filter_map(|slot| slot.some()).for_each(|document| starts[document + 1] += 1);
    (1..starts.len()).for_each(|document| starts[document] += starts[document - 1]);

    let mut ranks = Buffer::<W>::zeroed(starts[starts.len() - 1]);
    let mut cursors: Vec<_> = starts.iter().map(|&start| (start, W::new(0))).collect();
    for (rank, slot) in slots.iter_mut().enumerate() {
        if let Some(document) = slot.some() {
            let (at, previous) = cursors[document];
            (ranks[at], *slot) = (W::new(rank), previous);
            cursors[document] = (at + 1, W::new(rank + 1));
        }
    }
    (ranks.into(), RangeMin::new(slots.into()))
}

/// The document of the symbol at `position`; `None` between records and at the terminator.
#[inline]
fn document_at(records: &Records, position: usize) -> Option<usize> {
    records.document_of(records.place(position, 1).ok()?.record)
}

fn check_document(records: &Records, document: usize) -> Result<(), Error> {
    let len = records.document_count();
    if document < len { Ok(()) } else { Err(Error::NoSuchDocument { document, len }) }
}

/// The indices of the ones, in increasing order.
fn ones<W: Word>(bits: &Bits) -> Array<W> {
    let count = bits.words().iter().map(|word| word.count_ones() as usize).sum();
    let mut ones = bits.ones();
    Buffer::from_fn(count, |_| ones.next().map_or(W::NONE, W::new)).into()
}
