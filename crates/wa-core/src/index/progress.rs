//! The caller's way to watch long work, and to stop it.

use std::fmt;
use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::error::Error;

/// A function that is told the share of some work that is done. By default there is none.
#[derive(Clone, Default)]
pub(crate) struct Progress(Option<Arc<AssertUnwindSafe<Box<Listener>>>>);

type Listener = dyn Fn(f64) -> ControlFlow<()> + Send + Sync;

impl Progress {
    pub(crate) fn new(listener: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(AssertUnwindSafe(Box::new(listener)))))
    }

    /// Tells it, and fails if it breaks.
    pub(crate) fn go_on(&self, done: f64) -> Result<(), Error> {
        let Some(listener) = &self.0 else { return Ok(()) };
        (listener.0)(done).continue_value().ok_or(Error::Interrupted)
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}
