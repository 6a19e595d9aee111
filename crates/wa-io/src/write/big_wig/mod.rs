//! bigWig, as described in "BigWig and BigBed: enabling browsing of large distributed datasets".
//!
//! The file has a header, a tree of the records' names, the runs in compressed blocks with a tree
//! that finds them, and the same again for each zoom level. The runs stream through; the header
//! is written last. The crate `bigtools` writes the format too, but brings an asynchronous runtime.

mod trees;
mod zoom;

use std::fmt;
use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use wa_core::suffix_structs::tasks;

use super::{TrackWriter, Value};
use crate::error::{ensure, fault};
use crate::{Catalog, Result, quoted};
use trees::{Extent, Span, block_tree, name_tree};
use zoom::{Summary, Zoom};

const MAGIC: u32 = 0x888f_fc26;
const VERSION: u16 = 4;
const MAX_ZOOM_LEVELS: usize = 10;
/// Where the summary of the whole track lies: after the header, and an entry for each zoom level.
const SUMMARY_OFFSET: u64 = 64 + 24 * MAX_ZOOM_LEVELS as u64;
const NAMES_OFFSET: u64 = SUMMARY_OFFSET + 40;
/// The runs, or summaries, in one block.
const BLOCK_ITEMS: usize = 1024;
/// The most bytes in a block before it is compressed: a summary has 32, and a run has 12.
const MAX_BLOCK_LEN: u32 = 32 * BLOCK_ITEMS as u32;
/// The blocks that are compressed together, on all threads.
const BATCH_BLOCKS: usize = 256;

/// The little-endian bytes of some numbers, one after another.
macro_rules! packed {
    ($($number:expr),+ $(,)?) => { [$(&$number.to_le_bytes()[..]),+].concat() };
}
use packed;

/// Writes a track as bigWig, whose values are 32-bit floats.
///
/// It holds 40 bytes for each 1024 runs, and about 2^21 summaries for the zoom levels at most,
/// and one more for each record.
pub struct BigWig<W> {
    out: W,
    /// The bytes written so far.
    offset: u64,
    data_offset: u64,
    lengths: Vec<u32>,
    /// The runs of the next block, and what they span.
    runs: Vec<[u8; 12]>,
    span: Span,
    /// Blocks that wait to be compressed, and those of this part of the file that are written.
    waiting: Vec<(Span, Vec<u8>)>,
    written: Vec<Extent>,
    zoom: Zoom,
}

impl<W: Write + Seek> BigWig<W> {
    /// Begins a file for the records of `catalog`, at the start of `out`.
    ///
    /// # Errors
    /// If a record has 2^32 symbols or more, or writing fails.
    pub fn new(mut out: W, catalog: &Catalog<'_>) -> Result<Self> {
        let narrow = |&(name, len): &(&str, usize)| {
            u32::try_from(len).map_err(|_| {
                let name = quoted(name.as_bytes());
                fault!(
                    BadOptions,
                    "{name} has {len} symbols, but bigWig holds at most {}; write bedGraph",
                    u32::MAX
                )
            })
        };
        let lengths = catalog.records().iter().map(narrow).collect::<Result<Vec<_>>>()?;
        let names = name_tree(catalog.records(), NAMES_OFFSET);
        let data_offset = NAMES_OFFSET + names.len() as u64;
        out.rewind()?;
        // The header and the number of blocks are not known yet.
        out.write_all(&[&[0; NAMES_OFFSET as usize], &names[..], &[0; 8]].concat())?;
        Ok(Self {
            out,
            offset: data_offset + 8,
            data_offset,
            zoom: Zoom::for_symbols(lengths.iter().copied().map(u64::from).sum()),
            lengths,
            runs: Vec::new(),
            span: Span::default(),
            waiting: Vec::new(),
            written: Vec::new(),
        })
    }

    fn end_block(&mut self) -> Result<()> {
        if self.runs.is_empty() {
            return Ok(());
        }
        const BED_GRAPH: u8 = 1;
        let Span { record, start, end } = self.span;
        let mut block =
            packed![record, start, end, 0u32, 0u32, BED_GRAPH, 0u8, self.runs.len() as u16];
        block.extend_from_slice(self.runs.as_flattened());
        self.runs.clear();
        self.queue(self.span, block)
    }

    fn queue(&mut self, span: Span, block: Vec<u8>) -> Result<()> {
        self.waiting.push((span, block));
        if self.waiting.len() < BATCH_BLOCKS { Ok(()) } else { self.write_waiting() }
    }

    fn write_waiting(&mut self) -> Result<()> {
        let compressed = tasks::try_map(self.waiting.drain(..), |(span, block)| {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
            encoder.write_all(&block)?;
            encoder.finish().map(|block| (span, block))
        })?;
        for (span, block) in compressed {
            let offset = self.append(&block)?;
            self.written.push(Extent { span, offset, len: block.len() as u64 });
        }
        Ok(())
    }

    /// Writes the remaining blocks and their tree, and returns the tree's offset.
    fn end_part(&mut self) -> Result<u64> {
        self.write_waiting()?;
        let blocks = std::mem::take(&mut self.written);
        self.append(&block_tree(&blocks, self.offset))
    }

    /// Returns the level's entry in the header.
    fn write_zoom(&mut self, zoom: &Zoom) -> Result<Vec<u8>> {
        let data_offset = self.append(&packed![zoom.bins.len() as u32])?;
        for of_record in zoom.bins.chunk_by(|a, b| a.0.record == b.0.record) {
            for bins in of_record.chunks(BLOCK_ITEMS) {
                let span = Span { end: bins[bins.len() - 1].0.end, ..bins[0].0 };
                self.queue(span, bins.iter().flat_map(Zoom::stored).collect())?;
            }
        }
        Ok(packed![zoom.width, 0u32, data_offset, self.end_part()?])
    }

    /// Returns where the bytes begin.
    fn append(&mut self, bytes: &[u8]) -> Result<u64> {
        self.out.write_all(bytes)?;
        self.offset += bytes.len() as u64;
        Ok(self.offset - bytes.len() as u64)
    }
}

impl<W: Write + Seek> TrackWriter for BigWig<W> {
    fn push(&mut self, record: usize, range: Range<usize>, value: Value) -> Result<()> {
        ensure!(
            self.lengths.get(record).is_some_and(|&len| range.end <= len as usize)
                && !range.is_empty()
                && (record, range.start) >= (self.span.record as usize, self.span.end as usize),
            BadRange,
            "the run {range:?} of record {record} is empty, out of order or out of range"
        );
        let run = Span { record: record as u32, start: range.start as u32, end: range.end as u32 };
        if run.record != self.span.record || self.runs.len() == BLOCK_ITEMS {
            self.end_block()?;
        }
        self.span = if self.runs.is_empty() { run } else { Span { end: run.end, ..self.span } };
        let value = value.to_f32();
        let words = [run.start, run.end, value.to_bits()].map(u32::to_le_bytes);
        self.runs.push(std::array::from_fn(|at| words[at / 4][at % 4]));
        self.zoom.add_run(run, value);
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.end_block()?;
        let block_count = (self.written.len() + self.waiting.len()) as u64;
        let tree_offset = self.end_part()?;

        let mut zoom = std::mem::take(&mut self.zoom);
        let Summary { count, min, max, sum, squares } = zoom.total();
        let mut levels = Vec::new();
        while !zoom.bins.is_empty() && levels.len() < MAX_ZOOM_LEVELS {
            levels.push(self.write_zoom(&zoom)?);
            zoom = zoom.coarser();
        }
        self.append(&packed![MAGIC])?;

        let mut header = packed![
            MAGIC,
            VERSION,
            levels.len() as u16,
            NAMES_OFFSET,
            self.data_offset,
            tree_offset
        ];
        // The fields of bigBed, the summary's offset, a reader's buffer, and no extension.
        header.extend(packed![0u16, 0u16, 0u64, SUMMARY_OFFSET, MAX_BLOCK_LEN, 0u64]);
        header.extend(levels.concat());
        header.resize(SUMMARY_OFFSET as usize, 0);
        header.extend(packed![count, f64::from(min), f64::from(max), sum, squares]);
        for (offset, bytes) in [(self.data_offset, packed![block_count]), (0, header)] {
            self.out.seek(SeekFrom::Start(offset))?;
            self.out.write_all(&bytes)?;
        }
        Ok(self.out.flush()?)
    }
}

impl<W> fmt::Debug for BigWig<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BigWig").field("offset", &self.offset).finish_non_exhaustive()
    }
}
