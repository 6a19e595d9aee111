//! Work on rayon's threads, through code that is compiled once.
//!
//! Each parallel iterator or join brings its own copy of rayon's machinery, for every word and size
//! that it is generic over. Here a task is a dynamic call instead, so it should not be a tiny one.
//! This serves the crates of this workspace, and is no part of their interface.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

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

/// Like [`map`], for work that can fail. Once an item has failed, no later one is begun.
///
/// # Errors
/// That of the first item that fails, on any number of threads.
pub fn try_map<T: Send, R: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let first_failed = AtomicUsize::new(usize::MAX);
    let results = map(items.into_iter().enumerate(), |(at, item)| {
        let note = |_: &E| _ = first_failed.fetch_min(at, Relaxed);
        (at < first_failed.load(Relaxed)).then(|| work(item).inspect_err(note))
    });
    results.into_iter().flatten().collect()
}

/// The lists that [`try_map`] gives, as one.
///
/// # Errors
/// As for [`try_map`].
pub fn try_concat<T: Send, R: Send, E: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<Vec<R>, E> + Sync,
) -> Result<Vec<R>, E> {
    let lists = try_map(items, work)?;
    let mut all = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    lists.into_iter().for_each(|list| all.extend(list));
    Ok(all)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_error_is_given_and_ends_the_work() {
        for threads in [1, 4] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let begun = AtomicUsize::new(0);
            let work = |item: usize| {
                begun.fetch_add(1, Relaxed);
                if item < 10 { Ok(vec![item; 2]) } else { Err(item) }
            };
            assert_eq!(pool.install(|| try_concat(0..1000, work)), Err(10));
            assert!(threads > 1 || begun.load(Relaxed) == 11);
            assert_eq!(pool.install(|| try_concat(7..10, work)), Ok(vec![7, 7, 8, 8, 9, 9]));
        }
    }
}
