//! Long work: on other threads and without the GIL, while the caller's thread looks out for Ctrl-C.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{io, mem, process, thread};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use wa_io::{Observer, Result};

use crate::errors::exception;

/// 0 leaves the choice to rayon.
static THREADS: AtomicUsize = AtomicUsize::new(0);
/// The threads for batches, and the process that has them. Rayon's global ones are never used: after a
/// `fork` they are gone, and the child would wait for them for ever.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

/// Use so many threads from now on. 0 is the default: `RAYON_NUM_THREADS`, or else all cores.
#[pyfunction]
pub(crate) fn set_threads(count: usize) -> PyResult<()> {
    THREADS.store(count, Ordering::Relaxed);
    pool(true).map(drop)
}

/// What work and its caller tell each other.
#[derive(Clone, Default)]
pub(crate) struct Watch(Arc<(AtomicBool, Mutex<Vec<String>>)>);

impl Watch {
    /// Fails once the caller has been interrupted.
    pub(crate) fn check(&self) -> Result<()> {
        let is_stopped = self.0.0.load(Ordering::Relaxed);
        if is_stopped { Err(wa_core::Error::Interrupted.into()) } else { Ok(()) }
    }

    pub(crate) fn take_warnings(&self) -> Vec<String> {
        mem::take(&mut self.0.1.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Waits, without the GIL, for the result or a signal whose handler raises an exception.
    fn wait<T>(&self, result: Receiver<Result<T>>) -> PyResult<T> {
        loop {
            match result.recv_timeout(Duration::from_millis(50)) {
                Ok(result) => return result.map_err(exception),
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| {
                    // A warning may be about the time that the work will take.
                    self.take_warnings().iter().try_for_each(|message| warn(message))?;
                    py.check_signals()
                })
                .inspect_err(|_| self.0.0.store(true, Ordering::Relaxed))?,
                Err(_) => return Err(PyRuntimeError::new_err("the work ended in a panic")),
            }
        }
    }
}

impl Observer for Watch {
    fn warn(&self, message: &str) {
        self.0.1.lock().unwrap_or_else(PoisonError::into_inner).push(message.into());
    }

    fn advance(&self, _bytes: usize) -> io::Result<()> {
        self.check().map_err(io::Error::other)
    }

    fn handle(&self) -> Option<Arc<dyn Observer + Send>> {
        Some(Arc::new(self.clone()))
    }

    fn progress(&self, _done: f64) -> ControlFlow<()> {
        if self.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// For `work` that borrows, and calls [`Watch::check`] often. Ctrl-C waits for its next check.
pub(crate) fn in_steps<T: Send>(work: impl FnOnce(&Watch) -> Result<T> + Send) -> PyResult<T> {
    let (pool, watch, (sender, result)) = (pool(false)?, &Watch::default(), mpsc::channel());
    let run = || {
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(watch))));
            watch.wait(result)
        })
    };
    Python::attach(|py| py.detach(run))
}

/// For `work` with steps that cannot be stopped, such as a suffix sort. Ctrl-C returns at once, and
/// leaves it on threads of its own until its next check.
pub(crate) fn in_background<T: Send + 'static>(
    work: impl FnOnce(&Watch) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (pool, watch, (sender, result)) = (new_pool()?, Watch::default(), mpsc::channel());
    let theirs = watch.clone();
    // Boxed, so that the machinery of threads is compiled once.
    let job: Box<dyn FnOnce() + Send> = Box::new(move || drop(sender.send(work(&theirs))));
    spawn(pool, job)?;
    let done = Python::attach(|py| py.detach(|| watch.wait(result)))?;
    watch.take_warnings().iter().try_for_each(|message| warn(message))?;
    Ok(done)
}

fn spawn(pool: ThreadPool, job: Box<dyn FnOnce() + Send>) -> io::Result<()> {
    thread::Builder::new().spawn(move || pool.install(job)).map(drop)
}

pub(crate) fn warn(message: &str) -> PyResult<()> {
    Python::attach(|py| py.import("wa_index._warnings")?.call_method1("warn", (message,)).map(drop))
}

/// It is called only with the GIL, so no `fork` finds the lock taken.
fn pool(is_outdated: bool) -> PyResult<Arc<ThreadPool>> {
    let mut held = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    mem::forget(held.take_if(|(owner, _)| *owner != process::id()));
    match &*held {
        Some((_, pool)) if !is_outdated => Ok(pool.clone()),
        _ => Ok(held.insert((process::id(), Arc::new(new_pool()?))).1.clone()),
    }
}

fn new_pool() -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(THREADS.load(Ordering::Relaxed)).build();
    pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))
}
