//! Rows that are made on all threads and written in order, in bounded memory.

use std::io::{self, ErrorKind, Write};
use std::ops::Range;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use anyhow::Result;

use super::Stdout;

/// The buffers of rows that a job may make before its turn. Each has about 64 KiB.
const AHEAD: usize = 256;
/// The fewest queries in a job.
const SMALLEST_JOB: usize = 16;

/// Rows on their way to standard output.
pub(crate) type Rows<'a> = wa_io::Table<&'a mut dyn Write>;
/// Writes some rows, and returns what is to be noted once they and all before them are out.
type Job<'a, T> = Box<dyn FnOnce(&mut Rows<'_>) -> Result<T> + Send + 'a>;

/// Takes the jobs.
pub(crate) struct Queue<'q, 'a, T> {
    submit: &'q mut dyn FnMut(Job<'a, T>) -> bool,
    queries: usize,
}

/// What a job hands to the thread that writes.
enum Piece<T> {
    Rows(Vec<u8>),
    End(Result<T>),
}

struct Sender<T>(SyncSender<Piece<T>>);

/// Does the jobs that `feed` gives, and has their results go to `note` in order. What precedes the first
/// error is still written.
///
/// A job waits when it is too far ahead, so it has a thread of its own: one of rayon's might take it up in
/// the middle of an earlier job.
pub(crate) fn in_order<'a, T: Send>(
    mut note: impl FnMut(T) + Send,
    feed: impl FnOnce(&mut Queue<'_, 'a, T>) -> Result<()>,
) -> Result<()> {
    let threads = rayon::current_num_threads();
    if threads == 1 {
        let mut written = Ok(());
        let mut submit = |job| {
            written = std::mem::replace(&mut written, Ok(()))
                .and_then(|()| run(job, &mut Stdout).map(&mut note));
            written.is_ok()
        };
        let fed = feed(&mut Queue { submit: &mut submit, queries: 0 });
        return written.and(fed);
    }
    let ((jobs, waiting), (turns, order)) =
        (sync_channel::<(Job<'a, T>, Sender<T>)>(threads), sync_channel(2 * threads));
    let waiting = Mutex::new(waiting);
    thread::scope(|scope| {
        let (jobs, turns) = (jobs, turns);
        let next = || waiting.lock().ok()?.recv().ok();
        for _ in 0..threads {
            thread::Builder::new().spawn_scoped(scope, move || {
                while let Some((job, mut sender)) = next() {
                    let end = run(job, &mut sender);
                    drop(sender.0.send(Piece::End(end)));
                }
            })?;
        }
        let writer = thread::Builder::new().spawn_scoped(scope, || {
            order.into_iter().flatten().try_for_each(|piece| match piece {
                Piece::Rows(bytes) => super::print(bytes),
                Piece::End(end) => end.map(&mut note),
            })
        })?;
        let mut submit = move |job| {
            let (sender, pieces) = sync_channel(AHEAD);
            turns.send(pieces).is_ok() && jobs.send((job, Sender(sender))).is_ok()
        };
        let fed = feed(&mut Queue { submit: &mut submit, queries: 0 });
        drop(submit);
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(fed)
    })
}

fn run<T>(job: Job<'_, T>, out: &mut dyn Write) -> Result<T> {
    let mut rows = Rows::new(out);
    let done = job(&mut rows);
    rows.flush()?;
    done
}

impl<'a, T> Queue<'_, 'a, T> {
    /// Adds a `job`. An error only says that an earlier one has failed, which [`in_order`] then tells.
    pub(crate) fn push(&mut self, job: Job<'a, T>) -> wa_io::Result<()> {
        if (self.submit)(job) { Ok(()) } else { Err(wa_core::Error::Interrupted.into()) }
    }

    /// Adds a job that will `write` each part of a `batch` of `len` queries. The first parts are small, so
    /// that a few slow queries reach all threads.
    pub(crate) fn share<B: Send + Sync + 'a>(
        &mut self,
        len: usize,
        batch: B,
        write: impl Fn(Arc<B>, Range<usize>, &mut Rows<'_>) -> Result<T> + Copy + Send + 'a,
    ) -> wa_io::Result<()> {
        let batch = Arc::new(batch);
        let (threads, mut start) = (rayon::current_num_threads(), 0);
        while start < len {
            let size =
                if threads == 1 { 256 } else { SMALLEST_JOB }.max(self.queries / (8 * threads));
            let (batch, end) = (batch.clone(), len.min(start + size));
            self.push(Box::new(move |rows| write(batch, start..end, rows)))?;
            (self.queries, start) = (self.queries + end - start, end);
        }
        Ok(())
    }
}

impl<T> Write for Sender<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let sent = self.0.send(Piece::Rows(bytes.to_vec()));
        sent.map(|()| bytes.len()).map_err(|_| ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
