//! A scratch file of numbers, written once and then read in order.

use std::io::{self, Read, Seek, Write};
use std::path::Path;

use tempfile::SpooledTempFile;

/// The words that are written or read at a time. A spool with no more never touches the disk.
const BLOCK: usize = 1 << 15;

/// Numbers in as many bits as their writer and reader agree on, at most 63 each. The file has no
/// name, so nothing is left of it however the process ends.
pub(super) struct Spool {
    file: SpooledTempFile,
    words: Vec<u64>,
    /// The last word so far, and how many of its bits are in use.
    word: u64,
    filled: usize,
    written: usize,
}

impl Spool {
    pub(super) fn new(folder: &Path) -> Self {
        let file = tempfile::spooled_tempfile_in(8 * BLOCK, folder);
        Self { file, words: Vec::new(), word: 0, filled: 0, written: 0 }
    }

    /// Keeps `number` in memory, until the next [`spill`](Self::spill).
    #[inline(always)]
    pub(super) fn push(&mut self, number: usize, bits: usize) {
        self.word |= (number as u64) << self.filled;
        self.filled += bits;
        if self.filled >= 64 {
            self.filled -= 64;
            self.words
                .push(std::mem::replace(&mut self.word, number as u64 >> (bits - self.filled)));
        }
    }

    /// Writes what has gathered, if that is worth a call.
    pub(super) fn spill(&mut self) -> io::Result<()> {
        if self.words.len() < BLOCK { Ok(()) } else { self.write() }
    }

    /// Writes the rest.
    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.words.push(self.word);
        self.write()?;
        self.words = Vec::new();
        Ok(())
    }

    fn write(&mut self) -> io::Result<()> {
        self.file.write_all(bytemuck::cast_slice(&self.words))?;
        self.written += self.words.len();
        self.words.clear();
        Ok(())
    }

    /// Reads a finished spool from its start.
    pub(super) fn read(&mut self) -> Reader<'_> {
        let failure = self.file.rewind().err();
        Reader {
            file: &mut self.file,
            unread: self.written,
            words: Vec::new(),
            word: 0,
            left: 0,
            failure,
        }
    }
}

pub(super) struct Reader<'a> {
    file: &'a mut SpooledTempFile,
    unread: usize,
    /// The next words, from the last to the first.
    words: Vec<u64>,
    /// The bits of a word that are yet to be taken, and how many.
    word: u64,
    left: usize,
    failure: Option<io::Error>,
}

impl Reader<'_> {
    /// `None` if reading has failed, which [`close`](Self::close) then reports.
    #[inline(always)]
    pub(super) fn take(&mut self, bits: usize) -> Option<usize> {
        let mut number = self.word;
        if self.left < bits {
            let next = self.words.pop().or_else(|| self.refill())?;
            number |= next << self.left;
            (self.word, self.left) = (next >> (bits - self.left), self.left + 64 - bits);
        } else {
            (self.word, self.left) = (self.word >> bits, self.left - bits);
        }
        Some((number & ((1 << bits) - 1)) as usize)
    }

    #[cold]
    fn refill(&mut self) -> Option<u64> {
        let mut words = vec![0; BLOCK.min(self.unread)];
        self.unread -= words.len();
        if self.failure.is_none() {
            self.failure = self.file.read_exact(bytemuck::cast_slice_mut(&mut words)).err();
        }
        words.reverse();
        self.words = if self.failure.is_none() { words } else { Vec::new() };
        self.words.pop()
    }

    pub(super) fn close(self) -> io::Result<()> {
        self.failure.map_or(Ok(()), Err)
    }
}
