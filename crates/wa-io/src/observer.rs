//! What the caller is told while work goes on.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::Input;

/// Receives warnings and progress. A closure that takes a `&str` receives only the warnings.
pub trait Observer: Sync {
    /// The work goes on, but its result may not be what was meant.
    fn warn(&self, message: &str);

    /// Advice for a person. The result is as documented.
    fn hint(&self, _message: &str) {}

    /// A stage begins, and the one before it has ended.
    fn begin(&self, _stage: Stage<'_>) {}

    /// So many more bytes of the input have been read, as they are stored.
    ///
    /// # Errors
    /// An error stops the reading, and comes back as [`Fault::Io`](crate::Fault::Io). Readers
    /// retry after one of the kind `Interrupted`, so give it another.
    fn advance(&self, _bytes: usize) -> io::Result<()> {
        Ok(())
    }

    /// A handle on this observer that the builder may keep while it works. Without one,
    /// [`progress`](Self::progress) is never called, and a warning about the build comes at its end.
    fn handle(&self) -> Option<Arc<dyn Observer + Send>> {
        None
    }

    /// This share of the compact engine's construction or of a join is done, from 0 to 1. A break ends
    /// the work with [`wa_core::Error::Interrupted`].
    fn progress(&self, _done: f64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// A part of the work that may take long.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Stage<'a> {
    /// Reading one input.
    Reading(&'a Input),
    /// Building the index, and storing it if that was asked for.
    Building,
    /// Reading a stored index into memory.
    Preloading,
    /// Comparing all windows with each other.
    Joining,
}

impl<F: Fn(&str) + Sync> Observer for F {
    fn warn(&self, message: &str) {
        self(message);
    }
}

/// A stream that tells an observer how much of it is read.
pub(crate) struct Watched<'a, R>(pub(crate) R, pub(crate) &'a dyn Observer);

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        self.1.advance(len).map(|()| len)
    }
}
