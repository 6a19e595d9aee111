//! A deterministic step counter, with which tests check time bounds.
//!
//! Indexing an [`Array`](crate::Array) or a [`Buffer`](crate::Buffer) is one step, and so is
//! reading one vector's worth of it. Code that loops over plain slices reports its work through
//! [`add`]. Without the `count-steps` feature all of this compiles to nothing.

#[cfg(feature = "count-steps")]
thread_local! {
    static STEPS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

/// Charges `count` steps to this thread.
#[inline(always)]
pub fn add(count: usize) {
    #[cfg(feature = "count-steps")]
    STEPS.set(STEPS.get().wrapping_add(count as u64));
    let _ = count;
}

/// Runs `work`, and returns its result with the steps that it took on this thread.
#[cfg(feature = "count-steps")]
pub fn count<R>(work: impl FnOnce() -> R) -> (R, u64) {
    let before = STEPS.get();
    let result = work();
    (result, STEPS.get().wrapping_sub(before))
}
