//! The files between the steps of a shuffle.
//!
//! A task's output has a *part* for each task of the next step, which reads only that. It is stored as
//! chunks in the order in which they filled up; then the list of them, by part; and last where in that
//! list each part begins. Numbers are in this machine's byte order, as in an index.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytemuck::Pod;
use tempfile::TempPath;
use xxhash_rust::xxh3::xxh3_64;

use crate::error::Error;

/// A part is written once it has so many bytes, if memory allows.
const CHUNK: usize = 1 << 16;

/// The offset, the size and the checksum of a chunk.
type Chunk = [u64; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Cut,
    Sift,
    Send,
    Search,
}

/// Where the tasks' outputs are.
pub(super) struct Scratch {
    folder: PathBuf,
    /// Without it, each output is a file of the folder, which has its name only once it is whole.
    unnamed: Option<Unnamed>,
}

/// The files that the outputs go to in turn, so that threads seldom wait for each other, and where each
/// output ends.
struct Unnamed {
    files: Vec<Arc<Mutex<File>>>,
    ends: Mutex<HashMap<(Step, usize), u64>>,
}

/// The work on one piece, bucket or shard.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) scratch: &'a Scratch,
    pub(super) number: usize,
    pub(super) memory: usize,
}

impl Scratch {
    /// For tasks in any processes.
    pub(super) fn named(folder: &Path) -> Self {
        Self { folder: folder.into(), unnamed: None }
    }

    /// For the tasks of this process.
    pub(super) fn unnamed(folder: &Path) -> Result<Self, Error> {
        let file = |_| tempfile::tempfile_in(folder).map(|file| Arc::new(file.into()));
        let files = (0..(4 * rayon::current_num_threads()).min(64)).map(file);
        let files = files.collect::<Result<_, _>>().map_err(Error::scratch(folder))?;
        Ok(Self { folder: folder.into(), unnamed: Some(Unnamed { files, ends: Mutex::default() }) })
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    /// The file that has an output, and where that ends.
    fn open(&self, name: (Step, usize)) -> io::Result<(Arc<Mutex<File>>, u64)> {
        if let Some(Unnamed { files, ends }) = &self.unnamed {
            return Ok((files[name.1 % files.len()].clone(), locked(ends)[&name]));
        }
        let file = File::open(self.path(name))?;
        let end = file.metadata()?.len();
        Ok((Arc::new(file.into()), end))
    }

    fn path(&self, (step, task): (Step, usize)) -> PathBuf {
        self.folder.join(format!("{step:?}-{task}"))
    }
}

impl<'a> Task<'a> {
    /// Begins its output. That holds back at most a quarter of its memory.
    pub(super) fn writer(self, step: Step, parts: usize) -> Result<Writer<'a>, Error> {
        let Self { scratch, number, memory } = self;
        let (file, draft) = match &scratch.unnamed {
            Some(Unnamed { files, .. }) => (files[number % files.len()].clone(), None),
            None => {
                let draft = tempfile::NamedTempFile::new_in(&scratch.folder);
                let (file, path) = draft.map_err(Error::scratch(&scratch.folder))?.into_parts();
                (Arc::new(file.into()), Some(path))
            }
        };
        let chunk = (memory / 8 / parts).min(CHUNK);
        let parts = vec![Default::default(); parts];
        Ok(Writer { scratch, name: (step, number), file, draft, parts, chunk })
    }

    /// Calls `visit` with each of the `senders` of an earlier `step` and each chunk that it sent, in order.
    pub(super) fn read(
        self,
        step: Step,
        senders: usize,
        mut visit: impl FnMut(usize, &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let failed = Error::scratch(&self.scratch.folder);
        for sender in 0..senders {
            let (file, end) = self.scratch.open((step, sender)).map_err(failed)?;
            for [offset, len, checksum] in chunks_of(&file, end, self.number).map_err(failed)? {
                let bytes =
                    read_at(&file, offset..offset.saturating_add(len), end).map_err(failed)?;
                if xxh3_64(&bytes) != checksum {
                    return Err(failed(changed()));
                }
                visit(sender, &bytes)?;
            }
        }
        Ok(())
    }

    /// Likewise with each item that was [pushed](Writer::push).
    pub(super) fn each<T: Pod>(
        self,
        step: Step,
        senders: usize,
        mut visit: impl FnMut(usize, T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.read(step, senders, |sender, chunk| {
            let mut items = chunk.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned);
            items.try_for_each(|item| visit(sender, item))
        })
    }
}

/// A task's output so far.
pub(super) struct Writer<'a> {
    scratch: &'a Scratch,
    name: (Step, usize),
    file: Arc<Mutex<File>>,
    draft: Option<TempPath>,
    /// For each: the bytes that wait, and the chunks that are written.
    parts: Vec<(Vec<u8>, Vec<Chunk>)>,
    chunk: usize,
}

impl Writer<'_> {
    /// Lets `fill` append to a `part`. What it appends stays within one chunk.
    #[inline]
    pub(super) fn write(
        &mut self,
        part: usize,
        fill: impl FnOnce(&mut Vec<u8>),
    ) -> Result<(), Error> {
        let waiting = &mut self.parts[part].0;
        fill(waiting);
        if waiting.len() > self.chunk { self.flush(part) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn push(&mut self, part: usize, item: impl Pod) -> Result<(), Error> {
        self.write(part, |bytes| bytes.extend(bytemuck::bytes_of(&item)))
    }

    pub(super) fn finish(mut self) -> Result<(), Error> {
        (0..self.parts.len()).try_for_each(|part| self.flush(part))?;
        // Each bound is counted back from the end, where the first part's is, so that no header is needed.
        let chunks = self.parts.iter().flat_map(|(_, chunks)| chunks);
        let mut list = Vec::from_iter(chunks.flatten().copied());
        let mut bounds = vec![8 * (list.len() + self.parts.len() + 1) as u64];
        for (_, chunks) in &self.parts {
            bounds.push(bounds[bounds.len() - 1] - size_of_val(&chunks[..]) as u64);
        }
        list.extend(bounds.iter().rev());
        let end = self.append(bytemuck::cast_slice(&list))?.end;
        if let Some(unnamed) = &self.scratch.unnamed {
            locked(&unnamed.ends).insert(self.name, end);
        }
        let named = self.draft.map(|draft| Ok(draft.persist(self.scratch.path(self.name))?));
        named.unwrap_or(Ok(())).map_err(Error::scratch(&self.scratch.folder))
    }

    fn flush(&mut self, part: usize) -> Result<(), Error> {
        let bytes = std::mem::take(&mut self.parts[part].0);
        if !bytes.is_empty() {
            let offset = self.append(&bytes)?.start;
            self.parts[part].1.push([offset, bytes.len() as u64, xxh3_64(&bytes)]);
        }
        Ok(())
    }

    fn append(&self, bytes: &[u8]) -> Result<Range<u64>, Error> {
        let mut file = locked(&self.file);
        let start = file.seek(SeekFrom::End(0)).and_then(|at| file.write_all(bytes).map(|()| at));
        start.map(|at| at..at + bytes.len() as u64).map_err(Error::scratch(&self.scratch.folder))
    }
}

/// The chunks of one `part` of the output that has this `end`.
fn chunks_of(file: &Mutex<File>, end: u64, part: usize) -> io::Result<Vec<Chunk>> {
    let back = |bytes: u64| end.checked_sub(bytes).ok_or_else(changed);
    let bounds: Vec<u64> = read_at(file, back(8 * part as u64 + 16)?..back(8 * part as u64)?, end)?;
    read_at(file, back(bounds[1])?..back(bounds[0])?, end)
}

/// The items in a `range` of bytes, which must lie before `end`.
fn read_at<T: Pod>(file: &Mutex<File>, range: Range<u64>, end: u64) -> io::Result<Vec<T>> {
    let len =
        range.end.checked_sub(range.start).filter(|_| range.end <= end).ok_or_else(changed)?;
    let (mut items, mut file) = (vec![T::zeroed(); len as usize / size_of::<T>()], locked(file));
    file.seek(SeekFrom::Start(range.start))?;
    file.read_exact(bytemuck::cast_slice_mut(&mut items)).map(|()| items)
}

fn changed() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "a file has changed")
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
