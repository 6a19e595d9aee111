//! The second reading: each record is gathered whole, and written again without its spans.

use std::io::{self, BufWriter, Seek, Write};
use std::iter::Peekable;
use std::ops::Range;

use serde_json::json;
use wa_core::Shards;

use super::{Dedup, DedupReport};
use crate::error::{bail, ensure};
use crate::formats::{File, Format, Reading, Records, TokenLayout, span_of_field};
use crate::write::Output;
use crate::{Result, option, quoted};

type Spans<'a> = &'a mut dyn Iterator<Item = Result<(usize, Range<usize>)>>;

const CHANGED: &str = "the input has changed since it was indexed";

/// What lasts from one file to the next.
pub(super) struct Cutter<'a> {
    job: &'a Dedup,
    reading: Reading<'a>,
    shards: &'a Shards,
    spans: Peekable<Spans<'a>>,
    /// The last tokens in this output are a record's, so the next record needs a separator.
    is_unparted: bool,
    pub(super) report: DedupReport,
}

/// One file on its way to an output.
struct Copying<'a, 'b> {
    cutter: &'a mut Cutter<'b>,
    format: Format,
    output: &'a mut Output,
    layout: Option<TokenLayout>,
    /// Values that wait for the header of an npy file, which states their number.
    waiting: Option<BufWriter<std::fs::File>>,
    /// The last record was dropped, and takes a separator with it.
    has_dropped: bool,
    name: String,
    bytes: Vec<u8>,
    tokens: Vec<u32>,
    written: Vec<u8>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(
        job: &'a Dedup,
        reading: Reading<'a>,
        shards: &'a Shards,
        spans: Spans<'a>,
    ) -> Self {
        let (spans, report) = (spans.peekable(), DedupReport::default());
        Self { job, reading, shards, spans, is_unparted: false, report }
    }

    pub(super) fn copy(&mut self, file: File<'_>, output: &mut Output) -> Result<()> {
        self.is_unparted &= !output.is_empty();
        let layout =
            self.job.annotate.is_none().then(|| TokenLayout::of(file.format, &file.sample));
        let layout = layout.transpose()?.flatten();
        let has_header = layout.is_some() && file.format == Format::Npy;
        let waiting =
            has_header.then(|| tempfile::tempfile_in(self.job.scratch_place()?)).transpose()?;
        let (name, bytes, tokens, written) = Default::default();
        let (format, waiting) = (file.format, waiting.map(BufWriter::new));
        let mut copying = Copying {
            cutter: self,
            format,
            output,
            layout,
            waiting,
            has_dropped: false,
            name,
            bytes,
            tokens,
            written,
        };
        file.read(&mut copying)?;
        if let Some((layout, waiting)) = layout.zip(copying.waiting) {
            let mut values = waiting.into_inner().map_err(|error| error.into_error())?;
            output.append(&layout.npy_header(values.stream_position()?))?;
            values.rewind()?;
            io::copy(&mut values, output)?;
        }
        Ok(())
    }

    pub(super) fn check_end(&mut self) -> Result<()> {
        let is_done = self.shards.record(self.report.documents as usize).is_err();
        ensure!(is_done && self.spans.next().transpose()?.is_none(), Malformed, "{CHANGED}");
        Ok(())
    }

    /// The spans of the next record, which has `len` symbols.
    fn next_spans(&mut self, len: usize) -> Result<Vec<Range<usize>>> {
        let record = self.report.documents as usize;
        let indexed = self.shards.record(record).ok();
        let indexed =
            indexed.and_then(|(shard, own)| self.shards.indexes()[shard].records().record_len(own));
        ensure!(indexed == Some(len), Malformed, "{CHANGED}");
        let mut spans = Vec::<Range<usize>>::new();
        while let Some(span) = self.spans.next_if(|it| !it.as_ref().is_ok_and(|it| it.0 > record)) {
            let ((of, span), done) = (span?, spans.last().map_or(0, |last| last.end));
            let fits =
                of == record && done <= span.start && span.start <= span.end && span.end <= len;
            ensure!(
                fits,
                BadRange,
                "the span {span:?} of record {of} is out of order or out of range"
            );
            spans.push(span);
        }
        Ok(spans)
    }
}

impl Copying<'_, '_> {
    fn write_cut(&mut self, spans: &[Range<usize>]) -> Result<()> {
        let Cutter { reading, is_unparted, .. } = *self.cutter;
        match self.format {
            Format::JsonLines if spans.is_empty() => self.output.append_lines(&self.written),
            Format::Lines => {
                without(&self.bytes, spans).try_for_each(|part| self.output.append(part))?;
                self.output.append_lines(&self.written[self.bytes.len()..])
            }
            Format::JsonLines => {
                let text = String::from_utf8(Vec::from_iter(without(&self.bytes, spans)).concat());
                let field = span_of_field(&self.written, reading.field.unwrap_or("text"));
                let (Ok(text), Some(field)) = (text, field) else { bail!(Malformed, "{CHANGED}") };
                self.write_with(field, &json!(text).to_string())
            }
            Format::Bytes => {
                without(&self.bytes, spans).try_for_each(|part| self.output.append(part))
            }
            _ => {
                self.write_tokens(reading.separator.filter(|_| is_unparted).as_slice())?;
                self.cutter.is_unparted = true;
                let tokens = std::mem::take(&mut self.tokens);
                without(&tokens, spans)
                    .flat_map(|part| part.chunks(1 << 16))
                    .try_for_each(|part| self.write_tokens(part))
            }
        }
    }

    fn write_annotated(&mut self, field: &str, spans: &[Range<usize>]) -> Result<()> {
        let is_text = self.tokens.is_empty() && str::from_utf8(&self.bytes).is_ok();
        let (mut done, mut characters) = (0, 0);
        let mut place = |position: usize| {
            let passed = &self.bytes[std::mem::replace(&mut done, position)..position];
            characters += passed.iter().filter(|&byte| byte & 0xc0 != 0x80).count();
            characters
        };
        let spans = Vec::from_iter(
            spans
                .iter()
                .map(|span| [span.start, span.end].map(|at| if is_text { place(at) } else { at })),
        );
        let member = format!(", {}: {}", json!(field), json!(spans));
        if self.format != Format::JsonLines {
            let row = format!("{{\"record\": {}{member}}}", json!(self.name));
            return self.output.append_lines(row.as_bytes());
        }
        ensure!(
            span_of_field(&self.written, field).is_none(),
            BadOptions,
            "there is a field {} already; {} can name another",
            quoted(field.as_bytes()),
            option("annotate")
        );
        let end = memchr::memrchr(b'}', &self.written).unwrap_or_default();
        self.write_with(end..end, &member)
    }

    /// Writes the record's line with `json` in place of what stood at `range`.
    fn write_with(&mut self, range: Range<usize>, json: &str) -> Result<()> {
        self.output.append(&self.written[..range.start])?;
        self.output.append(json.as_bytes())?;
        self.output.append_lines(&self.written[range.end..])
    }

    fn write_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        let stored = self.layout.map(|layout| layout.stored(tokens)).unwrap_or_default();
        match &mut self.waiting {
            Some(waiting) => Ok(waiting.write_all(&stored)?),
            None => self.output.append(&stored),
        }
    }
}

/// The parts of `all` around `spans`.
fn without<'a, T>(all: &'a [T], spans: &'a [Range<usize>]) -> impl Iterator<Item = &'a [T]> {
    let starts = [0].into_iter().chain(spans.iter().map(|span| span.end));
    let ends = spans.iter().map(|span| span.start).chain([all.len()]);
    starts.zip(ends).map(|(start, end)| &all[start..end])
}

impl Records for Copying<'_, '_> {
    fn start_record(&mut self, name: &str) -> Result<()> {
        name.clone_into(&mut self.name);
        self.bytes.clear();
        self.tokens.clear();
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        self.bytes.extend_from_slice(symbols);
        Ok(())
    }

    fn extend_tokens(&mut self, tokens: &[u32]) -> Result<()> {
        self.tokens.extend_from_slice(tokens);
        Ok(())
    }

    fn keep(&mut self, written: &[u8]) -> Result<()> {
        self.written.extend_from_slice(written);
        Ok(())
    }

    fn separate(&mut self, separator: u32) -> Result<()> {
        if std::mem::take(&mut self.has_dropped) {
            return Ok(());
        }
        self.cutter.is_unparted = false;
        self.write_tokens(&[separator])
    }

    fn end_record(&mut self) -> Result<()> {
        let (job, len) = (self.cutter.job, self.bytes.len() + self.tokens.len());
        let spans = self.cutter.next_spans(len)?;
        let repeated: usize = spans.iter().map(Range::len).sum();
        self.has_dropped = job.drop_empty && repeated == len
            || job.drop_above.is_some_and(|share| repeated as f64 / len as f64 > share);
        let removed = match &job.annotate {
            _ if self.has_dropped => len,
            Some(field) => self.write_annotated(field, &spans).map(|()| 0)?,
            None => self.write_cut(&spans).map(|()| repeated)?,
        };
        self.written.clear();
        let report = &mut self.cutter.report;
        report.documents += 1;
        report.with_repeats += u64::from(repeated > 0);
        report.dropped += u64::from(self.has_dropped);
        report.symbols += len as u64;
        report.repeated += repeated as u64;
        report.removed += removed as u64;
        Ok(())
    }
}
