//! When to build a structure that only many queries repay.

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// A structure that is built once the work that it would have saved has reached its price. So doing
/// without it at first costs at most twice as much as the better choice would have.
#[derive(Debug)]
pub(crate) struct Repaid<T> {
    spent: AtomicUsize,
    built: OnceLock<T>,
}

impl<T> Default for Repaid<T> {
    fn default() -> Self {
        Self { spent: AtomicUsize::new(0), built: OnceLock::new() }
    }
}

impl<T> Repaid<T> {
    /// The structure, if `work` completes its `price` or earlier work did. One thread builds it, and the
    /// others go on without it meanwhile.
    pub(crate) fn repaid(
        &self,
        work: usize,
        price: usize,
        build: impl FnOnce() -> Option<T>,
    ) -> Option<&T> {
        if self.built.get().is_none() {
            let before = self.spent.fetch_add(work, Relaxed);
            if before <= price
                && before + work > price
                && let Some(built) = build()
            {
                self.built.get_or_init(|| built);
            }
        }
        self.built.get()
    }

    /// Builds it whatever the price, unless it is there.
    pub(super) fn build_now<E>(&self, build: impl FnOnce() -> Result<T, E>) -> Result<(), E> {
        if self.built.get().is_none() {
            _ = self.built.set(build()?);
        }
        Ok(())
    }
}
