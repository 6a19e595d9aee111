//! Numbers for positions, which come in any order and are read by position.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::error::Error;

/// The bits of an entry that tell its position within a page. The others hold its number.
const OFFSET_BITS: u32 = 16;

/// A position, and a number below 2^48 for it.
pub(super) type Credit = (usize, u64);

/// Credits, listed by the page of their position. Whenever the lists outgrow their memory, they all go
/// to a scratch file. It has no name, so nothing is left of it however the process ends.
#[derive(Debug)]
pub(super) struct Tally {
    page_bits: u32,
    pages: Vec<Vec<u64>>,
    /// The bytes that the pages take, and may take.
    bytes: usize,
    limit: usize,
    folder: PathBuf,
    file: Option<Mutex<File>>,
    /// For each time that the pages were written, the byte where each starts and the last one ends.
    spills: Vec<Vec<u64>>,
}

impl Tally {
    /// For positions below `len`, in pages of 2^`page_bits`.
    pub(super) fn new(len: usize, page_bits: u32, limit: usize, folder: &Path) -> Self {
        let page_bits = page_bits.min(OFFSET_BITS);
        let (pages, folder) = (vec![Vec::new(); (len >> page_bits) + 1], folder.into());
        Self { page_bits, pages, bytes: 0, limit, folder, file: None, spills: Vec::new() }
    }

    pub(super) fn add(&mut self, credits: &[Credit]) -> Result<(), Error> {
        for &(position, number) in credits {
            let page = &mut self.pages[position >> self.page_bits];
            if page.len() == page.capacity() {
                let more = page.len() / 2 + 16;
                page.reserve_exact(more);
                self.bytes += 8 * more;
            }
            page.push(number << OFFSET_BITS | (position & ((1 << self.page_bits) - 1)) as u64);
        }
        if self.bytes > self.limit {
            self.spill().map_err(Error::scratch(&self.folder))?;
        }
        Ok(())
    }

    /// The positions of each page.
    pub(super) fn pages(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.pages.len()).map(|page| page << self.page_bits..(page + 1) << self.page_bits)
    }

    /// Visits the credits of `positions`, in no order.
    pub(super) fn read(
        &self,
        positions: Range<usize>,
        mut visit: impl FnMut(Credit),
    ) -> Result<(), Error> {
        let end = positions.end.div_ceil(1 << self.page_bits).min(self.pages.len());
        for page in positions.start >> self.page_bits..end {
            let spilled = self.spilled(page).map_err(Error::scratch(&self.folder))?;
            let credit = |&entry: &u64| {
                (page << self.page_bits | usize::from(entry as u16), entry >> OFFSET_BITS)
            };
            let credits = spilled.iter().chain(&self.pages[page]).map(credit);
            credits.filter(|(position, _)| positions.contains(position)).for_each(&mut visit);
        }
        Ok(())
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(&self.folder)?.into()),
        };
        let file = file.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut starts = vec![file.seek(SeekFrom::End(0))?];
        let mut out = BufWriter::with_capacity(1 << 18, file);
        for page in self.pages.iter_mut().map(std::mem::take) {
            out.write_all(bytemuck::cast_slice(&page))?;
            starts.push(starts[starts.len() - 1] + 8 * page.len() as u64);
        }
        self.spills.push(starts);
        self.bytes = 0;
        out.flush()
    }

    fn spilled(&self, page: usize) -> io::Result<Vec<u64>> {
        let mut entries = Vec::new();
        let Some(file) = &self.file else { return Ok(entries) };
        for starts in self.spills.iter().filter(|starts| starts[page] < starts[page + 1]) {
            let done = entries.len();
            entries.resize(done + (starts[page + 1] - starts[page]) as usize / 8, 0);
            let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
            file.seek(SeekFrom::Start(starts[page]))?;
            file.read_exact(bytemuck::cast_slice_mut(&mut entries[done..]))?;
        }
        Ok(entries)
    }
}
