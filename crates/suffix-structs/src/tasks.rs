//! Work on rayon's threads, through code that is compiled once.
//!
//! Each parallel iterator or join brings its own copy of rayon's machinery, for every word and size
//! that it is generic over. Here a task is a dynamic call instead, so it should not be a tiny one.
//! This serves the crates of this workspace, and is no part of their interface.

use std::sync::Mutex;

use rayon::prelude::*;

const UNSHARED: &str = "a slot has one task, whose panic goes to the caller";

/// What `work` gives for each of `items`, in order.
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    run(slots.len(), &|at| {
        let (item, result) = &mut *slots[at].lock().expect(UNSHARED);
        *result = item.take().map(&work);
    });
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.push(slot.into_inner().expect(UNSHARED).1.expect("its task has run"));
    }
    results
}

/// What `first` and `second` give.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut tasks, mut results) = ((Some(first), Some(second)), (None, None));
    run_both(&mut || results.0 = tasks.0.take().map(|task| task()), &mut || {
        results.1 = tasks.1.take().map(|task| task())
    });
    results.0.zip(results.1).expect("both have run")
}

#[inline(never)]
fn run(count: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(task);
}

#[inline(never)]
fn run_both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}
