//! The search for the last value that passes a test, when that value is probably near.

/// Steps up by ones, then by half of what it has gained, and bisects after the first failure. A gain
/// of `g` takes O(log(`g` + 2)) tests, and the search ends whatever the tests say.
///
/// The caller makes the tests, so that many searches can share a batch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gallop {
    start: usize,
    /// The largest value known to pass.
    passed: usize,
    /// The largest value that still may.
    limit: usize,
}

impl Gallop {
    /// Searches `start..=limit`, where `start` is taken to pass.
    #[inline]
    pub(super) fn new(start: usize, limit: usize) -> Self {
        Self { start, passed: start, limit }
    }

    /// The answer, once it is known.
    #[inline]
    pub(super) fn found(&self) -> Option<usize> {
        (self.passed >= self.limit).then_some(self.passed)
    }

    /// The value to test next, until the answer is found.
    #[inline]
    pub(super) fn probe(&self) -> usize {
        self.passed + ((self.passed - self.start).min(self.limit - self.passed) / 2).max(1)
    }

    /// Takes the result of testing the [`probe`](Self::probe).
    #[inline]
    pub(super) fn update(&mut self, passes: bool) {
        let probe = self.probe();
        (self.passed, self.limit) =
            std::hint::select_unpredictable(passes, (probe, self.limit), (self.passed, probe - 1));
    }

    /// Runs the whole search.
    pub(super) fn run<E>(mut self, test: impl Fn(usize) -> Result<bool, E>) -> Result<usize, E> {
        while self.found().is_none() {
            self.update(test(self.probe())?);
        }
        Ok(self.passed)
    }
}
