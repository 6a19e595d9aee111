//! The spans that occur more than once: exact-substring deduplication.

use std::iter;
use std::ops::Range;

use succinct_bits::Bits;
use suffix_structs::tasks;

use crate::error::Error;
use crate::index::{Index, Symbols};
use crate::records::{Alphabet, Hit};

/// Windows that one thread takes at a time, and such shares for each thread that are worked out ahead.
const SHARE: usize = 1 << 14;
const AHEAD: usize = 16;

/// A window that occurs more than once: its start, and a rank that only its copies share.
type Repeated = (usize, usize);

impl Index {
    /// The spans that are covered by substrings of `min_len` symbols that occur elsewhere too, on either
    /// strand. They come in order and on the forward strand; those that overlap or touch are merged.
    ///
    /// With `keep_first`, only substrings that also start earlier count. In a record of bytes that is valid
    /// UTF-8, a span shrinks to whole characters.
    ///
    /// It takes at most three queries for each position, on rayon's threads, and streams. It needs no
    /// suffix array, and beside the index only a bit for each symbol if `keep_first` is set.
    ///
    /// ```
    /// let index = wa_core::Index::new(b"to be or not to be")?;
    /// let spans = |keep_first| -> Result<Vec<_>, wa_core::Error> {
    ///     index.duplicates(4, keep_first)?.map(|span| Ok(span?.range)).collect()
    /// };
    /// assert_eq!((spans(false)?, spans(true)?), (vec![0..5, 13..18], vec![13..18]));
    /// # Ok::<(), wa_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `min_len` is zero, or a text of bytes was not kept. An item is an error only if the index is
    /// damaged, and is then the last.
    pub fn duplicates(
        &self,
        min_len: usize,
        keep_first: bool,
    ) -> Result<impl Iterator<Item = Result<Hit, Error>> + use<'_>, Error> {
        self.spans(self.duplicate_windows(min_len, keep_first)?)
    }

    /// The windows that [`duplicates`](Self::duplicates) merges, as ranges of the text, by their starts.
    pub(crate) fn duplicate_windows(
        &self,
        len: usize,
        keep_first: bool,
    ) -> Result<impl Iterator<Item = Result<Range<usize>, Error>> + use<'_>, Error> {
        if len == 0 {
            return Err(Error::EmptyWindow);
        }
        let end = (self.records().forward_len() + 1).saturating_sub(len);
        let mut shares = (0..end).step_by(SHARE).map(move |first| first..end.min(first + SHARE));
        let mut seen = keep_first.then(|| Bits::zeroed(self.text_len() + 1));
        let mut ready = Vec::new().into_iter().flatten();
        Ok(until_error(move || {
            loop {
                let is_wanted = |&(_, rank): &Repeated| {
                    seen.as_mut().is_none_or(|seen| (seen.get(rank), seen.set(rank)).0)
                };
                if let Some((start, _)) = ready.find(is_wanted) {
                    return Ok(Some(start..start + len));
                }
                let next =
                    Vec::from_iter(shares.by_ref().take(AHEAD * rayon::current_num_threads()));
                if next.is_empty() {
                    return Ok(None);
                }
                let found = tasks::try_map(next, |starts| self.repeated(starts, len, keep_first))?;
                ready = found.into_iter().flatten();
            }
        }))
    }

    /// The windows at `starts` that occur at another place too. Their ranks are right only if `ranked`.
    fn repeated(
        &self,
        starts: Range<usize>,
        len: usize,
        ranked: bool,
    ) -> Result<Vec<Repeated>, Error> {
        let counts = self.window_count_at(starts.clone(), len)?;
        let has_strands = !self.options().forward_only;
        // One that is its own reverse complement counts twice at one place.
        let needs_rank =
            |count: usize| ranked || has_strands && len.is_multiple_of(2) && count == 2;
        let repeated =
            || starts.clone().zip(counts.iter().copied()).filter(|&(_, count)| count > 1);
        let mut windows = Vec::new();
        for (start, _) in repeated().filter(|&(_, count)| needs_rank(count)) {
            windows.push(start..start + len);
            windows.extend(self.records().opposite(start..start + len));
        }
        let intervals = self.answers(Self::intervals, &windows)?;
        let mut strands = intervals.chunks(1 + usize::from(has_strands));
        let rank = |(start, count)| match needs_rank(count).then(|| strands.next()).flatten() {
            Some([own, opposite]) if own == opposite && count == 2 => None,
            Some(both) => {
                Some((start, both.iter().map(|it| it.start).fold(self.text_len(), usize::min)))
            }
            None => Some((start, 0)),
        };
        Ok(repeated().filter_map(rank).collect())
    }

    /// Merges `ranges` of the forward strand, which each lie in one record and come by their starts, and
    /// shrinks the results to whole characters.
    pub(crate) fn spans<I: Iterator<Item = Result<Range<usize>, Error>>>(
        &self,
        ranges: I,
    ) -> Result<impl Iterator<Item = Result<Hit, Error>> + use<'_, I>, Error> {
        let has_bytes = self.options().alphabet == Alphabet::Bytes;
        let text = has_bytes.then(|| self.text_symbols()).transpose()?;
        let (mut ranges, mut checked) = (ranges.peekable(), None);
        Ok(until_error(move || {
            while let Some(mut span) = ranges.next().transpose()? {
                while let Some(Ok(next)) =
                    ranges.next_if(|next| next.as_ref().is_ok_and(|next| next.start <= span.end))
                {
                    span.end = span.end.max(next.end);
                }
                if let Some(text) = text {
                    span = self.whole_characters(text, span, &mut checked)?;
                }
                if !span.is_empty() {
                    return self.hit(span.start, span.len()).map(Some);
                }
            }
            Ok(None)
        }))
    }

    /// `checked` remembers whether the last record that it mattered for is UTF-8.
    fn whole_characters(
        &self,
        text: &Symbols,
        span: Range<usize>,
        checked: &mut Option<(usize, bool)>,
    ) -> Result<Range<usize>, Error> {
        let is_border =
            |&position: &usize| text.get(position).is_none_or(|byte| byte & 0xc0 != 0x80);
        if is_border(&span.start) && is_border(&span.end) {
            return Ok(span);
        }
        let (records, record) = (self.records(), self.hit(span.start, span.len())?.record);
        if checked.is_none_or(|(last, _)| last != record) {
            let all = records.range(record, 0..records.record_len(record).unwrap_or(0))?;
            *checked = Some((record, is_utf8(all.map(|at| text.get(at).unwrap_or(0) as u8))));
        }
        if *checked != Some((record, true)) {
            return Ok(span);
        }
        let mut borders = (span.start..=span.end).filter(is_border);
        let start = borders.next().unwrap_or(span.end);
        Ok(start..borders.next_back().unwrap_or(start))
    }
}

fn is_utf8(mut bytes: impl ExactSizeIterator<Item = u8>) -> bool {
    let mut part = Vec::new();
    while bytes.len() > 0 {
        part.extend(bytes.by_ref().take(SHARE));
        match str::from_utf8(&part) {
            Ok(_) => part.clear(),
            Err(cut) if cut.error_len().is_none() => drop(part.drain(..cut.valid_up_to())),
            Err(_) => return false,
        }
    }
    part.is_empty()
}

/// What `next` gives, until that is nothing or has been an error.
pub(crate) fn until_error<T>(
    mut next: impl FnMut() -> Result<Option<T>, Error>,
) -> impl Iterator<Item = Result<T, Error>> {
    let mut has_failed = false;
    iter::from_fn(move || {
        let item = (!has_failed).then(&mut next)?.transpose()?;
        has_failed = item.is_err();
        Some(item)
    })
}
